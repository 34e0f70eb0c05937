//! An account's identity at the OpenID provider, and the roles mapped from its groups there.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, RoleId};
use crate::store::db::error::Result;
use crate::store::db::schema::{identities, mapped_roles};
use crate::store::db::transaction::{Db, Tx};

#[derive(Clone, PartialEq, Queryable, Selectable, Insertable)]
#[diesel(table_name = identities, treat_none_as_default_value = false)]
pub struct Identity {
    pub issuer: String,
    pub subject: String,
}

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Option<Identity>> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(None);
    }
    Ok(identities::table.find(account).select(Identity::as_select()).first(db.conn()).optional()?)
}

pub fn account_with(db: &mut Db, identity: &Identity) -> Result<Option<AccountId>> {
    let same =
        identities::issuer.eq(&identity.issuer).and(identities::subject.eq(&identity.subject));
    Ok(identities::table.filter(same).select(identities::account_id).first(db.conn()).optional()?)
}

pub fn set(tx: &mut Tx<'_>, account: AccountId, identity: Option<&Identity>) -> Result<()> {
    diesel::delete(identities::table.find(account)).execute(tx.conn())?;
    if let Some(identity) = identity {
        diesel::insert_into(identities::table)
            .values((identities::account_id.eq(account), identity))
            .execute(tx.conn())?;
    }
    Ok(())
}

pub fn mapped_roles(db: &mut Db, scope: Scope, account: AccountId) -> Result<Vec<RoleId>> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = mapped_roles::table.filter(mapped_roles::account_id.eq(account));
    Ok(own.select(mapped_roles::role_id).load(db.conn())?)
}

pub fn mark_mapped(tx: &mut Tx<'_>, account: AccountId, role: RoleId) -> Result<()> {
    let row = (mapped_roles::account_id.eq(account), mapped_roles::role_id.eq(role));
    diesel::insert_into(mapped_roles::table).values(row).execute(tx.conn())?;
    Ok(())
}

/// Unmarks mapped roles that were removed or given an expiry: the provider no longer manages them.
pub(in crate::store) fn keep_mapped(
    tx: &mut Tx<'_>,
    accounts: &[AccountId],
    still_holds: impl Fn(AccountId, RoleId) -> bool,
) -> Result<()> {
    let mapped = mapped_roles::table.filter(mapped_roles::account_id.eq_any(accounts));
    for (account, role) in mapped.load::<(AccountId, RoleId)>(tx.conn())? {
        if !still_holds(account, role) {
            diesel::delete(mapped_roles::table.find((account, role))).execute(tx.conn())?;
        }
    }
    Ok(())
}
