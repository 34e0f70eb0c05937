//! The browser's trip to the OpenID provider and back.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::enter::enter;
use crate::actions::auth::{Resumed, sso};
use crate::actions::settings;
use crate::clients::oidc::{Challenge, Claims, Failure, Provider};
use crate::domain::{Moment, secret};
use crate::web::http::context::Visit;
use crate::web::pages::prelude::*;

pub const CALLBACK: &str = "/login/sso/callback";
const PROVIDER_ERRORS: [&str; 7] = [
    "access_denied",
    "invalid_request",
    "invalid_scope",
    "login_required",
    "server_error",
    "temporarily_unavailable",
    "unauthorized_client",
];
const TRIP_LASTS: TimeDelta = TimeDelta::minutes(10);

/// Kept in a sealed cookie, so that any node can finish what another began.
#[derive(Serialize, Deserialize)]
pub struct Trip {
    challenge: Challenge,
    next: String,
    /// To link, not to sign in: the CSRF token of the session that asked.
    linking_for: Option<String>,
    expires: Moment,
}

/// The provider returns to the public URL, so the trip's cookie must be set there.
pub fn start_url(visit: &Visit, next: &str) -> String {
    let (path, public) = (link("/login/sso", &[("next", next)]), &visit.site.config.public_url);
    if visit.host.as_deref().is_none_or(|host| host == public.host()) {
        path
    } else {
        public.join(&path)
    }
}

pub fn provider(visit: &Visit) -> Result<Provider> {
    let stored = visit.panel().rules()?.settings.clone();
    settings::provider(visit.panel(), &stored, visit.site.config.public_url.join(CALLBACK))
        .ok_or(Error::NotFound)
}

/// The cause is for the log: it may describe the operator's network.
fn failed(visit: &Visit, failure: Failure) -> Error {
    match failure {
        Failure::Unreachable(cause) => {
            tracing::error!("the OpenID provider cannot be reached: {}", cause.escape_debug());
            Error::Outside("The sign-in provider cannot be reached. Try again in a moment, or use your password.".into())
        }
        Failure::Rejected(cause) => {
            visit
                .panel()
                .audit_refusal(&visit.client.visitor(), &format!("Single sign-on failed: {cause}"));
            Error::refused(
                "The sign-in provider's answer was not accepted, so you are not signed in. Start again from the sign-in page.",
            )
        }
    }
}

/// The provider's URL, and the trip as its cookie holds it.
pub fn depart(visit: &Visit, next: &str, linking_for: Option<String>) -> Result<(String, String)> {
    let (url, challenge) = provider(visit)?.begin().map_err(|failure| failed(visit, failure))?;
    let trip = Trip {
        challenge,
        next: next.chars().take(1500).collect(),
        linking_for,
        expires: Moment::now().plus(TRIP_LASTS),
    };
    Ok((url, visit.panel().key.seal("sso", &serde_json::to_vec(&trip).unwrap_or_default())))
}

pub fn begin(visit: &Public) -> Result<Reply> {
    let (url, trip) = depart(visit, visit.query.get("next"), None)?;
    Ok(Reply::redirect(url).with_cookie("sso", trip))
}

pub fn finish(visit: &Public) -> Result<Reply> {
    let opened = visit.cookie("sso").and_then(|sealed| visit.panel().key.open("sso", sealed));
    let trip = opened.and_then(|json| serde_json::from_slice::<Trip>(&json).ok());
    let trip = trip.filter(|it| {
        it.expires > Moment::now() && secret::same(&it.challenge.state, visit.query.get("state"))
    });
    let Trip { challenge, next, linking_for, .. } = trip
        .ok_or_else(|| failed(visit, Failure::Rejected("the state is wrong or too old".into())))?;
    if let Some(error) = visit.query.filled("error") {
        // The visitor can write anything here, and only equal refusals are folded into one entry.
        let known = PROVIDER_ERRORS.into_iter().find(|&known| known == error).unwrap_or("no");
        return Err(failed(visit, Failure::Rejected(format!("the provider said {known}"))));
    }
    let claims = provider(visit)?
        .finish(challenge, visit.query.get("code"))
        .map_err(|failure| failed(visit, failure))?;
    let reply = match linking_for {
        Some(session) => link_own(visit, &session, &claims)?,
        None => enter(visit, sso::with_claims(visit.panel(), &visit.client, &claims)?, &next)?,
    };
    Ok(reply.with_cookie("sso", String::new()))
}

fn link_own(visit: &Visit, session: &str, claims: &Claims) -> Result<Reply> {
    let ticket = visit.ticket.as_ref().filter(|ticket| secret::same(&ticket.csrf, session));
    let Some(Resumed::Active(actor)) = ticket.map(|it| visit.resume(it)).transpose()? else {
        return Ok(Reply::redirect("/account"));
    };
    visit.panel().change(&actor, |change| sso::link_own(change, claims))?;
    Ok(Reply::redirect("/account").saying("Your identity is linked."))
}
