//! Inserts, updates and deletes accounts, along with the data derived from them. The transaction
//! records each account before and after, for the checks that run before the commit.

use diesel::prelude::*;

use super::counting::count_account;
use super::record::{Profile, Record};
use super::row::Row;
use super::update::Update;
use super::{grants, reads};
use crate::access::dangerously_unscoped;
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::accounts;
use crate::store::db::transaction::Tx;
use crate::store::derived::tenant_columns;
use crate::store::derived::tenant_columns::TenantColumns;

/// Adds the account to the counters if `sign` is 1, or subtracts it if `sign` is -1.
fn update_counters(tx: &mut Tx<'_>, record: &Record, sign: i64) -> TenantColumns {
    let tenant_columns = TenantColumns::of(&tx.rules, record.profile.position().tenant());
    count_account(tx, tenant_columns, record, sign);
    tenant_columns
}

pub fn insert_all(tx: &mut Tx<'_>, records: &[Record]) -> Result<()> {
    let rows: Vec<Row> = records.iter().map(|it| Row::of(&tx.rules, &it.profile)).collect();
    copy_all!(tx.conn(), accounts::table, rows)?;
    for record in records {
        update_counters(tx, record, 1);
        tx.note_account(record.profile.id, None, Some(record.account()));
    }
    grants::insert(tx, records)
}

/// Takes (before, after) pairs. Each account may appear only once.
pub fn update_all(tx: &mut Tx<'_>, changes: &[(&Record, &Record)]) -> Result<()> {
    for changes in changes.chunks(IDS_AT_ONCE) {
        grants::replace(tx, changes)?;
        let row = |record: &Record| Row::of(&tx.rules, &record.profile);
        let rows: Vec<(Row, Row)> = changes.iter().map(|it| (row(it.0), row(it.1))).collect();

        Update::of(rows).run(tx.conn())?;
        let mut moved = Vec::new();
        for &(before, after) in changes {
            if update_counters(tx, before, -1) != update_counters(tx, after, 1) {
                moved.push(after.profile.id);
            }
            tx.note_account(after.profile.id, Some(before.account()), Some(after.account()));
            if after.profile.is_subscriber() {
                // Its cached line holds more of the profile than the account does.
                tx.mark(Invalidation::Account(after.profile.id));
            }
        }
        tenant_columns::follow_accounts(tx, &moved)?;
    }
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, record: &Record) -> Result<()> {
    diesel::delete(accounts::table.find(record.profile.id)).execute(tx.conn())?;
    update_counters(tx, record, -1);
    tx.note_account(record.profile.id, Some(record.account()), None);
    Ok(())
}

pub fn note_login(tx: &mut Tx<'_>, id: AccountId, at: Timestamp) -> Result<()> {
    diesel::update(accounts::table.find(id))
        .set(accounts::last_login_at.eq(at))
        .execute(tx.conn())?;
    Ok(())
}

/// Multiplies the prices in every subscriber's paid time by `up / down`.
pub fn rescale_paid_time(tx: &mut Tx<'_>, up: i64, down: i64) -> Result<()> {
    let paid = accounts::table.filter(accounts::paid_time.ne("")).select(accounts::id);
    for ids in paid.load::<AccountId>(tx.conn())?.chunks(IDS_AT_ONCE) {
        let mut rows = Vec::new();
        for before in reads::profiles(tx, dangerously_unscoped(), ids)? {
            let mut paid_time = before.paid_time();
            for rate in paid_time.stretches.iter_mut().map(|it| &mut it.rate) {
                rate.price.0 = rate.price.0.saturating_mul(up) / down;
            }
            let after = Profile { paid_time: paid_time.to_stored(), ..before.clone() };
            rows.push((Row::of(&tx.rules, &before), Row::of(&tx.rules, &after)));
        }
        Update::of(rows).run(tx.conn())?;
    }
    Ok(())
}
