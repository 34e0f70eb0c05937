//! What wraps every request: headers, metrics and session failures.

pub mod headers;
pub mod latency;
pub(super) mod session_failures;
