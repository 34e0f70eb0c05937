use actix_web::middleware::DefaultHeaders;

use crate::web::Config;

/// No inline script or style, and nothing from another host.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn policy_with_forms_to(app: &url::Url) -> String {
    CONTENT_SECURITY_POLICY.replace(
        "form-action 'self'",
        &format!("form-action 'self' {}", app.origin().ascii_serialization()),
    )
}

/// A response that sets one of these itself keeps its own.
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
