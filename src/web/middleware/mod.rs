//! What wraps every request: headers, metrics and session failures.

pub mod headers;
pub mod latency;
