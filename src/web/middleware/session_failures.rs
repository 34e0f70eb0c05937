//! Renders an error page when the session store fails.

use actix_web::HttpResponse;
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::error::InternalError;
use actix_web::middleware::Next;

use crate::web::forward_auth;
use crate::web::http::errors::UNAVAILABLE;
use crate::web::http::reply::html;
use crate::web::ui::error_page::Problem;
use crate::web::ui::viewer::Plain;

/// Handlers and guards render their own errors, so any error here comes from the session store. The
/// cookie is kept, so that a database outage signs nobody out.
pub async fn session_failures(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let is_from_nginx = request.path().starts_with("/auth/")
        && request.match_pattern().as_deref() == Some(forward_auth::NGINX_PATH);
    next.call(request).await.map_err(|cause| {
        tracing::error!("the session store failed: {cause:?}");
        let page = Problem {
            title: "Unavailable",
            message: UNAVAILABLE,
            why: None,
            ask: None,
            back: "/",
            stranded: None,
        };
        let mut response = if is_from_nginx {
            HttpResponse::Forbidden()
        } else {
            HttpResponse::ServiceUnavailable()
        };
        response
            .content_type("text/html; charset=utf-8")
            .insert_header(("retry-after", 5))
            .insert_header(("cache-control", "no-store"));
        response
            .insert_header(("hx-retarget", "#notices"))
            .insert_header(("hx-reselect", ".problem"));
        InternalError::from_response(
            cause,
            response.body(html(&Plain::unbranded(page.title, html(&page)))),
        )
        .into()
    })
}
