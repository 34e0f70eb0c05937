//! Queues outgoing messages, lists them, and retries failed ones.

use serde::{Deserialize, Serialize};

use crate::access::Actor;
use crate::access::needs::deliveries;
use crate::actions::accounts;
use crate::actions::change::notes::{Action, Target, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::clients::{Failure, Retry};
use crate::domain::settings::SMTP_HOST;
use crate::domain::{AccountId, Channel, ResellerId, Settings, SourceId, reserved};
use crate::store;
use crate::store::accounts::Profile;
pub use crate::store::notifications::outbox::{
    DROPPED, Delivery, FAILED, Filter, SENDING, SENT, STATES, WAITING,
};
use crate::store::{Listing, Rows};

const SEALED_AS: &str = "outbox";
const DELETED: &str = "(deleted)";

/// Why an attempt did not deliver.
pub(in crate::actions) enum Unsent {
    /// The message must no longer be sent.
    Withdrawn(&'static str),
    /// The message cannot be sent until someone fixes the cause and retries it.
    Blocked(String),
    Failed(String),
    /// The service asked for a wait of this many seconds.
    Deferred(String, i64),
    SubscriptionEnded,
}

impl From<Failure> for Unsent {
    fn from(Failure { why, retry }: Failure) -> Self {
        match retry {
            Retry::Never => Self::Blocked(why),
            Retry::After(0) => Self::Failed(why),
            Retry::After(seconds) => Self::Deferred(why, seconds),
        }
    }
}

impl From<store::Error> for Unsent {
    fn from(_: store::Error) -> Self {
        Self::Failed("The panel's database was unavailable.".into())
    }
}

/// A message's recipient and channel. The address is looked up when the message is sent.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub account: AccountId,
    pub channel: Channel,
    pub topic: &'static str,
    pub source: Option<SourceId>,
    pub destination: Option<i64>,
    pub reseller: Option<ResellerId>,
}

#[derive(Serialize, Deserialize)]
pub struct Text {
    pub title: String,
    pub body: String,
    /// The hash of the link in the body, if any. The message is dropped once the link is invalid.
    pub link_hash: Option<String>,
}

impl Envelope {
    pub fn to(account: AccountId, channel: Channel, topic: &'static str) -> Self {
        Self { account, channel, topic, source: None, destination: None, reseller: None }
    }
}

impl Text {
    pub fn new(title: impl Into<String>, body: impl Into<String>) -> Self {
        Self { title: title.into(), body: body.into(), link_hash: None }
    }

    pub(super) fn of(panel: &Panel, delivery: &Delivery) -> Option<Self> {
        serde_json::from_slice(&panel.key.open(SEALED_AS, &delivery.sealed)?).ok()
    }
}

pub(in crate::actions) fn queue(
    change: &mut Change<'_>,
    permit: Permit,
    to: Envelope,
    text: &Text,
) -> Result<()> {
    let delivery = Delivery {
        source_id: to.source,
        destination_id: to.destination,
        reseller_id: to.reseller,
        sealed: change.key.seal(SEALED_AS, &serde_json::to_vec(text).unwrap_or_default()),
        ..Delivery::new(
            change.tx.next_id(),
            Some(to.account),
            to.channel,
            to.topic,
            change.actor.now,
        )
    };
    Ok(store::notifications::outbox::insert(change.tx.write(permit), &delivery)?)
}

/// Makes the next attempt due now or, if all attempts are used up, allows one more.
pub fn retry(change: &mut Change<'_>, id: i64) -> Result<()> {
    let permit = change.require::<deliveries::Retry>()?;
    let found = store::notifications::outbox::find(&mut change.tx, change.actor.scope(), id)?;
    let delivery = found.ok_or(Error::NotFound)?;
    if !delivery.can_be_retried() {
        return Err(Error::conflict("", "This message has not failed, or is being tried already."));
    }
    let target = match delivery.account_id {
        Some(id) => {
            let recipient = accounts::lookup::find_in_scope(change, id)?;
            accounts::lookup::target(change, &recipient.profile)
        }
        None => Target::global("user", DELETED),
    };
    let what = format!("{} by {}", delivery.topic, delivery.channel.title());
    let again = Delivery { state: WAITING.into(), due_at: change.actor.now, ..delivery };
    store::notifications::outbox::settle(change.tx.write(permit), &again)?;
    change.note(Action::Modify, target, Values::new(), values([("retried delivery", what)]));
    Ok(())
}

/// Newest first, each with its recipient's name.
pub fn list(
    reader: &mut Reader<'_>,
    filter: Filter,
    listing: &Listing,
) -> Result<Rows<(Delivery, String)>> {
    let rows =
        store::notifications::outbox::list(reader.db, reader.actor.scope(), filter, listing)?;
    Ok(rows.map(|(delivery, name)| (delivery, name.unwrap_or_else(|| DELETED.into()))))
}

pub(super) fn worker() -> Actor {
    Actor::system(reserved::NOTIFICATIONS)
}

pub fn can_mail(settings: &Settings, to: &Profile) -> bool {
    !settings.get(SMTP_HOST).is_empty() && !to.email.is_empty()
}
