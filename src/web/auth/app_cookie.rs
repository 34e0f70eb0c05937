//! The cookie that `--cookie-domain` shares with guarded apps.
//!
//! Sharing the session cookie itself would let those apps act in the panel as their visitors. This
//! cookie holds it encrypted, and is decrypted only for the routes that identify the visitor.

use actix_web::body::MessageBody;
use actix_web::cookie::Cookie;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{COOKIE, HeaderValue};
use actix_web::middleware::Next;
use actix_web::web;

use crate::web::http::public_url::is_under;
use crate::web::http::site::Site;

const PURPOSE: &str = "apps";

pub async fn share(
    site: web::Data<Site>,
    mut request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let Some(domain) = site.config.cookie_domain.as_deref() else {
        return next.call(request).await;
    };
    if (request.path().starts_with("/auth/") || request.path() == "/api/auth/me")
        && let Some(session) = session_within(&site, &request)
    {
        request.headers_mut().append(COOKIE, session);
    }
    // A browser would reject the cookie if it came from a reseller's own domain.
    let host = request.headers().get("host").and_then(|host| host.to_str().ok()?.split(':').next());
    let is_shared_here = host.is_some_and(|host| is_under(host, domain));
    let mut response = next.call(request).await?;
    let session =
        response.response().cookies().find(|cookie| cookie.name() == site.cookie_name("session"));
    if let Some(mut shared) = session.filter(|_| is_shared_here).map(Cookie::into_owned) {
        if !shared.value().is_empty() {
            shared.set_value(
                site.panel.key.seal(PURPOSE, shared.encoded().stripped().to_string().as_bytes()),
            );
        }
        shared.set_name(site.cookie_name(PURPOSE));
        shared.set_domain(domain);
        response.response_mut().add_cookie(&shared)?;
    }
    Ok(response)
}

/// Parses the header directly, because `request.cookie()` would cache the cookies before the
/// session cookie has been added.
fn session_within(site: &Site, request: &ServiceRequest) -> Option<HeaderValue> {
    let (start, lines) =
        (format!("{}=", site.cookie_name(PURPOSE)), request.headers().get_all(COOKIE));
    let mut pairs = lines
        .filter_map(|line| std::str::from_utf8(line.as_bytes()).ok())
        .flat_map(|line| line.split(';'));
    HeaderValue::from_bytes(
        &pairs.find_map(|pair| site.panel.key.open(PURPOSE, pair.trim().strip_prefix(&start)?))?,
    )
    .ok()
}
