//! Network access: routers, what FreeRADIUS asks and reports, and disconnecting.

pub mod accounting;
pub mod connections;
pub mod disconnects;
mod grant;
pub mod lines;
pub mod logins;
pub mod nas;
pub mod queues;
pub mod reports;
pub mod router_passwords;
pub mod watch;

pub use self::grant::{Grant, Refusal};
