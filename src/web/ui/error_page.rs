//! Renders a failure as an error page with a link to continue from.

use actix_web::http::StatusCode;
use askama::Template;

use super::viewer::{Plain, Viewer};
use crate::access::Permission;
use crate::actions::governance::requests;
use crate::actions::{Actor, Error, Refusal};
use crate::domain::size;
use crate::web::http::context::RequestContext;
use crate::web::http::errors::{Failure, TOO_SLOW, message, retry_after, status};
use crate::web::http::params::link;
use crate::web::http::reply::{Reply, html};

#[derive(Template)]
#[template(path = "layouts/error.html")]
pub struct Problem<'a> {
    pub(in crate::web) title: &'a str,
    pub(in crate::web) message: &'a str,
    pub(in crate::web) why: Option<&'a str>,
    pub(in crate::web) back: &'a str,
    /// The request form, filled in with what was missing.
    pub(in crate::web) ask: Option<String>,
    /// Set when the page has no sidebar, so that it shows its own controls for leaving the session.
    pub(in crate::web) stranded: Option<&'a RequestContext>,
}

#[derive(Template)]
#[template(path = "components/_failure.html")]
struct Notice<'a> {
    message: &'a str,
}

pub fn reply(context: &RequestContext, viewer: Option<&Viewer>, failure: Failure) -> Reply {
    let (status, message) = match &failure {
        Failure::Action(error) => (status(error), message(error)),
        Failure::TooSlow => (StatusCode::REQUEST_TIMEOUT, TOO_SLOW.into()),
        Failure::Forged => (StatusCode::FORBIDDEN, forged(context)),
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
    let ask = match (&failure, viewer) {
        (Failure::Action(Error::Refused(Refusal { missing: Some(id), .. })), Some(viewer)) => {
            viewer.rules().catalog.get(*id).and_then(|it| request_url(&viewer.actor, it, ""))
        }
        _ => None,
    };
    let title = match status {
        StatusCode::FORBIDDEN => "Access denied",
        StatusCode::NOT_FOUND => "Not found",
        StatusCode::SERVICE_UNAVAILABLE => "Unavailable",
        _ => "That did not work",
    };
    let stranded = Some(context).filter(|_| {
        viewer.is_none() && context.ticket.is_some() && status == StatusCode::FORBIDDEN
    });
    let page = Problem {
        title,
        message: &message,
        why,
        ask,
        back: if context.is_post { context.back() } else { "/" },
        stranded,
    };
    let reply = if context.is_htmx && !context.in_dialog {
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

/// Returns `None` if the actor cannot ask for the permission.
pub fn request_url(actor: &Actor, permission: &Permission, source: &str) -> Option<String> {
    requests::may_ask_for(actor, permission)
        .then(|| link("/requests/new", &[("permission", &permission.code), ("source", source)]))
}

fn forged(context: &RequestContext) -> String {
    let url = &context.site.config.public_url;
    match context.is_new_visitor() && context.ticket.is_none() {
        true if url.is_https() => format!(
            "Your browser sent no cookie with this form. The panel's cookies travel only over HTTPS: open {} and allow cookies there.",
            url.join("/")
        ),
        true => "Your browser sent no cookie with this form. Allow cookies for this site, and try again.".into(),
        false => "This form is from an earlier session or another site, so nothing was changed. Load the page again.".into(),
    }
}
