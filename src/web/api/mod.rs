//! JSON, for other software.

mod gate;
mod me;

use super::routes::{Route, get};

pub fn routes() -> Vec<Route> {
    vec![get("/api/auth/me", me::me)]
}
