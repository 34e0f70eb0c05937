//! The panel as its users meet it: the real binary, a real database and real HTTP.
//!
//! With `PORTREEVE_TEST_POSTGRES` set to a server's URL, the same tests run on PostgreSQL.

#![allow(
    clippy::expect_used,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a test fails by panicking"
)]

mod business;
mod explaining;
mod governance;
mod integration;
mod money;
mod network;
mod notifications;
mod operation;
mod panel;
mod sign_in;
mod spreadsheets;
mod support;
mod tenants;
