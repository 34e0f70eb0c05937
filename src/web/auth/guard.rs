//! The extractors. A handler takes exactly one, so a route cannot be written without saying who
//! may use it; and each reads the form itself, so none can be written without the CSRF check.

use std::marker::PhantomData;
use std::ops::Deref;
use std::pin::Pin;

use actix_web::dev::Payload;
use actix_web::error::InternalError;
use actix_web::{FromRequest, HttpRequest, web};

use crate::access::needs::Need;
use crate::actions::auth::{Resumed, Ticket};
use crate::actions::spreadsheets::LARGEST_FILE;
use crate::actions::{Actor, Error};
use crate::domain::secret;
use crate::web::http::context::Visit;
use crate::web::http::errors::Failure;
use crate::web::http::limits::{BodyLimit, ORDINARY_BODY};
use crate::web::http::params::{BodyError, PUBLIC_BODY};
use crate::web::http::reply::Reply;
use crate::web::http::{limits, params};
use crate::web::ui::viewer::Viewer;
use crate::web::ui::{error_page, review};

/// A tenant's body that may be larger than this needs an upload slot.
const LARGEST_WITHOUT_SLOT: usize = 4 * 1024 * 1024;

/// Who may use a route.
#[derive(Clone, PartialEq, Eq)]
pub enum Access {
    Public,
    /// Anyone with a session, even one that is refused all else.
    Session,
    SignedIn,
    /// Signed in, and not impersonating.
    OwnAccount,
    AnyOf(Vec<&'static str>),
    /// A token that holds any one of these.
    Token(Vec<&'static str>),
    /// A session, a token, or the anonymous account while that is on; holding one of these, if any.
    Caller(Vec<&'static str>),
}

/// The answer to give in place of the handler's.
pub type TurnedAway = Box<(Visit, Reply)>;

pub trait Gate: Sized + Send + 'static {
    /// In place of a form. Such a gate must take no cookie, for it has no CSRF check.
    const TAKES_JSON: bool = false;

    /// For someone who is signed in, unless the route says otherwise.
    const LARGEST_BODY: usize = ORDINARY_BODY;

    fn access() -> Access;

    /// Lets in those for whom memory says so, and gives the others' visits back for `admit`.
    fn admit_from_memory(visit: Visit) -> Result<Self, Box<Visit>> {
        Err(Box::new(visit))
    }

    /// Runs on a blocking thread.
    fn admit(visit: Visit) -> Result<Self, TurnedAway>;

    fn visit(&self) -> &Visit;

    fn visit_mut(&mut self) -> &mut Visit;

    fn viewer(&self) -> Option<&Viewer> {
        None
    }

    fn actor(&self) -> Option<&Actor> {
        self.viewer().map(|viewer| &viewer.actor)
    }

    fn failure(&self, failure: Failure) -> Reply {
        error_page::reply(self.visit(), self.viewer(), failure)
    }
}

/// Needs the permission `N`, or any one of them.
pub struct Guard<N>(Viewer, PhantomData<N>);

/// Like `Guard`, for a form that carries a file to import.
pub struct Uploader<N>(Viewer, PhantomData<N>);

pub struct SignedIn(Viewer);

pub struct OwnAccount(Viewer);

pub struct Public(Visit);

pub struct WithSession(Visit, pub Ticket);

impl Access {
    fn decide(&self, actor: &Actor) -> Result<(), Error> {
        match self {
            Self::AnyOf(codes) | Self::Token(codes) | Self::Caller(codes) => {
                actor.require_any(codes).map(drop)
            }
            Self::OwnAccount => actor.require_own_sign_in("open the account page").map(drop),
            Self::Public | Self::Session | Self::SignedIn => Ok(()),
        }
    }
}

fn recall_viewer(visit: Visit, access: &Access) -> Result<Viewer, Box<Visit>> {
    match visit.recall_actor().filter(|actor| access.decide(actor).is_ok()) {
        Some(actor) => Ok(Viewer::new(visit, actor)),
        None => Err(Box::new(visit)),
    }
}

/// Signs the caller in, which applies the active flags and the IP list, and then decides.
fn admit_viewer(visit: Visit, access: &Access) -> Result<Viewer, TurnedAway> {
    let resumed = visit.ticket.as_ref().map_or(Ok(Resumed::Ended), |ticket| visit.resume(ticket));
    let actor = match resumed {
        Ok(Resumed::Active(actor)) => actor,
        Ok(Resumed::Ended) => return Err(to_login(visit)),
        Ok(Resumed::Held(_, hurdle)) => {
            let reply = Reply::to_hurdle(hurdle, &visit.wanted());
            return Err(Box::new((visit, reply)));
        }
        Ok(Resumed::Refused(actor, refusal)) => {
            visit.panel().audit_refusal(&actor, &refusal.to_string());
            return Err(turned_away(visit, refusal));
        }
        Err(error) => return Err(turned_away(visit, error)),
    };
    let decided = access.decide(&actor);
    let viewer = Viewer::new(visit, actor);
    match viewer.audited(decided) {
        Ok(()) => Ok(viewer),
        Err(refusal) => {
            let reply = error_page::reply(&viewer.visit, Some(&viewer), refusal.into());
            Err(Box::new((viewer.visit, reply)))
        }
    }
}

fn to_login(visit: Visit) -> TurnedAway {
    let reply = Reply::to_login(&visit);
    Box::new((visit, reply))
}

fn turned_away(visit: Visit, error: Error) -> TurnedAway {
    let reply = error_page::reply(&visit, None, error.into());
    Box::new((visit, reply))
}

macro_rules! viewer_gates {
    ($($gate:ident $(<$need:ident>)? : $access:expr, $wrap:expr $(, up to $largest:expr)?;)*) => {$(
        impl$(<$need: Need>)? Gate for $gate$(<$need>)? {
            $(const LARGEST_BODY: usize = $largest;)?

            fn access() -> Access {
                $access
            }

            fn admit_from_memory(visit: Visit) -> Result<Self, Box<Visit>> {
                recall_viewer(visit, &Self::access()).map($wrap)
            }

            fn admit(visit: Visit) -> Result<Self, TurnedAway> {
                admit_viewer(visit, &Self::access()).map($wrap)
            }

            fn visit(&self) -> &Visit {
                &self.0.visit
            }

            fn visit_mut(&mut self) -> &mut Visit {
                &mut self.0.visit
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

macro_rules! visit_gates {
    ($($gate:ident: $access:expr, $admit:expr;)*) => {$(
        impl Gate for $gate {
            fn access() -> Access {
                $access
            }

            fn admit(visit: Visit) -> Result<Self, TurnedAway> {
                $admit(visit)
            }

            fn visit(&self) -> &Visit {
                &self.0
            }

            fn visit_mut(&mut self) -> &mut Visit {
                &mut self.0
            }
        }

        impl Deref for $gate {
            type Target = Visit;

            fn deref(&self) -> &Visit {
                &self.0
            }
        }
    )*};
}

visit_gates! {
    Public: Access::Public, |mut visit: Visit| {
        visit.csrf = visit.panel().key.sign("visitor's form", &visit.client.browser_id);
        Ok(Self(visit))
    };
    WithSession: Access::Session, |visit: Visit| match visit.ticket.clone() {
        Some(ticket) => Ok(Self(visit, ticket)),
        None => Err(to_login(visit)),
    };
}

/// A gate that has let the request in.
pub struct Admitted<G>(pub G);

impl<G: Gate> FromRequest for Admitted<G> {
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = actix_web::Result<Self>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let (request, mut payload, visit) = (request.clone(), payload.take(), Visit::of(request));
        Box::pin(async move {
            let reject = |visit: &Visit, reply: Reply, payload: Payload, limit: usize| {
                let refusal = reply.finish(visit, &request);
                InternalError::from_response(
                    "",
                    params::refuse_unread(&request, payload, limit, refusal),
                )
            };
            let admitted = match G::admit_from_memory(visit) {
                Ok(gate) => Ok(gate),
                Err(visit) => web::block(|| G::admit(*visit)).await?,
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
            Err(reject(gate.visit(), reply, payload, limit).into())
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
    limits::check_values(&gate.visit().query)?;
    limits::check_values(&gate.visit().segments)?;
    if !G::TAKES_JSON && !gate.visit().is_post {
        return Ok(());
    }
    if params::declared_length(request) > limit {
        return Err(Failure::TooLarge { limit });
    }
    take_seat(gate, request, limit)?;
    if G::TAKES_JSON {
        let body = params::read_body(request, payload.take(), limit).await;
        gate.visit_mut().body = body.map_err(|error| unread(error, limit))?;
        return Ok(());
    }
    take_form(gate.visit_mut(), request, payload.take(), limit).await
}

/// Every import takes a slot, and so does any other large body of a tenant's.
fn take_seat<G: Gate>(gate: &mut G, request: &HttpRequest, limit: usize) -> Result<(), Error> {
    let is_known_small = (1..=LARGEST_WITHOUT_SLOT).contains(&params::declared_length(request));
    let may_be_large = limit > LARGEST_WITHOUT_SLOT && !is_known_small;
    let needs_slot =
        |actor: &&Actor| G::LARGEST_BODY > ORDINARY_BODY || (may_be_large && actor.is_confined());
    if let Some(actor) = gate.actor().filter(needs_slot) {
        let seat = gate.visit().panel().imports.seat(actor)?;
        gate.visit_mut().seat = Some(seat.into());
    }
    Ok(())
}

async fn take_form(
    visit: &mut Visit,
    request: &HttpRequest,
    payload: Payload,
    limit: usize,
) -> Result<(), Failure> {
    (visit.posted, visit.upload) =
        params::read_form(request, payload, limit).await.map_err(|error| unread(error, limit))?;
    let from_elsewhere =
        request.headers().get("sec-fetch-site").is_some_and(|site| site == "cross-site");
    if from_elsewhere || !secret::same(visit.posted.get("csrf"), &visit.csrf) {
        return Err(Failure::Forged);
    }
    limits::check_values(&visit.posted)?;
    review::unseal(visit).map_err(Failure::from)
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
