//! The client that makes a request, and the state of its session.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use crate::access::{Actor, dangerously_unscoped};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountId, Timestamp};
use crate::store;
use crate::store::Db;

/// What is known about a request before it is authenticated.
#[derive(Clone, Default)]
pub struct Client {
    pub address: Option<IpAddr>,
    /// The `User-Agent` header.
    pub browser: String,
    /// A random id from a cookie that outlives sessions.
    pub browser_id: String,
    /// The method and path.
    pub request: String,
}

/// The data stored in a session. It identifies the account but carries no permissions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ticket {
    pub account: AccountId,
    pub epoch: i64,
    pub acting_as: Option<AccountId>,
    /// Kept when the session key is renewed, so that renewing does not extend the session's life.
    pub opened_at: Timestamp,
    pub method: String,
    /// The first factor has passed, but the second has not been entered yet.
    pub awaits_code: bool,
    pub has_second_factor: bool,
    pub csrf: String,
    pub address: String,
    pub browser: String,
}

/// A step that a session must complete before anything else. It is evaluated on every request, so a
/// new policy also applies to existing sessions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PendingStep {
    Code,
    NewPassword,
    Enrolment,
}

pub enum Resumed {
    Ended,
    /// The account is signed in, but this request is refused.
    Refused(Actor, Error),
    Held(Actor, PendingStep),
    Active(Actor),
}

impl Client {
    pub fn visitor(&self) -> Actor {
        Actor { request: self.request.clone(), ..Actor::visitor(self.address) }
    }

    pub(super) fn actor(&self, db: &mut Db, id: AccountId) -> Result<Option<Actor>> {
        let found = store::accounts::find(db, dangerously_unscoped(), id)?;
        Ok(found.map(|record| Actor {
            account: record.into_account(),
            rules: db.rules.clone(),
            ..self.visitor()
        }))
    }

    /// A system actor with this client's address and request, for work done on the client's behalf.
    pub(super) fn system(&self, name: &str) -> Actor {
        Actor { address: self.address, request: self.request.clone(), ..Actor::system(name) }
    }
}

pub fn check_address(actor: &Actor) -> Result<()> {
    if actor.rules.admits(&actor.account, actor.address) {
        return Ok(());
    }
    Err(address_refused(actor.address))
}

pub fn address_refused(address: Option<IpAddr>) -> Error {
    let address = address.map_or("an unknown address".into(), |address| address.to_string());
    Error::refused(format!("Your reseller does not allow its staff to work from {address}."))
}
