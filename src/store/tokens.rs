use diesel::prelude::*;

use super::{Db, Result, Touch, Tx, schema::tokens};
use crate::domain::{AccountId, Moment};

#[derive(Clone, Debug, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = tokens, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Token {
    pub id: i64,
    pub account_id: AccountId,
    pub name: String,
    pub hash: String,
    /// One code a line.
    pub scope: String,
    pub created_at: Moment,
    pub expires_at: Option<Moment>,
    #[diesel(skip_update)]
    pub last_used_at: Option<Moment>,
    pub version: i64,
}

impl Token {
    /// No scope means all that its owner holds.
    pub fn covers(&self, code: &str) -> bool {
        self.scope.is_empty() || self.scope.split('\n').any(|listed| listed == code)
    }

    pub fn is_live(&self, at: Moment) -> bool {
        self.expires_at.is_none_or(|end| at < end)
    }
}

pub fn of(db: &mut Db, account: AccountId) -> Result<Vec<Token>> {
    Ok(tokens::table.filter(tokens::account_id.eq(account)).order(tokens::id).load(db.conn())?)
}

pub fn with_hash(db: &mut Db, hash: &str) -> Result<Option<Token>> {
    Ok(tokens::table.filter(tokens::hash.eq(hash)).first(db.conn()).optional()?)
}

pub fn save(tx: &mut Tx<'_>, token: &Token) -> Result<()> {
    if diesel::update(tokens::table.find(token.id)).set(token).execute(tx.conn())? == 0 {
        diesel::insert_into(tokens::table).values(token).execute(tx.conn())?;
    }
    tx.mark(Touch::Account(token.account_id));
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, token: &Token) -> Result<()> {
    diesel::delete(tokens::table.find(token.id)).execute(tx.conn())?;
    tx.mark(Touch::Account(token.account_id));
    Ok(())
}

pub fn note_use(db: &mut Db, id: i64, at: Moment) -> Result<()> {
    diesel::update(tokens::table.find(id)).set(tokens::last_used_at.eq(at)).execute(db.conn())?;
    Ok(())
}
