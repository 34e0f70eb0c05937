//! Middleware for security headers, metrics and session store failures.

pub mod headers;
pub mod latency;
pub(super) mod session_failures;
