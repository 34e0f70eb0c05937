//! The redirect to the OpenID provider, and its callback.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::enter::enter;
use crate::actions::auth::{Resumed, sso};
use crate::actions::settings;
use crate::clients::oidc::{Challenge, Claims, Failure, Provider};
use crate::domain::{Timestamp, secret};
use crate::web::http::context::RequestContext;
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

/// A sign-in in progress. It is kept in an encrypted cookie, so any node can handle the callback.
#[derive(Serialize, Deserialize)]
pub struct Trip {
    challenge: Challenge,
    next: String,
    /// Set when linking an identity instead of signing in: the requesting session's CSRF token.
    linking_for: Option<String>,
    /// The token of an invitation that the identity is to be linked by.
    #[serde(default)]
    invitation: Option<String>,
    expires: Timestamp,
}

/// Starts on the public URL's host, because the callback arrives there and needs the cookie.
pub fn start_url(context: &RequestContext, next: &str) -> String {
    let (path, public) = (link("/login/sso", &[("next", next)]), &context.site.config.public_url);
    if context.host.as_deref().is_none_or(|host| host == public.host()) {
        path
    } else {
        public.join(&path)
    }
}

pub fn provider(context: &RequestContext) -> Result<Provider> {
    let stored = context.panel().rules()?.settings.clone();
    settings::provider(context.panel(), &stored, context.site.config.public_url.join(CALLBACK))
        .ok_or(Error::NotFound)
}

/// Keeps the cause from the visitor, because it may reveal details of the operator's network.
fn failed(context: &RequestContext, failure: Failure) -> Error {
    match failure {
        Failure::Unreachable(cause) => {
            tracing::error!("the OpenID provider cannot be reached: {}", cause.escape_debug());
            Error::Upstream("The sign-in provider cannot be reached. Try again in a moment, or use your password.".into())
        }
        Failure::Rejected(cause) => {
            context.panel().audit_refusal(
                &context.client.visitor(),
                &format!("Single sign-on failed: {cause}"),
            );
            Error::refused(
                "The sign-in provider's answer was not accepted, so you are not signed in. Start again from the sign-in page.",
            )
        }
    }
}

/// Returns the provider's URL, and the encrypted `Trip` for the cookie.
pub fn depart(
    context: &RequestContext,
    next: &str,
    linking_for: Option<String>,
) -> Result<(String, String)> {
    let (url, challenge) =
        provider(context)?.begin().map_err(|failure| failed(context, failure))?;
    let trip = Trip {
        challenge,
        next: next.chars().take(1500).collect(),
        linking_for,
        invitation: context.query.filled("invitation").map(|it| it.chars().take(100).collect()),
        expires: Timestamp::now().plus(TRIP_LASTS),
    };
    Ok((url, context.panel().key.seal("sso", &serde_json::to_vec(&trip).unwrap_or_default())))
}

pub fn begin(context: &Public) -> Result<Reply> {
    let (url, trip) = depart(context, context.query.get("next"), None)?;
    Ok(Reply::redirect(url).with_cookie("sso", trip))
}

pub fn finish(context: &Public) -> Result<Reply> {
    let opened = context.cookie("sso").and_then(|sealed| context.panel().key.open("sso", sealed));
    let trip = opened.and_then(|json| serde_json::from_slice::<Trip>(&json).ok());
    let trip = trip.filter(|it| {
        it.expires > Timestamp::now()
            && secret::same(&it.challenge.state, context.query.get("state"))
    });
    let Trip { challenge, next, linking_for, invitation, .. } = trip.ok_or_else(|| {
        failed(context, Failure::Rejected("the state is wrong or too old".into()))
    })?;
    if let Some(error) = context.query.filled("error") {
        // The visitor controls this value, so audit only known ones: only identical refusals merge.
        let known = PROVIDER_ERRORS.into_iter().find(|&known| known == error).unwrap_or("no");
        return Err(failed(context, Failure::Rejected(format!("the provider said {known}"))));
    }
    let claims = provider(context)?
        .finish(challenge, context.query.get("code"))
        .map_err(|failure| failed(context, failure))?;
    let reply = match linking_for {
        Some(session) => link_own(context, &session, &claims)?,
        None => {
            if let Some(token) = invitation {
                sso::accept_invitation(context.panel(), &context.client, &token, &claims)?;
            }
            enter(context, sso::with_claims(context.panel(), &context.client, &claims)?, &next)?
        }
    };
    Ok(reply.with_cookie("sso", String::new()))
}

fn link_own(context: &RequestContext, session: &str, claims: &Claims) -> Result<Reply> {
    let ticket = context.ticket.as_ref().filter(|ticket| secret::same(&ticket.csrf, session));
    let Some(Resumed::Active(actor)) = ticket.map(|it| context.resume(it)).transpose()? else {
        return Ok(Reply::redirect("/account"));
    };
    context.panel().change(&actor, |change| sso::link_own(change, claims))?;
    Ok(Reply::redirect("/account").saying("Your identity is linked."))
}
