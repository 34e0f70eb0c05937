//! Reads requests: one's own, and for an approver all in scope.

use super::granting::Approval;
use crate::access::impact::Impact;
use crate::access::needs::approvals;
use crate::access::{Actor, Grant, Scope};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::reader::Reader;
use crate::domain::{AccountId, text};
use crate::store;
use crate::store::accounts::Record;
use crate::store::governance::requests;
use crate::store::governance::requests::{Request, STATES};
use crate::store::{Listing, Rows};

fn readable(actor: &Actor) -> Scope {
    if actor.can::<approvals::Approve>() { actor.scope() } else { actor.own_scope() }
}

/// Also returns the account that asked.
pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<(Request, Record)> {
    let scope = readable(reader.actor);
    let request = requests::find(reader.db, scope, id)?.ok_or(Error::NotFound)?;
    let asker =
        store::accounts::find(reader.db, scope, request.account_id)?.ok_or(Error::NotFound)?;
    Ok((request, asker))
}

pub fn list(
    reader: &mut Reader<'_>,
    state: Option<&str>,
    listing: &Listing,
) -> Result<Rows<(Request, String)>> {
    let state = state
        .map(|typed| text::one_of("state", typed, STATES, |it| it))
        .transpose()
        .on_field("state")?;
    Ok(requests::list(reader.db, readable(reader.actor), state, reader.actor.now, listing)?)
}

/// What an approval would change at once, and what it would change by its end.
pub fn impact(actor: &Actor, request: &Request, asker: &Record) -> Result<[Impact; 2]> {
    let rules = actor.visible_rules();
    let approval = Approval::by(actor, &rules, request, request.hours);
    let after = approval.applied_to(asker)?;
    Ok([actor.now, approval.last_instant()].map(|at| approval.impact_at(at, asker, &after)))
}

/// The approved requests that still run. A role has no reason of its own, so its request is found here.
pub struct InForce(Vec<Request>);

impl InForce {
    pub fn load(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self(requests::in_force(reader.db, reader.actor.scope(), reader.actor.now)?))
    }

    pub fn reason_for(&self, account: AccountId, grant: Grant) -> Option<String> {
        let made = |it: &&Request| {
            it.account_id == account
                && grant
                    == Grant { what: it.what(), source: it.source_id, expires: it.granted_until }
        };
        self.0.iter().find(made).map(|it| format!("Request {}: {}", it.id, it.reason))
    }
}
