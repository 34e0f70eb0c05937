//! Signing in, guards, users, roles, the tree, resellers, audit and commands.

mod audit;
mod commands;
mod company;
mod decisions;
mod delegation;
mod escaping;
mod freshness;
mod guards;
mod layers;
mod lockout;
mod manual;
mod overrides;
mod resellers;
mod roles;
mod setup;
mod sign_in;
pub mod tree;
mod users;
