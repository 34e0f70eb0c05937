//! The AuthZEN Authorization API 1.0.
//!
//! `serve` is the guard of these routes: only it leads to an `Asker`, which every endpoint needs.

mod asker;
mod evaluate;
mod request;
mod search;
mod wanted;

use actix_web::http::header;
use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::json;

pub use self::asker::Asker;
use super::auth::guard::Public;
use super::auth::machine::{self, Admitted, Terms};
use super::http::reply::Reply;
use super::http::site::Site;
use crate::access::needs::DECISIONS_ASK;
use crate::actions::Result;

const TERMS: Terms = Terms {
    code: DECISIONS_ASK,
    largest_body: 2 * 1024 * 1024,
    too_large: "The body is larger than the limit of 2 MB.",
};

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

pub fn mount(config: &mut web::ServiceConfig) {
    for (path, _, endpoint) in ENDPOINTS {
        config.service(
            web::resource(path)
                .post(move |site, request, payload| serve(endpoint, site, request, payload)),
        );
    }
}

pub fn route_table() -> impl Iterator<Item = String> {
    ENDPOINTS.into_iter().map(|(path, ..)| format!("POST\t{path}\t(token) {DECISIONS_ASK}"))
}

async fn serve(
    endpoint: Endpoint,
    site: web::Data<Site>,
    request: HttpRequest,
    payload: web::Payload,
) -> HttpResponse {
    let answer = machine::serve(&site, &request, payload, &TERMS, move |call| {
        let Admitted { panel, snapshot, caller, body, now } = call;
        let mut asker = Asker { snapshot, caller, now, uses: &panel.uses, answered: [0; 2] };
        Ok((endpoint(&mut asker, body)?, asker.answered))
    });
    let mut response = match answer.await {
        Ok((body, answered)) => {
            site.panel.metrics.count_decisions(answered);
            HttpResponse::Ok()
                .content_type(header::HeaderValue::from_static("application/json"))
                .body(body)
        }
        Err(refusal) => refusal,
    };
    if let Some(id) = request.headers().get("x-request-id") {
        response.headers_mut().insert(header::HeaderName::from_static("x-request-id"), id.clone());
    }
    response
}

pub fn metadata(context: &Public) -> Result<Reply> {
    let site = &context.site.config.public_url;
    let mut document = json!({ "policy_decision_point": site.join("") });
    ENDPOINTS.iter().for_each(|(path, key, _)| document[key] = site.join(path).into());
    Ok(Reply::json(&document))
}
