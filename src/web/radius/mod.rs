//! The routes that FreeRADIUS calls through `rlm_rest`.
//!
//! A refused login is a 200 that says so. FreeRADIUS takes every other status as a failure and stays
//! silent, so a revoked token or a database that is down never rejects anybody.

mod config;
mod reply;
mod request;

use std::time::Duration;

use actix_web::http::StatusCode;
use actix_web::rt::time::timeout;
use actix_web::{HttpRequest, HttpResponse, web};

pub use self::config::RadiusConfig;
use self::reply::Attributes;
use self::request::Request;
use super::auth::machine::{self, Admitted, Terms};
use super::http::params::Params;
use super::http::site::Site;
use crate::access::needs::RADIUS_SERVE;
use crate::actions::network::accounting::Record;
use crate::actions::network::logins::{Call, Verdict};
use crate::actions::network::queues::Report;
use crate::actions::queue::Queued;
use crate::actions::{Error, Result};

/// A RADIUS packet has at most 4,096 bytes, which JSON makes several times as many.
const TERMS: Terms = Terms {
    code: RADIUS_SERVE,
    largest_body: 128 * 1024,
    too_large: "The body is larger than the limit of 128 kB.",
};

/// How long a call waits for its write. Each waiting call holds one of FreeRADIUS's threads.
const WAIT_FOR_STORING: Duration = Duration::from_millis(1500);

type Endpoint = fn(&mut Call<'_, '_, '_>, &Request) -> Result<Answer>;

const ENDPOINTS: [(&str, Endpoint); 8] = [
    ("/radius/client", |call, _| Ok(Answer::Reply(reply::client(call.nas, &call.secret()?), None))),
    ("/radius/accounting", |call, request| {
        Ok(Answer::Store(request.record(call.nas.id, call.now)))
    }),
    ("/radius/lines/authorize", |call, request| {
        call.authorize_line(&request.login()).map(|it| verdict(call, it))
    }),
    ("/radius/lines/Access-Accept", |call, request| {
        call.line_checked(&request.login(), true).map(Answer::Note)
    }),
    ("/radius/lines/Access-Reject", |call, request| {
        call.line_checked(&request.login(), false).map(Answer::Note)
    }),
    ("/radius/staff/authorize", |call, request| {
        call.authorize_staff(&request.login()).map(|it| verdict(call, it))
    }),
    ("/radius/staff/Access-Accept", |call, request| {
        call.staff_checked(&request.login(), true).map(Answer::Note)
    }),
    ("/radius/staff/Access-Reject", |call, request| {
        call.staff_checked(&request.login(), false).map(Answer::Note)
    }),
];

enum Answer {
    Reply(Attributes, Option<Report>),
    /// Acknowledged once it is queued, so that logins go on while an import holds the database.
    Note(Option<Report>),
    /// Acknowledged only once it is stored. `None` is a record that could never be used.
    Store(Option<Record>),
}

fn verdict(call: &Call<'_, '_, '_>, verdict: Verdict) -> Answer {
    let attributes = reply::login(call.nas.kind, &verdict, call.now);
    match verdict {
        Verdict::Refuse(report) => Answer::Reply(attributes, report),
        _ => Answer::Reply(attributes, None),
    }
}

pub fn mount(config: &mut web::ServiceConfig) {
    for (path, endpoint) in ENDPOINTS {
        config.service(
            web::resource(path)
                .post(move |site, request, payload| serve(endpoint, site, request, payload)),
        );
    }
}

pub fn route_table() -> impl Iterator<Item = String> {
    ENDPOINTS.into_iter().map(|(path, _)| format!("POST\t{path}\t(token) {RADIUS_SERVE}"))
}

async fn serve(
    endpoint: Endpoint,
    site: web::Data<Site>,
    request: HttpRequest,
    payload: web::Payload,
) -> HttpResponse {
    let query = request.query_string().get(..200).unwrap_or(request.query_string());
    let from = Params::parse(query.as_bytes()).get("from").parse().ok();
    let answer = machine::serve(&site, &request, payload, &TERMS, move |admitted| {
        let Admitted { panel, snapshot, caller, body, now } = admitted;
        let from = from
            .ok_or_else(|| Error::invalid("from", "Give the address that the packet came from."))?;
        let mut call = Call::from(snapshot, &panel.key, caller, from, now)?;
        Ok((endpoint(&mut call, &Request::parse(body)?)?, call.nas.id, now))
    });
    let ((answer, nas, now), reports) = match answer.await {
        Ok(answered) => (answered, &site.panel.reports),
        Err(refusal) => return refusal,
    };
    // Anyone can make FreeRADIUS look a client up, without knowing its secret.
    if request.path() != ENDPOINTS[0].0 {
        reports.note_heard(nas, now);
    }
    let is_acknowledged = match answer {
        Answer::Reply(attributes, report) => {
            if let Some(report) = report {
                reports.add(report);
            }
            return HttpResponse::Ok()
                .insert_header(("cache-control", "no-store"))
                .json(attributes);
        }
        Answer::Note(None) | Answer::Store(None) => true,
        Answer::Note(Some(report)) => match reports.add(report) {
            Queued::Dropped => false,
            queued => {
                is_stored(queued).await;
                true
            }
        },
        Answer::Store(Some(record)) => is_stored(reports.add_record(record)).await,
    };
    match is_acknowledged {
        true => HttpResponse::NoContent().finish(),
        false => machine::failure(StatusCode::SERVICE_UNAVAILABLE, "The database is busy.".into()),
    }
}

async fn is_stored(queued: Queued) -> bool {
    let Queued::Soon(stored) = queued else { return false };
    matches!(timeout(WAIT_FOR_STORING, stored).await, Ok(Ok(())))
}
