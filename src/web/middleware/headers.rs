//! Security headers for responses.

use actix_web::middleware::DefaultHeaders;

use crate::web::http::content_policy::CONTENT_SECURITY_POLICY;
use crate::web::http::site::Config;

/// These are defaults: a header that the response already has is not replaced.
pub fn security(config: &Config) -> DefaultHeaders {
    let headers = DefaultHeaders::new()
        .add(("content-security-policy", CONTENT_SECURITY_POLICY))
        .add(("x-content-type-options", "nosniff"))
        .add(("x-frame-options", "DENY"))
        .add(("referrer-policy", "same-origin"))
        .add(("cache-control", "no-store"));
    match config.public_url.is_https() {
        true => headers.add(("strict-transport-security", "max-age=31536000")),
        false => headers,
    }
}
