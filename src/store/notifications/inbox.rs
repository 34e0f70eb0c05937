//! Each account's inbox of alerts and notices.

use diesel::prelude::*;

use crate::domain::{AccountId, Search, SourceId, Timestamp, search};
use crate::store::db::backend::Backend;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows, patterns};
use crate::store::db::schema::inbox;
use crate::store::db::transaction::{Db, Tx, WriteDb};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = inbox, treat_none_as_default_value = false)]
pub struct Message {
    pub id: i64,
    pub account_id: AccountId,
    /// `None` for a notice from the panel itself.
    pub source_id: Option<SourceId>,
    pub title: String,
    pub body: String,
    pub is_read: bool,
    pub created_at: Timestamp,
}

/// An inbox's scope: its owner, and the sources whose alerts the owner may read now.
pub struct Recipient {
    pub account: AccountId,
    pub sources: Vec<SourceId>,
}

fn readable(recipient: &Recipient) -> inbox::BoxedQuery<'_, Backend> {
    let of_held_source = inbox::source_id.assume_not_null().eq_any(&recipient.sources);
    let own = inbox::table.filter(inbox::account_id.eq(recipient.account));
    own.filter(inbox::source_id.is_null().or(of_held_source)).into_boxed()
}

pub fn insert(tx: &mut Tx<'_>, message: &Message) -> Result<()> {
    let search = inbox::search.eq(search::plain(&format!("{} {}", message.title, message.body)));
    diesel::insert_into(inbox::table).values((message, search)).execute(tx.conn())?;
    Ok(())
}

/// Newest first.
pub fn list(db: &mut Db, recipient: &Recipient, listing: &Listing) -> Result<Rows<Message>> {
    let matching = || {
        patterns(&Search::new(&listing.search)).fold(readable(recipient), |query, pattern| {
            query.filter(inbox::search.like(pattern).escape('\\'))
        })
    };
    let page = matching().order(inbox::id.desc()).offset(listing.offset).limit(listing.size);
    let items = page.select(Message::as_select()).load(db.conn())?;
    listing.counted(db, items, |most| matching().select(inbox::id).limit(most))
}

pub fn unread(db: &mut Db, recipient: &Recipient) -> Result<i64> {
    Ok(readable(recipient).filter(inbox::is_read.eq(false)).count().get_result(db.conn())?)
}

/// Marks messages up to the id `up_to` as read, and returns how many were unread.
pub fn mark_read(tx: &mut Tx<'_>, account: AccountId, up_to: i64) -> Result<usize> {
    let seen = inbox::table.filter(inbox::account_id.eq(account).and(inbox::id.le(up_to)));
    let unread = seen.filter(inbox::is_read.eq(false));
    Ok(diesel::update(unread).set(inbox::is_read.eq(true)).execute(tx.conn())?)
}

pub fn forget_before(db: &mut WriteDb, before: Timestamp) -> Result<()> {
    diesel::delete(inbox::table.filter(inbox::created_at.lt(before))).execute(db.conn())?;
    Ok(())
}
