//! Guards, sessions and cookies.

pub mod app_cookie;
pub mod guard;
pub mod machine;
pub mod session;
