//! An account's Apprise targets and push subscriptions. Both are secret, so each has a label.

use super::choices::check_may_choose;
use super::outbox::worker;
use crate::actions::change::notes::{Action, Target, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::clients::push::{Subscription, VapidKey};
use crate::domain::Channel;
use crate::domain::notifications::{apprise, endpoint};
use crate::domain::secret::SecretKey;
use crate::domain::settings::PUSH_RANGES;
use crate::store;
use crate::store::Db;
pub use crate::store::notifications::destinations::Destination;

const MOST_OF_EACH: usize = 10;
const SEALED_AS: &str = "destination";
const KEY_SEALED_AS: &str = "push key";

pub fn add_target(change: &mut Change<'_>, typed: &str) -> Result<()> {
    let permit = check_may_choose(&change.actor)?;
    let url = apprise::target(typed, &change.tx.rules.settings).on_field("url")?;
    add(change, permit, Channel::Apprise, target_label(change, &url), url.as_bytes())
}

/// Returns the actor's own Apprise URLs, decrypted.
pub fn targets(reader: &mut Reader<'_>) -> Result<Vec<String>> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let all = store::notifications::destinations::of(db, actor.scope(), actor.account.id)?;
    Ok(all
        .iter()
        .filter(|it| it.channel == Channel::Apprise)
        .filter_map(|it| secret_of(reader.key, it))
        .collect())
}

/// Replaces the actor's targets. An existing one is kept even if the settings would now reject it.
pub fn set_targets(change: &mut Change<'_>, typed: &[String]) -> Result<()> {
    let permit = check_may_choose(&change.actor)?;
    let stored = own(change, Channel::Apprise)?;
    let (mut problems, mut kept, mut new) = (Problems::default(), Vec::new(), Vec::new());
    if typed.len() > MOST_OF_EACH {
        return Err(Error::invalid("apprise", format!("Give at most {MOST_OF_EACH} targets.")));
    }
    for (index, typed) in typed.iter().enumerate() {
        let label = target_label(change, typed);
        if stored.iter().any(|it| it.label == label) {
            kept.push(label);
            continue;
        }
        let url = apprise::target(typed, &change.tx.rules.settings);
        if let Some(url) = problems.check(format!("apprise[{index}]"), url) {
            kept.push(target_label(change, &url));
            new.push(url);
        }
    }
    problems.into_result()?;
    for gone in stored.iter().filter(|it| !kept.contains(&it.label)) {
        delete(change, permit, change.own_target(), gone)?;
    }
    new.iter().try_for_each(|url| add_target(change, url))
}

pub fn subscribe(change: &mut Change<'_>, subscription: &Subscription) -> Result<()> {
    let permit = change.actor.require_own_sign_in("subscribe to push messages")?;
    let allowed = change.tx.rules.settings.ranges(PUSH_RANGES);
    let url = endpoint::parse(&subscription.endpoint, &allowed).on_field("")?;
    subscription.check_keys().on_field("")?;
    let secret = serde_json::to_string(subscription).unwrap_or_default();
    let label = format!("{} ({})", url.host_str().unwrap_or_default(), mark(change, &secret));
    add(change, permit, Channel::Push, label, secret.as_bytes())
}

pub fn find_own(reader: &mut Reader<'_>, id: i64) -> Result<Destination> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let all = store::notifications::destinations::of(db, actor.scope(), actor.account.id)?;
    all.into_iter().find(|it| it.id == id).ok_or(Error::NotFound)
}

pub fn remove(change: &mut Change<'_>, id: i64) -> Result<()> {
    let permit = check_may_choose(&change.actor)?;
    let destination = find_own(&mut change.reader(), id)?;
    delete(change, permit, change.own_target(), &destination)
}

pub(super) fn delete(
    change: &mut Change<'_>,
    permit: Permit,
    owner: Target,
    it: &Destination,
) -> Result<()> {
    store::notifications::destinations::delete(change.tx.write(permit), it.id)?;
    change.note(Action::Modify, owner, describe(it), Values::new());
    Ok(())
}

fn own(change: &mut Change<'_>, channel: Channel) -> Result<Vec<Destination>> {
    let mut all = store::notifications::destinations::of(
        &mut change.tx,
        change.actor.scope(),
        change.actor.account.id,
    )?;
    all.retain(|it| it.channel == channel);
    Ok(all)
}

/// Does nothing if the destination already exists.
fn add(
    change: &mut Change<'_>,
    permit: Permit,
    channel: Channel,
    label: String,
    secret: &[u8],
) -> Result<()> {
    let stored = own(change, channel)?;
    if stored.iter().any(|it| it.label == label) {
        return Ok(());
    }
    if stored.len() >= MOST_OF_EACH {
        return Err(Error::conflict(
            "",
            format!("You have {MOST_OF_EACH} already. Remove one first."),
        ));
    }
    let destination = Destination {
        id: change.tx.next_id(),
        account_id: change.actor.account.id,
        channel,
        label,
        sealed: change.key.seal(SEALED_AS, secret),
        created_at: change.actor.now,
    };
    store::notifications::destinations::insert(change.tx.write(permit), &destination)?;
    change.note(Action::Modify, change.own_target(), Values::new(), describe(&destination));
    Ok(())
}

fn target_label(change: &Change<'_>, url: &str) -> String {
    format!("{}://****{}", url.split(':').next().unwrap_or_default(), mark(change, url))
}

/// A short fingerprint of a secret. It is keyed and per account, so that nobody can test a guess.
fn mark(change: &Change<'_>, secret: &str) -> String {
    let message = format!("{} {secret}", change.actor.account.id);
    change.key.sign("destination label", &message)[..8].into()
}

fn describe(destination: &Destination) -> Values {
    values([(destination.channel.name(), destination.label.clone())])
}

pub(super) fn secret_of(key: &SecretKey, destination: &Destination) -> Option<String> {
    String::from_utf8(key.open(SEALED_AS, &destination.sealed)?).ok()
}

pub(super) fn push_key(key: &SecretKey, db: &mut Db) -> Result<Option<VapidKey>> {
    let sealed = store::notifications::destinations::sealed_push_key(db)?;
    Ok(sealed.and_then(|it| VapidKey::parse(&key.open(KEY_SEALED_AS, &it)?)))
}

/// Creates the VAPID key once per installation. Replacing it would break every subscription.
pub fn ensure_push_key(panel: &Panel) -> Result<()> {
    if panel.database.read(store::notifications::destinations::sealed_push_key)?.is_some() {
        return Ok(());
    }
    panel.change(&worker(), |change| {
        let permit = change.actor.require_system()?;
        // Another node may have got here first.
        if store::notifications::destinations::sealed_push_key(&mut change.tx)?.is_none() {
            let sealed = panel.key.seal(KEY_SEALED_AS, &VapidKey::generate());
            store::notifications::destinations::insert_push_key(change.tx.write(permit), &sealed)?;
        }
        Ok(())
    })
}

pub fn list_own(reader: &mut Reader<'_>) -> Result<Vec<Destination>> {
    Ok(store::notifications::destinations::of(
        reader.db,
        reader.actor.own_scope(),
        reader.actor.account.id,
    )?)
}

/// Returns an empty string until a server has generated the key.
pub fn public_push_key(reader: &mut Reader<'_>) -> Result<String> {
    Ok(push_key(reader.key, reader.db)?.map(|key| key.public()).unwrap_or_default())
}
