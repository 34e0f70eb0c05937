//! Every failure, mapped once to a status and to a page that offers a way on.

use actix_web::{
    HttpResponse,
    body::MessageBody,
    dev::{ServiceRequest, ServiceResponse},
    error::InternalError,
    http::StatusCode,
    middleware::Next,
};
use askama::Template;

use super::{
    context::Visit,
    reply::{Reply, html},
};
use crate::{
    actions::Error,
    domain::size,
    web::{
        forward_auth,
        ui::viewer::{Plain, Viewer},
    },
};

const UNAVAILABLE: &str =
    "The database is busy or cannot be reached, so nothing was changed. Try again in a moment.";

const IN_DOUBT: &str = "The database did not confirm this change: it was saved whole, or not at all. \
    Look before you try again.";

pub const TOO_SLOW: &str =
    "The request stalled or arrived too slowly, so nothing was changed. Try again.";

pub enum Failure {
    Action(Error),
    /// A POST without this session's CSRF token.
    Forged,
    TooLarge {
        limit: usize,
    },
    TooSlow,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Action(error)
    }
}

pub fn status(error: &Error) -> StatusCode {
    match error {
        Error::NotFound => StatusCode::NOT_FOUND,
        Error::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
        Error::Conflict(_) | Error::Stale => StatusCode::CONFLICT,
        Error::Refused(_) => StatusCode::FORBIDDEN,
        Error::Throttled { .. } => StatusCode::TOO_MANY_REQUESTS,
        Error::Outside(_) | Error::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
    }
}

/// What the database said is for the log alone.
pub fn message(error: &Error) -> String {
    if let Error::Unavailable(cause) = error {
        tracing::error!("the database failed: {cause}");
        return if cause.is_in_doubt() { IN_DOUBT } else { UNAVAILABLE }.into();
    }
    error.to_string()
}

pub fn retry_after(error: &Error) -> Option<i64> {
    match error {
        Error::Throttled { seconds, .. } => Some(*seconds),
        Error::Unavailable(_) => Some(5),
        _ => None,
    }
}

#[derive(Template)]
#[template(path = "layouts/error.html")]
struct Problem<'a> {
    title: &'a str,
    message: &'a str,
    why: Option<&'a str>,
    back: &'a str,
    /// With no sidebar around it, the page itself offers the ways out of the session.
    stranded: Option<&'a Visit>,
}

#[derive(Template)]
#[template(path = "components/_failure.html")]
struct Notice<'a> {
    message: &'a str,
}

pub fn reply(visit: &Visit, viewer: Option<&Viewer>, failure: Failure) -> Reply {
    let (status, message) = match &failure {
        Failure::Action(error) => (status(error), message(error)),
        Failure::TooSlow => (StatusCode::REQUEST_TIMEOUT, TOO_SLOW.into()),
        Failure::Forged => (StatusCode::FORBIDDEN, forged(visit)),
        Failure::TooLarge { limit } => (
            StatusCode::PAYLOAD_TOO_LARGE,
            format!(
                "This form is larger than the limit of {}, so nothing was saved.",
                size::in_words(*limit)
            ),
        ),
    };
    let (why, wait) = match &failure {
        Failure::Action(Error::Refused(refusal)) => (refusal.why.as_deref(), None),
        Failure::Action(error) => (None, retry_after(error)),
        _ => (None, None),
    };
    let title = match status {
        StatusCode::FORBIDDEN => "Access denied",
        StatusCode::NOT_FOUND => "Not found",
        StatusCode::SERVICE_UNAVAILABLE => "Unavailable",
        _ => "That did not work",
    };
    let stranded = Some(visit)
        .filter(|_| viewer.is_none() && visit.ticket.is_some() && status == StatusCode::FORBIDDEN);
    let page = Problem {
        title,
        message: &message,
        why,
        back: if visit.is_post { visit.back() } else { "/" },
        stranded,
    };
    let reply = if visit.is_htmx && !visit.in_dialog {
        Reply::fragment(&Notice { message: &message })
            .with_header("hx-retarget", "#notices")
            .with_header("hx-reswap", "innerHTML")
    } else {
        let framed = viewer
            .filter(|_| status != StatusCode::SERVICE_UNAVAILABLE)
            .and_then(|it| it.page(title, &page).ok());
        framed.unwrap_or_else(|| Reply::page(&Plain::unbranded(title, html(&page))))
    };
    reply.with_status(status).retrying_after(wait)
}

fn forged(visit: &Visit) -> String {
    let url = &visit.site.config.public_url;
    match visit.is_new_visitor() && visit.ticket.is_none() {
        true if url.is_https() => format!(
            "Your browser sent no cookie with this form. The panel's cookies travel only over HTTPS: open {} and allow cookies there.",
            url.join("/")
        ),
        true => "Your browser sent no cookie with this form. Allow cookies for this site, and try again.".into(),
        false => "This form is from an earlier session or another site, so nothing was changed. Load the page again.".into(),
    }
}

/// Handlers and guards answer for themselves, so an error that gets this far is the session store's.
/// The cookie is left alone: a database that is down signs nobody out.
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
