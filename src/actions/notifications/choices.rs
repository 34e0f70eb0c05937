//! The channels that an account has chosen for each source, kept while it may receive its alerts.

use super::outbox::worker;
use super::receivers;
use crate::access::{Account, Actor, Evaluator, Rules, dangerously_unscoped};
use crate::actions::accounts;
use crate::actions::change::notes::{Action, Target, Values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::domain::{AccountId, Channel, SourceId, Timestamp, text};
use crate::store;
use crate::store::Invalidation;
pub use crate::store::notifications::alert_choices::Choices;

/// A token must cover `alerts.receive`; otherwise any token could redirect its owner's messages.
pub fn check_may_choose(actor: &Actor) -> Result<Permit> {
    match &actor.token {
        Some(_) => actor.require_token_for(receivers::RECEIVE),
        None => actor.require_own_sign_in("change where messages go"),
    }
}

/// Returns the actor's choices, omitting those whose grant has expired but is not cleaned up yet.
pub fn of(reader: &mut Reader<'_>) -> Result<Choices> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let mut choices =
        store::notifications::alert_choices::of(db, actor.own_scope(), actor.account.id)?;
    choices.retain(|&(source, _)| receivers::receives(actor.evaluator(), source));
    Ok(choices)
}

/// Finds a source whose alerts the actor may receive. Forbidden and unknown sources fail alike.
pub fn held_source(actor: &Actor, name: &str) -> Result<SourceId> {
    let found = actor.rules.sources.find(name).map(|source| source.id);
    found.filter(|&id| receivers::receives(actor.evaluator(), id)).ok_or_else(|| {
        let name = text::quoted(name);
        Error::refused(format!("This needs the permission {} on {name}.", receivers::RECEIVE))
    })
}

/// Replaces all of the actor's choices. Each is a source's name with a channel.
pub fn set(change: &mut Change<'_>, wanted: &[(&str, Channel)]) -> Result<()> {
    let permit = check_may_choose(&change.actor)?;
    let resolve =
        |&(name, channel): &(&str, Channel)| Ok((held_source(&change.actor, name)?, channel));
    let choices = wanted.iter().map(resolve).collect::<Result<Choices>>()?;
    write(change, permit, change.actor.account.id, change.own_target(), &choices)
}

fn write(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    target: Target,
    choices: &Choices,
) -> Result<()> {
    let before =
        store::notifications::alert_choices::of(&mut change.tx, dangerously_unscoped(), id)?;
    store::notifications::alert_choices::replace(change.tx.write(permit), id, choices)?;
    let [old, new] = [&before, choices].map(|it| describe(&change.tx.rules, it));
    change.note_difference(Action::Modify, target, old, new);
    Ok(())
}

fn describe(rules: &Rules, choices: &Choices) -> Values {
    let entry = |&(source, channel): &(SourceId, Channel)| {
        (format!("alerts of {} by {}", rules.sources.name(source), channel.name()), "on".into())
    };
    choices.iter().map(entry).collect()
}

/// Whether the account keeps its choices for the source. Deactivation is reversible, so an inactive
/// account keeps them and is checked when it is reactivated.
fn keeps(rules: &Rules, account: &Account, source: SourceId, now: Timestamp) -> bool {
    let evaluator = Evaluator::new(rules, account, now);
    evaluator.inactive().is_some() || receivers::receives(evaluator, source)
}

/// Removes the choices for sources that this change took away.
pub(super) fn drop_lost(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    let invalidations = change.tx.invalidations();
    let reaches_anyone = invalidations.iter().any(|it| {
        !matches!(
            it,
            Invalidation::Account(_)
                | Invalidation::Accounts
                | Invalidation::Settings
                | Invalidation::Frames
        )
    });
    // A new account has chosen nothing yet.
    if !reaches_anyone && change.tx.changed_accounts().values().all(|it| it.before.is_none()) {
        return Ok(());
    }
    let mut ids =
        store::notifications::alert_choices::choosers(&mut change.tx, dangerously_unscoped())?;
    ids.retain(|id| reaches_anyone || change.tx.changed_accounts().contains_key(id));
    prune(change, permit, &ids)
}

fn prune(change: &mut Change<'_>, permit: Permit, ids: &[AccountId]) -> Result<()> {
    let (old, new, now) = (change.actor.rules.clone(), change.rules(), change.actor.now);
    for record in store::accounts::find_all(&mut change.tx, dangerously_unscoped(), ids)? {
        let (id, account) = (record.profile.id, record.account());
        let mut choices =
            store::notifications::alert_choices::of(&mut change.tx, dangerously_unscoped(), id)?;
        let count = choices.len();
        // Also drop the choice if its grant had already expired before this change renewed it.
        let before = change.tx.changed_accounts().get(&id).and_then(|it| it.before.as_ref());
        choices.retain(|&(source, _)| {
            keeps(&new, &account, source, now)
                && before.is_none_or(|it| {
                    old.sources.get(source).is_none() || keeps(&old, it, source, now)
                })
        });
        if choices.len() < count {
            write(change, permit, id, accounts::lookup::target(change, &record.profile), &choices)?;
        }
    }
    Ok(())
}

/// Removes the choices whose grant expired between `since` and `now`. Expiry is the only way to
/// lose a source without a `Change`.
pub fn drop_expired(panel: &Panel, since: Timestamp, now: Timestamp) -> Result<()> {
    let ids = panel.read(|db| {
        let expired =
            store::accounts::holders::distinct(store::accounts::holders::expiring(db, since, now)?);
        let mut ids = store::notifications::alert_choices::choosers(db, dangerously_unscoped())?;
        ids.retain(|id| expired.binary_search(id).is_ok());
        Ok(ids)
    })?;
    if ids.is_empty() {
        Ok(())
    } else {
        panel.change(&worker(), |change| {
            let permit = change.actor.require_system()?;
            prune(change, permit, &ids)
        })
    }
}
