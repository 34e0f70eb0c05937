//! The catalog, roles and sources, and the decisions that follow from them.

pub mod catalog;
pub mod decisions;
pub mod groups;
mod mapped_roles;
pub mod roles;
pub mod sources;
pub mod who_can;
