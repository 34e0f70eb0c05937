//! Signing in. Every way in ends in `admit`, and every later request passes `resume`.

mod password;
mod setup;

use std::net::IpAddr;

pub use password::{change_own_password, with_password};
use serde::{Deserialize, Serialize};
pub use setup::{create_first_root, setup_token};

use super::{
    Actor, Change, Error, Panel, Result,
    audit::{Action, Values, values},
    impersonation,
};
use crate::{
    access::Scope,
    domain::{AccountId, Moment, secret},
    store::{self, Db, sessions::Limits},
};

/// What is known about a request before it has an account.
#[derive(Clone, Default)]
pub struct Client {
    pub address: Option<IpAddr>,
    pub browser: String,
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
    pub csrf: String,
    pub address: String,
    pub browser: String,
}

pub enum Resumed {
    Ended,
    /// The account is signed in, but this request is refused.
    Refused(Actor, Error),
    Active(Actor),
}

impl Client {
    pub fn visitor(&self) -> Actor {
        Actor { request: self.request.clone(), ..Actor::visitor(self.address) }
    }

    fn actor(&self, db: &mut Db, id: AccountId) -> Result<Option<Actor>> {
        let found = store::accounts::find(db, Scope::Only(id), id)?;
        Ok(found.map(|record| Actor {
            account: record.into_account(),
            rules: db.rules.clone(),
            ..self.visitor()
        }))
    }
}

pub fn session_limits(_: &crate::domain::Settings, now: Moment) -> Limits {
    Limits { opened_after: Moment(now.0 - 7 * 86_400), seen_after: Moment(now.0 - 8 * 3600) }
}

/// A reseller's IP list binds its staff, and not its subscribers.
fn check_address(actor: &Actor) -> Result<()> {
    let reseller = actor.account.reseller.and_then(|id| actor.rules.resellers.get(id));
    let list = reseller
        .map(|it| &it.allowed_ips)
        .filter(|list| actor.account.kind.is_staff() && !list.is_empty());
    if list.is_none_or(|list| actor.address.is_some_and(|address| list.contains(address))) {
        return Ok(());
    }
    let address = actor.address.map_or("an unknown address".into(), |address| address.to_string());
    Err(Error::refused(format!("Your reseller does not allow its staff to work from {address}.")))
}

/// Lets in an account that has proved who it is. `epoch` is that of the password as it was checked.
fn admit(
    panel: &Panel,
    client: &Client,
    id: AccountId,
    epoch: i64,
    method: &str,
) -> Result<Ticket> {
    let actor = panel.read(|db| client.actor(db, id))?.ok_or(Error::NotFound)?;
    panel.change(&actor, |change| {
        check_address(&change.actor)?;
        store::accounts::note_login(&mut change.tx, id, change.actor.now)?;
        change.note(
            Action::SignIn,
            change.own_target(),
            Values::new(),
            values([("method", method.into())]),
        );
        Ok(())
    })?;
    Ok(Ticket {
        account: id,
        epoch,
        acting_as: None,
        opened_at: actor.now,
        csrf: secret::random_token(),
        address: client.address.map(|address| address.to_string()).unwrap_or_default(),
        browser: client.browser.clone(),
    })
}

pub fn resume(db: &mut Db, ticket: &Ticket, client: &Client) -> Result<Resumed> {
    let Some(real) = client.actor(db, ticket.account)? else { return Ok(Resumed::Ended) };
    if real.judge().inactive().is_some()
        || store::passwords::of(db, ticket.account)?.epoch != ticket.epoch
    {
        return Ok(Resumed::Ended);
    }
    if let Err(refusal) = check_address(&real) {
        return Ok(Resumed::Refused(real, refusal));
    }
    let Some(id) = ticket.acting_as else { return Ok(Resumed::Active(real)) };
    let Some(target) = store::accounts::find(db, real.scope(), id)? else {
        return Ok(Resumed::Refused(
            real,
            Error::refused("The account that you were impersonating is gone."),
        ));
    };
    let acting =
        Actor { account: target.into_account(), real: Some(real.account.clone()), ..real.clone() };
    Ok(match impersonation::check_still_allowed(&acting) {
        Ok(()) => Resumed::Active(acting),
        Err(refusal) => Resumed::Refused(real, refusal),
    })
}

/// Runs a change as the person behind a session, whomever they are impersonating.
fn as_real(
    panel: &Panel,
    ticket: &Ticket,
    client: &Client,
    work: impl FnOnce(&mut Change<'_>) -> Result<()>,
) -> Result<()> {
    match panel.read(|db| client.actor(db, ticket.account))? {
        Some(actor) if actor.judge().inactive().is_none() => panel.change(&actor, work),
        _ => Ok(()),
    }
}

pub fn stop_impersonating(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<Ticket> {
    if let Some(id) = ticket.acting_as {
        as_real(panel, ticket, client, |change| impersonation::stop(change, id))?;
    }
    Ok(Ticket { acting_as: None, csrf: secret::random_token(), ..ticket.clone() })
}

pub fn sign_out(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<()> {
    as_real(panel, ticket, client, |change| {
        ticket.acting_as.map(|id| impersonation::stop(change, id)).transpose()?;
        change.note(Action::SignOut, change.own_target(), Values::new(), Values::new());
        Ok(())
    })
}
