//! The guard for programs that ask thousands of times a second: AuthZEN clients and FreeRADIUS.
//!
//! It answers from the cache on the async workers, and refuses in plain text.

use std::net::IpAddr;
use std::sync::Arc;

use actix_web::http::{StatusCode, header};
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest, HttpResponse, web};

use crate::access::Evaluator;
use crate::actions::auth::tokens;
use crate::actions::policy::decisions::{Bearer, Snapshot};
use crate::actions::{Actor, Error, Panel, Result, auth};
use crate::domain::Timestamp;
use crate::web::http::errors::NO_VALID_TOKEN;
use crate::web::http::params::BodyError;
use crate::web::http::site::{Site, TOKEN_USE_NOTED_EVERY_SECONDS, stopping};
use crate::web::http::{client_address, context, errors, limits, params};

/// What a caller must hold, and how much it may send.
pub struct Terms {
    pub code: &'static str,
    pub largest_body: usize,
    pub too_large: &'static str,
}

/// A call that has passed the guard.
pub struct Admitted<'a, 'b, 'c> {
    pub panel: &'a Panel,
    pub snapshot: &'a mut Snapshot<'b, 'c>,
    pub caller: &'a Bearer,
    pub body: &'a [u8],
    pub now: Timestamp,
}

enum Outcome<T> {
    Unauthenticated,
    Refused(Box<Actor>),
    Answered(Arc<Bearer>, Result<T>),
}

struct Call<F> {
    code: &'static str,
    work: F,
    authorization: Option<header::HeaderValue>,
    address: Option<IpAddr>,
    body: std::result::Result<Bytes, &'static str>,
    now: Timestamp,
}

impl<T, F: Fn(Admitted<'_, '_, '_>) -> Result<T>> Call<F> {
    fn answer(&self, panel: &Panel, snapshot: &mut Snapshot<'_, '_>) -> Result<Outcome<T>> {
        let (rules, now) = (snapshot.rules(), self.now);
        let token = self.authorization.as_ref().and_then(context::bearer);
        let bearer = token.map(|token| snapshot.bearer(token)).transpose()?.flatten();
        let Some(bearer) = bearer.filter(|it| tokens::is_usable(rules, &it.token, &it.owner, now))
        else {
            return Ok(Outcome::Unauthenticated);
        };
        let needed = rules.catalog.of_panel(self.code).filter(|it| bearer.token.covers(&it.code));
        let evaluator = Evaluator::new(rules, &bearer.owner, now);
        let Some(held) = needed
            .filter(|it| rules.admits(&bearer.owner, self.address) && evaluator.allows(it, None))
        else {
            let actor = Actor::new(bearer.owner.clone(), rules.clone(), self.address);
            let token = Some(Arc::new(bearer.token.clone()));
            return Ok(Outcome::Refused(Box::new(Actor { token, ..actor })));
        };
        panel.uses.note(evaluator, held);
        let answer = match &self.body {
            Ok(body) => (self.work)(Admitted { panel, snapshot, caller: &bearer, body, now }),
            Err(cause) => Err(Error::invalid("", *cause)),
        };
        Ok(Outcome::Answered(bearer, answer))
    }
}

/// Runs `work` for a token that meets `terms`, or returns the response that refuses it. `work` runs
/// again after a cache miss, so it must change nothing.
pub async fn serve<T: Send + 'static>(
    site: &web::Data<Site>,
    request: &HttpRequest,
    payload: web::Payload,
    terms: &Terms,
    work: impl Fn(Admitted<'_, '_, '_>) -> Result<T> + Send + 'static,
) -> std::result::Result<T, HttpResponse> {
    let body = match params::read_body(request, payload.into_inner(), terms.largest_body).await {
        _ if limits::check_head(request).is_err() => {
            Err("The URL or a header is longer than the limit of 16 kB.")
        }
        Ok(_) if !request.content_type().eq_ignore_ascii_case("application/json") => {
            Err("The Content-Type must be application/json.")
        }
        Ok(body) => Ok(body),
        Err(BodyError::TooLarge) => Err(terms.too_large),
        Err(BodyError::TooSlow) => Err("The body arrived too slowly."),
        Err(_) => Err("The body arrived damaged."),
    };
    let call = Call {
        code: terms.code,
        work,
        authorization: request.headers().get(header::AUTHORIZATION).cloned(),
        address: client_address::of(request, &site.config.trusted_proxies),
        body,
        now: Timestamp::now(),
    };
    match consult(site, call).await {
        Ok(Outcome::Answered(bearer, Ok(answer))) => {
            if bearer.take_turn_to_note(Timestamp::now(), TOKEN_USE_NOTED_EVERY_SECONDS) {
                site.note_token_use(bearer.token.id, None);
            }
            Ok(answer)
        }
        Ok(Outcome::Unauthenticated) => Err(unauthenticated()),
        Ok(Outcome::Refused(actor)) => {
            let request = format!("POST {}", request.path());
            Err(refuse(site.clone(), Actor { request, ..*actor }, terms.code).await)
        }
        Ok(Outcome::Answered(_, Err(error @ Error::Invalid(_)))) => {
            Err(failure(StatusCode::BAD_REQUEST, error.to_string()))
        }
        Ok(Outcome::Answered(_, Err(error))) | Err(error) => {
            Err(failure(errors::status(&error), errors::message(&error)))
        }
    }
}

/// Answers the call, seeing every change that was acknowledged before it arrived.
async fn consult<T: Send + 'static>(
    site: &web::Data<Site>,
    call: Call<impl Fn(Admitted<'_, '_, '_>) -> Result<T> + Send + 'static>,
) -> Result<Outcome<T>> {
    site.refresh_memory().await?;
    if let Some(outcome) = site.panel.ask_cache(|snapshot| call.answer(&site.panel, snapshot)) {
        return outcome;
    }
    let panel = site.panel.clone();
    web::block(move || panel.ask_database(|snapshot| call.answer(&panel, snapshot)))
        .await
        .map_err(stopping)?
}

async fn refuse(site: web::Data<Site>, actor: Actor, code: &str) -> HttpResponse {
    let refusal =
        actor.require_any(&[code]).err().unwrap_or_else(|| auth::address_refused(actor.address));
    let message = refusal.to_string();
    let _ = web::block(move || site.panel.audit_refusal(&actor, &refusal.to_string())).await;
    failure(StatusCode::FORBIDDEN, message)
}

fn unauthenticated() -> HttpResponse {
    let mut response = failure(StatusCode::UNAUTHORIZED, NO_VALID_TOKEN.into());
    let scheme = header::HeaderValue::from_static("Bearer");
    response.headers_mut().insert(header::WWW_AUTHENTICATE, scheme);
    response
}

/// AuthZEN defines an error's body as a plain message.
pub fn failure(status: StatusCode, message: String) -> HttpResponse {
    HttpResponse::build(status)
        .content_type("text/plain; charset=utf-8")
        .insert_header(("x-content-type-options", "nosniff"))
        .body(message)
}
