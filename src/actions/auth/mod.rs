//! Signing in. Every way in ends in `admit`, and every later request passes `resume`.

pub mod exposure;
pub mod impersonation;
pub mod links;
mod password;
pub mod promotions;
mod queries;
pub mod second_factor;
pub mod session_store;
pub mod sessions;
mod setup;
pub mod sso;
mod throttle;
pub mod tokens;

use std::net::IpAddr;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

pub use self::{
    password::{Confirmed, change_forced_password, change_own_password, confirm, with_password},
    queries::{Ways, has_password, ways_of},
    setup::{create_first_root, setup_token},
};
use super::{
    Actor, Change, Error, Panel, Permit, Result,
    audit::{Action, Values, values},
};
use crate::{
    access::dangerously_unscoped,
    domain::{AccountId, Moment, secret},
    store,
    store::{Db, Lookup, auth::credentials::Credentials},
};

/// How long a correct password waits for its code.
const TIME_FOR_A_CODE: TimeDelta = TimeDelta::minutes(10);

/// What is known about a request before it has an account.
#[derive(Clone, Default)]
pub struct Client {
    pub address: Option<IpAddr>,
    /// As it names itself.
    pub browser: String,
    /// Random, from a cookie that outlasts sessions.
    pub browser_id: String,
    /// The method and path.
    pub request: String,
}

/// What a session holds. It names the account, and carries no rights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ticket {
    pub account: AccountId,
    pub epoch: i64,
    pub acting_as: Option<AccountId>,
    /// Outlasts a renewal of the session's key, so that renewing does not extend its life.
    pub opened_at: Moment,
    pub method: String,
    /// The first factor is proved, and no more.
    pub awaits_code: bool,
    pub has_second_factor: bool,
    pub csrf: String,
    pub address: String,
    pub browser: String,
}

/// What a session must do before anything else. It is judged on every request, so a new policy
/// also reaches those who are signed in already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hurdle {
    Code,
    NewPassword,
    Enrolment,
}

pub enum Resumed {
    Ended,
    /// The account is signed in, but this request is refused.
    Refused(Actor, Error),
    Held(Actor, Hurdle),
    Active(Actor),
}

impl Client {
    pub fn visitor(&self) -> Actor {
        Actor { request: self.request.clone(), ..Actor::visitor(self.address) }
    }

    fn actor(&self, db: &mut Db, id: AccountId) -> Result<Option<Actor>> {
        let found = store::accounts::find(db, dangerously_unscoped(), id)?;
        Ok(found.map(|record| Actor {
            account: record.into_account(),
            rules: db.rules.clone(),
            ..self.visitor()
        }))
    }

    /// The panel itself, acting on what this client has proved.
    fn system(&self, name: &str) -> Actor {
        Actor { address: self.address, request: self.request.clone(), ..Actor::system(name) }
    }
}

fn check_address(actor: &Actor) -> Result<()> {
    if actor.rules.admits(&actor.account, actor.address) {
        return Ok(());
    }
    Err(address_refused(actor.address))
}

pub fn address_refused(address: Option<IpAddr>) -> Error {
    let address = address.map_or("an unknown address".into(), |address| address.to_string());
    Error::refused(format!("Your reseller does not allow its staff to work from {address}."))
}

/// Lets in an account that has proved its first factor: the active flags, the IP list and the
/// second factor apply alike to every way of proving it. `epoch` is as it was at that proof.
fn admit(
    panel: &Panel,
    client: &Client,
    id: AccountId,
    epoch: i64,
    method: &str,
) -> Result<Ticket> {
    let actor = panel.read(|db| client.actor(db, id))?.ok_or(Error::NotFound)?;
    let awaits_code = panel.change(&actor, |change| {
        let permit = change.actor.require_own_sign_in("sign in")?;
        check_address(&change.actor)?;
        let awaits_code = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?
            .totp_key
            .is_some();
        if !awaits_code {
            note_signed_in(change, permit, client, method)?;
        }
        Ok(awaits_code)
    })?;
    Ok(Ticket {
        account: id,
        epoch,
        acting_as: None,
        opened_at: actor.now,
        method: method.into(),
        awaits_code,
        has_second_factor: false,
        csrf: secret::random_token(),
        address: client.address.map(|address| address.to_string()).unwrap_or_default(),
        browser: client.browser.clone(),
    })
}

fn note_signed_in(
    change: &mut Change<'_>,
    permit: Permit,
    client: &Client,
    method: &str,
) -> Result<()> {
    let (id, now) = (change.actor.account.id, change.actor.now);
    store::accounts::note_login(change.tx.write(permit), id, now)?;
    change.panel.metrics.count_login(true);
    throttle::make_known(change.tx.write(permit), id, client, now)?;
    change.note(
        Action::SignIn,
        change.own_target(),
        Values::new(),
        values([("method", method.into())]),
    );
    Ok(())
}

fn hurdle(actor: &Actor, ticket: &Ticket, credentials: &Credentials) -> Option<Hurdle> {
    let is_enrolled = credentials.totp_key.is_some();
    if is_enrolled && !ticket.has_second_factor {
        Some(Hurdle::Code)
    } else if credentials.must_change_password && credentials.has_password() {
        Some(Hurdle::NewPassword)
    } else {
        (!is_enrolled && second_factor::is_required(&actor.rules, actor.account.kind, credentials))
            .then_some(Hurdle::Enrolment)
    }
}

pub fn resume(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<Resumed> {
    panel.database.look_up(|lookup| resume_from(lookup, ticket, client))
}

/// Who the session acts as, if the cache knows and nothing stands in their way.
pub fn resume_from_cache(panel: &Panel, ticket: &Ticket, client: &Client) -> Option<Actor> {
    match panel.database.recall(|lookup| resume_from(lookup, ticket, client))? {
        Ok(Resumed::Active(actor)) => Some(actor),
        _ => None,
    }
}

fn resume_from(lookup: &mut Lookup<'_>, ticket: &Ticket, client: &Client) -> Result<Resumed> {
    let Some(login) = lookup.login(ticket.account)? else { return Ok(Resumed::Ended) };
    let (account, credentials) = (login.account.clone(), &login.credentials);
    let real = Actor { account, rules: lookup.rules.clone(), ..client.visitor() };
    let gave_up = ticket.awaits_code && ticket.opened_at.plus(TIME_FOR_A_CODE) <= real.now;
    if real.judge().inactive().is_some() || credentials.epoch != ticket.epoch || gave_up {
        return Ok(Resumed::Ended);
    }
    if let Err(refusal) = check_address(&real) {
        return Ok(Resumed::Refused(real, refusal));
    }
    if let Some(hurdle) = hurdle(&real, ticket, credentials) {
        return Ok(Resumed::Held(real, hurdle));
    }
    let Some(id) = ticket.acting_as else { return Ok(Resumed::Active(real)) };
    let target = lookup.login(id)?.filter(|it| real.scope().holds(&real.rules, it.account.place()));
    let Some(target) = target else {
        return Ok(Resumed::Refused(
            real,
            Error::refused("The account that you were impersonating is gone."),
        ));
    };
    let acting =
        Actor { account: target.account.clone(), real: Some(real.account.clone()), ..real.clone() };
    Ok(match impersonation::check_still_allowed(&acting) {
        Ok(()) => Resumed::Active(acting),
        Err(refusal) => Resumed::Refused(real, refusal),
    })
}

/// Ends every session and link of the account. Returns the epoch under which new ones are opened.
pub(super) fn start_afresh(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    amend: impl FnOnce(&mut Credentials),
) -> Result<i64> {
    let mut credentials = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?;
    amend(&mut credentials);
    credentials.epoch += 1;
    store::auth::credentials::save(change.tx.write(permit), id, &credentials)?;
    store::auth::credentials::void_links(change.tx.write(permit), &[id])?;
    store::auth::sessions::end_all_of(change.tx.write(permit), id)?;
    Ok(credentials.epoch)
}

pub(super) fn store_password(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    hash: String,
) -> Result<i64> {
    start_afresh(change, permit, id, |it| {
        (it.password_hash, it.must_change_password) = (hash, false)
    })
}
