//! Routers, and what they report about connections.

pub mod connections;
pub mod nas;
pub mod refusals;
pub mod router_passwords;
pub mod traffic;
