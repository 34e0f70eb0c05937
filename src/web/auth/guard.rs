//! The guard extractors. Every handler takes exactly one, so every route declares who may use it.
//! The guard also reads the form, so no route can skip the CSRF check.

use std::marker::PhantomData;
use std::ops::Deref;
use std::pin::Pin;

use actix_web::dev::Payload;
use actix_web::error::InternalError;
use actix_web::{FromRequest, HttpRequest, web};

use crate::access::needs::Need;
use crate::actions::auth::{Resumed, Ticket};
use crate::actions::spreadsheets::LARGEST_FILE;
use crate::actions::{Actor, Error, Panel};
use crate::domain::secret;
use crate::web::http::context::RequestContext;
use crate::web::http::errors::Failure;
use crate::web::http::limits::{BodyLimit, ORDINARY_BODY};
use crate::web::http::params::{BodyError, PUBLIC_BODY, Params};
use crate::web::http::reply::Reply;
use crate::web::http::{limits, params};
use crate::web::ui::viewer::Viewer;
use crate::web::ui::{error_page, review};

/// A tenant's request needs an upload slot if its body may be larger than this.
const LARGEST_WITHOUT_SLOT: usize = 4 * 1024 * 1024;

/// Who may use a route.
#[derive(Clone, PartialEq, Eq)]
pub enum Access {
    Public,
    /// Anyone with a session, even one that is refused on every other route.
    Session,
    SignedIn,
    /// Signed in, and not impersonating.
    OwnAccount,
    AnyOf(Vec<&'static str>),
    /// A token that holds any one of these.
    Token(Vec<&'static str>),
    /// A session, a token, or the anonymous account if enabled. It must hold one of any codes
    /// listed.
    Caller(Vec<&'static str>),
}

/// The reply to send instead of running the handler.
pub type TurnedAway = Box<(RequestContext, Reply)>;

pub trait Gate: Sized + Send + 'static {
    /// Whether the body is JSON instead of a form. Such a gate has no CSRF check, so it must not
    /// accept cookies.
    const TAKES_JSON: bool = false;

    /// The body limit for a signed-in user, unless the route sets its own.
    const LARGEST_BODY: usize = ORDINARY_BODY;

    fn access() -> Access;

    /// Admits the request if the cache alone allows it. Otherwise returns the context for `admit`.
    fn admit_from_cache(context: RequestContext) -> Result<Self, Box<RequestContext>> {
        Err(Box::new(context))
    }

    /// Runs on a blocking thread.
    fn admit(context: RequestContext) -> Result<Self, TurnedAway>;

    fn context(&self) -> &RequestContext;

    fn context_mut(&mut self) -> &mut RequestContext;

    fn viewer(&self) -> Option<&Viewer> {
        None
    }

    fn actor(&self) -> Option<&Actor> {
        self.viewer().map(|viewer| &viewer.actor)
    }

    fn failure(&self, failure: Failure) -> Reply {
        error_page::reply(self.context(), self.viewer(), failure)
    }
}

/// Needs the permission `N`, or any one of them.
pub struct Guard<N>(Viewer, PhantomData<N>);

/// Like `Guard`, for a form that carries a file to import.
pub struct Uploader<N>(Viewer, PhantomData<N>);

pub struct SignedIn(Viewer);

pub struct OwnAccount(Viewer);

pub struct Public(RequestContext);

pub struct WithSession(RequestContext, pub Ticket);

impl Access {
    fn decide(&self, panel: &Panel, actor: &Actor) -> Result<(), Error> {
        match self {
            Self::AnyOf(codes) | Self::Token(codes) | Self::Caller(codes) => {
                actor.require_any(codes).map(|_| actor.note_uses(&panel.uses, codes))
            }
            Self::OwnAccount => actor.require_own_sign_in("open the account page").map(drop),
            Self::Public | Self::Session | Self::SignedIn => Ok(()),
        }
    }
}

fn recall_viewer(context: RequestContext, access: &Access) -> Result<Viewer, Box<RequestContext>> {
    match context.recall_actor().filter(|actor| access.decide(context.panel(), actor).is_ok()) {
        Some(actor) => Ok(Viewer::new(context, actor)),
        None => Err(Box::new(context)),
    }
}

/// Resumes the session, which checks the active flags and the IP allowlist, then checks `access`.
fn admit_viewer(context: RequestContext, access: &Access) -> Result<Viewer, TurnedAway> {
    let resumed =
        context.ticket.as_ref().map_or(Ok(Resumed::Ended), |ticket| context.resume(ticket));
    let actor = match resumed {
        Ok(Resumed::Active(actor)) => actor,
        Ok(Resumed::Ended) => return Err(to_login(context)),
        Ok(Resumed::Held(_, pending_step)) => {
            let reply = Reply::to_pending_step(pending_step, &context.wanted());
            return Err(Box::new((context, reply)));
        }
        Ok(Resumed::Refused(actor, refusal)) => {
            context.panel().audit_refusal(&actor, &refusal.to_string());
            return Err(turned_away(context, refusal));
        }
        Err(error) => return Err(turned_away(context, error)),
    };
    let decided = access.decide(context.panel(), &actor);
    let viewer = Viewer::new(context, actor);
    match viewer.audited(decided) {
        Ok(()) => Ok(viewer),
        Err(refusal) => {
            let reply = error_page::reply(&viewer.context, Some(&viewer), refusal.into());
            Err(Box::new((viewer.context, reply)))
        }
    }
}

fn to_login(context: RequestContext) -> TurnedAway {
    let reply = Reply::to_login(&context);
    Box::new((context, reply))
}

fn turned_away(context: RequestContext, error: Error) -> TurnedAway {
    let reply = error_page::reply(&context, None, error.into());
    Box::new((context, reply))
}

macro_rules! viewer_gates {
    ($($gate:ident $(<$need:ident>)? : $access:expr, $wrap:expr $(, up to $largest:expr)?;)*) => {$(
        impl$(<$need: Need>)? Gate for $gate$(<$need>)? {
            $(const LARGEST_BODY: usize = $largest;)?

            fn access() -> Access {
                $access
            }

            fn admit_from_cache(context: RequestContext) -> Result<Self, Box<RequestContext>> {
                recall_viewer(context, &Self::access()).map($wrap)
            }

            fn admit(context: RequestContext) -> Result<Self, TurnedAway> {
                admit_viewer(context, &Self::access()).map($wrap)
            }

            fn context(&self) -> &RequestContext {
                &self.0.context
            }

            fn context_mut(&mut self) -> &mut RequestContext {
                &mut self.0.context
            }

            fn viewer(&self) -> Option<&Viewer> {
                Some(&self.0)
            }
        }

        impl$(<$need>)? Deref for $gate$(<$need>)? {
            type Target = Viewer;

            fn deref(&self) -> &Viewer {
                &self.0
            }
        }
    )*};
}

viewer_gates! {
    Guard<N>: Access::AnyOf(N::codes()), |viewer| Self(viewer, PhantomData);
    Uploader<N>: Access::AnyOf(N::codes()), |viewer| Self(viewer, PhantomData),
        up to LARGEST_FILE + PUBLIC_BODY;
    SignedIn: Access::SignedIn, Self;
    OwnAccount: Access::OwnAccount, Self;
}

macro_rules! context_gates {
    ($($gate:ident: $access:expr, $admit:expr;)*) => {$(
        impl Gate for $gate {
            fn access() -> Access {
                $access
            }

            fn admit(context: RequestContext) -> Result<Self, TurnedAway> {
                $admit(context)
            }

            fn context(&self) -> &RequestContext {
                &self.0
            }

            fn context_mut(&mut self) -> &mut RequestContext {
                &mut self.0
            }
        }

        impl Deref for $gate {
            type Target = RequestContext;

            fn deref(&self) -> &RequestContext {
                &self.0
            }
        }
    )*};
}

context_gates! {
    Public: Access::Public, |mut context: RequestContext| {
        context.csrf = context.panel().key.sign("visitor's form", &context.client.browser_id);
        Ok(Self(context))
    };
    WithSession: Access::Session, |context: RequestContext| match context.ticket.clone() {
        Some(ticket) => Ok(Self(context, ticket)),
        None => Err(to_login(context)),
    };
}

/// A gate that has let the request in.
pub struct Admitted<G>(pub G);

impl<G: Gate> FromRequest for Admitted<G> {
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = actix_web::Result<Self>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let (request, mut payload, context) =
            (request.clone(), payload.take(), RequestContext::of(request));
        Box::pin(async move {
            let reject =
                |context: &RequestContext, reply: Reply, payload: Payload, limit: usize| {
                    let refusal = reply.finish(context, &request);
                    InternalError::from_response(
                        "",
                        params::refuse_unread(&request, payload, limit, refusal),
                    )
                };
            let admitted = match G::admit_from_cache(context) {
                Ok(gate) => Ok(gate),
                Err(context) => web::block(|| G::admit(*context)).await?,
            };
            let limit = request.app_data::<BodyLimit>().map_or(ORDINARY_BODY, |limit| limit.0);
            let mut gate =
                admitted.map_err(|refused| reject(&refused.0, refused.1, payload.take(), limit))?;
            let limit = if G::TAKES_JSON || gate.viewer().is_some() { limit } else { PUBLIC_BODY };
            let taken = take_request(&mut gate, &request, &mut payload, limit).await;
            let Err(failure) = taken else {
                return Ok(Self(gate));
            };
            let (reply, gate) = web::block(move || (refuse_form(&gate, failure), gate)).await?;
            Err(reject(gate.context(), reply, payload, limit).into())
        })
    }
}

/// Checks the request's sizes, and reads its body if it has one.
async fn take_request<G: Gate>(
    gate: &mut G,
    request: &HttpRequest,
    payload: &mut Payload,
    limit: usize,
) -> Result<(), Failure> {
    limits::check_head(request)?;
    limits::check_values(&gate.context().query)?;
    limits::check_values(&gate.context().segments)?;
    if !G::TAKES_JSON && !gate.context().is_post {
        return Ok(());
    }
    if params::declared_length(request) > limit {
        return Err(Failure::TooLarge { limit });
    }
    take_slot(gate, request, limit)?;
    if G::TAKES_JSON {
        let body = params::read_body(request, payload.take(), limit).await;
        gate.context_mut().body = body.map_err(|error| unread(error, limit))?;
        return Ok(());
    }
    take_form(gate.context_mut(), request, payload.take(), limit).await
}

/// Takes an upload slot for every import, and for any other large body that a tenant sends.
fn take_slot<G: Gate>(gate: &mut G, request: &HttpRequest, limit: usize) -> Result<(), Error> {
    let is_known_small = (1..=LARGEST_WITHOUT_SLOT).contains(&params::declared_length(request));
    let may_be_large = limit > LARGEST_WITHOUT_SLOT && !is_known_small;
    let needs_slot =
        |actor: &&Actor| G::LARGEST_BODY > ORDINARY_BODY || (may_be_large && actor.is_confined());
    if let Some(actor) = gate.actor().filter(needs_slot) {
        let slot = gate.context().panel().imports.slot(actor)?;
        gate.context_mut().slot = Some(slot.into());
    }
    Ok(())
}

async fn take_form(
    context: &mut RequestContext,
    request: &HttpRequest,
    payload: Payload,
    limit: usize,
) -> Result<(), Failure> {
    (context.posted, context.upload) =
        params::read_form(request, payload, limit).await.map_err(|error| unread(error, limit))?;
    let from_elsewhere =
        request.headers().get("sec-fetch-site").is_some_and(|site| site == "cross-site");
    if from_elsewhere || !secret::same(context.posted.get("csrf"), &context.csrf) {
        // With no cookie a new form would fail too, so the error page says what to do.
        if context.path != "/login" || context.is_new_visitor() {
            return Err(Failure::Forged);
        }
        (context.is_post, context.has_expired, context.posted) = (false, true, Params::default());
    }
    limits::check_values(&context.posted)?;
    review::unseal(context).map_err(Failure::from)
}

fn unread(error: BodyError, limit: usize) -> Failure {
    match error {
        BodyError::TooLarge => Failure::TooLarge { limit },
        BodyError::TooSlow => Failure::TooSlow,
        BodyError::TooManyFields => {
            Error::invalid("", "This form has more than 50,000 fields, so nothing was saved.")
                .into()
        }
        BodyError::Unreadable => {
            Error::invalid("", "The request arrived damaged, so nothing was changed.").into()
        }
    }
}

fn refuse_form(gate: &impl Gate, failure: Failure) -> Reply {
    if let (Failure::Forged, Some(viewer)) = (&failure, gate.viewer()) {
        viewer.panel().audit_refusal(&viewer.actor, "The form's CSRF token is missing or wrong.");
    }
    gate.failure(failure)
}
