//! An account's inbox, and the forwarding of its messages to the account's channels.

use super::outbox::{Envelope, Text, can_mail};
use super::{outbox, receivers};
use crate::access::{Actor, dangerously_unscoped};
use crate::actions::accounts;
use crate::actions::auth::throttle;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::domain::{Channel, SourceId, Timestamp, text};
use crate::store;
use crate::store::accounts::Profile;
pub use crate::store::notifications::inbox::Message;
use crate::store::notifications::inbox::Recipient;
use crate::store::{Listing, Rows};

fn recipient(actor: &Actor) -> Recipient {
    let sources = receivers::received_by(actor).iter().map(|source| source.id).collect();
    Recipient { account: actor.account.id, sources }
}

/// Adds a message to the inbox and queues it: an alert on the channels chosen for its source, and a
/// notice (no source) on all of the account's channels.
pub(in crate::actions) fn tell(
    change: &mut Change<'_>,
    permit: Permit,
    to: &Profile,
    topic: &'static str,
    source: Option<SourceId>,
    text: &Text,
) -> Result<()> {
    let message = Message {
        id: change.tx.next_id(),
        account_id: to.id,
        source_id: source,
        title: text.title.clone(),
        body: text.body.clone(),
        is_read: false,
        created_at: change.actor.now,
    };
    store::notifications::inbox::insert(change.tx.write(permit), &message)?;

    let chosen =
        store::notifications::alert_choices::of(&mut change.tx, dangerously_unscoped(), to.id)?;
    let is_mailed = can_mail(&change.tx.rules.settings, to)
        && (source.is_some() || throttle::count_mailed_notice(change, permit)?);
    let mail = is_mailed.then_some((Channel::Mail, None));
    let others =
        store::notifications::destinations::of(&mut change.tx, dangerously_unscoped(), to.id)?;
    for (channel, destination) in others.iter().map(|it| (it.channel, Some(it.id))).chain(mail) {
        if source.is_none_or(|source| chosen.contains(&(source, channel))) {
            let envelope = Envelope { source, destination, ..Envelope::to(to.id, channel, topic) };
            outbox::queue(change, permit, envelope, text)?;
        }
    }
    Ok(())
}

/// `up_to` is the id of the newest message that the actor saw. Later ones stay unread.
pub fn mark_read(change: &mut Change<'_>, up_to: i64) -> Result<()> {
    let permit = change.actor.require_own_sign_in("mark messages as read")?;
    let marked = store::notifications::inbox::mark_read(
        change.tx.write(permit),
        change.actor.account.id,
        up_to,
    )?;
    if marked > 0 {
        let new = values([("marked as read", text::count(marked, "message"))]);
        change.note(Action::Modify, change.own_target(), Values::new(), new);
    }
    Ok(())
}

/// Limited to one a minute, so that an account cannot flood a channel that everyone shares.
pub fn send_test(change: &mut Change<'_>) -> Result<()> {
    let permit = change.actor.require_own_sign_in("send a test message")?;
    let own = accounts::lookup::find_in_scope(change, change.actor.account.id)?.profile;
    let now = change.actor.now;
    let this_minute = format!("test {}", now.0 / 60);
    if store::notifications::reminders::was_given(
        &mut change.tx,
        dangerously_unscoped(),
        own.id,
        &this_minute,
    )? {
        return Err(Error::too_many_attempts(60 - now.0 % 60));
    }
    store::notifications::reminders::note_given(
        change.tx.write(permit),
        own.id,
        &this_minute,
        Timestamp(now.0 + 60),
    )?;
    tell(
        change,
        permit,
        &own,
        "Test",
        None,
        &Text::new("A test message", "Notifications reach you here."),
    )?;
    let new = values([("test message", "sent".into())]);
    change.note(Action::Modify, change.own_target(), Values::new(), new);
    Ok(())
}

pub fn list(reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<Message>> {
    Ok(store::notifications::inbox::list(reader.db, &recipient(reader.actor), listing)?)
}

pub fn unread(reader: &mut Reader<'_>) -> Result<i64> {
    Ok(store::notifications::inbox::unread(reader.db, &recipient(reader.actor))?)
}
