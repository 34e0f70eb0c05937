//! Signing in, sessions, tokens and impersonation.

mod admission;
pub(super) mod client;
pub mod exposure;
pub mod impersonation;
pub mod links;
mod password;
pub mod promotions;
mod queries;
mod resume;
pub mod second_factor;
pub mod session_store;
pub mod sessions;
mod setup;
pub mod sso;
pub(super) mod throttle;
pub mod tokens;

pub use self::client::{Client, PendingStep, Resumed, Ticket, address_refused};
pub use self::password::{
    Confirmed, change_forced_password, change_own_password, confirm, with_password,
};
pub use self::queries::{Ways, has_password, ways_of};
pub use self::resume::{resume, resume_from_cache};
pub use self::setup::{create_first_root, setup_token};
