//! Requests, replies, their limits, and the state that all workers share.

pub mod activity;
pub mod assets;
pub mod client_address;
pub mod context;
pub mod errors;
pub mod limits;
pub mod params;
pub mod public_url;
pub mod reply;
