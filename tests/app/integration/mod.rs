//! What other software asks: AuthZEN, forward auth, the JSON API and metrics.

mod api;
mod api_guards;
mod api_money;
mod app_headers;
mod authzen;
mod authzen_search;
pub mod client;
pub mod company;
mod forward_auth;
mod freshness;
mod metrics;
mod netbox;
mod openapi;
pub mod peers;
mod proxies;
