//! Reads a review, and compares its grants with what the accounts hold now.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde_json::json;

use crate::access::needs::reviews::Edit;
use crate::access::{Account, Grant, Granted, Rules, Tenant};
use crate::actions::change::notes::Target;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::governance::requests::InForce;
use crate::actions::reader::Reader;
use crate::actions::redaction;
use crate::domain::reserved::HIDDEN;
use crate::domain::{AccountId, secret};
use crate::store;
use crate::store::accounts::holders;
use crate::store::governance::reviews::{self, Item, Review};
use crate::store::governance::uses;

pub const KEEP: &str = "keep";
pub const REVOKE: &str = "revoke";
pub const END: &str = "end";

/// An item of an open review, with the terms, reason and last use that its grant has now.
pub struct Line {
    pub item: Item,
    /// `None` if the grant has ended, or its account has left the scope.
    pub grant: Option<Grant>,
    pub(super) fingerprint: String,
    pub may_decide: bool,
}

impl Line {
    pub fn has_changed(&self) -> bool {
        self.fingerprint != self.item.found
    }

    /// Empty if there is none, or it was given for a grant that has changed since. A revocation
    /// outlasts a change to the role, which must not save the role's holders from it.
    pub fn verdict(&self) -> &str {
        let (then, now) = (&self.item.decided_on, &self.fingerprint);
        let has_same_terms = then.split('.').next() == now.split('.').next();
        let stands = then == now || (self.item.verdict == REVOKE && has_same_terms);
        if stands { &self.item.verdict } else { "" }
    }

    pub fn has_lost_verdict(&self) -> bool {
        self.grant.is_some() && self.verdict() != self.item.verdict
    }

    /// Differs once the grant or its verdict does, so that a form cannot overwrite what it did not show.
    pub fn version(&self) -> String {
        short_digest(format!("{} {} {:?}", self.fingerprint, self.verdict(), self.item.ends_at))
    }
}

fn short_digest(text: String) -> String {
    secret::digest(text)[..16].into()
}

/// The digests of the grant's terms and of what its role sets, joined by a full stop.
pub(super) fn fingerprint(rules: &Rules, grant: Grant) -> String {
    let states =
        grant.what.role().and_then(|id| rules.roles.get(id)).map(|it| (&it.allow, &it.deny));
    // A removed permission's id is used again, so its code counts too.
    let code = grant.what.permission().map(|id| rules.catalog.code(id));
    [json!([grant, code]), json!(states)].map(|it| short_digest(it.to_string())).join(".")
}

/// Only a reseller's review can move to another chain.
fn hide_former_chain<'a>(
    reader: &mut Reader<'_>,
    owner: Tenant,
    names: impl IntoIterator<Item = &'a mut String>,
) -> Result<()> {
    let mut is_foreign: BTreeMap<String, bool> = BTreeMap::new();
    for name in names.into_iter().filter(|_| owner.reseller().is_some()) {
        if !is_foreign.contains_key(name.as_str()) {
            let found = redaction::is_foreign_operator(reader.db, reader.actor, name)?;
            is_foreign.insert(name.clone(), found);
        }
        if is_foreign[name.as_str()] {
            *name = HIDDEN.into();
        }
    }
    Ok(())
}

pub fn list(reader: &mut Reader<'_>) -> Result<Vec<Review>> {
    let mut all = reviews::list(reader.db, reader.actor.scope(), None)?;
    for (review, owner) in &mut all {
        hide_former_chain(reader, *owner, [&mut review.closed_by])?;
    }
    Ok(all.into_iter().map(|(it, _)| it).collect())
}

/// Returns the items as they are stored, which for a closed review is its report.
pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<(Review, Vec<Item>)> {
    let scope = reader.actor.scope();
    let (mut review, owner) =
        reviews::list(reader.db, scope, Some(id))?.pop().ok_or(Error::NotFound)?;
    let mut items = reviews::items(reader.db, scope, id)?;
    let reviewers = items.iter_mut().map(|it| &mut it.decided_by);
    hide_former_chain(reader, owner, reviewers.chain([&mut review.closed_by]))?;
    Ok((review, items))
}

pub fn digest(reader: &mut Reader<'_>, id: i64) -> Result<String> {
    reviews::csv(reader.db, reader.actor.scope(), id)?.map(secret::digest).ok_or(Error::NotFound)
}

/// The file must match its digest, so it is refused where a name would have to be hidden.
pub fn csv(reader: &mut Reader<'_>, id: i64) -> Result<String> {
    if find(reader, id)?.1.iter().any(|it| it.decided_by == HIDDEN) {
        return Err(Error::refused("This report names a reviewer who is outside your scope."));
    }
    reviews::csv(reader.db, reader.actor.scope(), id)?.ok_or(Error::NotFound)
}

pub fn lines(reader: &mut Reader<'_>, id: i64) -> Result<Vec<Line>> {
    let scope = reader.actor.scope();
    let (_, owner) = reviews::list(reader.db, scope, Some(id))?.pop().ok_or(Error::NotFound)?;
    let items = reviews::items(reader.db, scope, id)?;
    compare(reader, owner, items)
}

/// An account that has left the review's tenant counts as gone, even for a reader who still sees it.
pub(super) fn compare(
    reader: &mut Reader<'_>,
    owner: Tenant,
    items: Vec<Item>,
) -> Result<Vec<Line>> {
    let (actor, rules) = (reader.actor, reader.rules());
    let ids = holders::distinct(items.iter().map(|it| it.account_id).collect());
    let mut records = store::accounts::find_all(reader.db, actor.scope(), &ids)?;
    records.retain(|it| owner.reaches(&rules, it.profile.position().tenant()));
    let accounts: BTreeMap<AccountId, Account> =
        records.into_iter().map(|it| (it.profile.id, it.into_account())).collect();
    let (last_uses, requests) = (uses::of(reader.db, actor.scope(), &ids)?, InForce::load(reader)?);
    let (grantor, may_edit) = (actor.grantor(), actor.can::<Edit>());
    let line = |item: Item| {
        let what = Granted::either(item.permission_id, item.role_id);
        let held = accounts
            .get(&item.account_id)
            .and_then(|it| Some((it, it.grant_of(what?, item.source_id, actor.now)?)));
        let Some((account, grant)) = held else {
            return Line { item, grant: None, fingerprint: "gone".into(), may_decide: false };
        };
        let own_reason = item
            .permission_id
            .and_then(|id| account.override_of(id, grant.source))
            .map(|it| it.reason.clone());
        let given = grant.what.gives(&rules, grant.source);
        let last_used: Option<NaiveDate> =
            given.iter().filter_map(|it| last_uses.get(&(account.id, it.id))).max().copied();
        Line {
            item: Item {
                username: account.name.clone(),
                words: grant.what.words(&rules, grant.source),
                expires_at: grant.expires,
                reason: own_reason
                    .or_else(|| requests.reason_for(account.id, grant))
                    .unwrap_or_default(),
                last_used,
                ..item
            },
            grant: Some(grant),
            fingerprint: fingerprint(&reader.db.rules, grant),
            may_decide: may_edit && grantor.manages(&rules, account.position()),
        }
    };
    Ok(items.into_iter().map(line).collect())
}

/// Checks that the actor may work on the review, and that it is still open.
pub(super) fn open_for_change(
    change: &mut Change<'_>,
    id: i64,
) -> Result<(Permit, Target, Vec<Line>)> {
    let (permit, scope) = (change.require::<Edit>()?, change.actor.scope());
    // Otherwise an account could review its own grants as someone else.
    change.actor.require_own_sign_in("work on a review")?;
    let (review, owner) =
        reviews::list(&mut change.tx, scope, Some(id))?.pop().ok_or(Error::NotFound)?;
    if review.closed_at.is_some() {
        return Err(Error::conflict(
            "",
            format!("{} has closed this review already.", review.closed_by),
        ));
    }
    let target = Target::at("review", &review.title, owner, &change.tx.rules);
    Ok((permit, target, lines(&mut change.reader(), id)?))
}
