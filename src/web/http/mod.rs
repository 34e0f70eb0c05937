//! Requests, replies, their limits, and the state that all workers share.

pub mod activity;
pub mod assets;
pub mod client_address;
pub(super) mod content_policy;
pub mod context;
pub mod errors;
pub(super) mod flash;
pub mod limits;
pub(super) mod menu;
pub mod params;
pub mod public_url;
pub mod reply;
pub(super) mod site;
pub(super) mod ticket;
