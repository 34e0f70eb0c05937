//! The HTTP layer, and the only module that uses actix and askama.

mod api;
pub mod auth;
mod authzen;
mod forward_auth;
pub mod http;
pub mod middleware;
mod operation;
mod pages;
mod radius;
mod route;
mod router;
mod server;
#[cfg(test)]
mod tests;
pub mod ui;

pub use self::http::public_url::PublicUrl;
pub use self::http::site::Config;
pub use self::pages::SSO_CALLBACK;
pub use self::radius::RadiusConfig;
pub use self::router::route_table;
pub use self::server::run;
