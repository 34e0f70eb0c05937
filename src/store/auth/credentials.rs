//! Passwords, second factors, recovery codes, and invitation and reset links.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{credentials, links, recovery_codes};
use crate::store::db::transaction::{Db, Tx};

#[derive(Clone, Default, PartialEq, Queryable, Selectable, Insertable)]
#[diesel(table_name = credentials, treat_none_as_default_value = false)]
pub struct Credentials {
    /// Empty while the account has no password.
    pub password_hash: String,
    /// Incremented to end all sessions, including one that is being opened at that moment.
    pub epoch: i64,
    pub must_change_password: bool,
    pub mfa_required: bool,
    /// Encrypted with the secret key.
    pub totp_key: Option<String>,
    pub totp_step: i64,
}

impl Credentials {
    pub fn has_password(&self) -> bool {
        !self.password_hash.is_empty()
    }
}

/// An invitation link or a password reset link.
#[derive(Queryable, Insertable)]
#[diesel(table_name = links, treat_none_as_default_value = false)]
pub struct Link {
    pub account_id: AccountId,
    pub hash: String,
    pub created_at: Timestamp,
    pub expires_at: Timestamp,
    /// `None` if the panel itself created the link.
    pub maker_id: Option<AccountId>,
}

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Credentials> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(Credentials::default());
    }
    let found = credentials::table.find(account).select(Credentials::as_select()).first(db.conn());
    Ok(found.optional()?.unwrap_or_default())
}

pub fn save(tx: &mut Tx<'_>, account: AccountId, credentials: &Credentials) -> Result<()> {
    tx.mark(Invalidation::Account(account));
    diesel::delete(credentials::table.find(account)).execute(tx.conn())?;
    let row = (credentials::account_id.eq(account), credentials);
    diesel::insert_into(credentials::table).values(row).execute(tx.conn())?;
    Ok(())
}

/// For accounts that were created in this transaction, and so have no credentials yet.
pub fn insert_hashes(tx: &mut Tx<'_>, hashes: Vec<(AccountId, String)>) -> Result<()> {
    let row = |(account, password_hash)| {
        (
            credentials::account_id.eq(account),
            Credentials { password_hash, ..Credentials::default() },
        )
    };
    let rows: Vec<_> = hashes.into_iter().map(row).collect();
    Ok(insert_all!(tx.conn(), credentials::table, rows)?)
}

pub fn recovery_codes_left(db: &mut Db, scope: Scope, account: AccountId) -> Result<i64> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(0);
    }
    Ok(recovery_codes::table
        .filter(recovery_codes::account_id.eq(account))
        .count()
        .get_result(db.conn())?)
}

pub fn replace_recovery_codes(
    tx: &mut Tx<'_>,
    account: AccountId,
    hashes: &[String],
) -> Result<()> {
    diesel::delete(recovery_codes::table.filter(recovery_codes::account_id.eq(account)))
        .execute(tx.conn())?;
    let rows: Vec<_> = hashes
        .iter()
        .map(|hash| (recovery_codes::account_id.eq(account), recovery_codes::hash.eq(hash)))
        .collect();
    Ok(insert_all!(tx.conn(), recovery_codes::table, rows)?)
}

/// Deletes the code, and returns whether it existed.
pub fn spend_recovery_code(tx: &mut Tx<'_>, account: AccountId, hash: &str) -> Result<bool> {
    Ok(diesel::delete(recovery_codes::table.find((account, hash))).execute(tx.conn())? == 1)
}

pub fn live_link(db: &mut Db, hash: &str, now: Timestamp) -> Result<Option<Link>> {
    Ok(links::table
        .filter(links::hash.eq(hash).and(links::expires_at.gt(now)))
        .first(db.conn())
        .optional()?)
}

pub fn link_of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Option<Link>> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(None);
    }
    Ok(links::table.find(account).first(db.conn()).optional()?)
}

pub fn void_links(tx: &mut Tx<'_>, accounts: &[AccountId]) -> Result<()> {
    for accounts in accounts.chunks(crate::store::db::id_list::IDS_AT_ONCE) {
        diesel::delete(links::table.filter(links::account_id.eq_any(accounts)))
            .execute(tx.conn())?;
    }
    Ok(())
}

/// Replaces any earlier link for the account.
pub fn save_link(tx: &mut Tx<'_>, link: &Link) -> Result<()> {
    void_links(tx, &[link.account_id])?;
    diesel::insert_into(links::table).values(link).execute(tx.conn())?;
    Ok(())
}
