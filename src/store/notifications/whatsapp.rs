//! Resellers' WhatsApp settings, and finding the subscribers who are due an invoice.

use chrono::NaiveDate;
use diesel::prelude::*;

use crate::access::{Scope, Unscoped};
use crate::domain::{AccountType, ResellerId};
use crate::store::accounts::Profile;
use crate::store::db::error::Result;
use crate::store::db::schema::{accounts, reminders, whatsapp_accounts};
use crate::store::db::transaction::{Db, Tx};

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = whatsapp_accounts, treat_none_as_default_value = false)]
pub struct Setup {
    pub reseller_id: ResellerId,
    pub enabled: bool,
    pub instance: String,
    pub sealed_token: String,
    pub days_before: i64,
    /// An empty template sends nothing.
    pub invoice_template: String,
    pub receipt_template: String,
    pub version: i64,
}

pub fn of(db: &mut Db, scope: Scope, reseller: ResellerId) -> Result<Option<Setup>> {
    if !scope.holds_reseller(&db.rules, reseller) {
        return Ok(None);
    }
    Ok(whatsapp_accounts::table.find(reseller).first(db.conn()).optional()?)
}

pub fn enabled(db: &mut Db, _: Unscoped) -> Result<Vec<Setup>> {
    Ok(whatsapp_accounts::table.filter(whatsapp_accounts::enabled).load(db.conn())?)
}

pub fn save(tx: &mut Tx<'_>, setup: &Setup) -> Result<()> {
    diesel::delete(whatsapp_accounts::table.find(setup.reseller_id)).execute(tx.conn())?;
    diesel::insert_into(whatsapp_accounts::table).values(setup).execute(tx.conn())?;
    Ok(())
}

/// Active subscribers with a phone number whose `paid_until` is in the range, and who have had no
/// invoice for that date. A sent invoice is stored as a reminder whose subject is the date.
pub fn to_invoice(
    db: &mut Db,
    scope: Scope,
    reseller: ResellerId,
    from: NaiveDate,
    until: NaiveDate,
    most: i64,
) -> Result<Vec<Profile>> {
    if !scope.holds_reseller(&db.rules, reseller) {
        return Ok(Vec::new());
    }
    let of_that_day = diesel::dsl::sql::<diesel::sql_types::Bool>(
        "reminders.account_id = accounts.id AND reminders.subject = CAST(accounts.paid_until AS TEXT)",
    );
    let reminded =
        diesel::dsl::exists(reminders::table.filter(of_that_day).select(reminders::account_id));
    Ok(accounts::table
        .filter(accounts::reseller_id.eq(reseller).and(accounts::kind.eq(AccountType::Subscriber)))
        .filter(accounts::active.and(accounts::phone.ne("")))
        .filter(accounts::paid_until.between(from, until))
        .filter(diesel::dsl::not(reminded))
        .select(Profile::as_select())
        .limit(most)
        .load(db.conn())?)
}
