//! The queue of outgoing messages. The attempt count only rises, so it also identifies each claim.

use diesel::prelude::*;

use crate::access::{Scope, Unscoped};
use crate::domain::{AccountId, Channel, ResellerId, Search, SourceId, Timestamp};
use crate::store::db::backend::Backend;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows, patterns};
use crate::store::db::schema::{accounts, outbox};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx, WriteDb};

pub const WAITING: &str = "waiting";
pub const SENDING: &str = "sending";
pub const SENT: &str = "sent";
pub const FAILED: &str = "failed";
/// The message was no longer meant to be sent by the time it was due.
pub const DROPPED: &str = "dropped";
pub const STATES: [&str; 5] = [WAITING, SENDING, SENT, FAILED, DROPPED];

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = outbox, treat_none_as_default_value = false)]
pub struct Delivery {
    pub id: i64,
    /// `None` for a Disconnect of a subscriber that has been deleted.
    pub account_id: Option<AccountId>,
    pub channel: Channel,
    /// The kind of message, which can be shown to people who may not read its text.
    pub topic: String,
    pub source_id: Option<SourceId>,
    /// An Apprise target, a push subscription, or the connection to disconnect.
    pub destination_id: Option<i64>,
    /// The reseller whose WhatsApp account sends it.
    pub reseller_id: Option<ResellerId>,
    pub sealed: String,
    pub state: String,
    pub attempts: i64,
    pub error: String,
    pub created_at: Timestamp,
    pub due_at: Timestamp,
}

impl Delivery {
    /// A delivery that is due now, with no text or destination yet.
    pub fn new(
        id: i64,
        account_id: Option<AccountId>,
        channel: Channel,
        topic: &str,
        now: Timestamp,
    ) -> Self {
        Self {
            id,
            account_id,
            channel,
            topic: topic.into(),
            source_id: None,
            destination_id: None,
            reseller_id: None,
            sealed: String::new(),
            state: WAITING.into(),
            attempts: 0,
            error: String::new(),
            created_at: now,
            due_at: now,
        }
    }

    pub fn can_be_retried(&self) -> bool {
        self.state == FAILED || (self.state == WAITING && !self.error.is_empty())
    }
}

#[derive(Clone, Copy)]
pub struct Filter {
    pub state: Option<&'static str>,
    pub channel: Option<Channel>,
}

pub fn insert(tx: &mut Tx<'_>, delivery: &Delivery) -> Result<()> {
    diesel::insert_into(outbox::table).values(delivery).execute(tx.conn())?;
    Ok(())
}

pub fn find(db: &mut Db, scope: Scope, id: i64) -> Result<Option<Delivery>> {
    let in_scope = outbox::table.left_join(accounts::table).filter(scope::accounts(scope));
    let found = in_scope.filter(outbox::id.eq(id)).select(outbox::all_columns);
    Ok(found.first(db.conn()).optional()?)
}

/// Newest first, each with its recipient's name.
pub fn list(
    db: &mut Db,
    scope: Scope,
    filter: Filter,
    listing: &Listing,
) -> Result<Rows<(Delivery, Option<String>)>> {
    let matching = || {
        let joined = outbox::table.left_join(accounts::table);
        let mut query = joined.filter(scope::accounts(scope)).into_boxed::<Backend>();
        if let Some(state) = filter.state {
            query = query.filter(outbox::state.eq(state));
        }
        if let Some(channel) = filter.channel {
            query = query.filter(outbox::channel.eq(channel));
        }
        for pattern in patterns(&Search::of_accounts(&listing.search)) {
            query = query.filter(accounts::search.like(pattern).escape('\\'));
        }
        query
    };
    let page = matching().order(outbox::id.desc()).offset(listing.offset).limit(listing.size);
    let items =
        page.select((outbox::all_columns, accounts::username.nullable())).load(db.conn())?;
    listing.counted(db, items, |most| matching().select(outbox::id).limit(most))
}

/// The Disconnects of these connections, oldest first.
pub fn disconnects_of(db: &mut Db, _: Unscoped, connections: &[i64]) -> Result<Vec<Delivery>> {
    let found = outbox::table.filter(outbox::destination_id.eq_any(connections));
    let mut found: Vec<Delivery> = found.load(db.conn())?;
    found.retain(|it| it.channel == Channel::Disconnect);
    found.sort_by_key(|it| it.id);
    Ok(found)
}

/// Deliveries that are due, including those whose claim expired because their node stopped.
pub fn due(
    db: &mut Db,
    _: Unscoped,
    channel: Channel,
    now: Timestamp,
    most: usize,
) -> Result<Vec<Delivery>> {
    Ok(outbox::table
        .filter(outbox::state.eq(WAITING).or(outbox::state.eq(SENDING)))
        .filter(outbox::channel.eq(channel).and(outbox::due_at.le(now)))
        .order((outbox::due_at, outbox::id))
        .limit(most as i64)
        .load(db.conn())?)
}

/// Returns `None` if the row has changed since it was `seen`, meaning another
/// node claimed it first.
pub fn claim(db: &mut WriteDb, seen: Delivery, until: Timestamp) -> Result<Option<Delivery>> {
    let attempts = seen.attempts + 1;
    let row = outbox::table.find(seen.id).filter(outbox::attempts.eq(seen.attempts));
    let row = row.filter(outbox::state.eq(&seen.state).and(outbox::due_at.eq(seen.due_at)));
    let claimed =
        (outbox::state.eq(SENDING), outbox::attempts.eq(attempts), outbox::due_at.eq(until));
    let changed = diesel::update(row).set(claimed).execute(db.conn())?;
    Ok((changed == 1).then(|| Delivery { state: SENDING.into(), attempts, due_at: until, ..seen }))
}

pub fn extend_claim(db: &mut WriteDb, claimed: &Delivery, until: Timestamp) -> Result<()> {
    let row = outbox::table.find(claimed.id).filter(outbox::attempts.eq(claimed.attempts));
    let row = row.filter(outbox::state.eq(SENDING));
    diesel::update(row).set(outbox::due_at.eq(until)).execute(db.conn())?;
    Ok(())
}

/// Saves the result of an attempt, unless a later attempt has begun.
pub fn settle(db: &mut WriteDb, it: &Delivery) -> Result<()> {
    let row = outbox::table.find(it.id).filter(outbox::attempts.eq(it.attempts));
    let standing = (
        outbox::state.eq(&it.state),
        outbox::error.eq(&it.error),
        outbox::sealed.eq(&it.sealed),
        outbox::due_at.eq(it.due_at),
    );
    diesel::update(row).set(standing).execute(db.conn())?;
    Ok(())
}

pub fn forget_before(db: &mut WriteDb, before: Timestamp) -> Result<()> {
    let finished = outbox::table.filter(outbox::state.eq_any([SENT, FAILED, DROPPED]));
    diesel::delete(finished.filter(outbox::created_at.lt(before))).execute(db.conn())?;
    Ok(())
}
