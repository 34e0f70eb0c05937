//! The catalog of permissions, roles and sources.

pub mod catalog;
pub mod roles;
pub mod sources;
