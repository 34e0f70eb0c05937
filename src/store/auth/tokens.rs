//! Reads and writes API tokens.

use diesel::prelude::*;

use crate::access::{Scope, Token};
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::tokens;
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx, WriteDb};

type Row =
    (i64, AccountId, String, String, String, Timestamp, Option<Timestamp>, Option<Timestamp>, i64);

fn parse(row: Row) -> Token {
    let (id, account_id, name, hash, scope, created_at, expires_at, last_used_at, version) = row;
    Token { id, account_id, name, hash, scope, created_at, expires_at, last_used_at, version }
}

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Vec<Token>> {
    if !scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = tokens::table.filter(tokens::account_id.eq(account)).order(tokens::id);
    Ok(own.load::<Row>(db.conn())?.into_iter().map(parse).collect())
}

pub fn with_hash(db: &mut Db, hash: &str) -> Result<Option<Token>> {
    Ok(tokens::table.filter(tokens::hash.eq(hash)).first::<Row>(db.conn()).optional()?.map(parse))
}

pub fn save(tx: &mut Tx<'_>, token: &Token) -> Result<()> {
    let row = (
        tokens::id.eq(token.id),
        tokens::account_id.eq(token.account_id),
        tokens::name.eq(&token.name),
        tokens::hash.eq(&token.hash),
        tokens::scope.eq(&token.scope),
        tokens::created_at.eq(token.created_at),
        tokens::expires_at.eq(token.expires_at),
        tokens::version.eq(token.version),
    );
    if diesel::update(tokens::table.find(token.id)).set(row).execute(tx.conn())? == 0 {
        diesel::insert_into(tokens::table).values(row).execute(tx.conn())?;
    }
    tx.mark(Invalidation::Account(token.account_id));
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, token: &Token) -> Result<()> {
    diesel::delete(tokens::table.find(token.id)).execute(tx.conn())?;
    tx.mark(Invalidation::Account(token.account_id));
    Ok(())
}

pub fn note_use(db: &mut WriteDb, id: i64, at: Timestamp) -> Result<()> {
    diesel::update(tokens::table.find(id)).set(tokens::last_used_at.eq(at)).execute(db.conn())?;
    Ok(())
}
