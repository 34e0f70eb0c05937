//! The API's guards. They refuse in JSON, and never redirect.

use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::DeserializeOwned;

use super::problem::{problem, unauthenticated};
use crate::access::needs::Need;
use crate::actions::auth::{PendingStep, Resumed, tokens};
use crate::actions::policy_file::read_body;
use crate::actions::{Actor, Error, Result};
use crate::domain::text_file;
use crate::web::auth::guard::{Access, Gate, TurnedAway};
use crate::web::http::context::RequestContext;
use crate::web::http::errors::Failure;
use crate::web::http::reply::Reply;
use crate::web::ui::viewer::Viewer;

/// Requires a token that holds `N` (any one, if `N` lists several). Sessions are not accepted,
/// because these routes have no CSRF token.
pub struct Api<N>(Viewer, PhantomData<N>);

/// Guards read-only routes. Accepts a token, a session, or the anonymous account if it is enabled.
/// The caller must hold `N`, unless that is `()`.
pub struct Caller<N = ()>(Viewer, PhantomData<N>);

/// Requires a token, which must hold `N` unless that is `()`. Used for per-source permissions,
/// which only the action can check.
pub struct Token<N = ()>(Viewer, PhantomData<N>);

pub enum Identity {
    Known(Box<Actor>),
    Held(PendingStep),
    Nobody,
}

/// Identifies the caller. An invalid token never falls back to a cookie or the anonymous account.
pub fn identify(context: &RequestContext, in_a_browser: bool) -> Result<Identity> {
    let resumed = match (&context.bearer, &context.ticket) {
        (Some(token), _) => tokens::resume(context.panel(), token, &context.client)?,
        (None, _) if !in_a_browser => Resumed::Ended,
        (None, ticket) => match ticket.as_ref().map(|it| context.resume(it)).transpose()? {
            None | Some(Resumed::Ended) => tokens::anonymous(context.panel(), &context.client)?
                .map_or(Resumed::Ended, Resumed::Active),
            Some(resumed) => resumed,
        },
    };
    match resumed {
        Resumed::Active(actor) => {
            actor
                .token
                .iter()
                .for_each(|token| context.site.note_token_use(token.id, token.last_used_at));
            Ok(Identity::Known(Box::new(actor)))
        }
        Resumed::Refused(actor, refusal) => context.panel().audit_if_refused(&actor, Err(refusal)),
        Resumed::Held(_, pending_step) => Ok(Identity::Held(pending_step)),
        Resumed::Ended => Ok(Identity::Nobody),
    }
}

fn admit(
    context: RequestContext,
    in_a_browser: bool,
    needs: Option<&[&str]>,
) -> std::result::Result<Viewer, TurnedAway> {
    let refusal = match identify(&context, in_a_browser) {
        Ok(Identity::Known(actor)) => {
            let decided = needs.map_or(Ok(()), |codes| {
                actor.require_any(codes).map(|_| actor.note_uses(&context.panel().uses, codes))
            });
            match context.panel().audit_if_refused(&actor, decided) {
                Ok(()) => return Ok(Viewer::new(context, *actor)),
                Err(refusal) => problem(refusal.into()),
            }
        }
        Ok(Identity::Held(_) | Identity::Nobody) => unauthenticated(),
        Err(error) => problem(error.into()),
    };
    Err(Box::new((context, refusal)))
}

macro_rules! api_gates {
    ($($gate:ident: $access:expr, in_a_browser: $in_a_browser:literal, may_need_nothing: $may_need_nothing:literal;)*) => {$(
        impl<N: Need> Gate for $gate<N> {
            const TAKES_JSON: bool = !$in_a_browser;

            fn access() -> Access {
                $access(N::codes())
            }

            fn admit(context: RequestContext) -> std::result::Result<Self, TurnedAway> {
                let needs = Some(N::codes()).filter(|codes| !($may_need_nothing && codes.is_empty()));
                admit(context, $in_a_browser, needs.as_deref()).map(|viewer| Self(viewer, PhantomData))
            }

            fn context(&self) -> &RequestContext {
                &self.0.context
            }

            fn context_mut(&mut self) -> &mut RequestContext {
                &mut self.0.context
            }

            fn actor(&self) -> Option<&Actor> {
                Some(&self.0.actor)
            }

            fn failure(&self, failure: Failure) -> Reply {
                problem(failure)
            }
        }

        impl<N> Deref for $gate<N> {
            type Target = Viewer;

            fn deref(&self) -> &Viewer {
                &self.0
            }
        }
    )*};
}

api_gates! {
    Api: Access::Token, in_a_browser: false, may_need_nothing: false;
    Token: Access::Token, in_a_browser: false, may_need_nothing: true;
    Caller: Access::Caller, in_a_browser: true, may_need_nothing: true;
}

impl Viewer {
    /// Parses the JSON body. An empty body is treated as `{}`.
    pub(super) fn body<T: DeserializeOwned>(&self) -> Result<T> {
        let text = text_file::decode(&self.body)
            .map_err(|_| Error::invalid("", "The body is not UTF-8, nor UTF-16."))?;
        read_body(if text.trim().is_empty() { "{}" } else { &text })
    }
}
