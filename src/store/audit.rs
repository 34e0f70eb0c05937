//! The audit trail: appending entries, and reading them within a scope.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Text;

use super::db::backend::Backend;
use super::db::error::Result;
use super::db::listing::{Listing, Rows, patterns};
use super::db::schema::{audit, panel};
use super::db::scope;
use super::db::transaction::{Db, Tx};
use super::derived::{day_ranges, tenant_columns, text_index};
use crate::access::{Scope, Unscoped};
use crate::domain::{AccountId, ResellerId, Search, Timestamp};

#[derive(Clone, Debug, Queryable, Selectable, Insertable)]
#[diesel(table_name = audit, treat_none_as_default_value = false)]
pub struct Entry {
    pub id: i64,
    pub at: Timestamp,
    pub actor_name: String,
    /// The name of whoever was impersonating the actor, or empty.
    pub real_actor_name: String,
    pub actor_key: String,
    pub address: String,
    pub action: String,
    pub target_kind: String,
    pub target_name: String,
    pub target_key: String,
    /// The two keys without accents, where that differs. Only searches read them.
    pub plain_actor: String,
    pub plain_target: String,
    pub actor_id: Option<AccountId>,
    pub account_id: Option<AccountId>,
    pub reseller_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    /// A JSON object of strings, like `new_values`.
    pub old_values: String,
    pub new_values: String,
    pub hash: String,
    pub repeats: i64,
    pub repeats_seal: String,
    /// The chain that lists the entry now. `tenant_columns` updates it, so the hash excludes it.
    pub chain_id: i64,
}

#[derive(Default)]
pub struct Filter {
    pub actor: String,
    pub target: String,
    pub action: String,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    /// Entries about this account or made by it. Do not combine it with the other filters.
    pub account: Option<AccountId>,
}

/// The chain's length and last hash. They are signed, so removing the newest entries is detected.
#[derive(Clone, Queryable, Selectable, AsChangeset)]
#[diesel(table_name = panel)]
pub struct Head {
    pub audit_length: i64,
    pub audit_hash: String,
    pub audit_seal: String,
}

pub fn head(db: &mut Db) -> Result<Head> {
    Ok(panel::table.select(Head::as_select()).first(db.conn())?)
}

pub fn append(tx: &mut Tx<'_>, entries: Vec<Entry>, head: Head) -> Result<()> {
    let conn = tx.conn();
    copy_all!(conn, audit::table, entries)?;
    if let Some(first) = entries.first() {
        tenant_columns::follow_new_entries(conn, first.id)?;
        day_ranges::extend(conn, "audit", first.id)?;
    }
    diesel::update(panel::table).set(&head).execute(conn)?;
    Ok(())
}

pub fn set_repeats(tx: &mut Tx<'_>, entry: &Entry) -> Result<()> {
    let count = (audit::repeats.eq(entry.repeats), audit::repeats_seal.eq(&entry.repeats_seal));
    diesel::update(audit::table.find(entry.id)).set(count).execute(tx.conn())?;
    Ok(())
}

/// The newest entry after `id` with the same action, actor, address, target and new values as
/// `like`.
pub fn equal_after(db: &mut Db, _: Unscoped, id: i64, like: &Entry) -> Result<Option<Entry>> {
    Ok(audit::table
        .filter(audit::id.gt(id))
        .filter(audit::action.eq(&like.action))
        .filter(audit::actor_key.eq(&like.actor_key))
        .filter(audit::actor_id.is_null().eq(like.actor_id.is_none()))
        .filter(audit::address.eq(&like.address))
        .filter(audit::target_name.eq(&like.target_name))
        .filter(audit::new_values.eq(&like.new_values))
        .order(audit::id.desc())
        .select(Entry::as_select())
        .first(db.conn())
        .optional()?)
}

/// The entries about an account that have one of these actions, oldest first.
pub fn about_account(
    db: &mut Db,
    scope: Scope,
    account: AccountId,
    actions: [&str; 2],
) -> Result<Vec<Entry>> {
    if !scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = audit::table.filter(audit::account_id.eq(account));
    // The expression makes the planner use the account index instead of the action index.
    let edits = own.filter(audit::action.concat("").eq_any(actions));
    Ok(edits.order(audit::id).select(Entry::as_select()).load(db.conn())?)
}

/// The next batch of entries after `id`, across all tenants, oldest first.
pub fn after(db: &mut Db, _: Unscoped, id: i64) -> Result<Vec<Entry>> {
    let next = audit::table.filter(audit::id.gt(id)).order(audit::id).limit(2000);
    Ok(next.select(Entry::as_select()).load(db.conn())?)
}

pub fn find(db: &mut Db, scope: Scope, id: i64) -> Result<Option<Entry>> {
    let found = audit::table.find(id).filter(scope::audit(scope));
    Ok(found.select(Entry::as_select()).first(db.conn()).optional()?)
}

/// Narrows a search to the entries that the trigram index finds, if those are few.
fn candidates(db: &mut Db, filter: &Filter, listing: &Listing) -> Result<scope::Condition> {
    for search in [&listing.search, &filter.target, &filter.actor] {
        if filter.account.is_none()
            && let Some(ids) = text_index::AUDIT.candidates(db.conn(), &Search::new(search))?
        {
            return Ok(sql(&text_index::among("audit.id", ids)));
        }
    }
    Ok(sql("1 = 1"))
}

fn matching(
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> audit::BoxedQuery<'static, Backend> {
    let mut query = match filter.account {
        Some(account) => audit::table.into_boxed().filter(history_of(account, scope, listing)),
        None => audit::table.into_boxed().filter(scope::audit_range(scope)),
    };
    for (text, typed) in [
        (text_index::AUDIT.text, &listing.search),
        ("(actor_key || ' ' || plain_actor)", &filter.actor),
        ("(target_key || ' ' || plain_target)", &filter.target),
    ] {
        for pattern in patterns(&Search::new(typed)) {
            query = query.filter(sql::<Text>(text).like(pattern).escape('\\'));
        }
    }
    if !filter.action.is_empty() {
        query = query.filter(audit::action.eq(filter.action.clone()));
    }
    query = query.filter(day_ranges::within("audit", filter.from, filter.until));
    query.filter(audit::id.lt(listing.before_id())).order(audit::id.desc())
}

/// Entries about an account or made by it. Each subquery reads only as many rows as the page needs.
fn history_of(account: AccountId, scope: Scope, listing: &Listing) -> scope::Condition {
    let most = match listing.search.is_empty() {
        false => i64::MAX,
        true => listing.skipped() + listing.counted_ahead() + 1,
    };
    let newest = |column: &str| {
        format!(
            "SELECT id FROM (SELECT id FROM audit WHERE {column} = {account} AND id < {} AND {} \
             ORDER BY id DESC LIMIT {most}) AS newest",
            listing.before_id(),
            scope::audit_test(scope)
        )
    };
    sql(&format!("audit.id IN ({} UNION {})", newest("account_id"), newest("actor_id")))
}

fn page_among(
    db: &mut Db,
    matches: audit::BoxedQuery<'static, Backend>,
    listing: &Listing,
) -> Result<Vec<Entry>> {
    let page = matches.offset(listing.skipped()).limit(listing.size);
    Ok(page.select(Entry::as_select()).load(db.conn())?)
}

/// Newest first.
pub fn page(db: &mut Db, scope: Scope, filter: &Filter, listing: &Listing) -> Result<Vec<Entry>> {
    let candidates = candidates(db, filter, listing)?;
    page_among(db, matching(scope, filter, listing).filter(candidates), listing)
}

pub fn list(db: &mut Db, scope: Scope, filter: &Filter, listing: &Listing) -> Result<Rows<Entry>> {
    let candidates = candidates(db, filter, listing)?;
    let matches = || matching(scope, filter, listing).filter(candidates.clone());
    let rows = page_among(db, matches(), listing)?;
    let ids = matches().select(audit::id);
    let rows = listing.count(db, rows, listing.skipped(), |most| ids.limit(most))?;
    Ok(rows.with_cursor(|last| last.id.to_string()))
}
