//! Reads a review, and compares its grants with what the accounts hold now.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use crate::access::needs::reviews::Edit;
use crate::access::{Account, Grant, Granted, Rules, Tenant};
use crate::actions::change::notes::Target;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::governance::requests::InForce;
use crate::actions::reader::Reader;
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

    /// Empty if there is none, or it was given for a grant that has changed since.
    pub fn verdict(&self) -> &str {
        if self.item.decided_on == self.fingerprint { &self.item.verdict } else { "" }
    }

    /// Differs once the grant or its verdict does, so that a form cannot overwrite what it did not show.
    pub fn version(&self) -> String {
        short_digest(format!("{} {} {:?}", self.fingerprint, self.verdict(), self.item.ends_at))
    }
}

fn short_digest(text: String) -> String {
    secret::digest(text)[..16].into()
}

/// Covers the grant's terms and, for a role, what the role sets.
pub(super) fn fingerprint(rules: &Rules, grant: Grant) -> String {
    let states =
        grant.what.role().and_then(|id| rules.roles.get(id)).map(|it| (&it.allow, &it.deny));
    short_digest(serde_json::json!([grant, states]).to_string())
}

pub fn list(reader: &mut Reader<'_>) -> Result<Vec<Review>> {
    Ok(reviews::list(reader.db, reader.actor.scope(), None)?
        .into_iter()
        .map(|(it, _)| it)
        .collect())
}

/// Returns the items as they are stored, which for a closed review is its report.
pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<(Review, Vec<Item>)> {
    let scope = reader.actor.scope();
    let (review, _) = reviews::list(reader.db, scope, Some(id))?.pop().ok_or(Error::NotFound)?;
    Ok((review, reviews::items(reader.db, scope, id)?))
}

pub fn csv(reader: &mut Reader<'_>, id: i64) -> Result<String> {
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
