//! The AuthZEN Authorization API 1.0.
//!
//! These routes answer from the cache on the async workers. `serve` is their guard: only it leads
//! to an `Asker`, which every endpoint needs.

mod asker;
mod evaluate;
mod request;
mod search;
mod wanted;

use std::sync::Arc;

use actix_web::http::{StatusCode, header};
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest, HttpResponse, web};
use serde_json::json;

pub use self::asker::Asker;
use super::api::NO_VALID_TOKEN;
use super::auth::guard::Public;
use super::http::params::BodyError;
use super::http::reply::Reply;
use super::http::site::{Site, TOKEN_USE_NOTED_EVERY_SECONDS};
use super::http::{client_address, context, errors, limits, params};
use crate::access::Evaluator;
use crate::access::needs::{DECISIONS_ASK, decisions};
use crate::actions::auth::tokens;
use crate::actions::policy::decisions::{Bearer, Snapshot};
use crate::actions::{Actor, Error, Result, auth};
use crate::domain::Timestamp;

const LARGEST_BODY: usize = 2 * 1024 * 1024;

/// Each endpoint's path, and its key in the metadata.
pub const ENDPOINTS: [(&str, &str, Endpoint); 5] = [
    ("/access/v1/evaluation", "access_evaluation_endpoint", evaluate::single),
    ("/access/v1/evaluations", "access_evaluations_endpoint", evaluate::batch),
    ("/access/v1/search/subject", "search_subject_endpoint", search::subjects),
    ("/access/v1/search/resource", "search_resource_endpoint", search::resources),
    ("/access/v1/search/action", "search_action_endpoint", search::actions),
];

/// An endpoint runs again after a cache miss, so it must change nothing outside its `Asker`.
type Endpoint = fn(&mut Asker<'_, '_, '_>, &[u8]) -> Result<Bytes>;

enum Outcome {
    Unauthenticated,
    Refused(Box<Actor>),
    Answered { bearer: Arc<Bearer>, body: Result<Bytes>, answered: [u64; 2] },
}

struct Call {
    endpoint: Endpoint,
    authorization: Option<header::HeaderValue>,
    address: Option<std::net::IpAddr>,
    body: std::result::Result<Bytes, &'static str>,
    now: Timestamp,
}

impl Call {
    fn answer(&self, snapshot: &mut Snapshot<'_, '_>) -> Result<Outcome> {
        let (rules, now) = (snapshot.rules(), self.now);
        let bearer = self
            .authorization
            .as_ref()
            .and_then(context::bearer)
            .map(|token| snapshot.bearer(token))
            .transpose()?;
        let Some(bearer) =
            bearer.flatten().filter(|it| tokens::is_usable(rules, &it.token, &it.owner, now))
        else {
            return Ok(Outcome::Unauthenticated);
        };
        let asking = rules.catalog.find(DECISIONS_ASK).filter(|it| bearer.token.covers(&it.code));
        if !(rules.admits(&bearer.owner, self.address)
            && asking.is_some_and(|it| Evaluator::new(rules, &bearer.owner, now).allows(it, None)))
        {
            let actor = Actor::new(bearer.owner.clone(), rules.clone(), self.address);
            return Ok(Outcome::Refused(Box::new(Actor {
                token: Some(Arc::new(bearer.token.clone())),
                ..actor
            })));
        }
        let mut asker = Asker { snapshot, caller: &bearer, now, answered: [0; 2] };
        let body = self
            .body
            .as_ref()
            .map_err(|&cause| Error::invalid("", cause))
            .and_then(|body| (self.endpoint)(&mut asker, body));
        Ok(Outcome::Answered { body, answered: asker.answered, bearer })
    }
}

pub fn mount(config: &mut web::ServiceConfig) {
    for (path, _, endpoint) in ENDPOINTS {
        config.service(web::resource(path).post(
            move |request: HttpRequest, payload: web::Payload| serve(endpoint, request, payload),
        ));
    }
}

pub fn route_table() -> impl Iterator<Item = String> {
    ENDPOINTS.into_iter().map(|(path, ..)| format!("POST\t{path}\t(token) {DECISIONS_ASK}"))
}

#[expect(clippy::expect_used, reason = "the site is registered at start-up")]
async fn serve(endpoint: Endpoint, request: HttpRequest, payload: web::Payload) -> HttpResponse {
    let site = request.app_data::<web::Data<Site>>().expect("set at start-up");
    let body = match params::read_body(&request, payload.into_inner(), LARGEST_BODY).await {
        _ if limits::check_head(&request).is_err() => {
            Err("The URL or a header is longer than the limit of 16 kB.")
        }
        Ok(_) if !request.content_type().eq_ignore_ascii_case("application/json") => {
            Err("The Content-Type must be application/json.")
        }
        Ok(body) => Ok(body),
        Err(BodyError::TooLarge) => Err("The body is larger than the limit of 2 MB."),
        Err(BodyError::TooSlow) => Err("The body arrived too slowly."),
        Err(_) => Err("The body arrived damaged."),
    };
    let call = Call {
        endpoint,
        authorization: request.headers().get(header::AUTHORIZATION).cloned(),
        address: client_address::of(&request, &site.config.trusted_proxies),
        body,
        now: Timestamp::now(),
    };
    let mut response = match consult(site, call).await {
        Ok(Outcome::Answered { bearer, body: Ok(body), answered }) => {
            site.panel.metrics.count_decisions(answered);
            if bearer.take_turn_to_note(Timestamp::now(), TOKEN_USE_NOTED_EVERY_SECONDS) {
                site.note_token_use(bearer.token.id, None);
            }
            HttpResponse::Ok()
                .content_type(header::HeaderValue::from_static("application/json"))
                .body(body)
        }
        Ok(Outcome::Unauthenticated) => unauthenticated(),
        Ok(Outcome::Refused(actor)) => {
            let request = format!("POST {}", request.path());
            refuse(site.clone(), Actor { request, ..*actor }).await
        }
        Ok(Outcome::Answered { body: Err(error @ Error::Invalid(_)), .. }) => {
            failure(StatusCode::BAD_REQUEST, error.to_string())
        }
        Ok(Outcome::Answered { body: Err(error), .. }) | Err(error) => {
            failure(errors::status(&error), errors::message(&error))
        }
    };
    if let Some(id) = request.headers().get("x-request-id") {
        response.headers_mut().insert(header::HeaderName::from_static("x-request-id"), id.clone());
    }
    response
}

/// Answers the call, seeing every change that was acknowledged before it arrived.
async fn consult(site: &web::Data<Site>, call: Call) -> Result<Outcome> {
    site.refresh_memory().await?;
    if let Some(outcome) = site.panel.ask_cache(|snapshot| call.answer(snapshot)) {
        return outcome;
    }
    let site = site.clone();
    let asked = web::block(move || site.panel.ask_database(|snapshot| call.answer(snapshot)));
    asked.await.map_err(crate::web::http::site::stopping)?
}

async fn refuse(site: web::Data<Site>, actor: Actor) -> HttpResponse {
    let refusal = actor
        .require::<decisions::Ask>()
        .err()
        .unwrap_or_else(|| auth::address_refused(actor.address));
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

/// The specification defines an error's body as a plain message.
fn failure(status: StatusCode, message: String) -> HttpResponse {
    HttpResponse::build(status)
        .content_type("text/plain; charset=utf-8")
        .insert_header(("x-content-type-options", "nosniff"))
        .body(message)
}

pub fn metadata(context: &Public) -> Result<Reply> {
    let site = &context.site.config.public_url;
    let mut document = json!({ "policy_decision_point": site.join("") });
    ENDPOINTS.iter().for_each(|(path, key, _)| document[key] = site.join(path).into());
    Ok(Reply::json(&document))
}
