//! Notifies a temporary grant's holder, and whoever set it, a day before it expires.

use chrono::TimeDelta;

use super::inbox;
use super::outbox::{Text, worker};
use crate::access::{Account, Evaluator, Granted, Rules, dangerously_unscoped};
use crate::actions::change::{Change, Permit};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::domain::Timestamp;
use crate::domain::text::name_in_notice;
use crate::store;
use crate::store::accounts::{Record, holders};
use crate::store::{AccountChange, Db};

const NOTICE: TimeDelta = TimeDelta::days(1);
const TOPIC: &str = "Expiry notice";

struct Grant {
    /// Identifies the grant. It includes the expiry, so that an extended grant is announced again.
    subject: String,
    words: String,
    ends: Timestamp,
}

fn temporary_grants(rules: &Rules, account: &Account) -> Vec<Grant> {
    let temporary = account.grants(Timestamp(0)).filter_map(|it| {
        let id = match it.what {
            Granted::Role(id) => format!("role {id}"),
            Granted::Permission(id) => format!("permission {id}"),
        };
        let (ends, source) = (it.expires?, it.source.map_or(0, |it| it.0));
        let subject = format!("{id} on {source} until {}", ends.0);
        Some(Grant { subject, words: it.what.words_in_notice(rules, it.source), ends })
    });
    temporary.collect()
}

/// Remembers the actor as the setter of each temporary grant that this change made.
pub(super) fn note_setters(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    let (rules, mut changed) = (change.rules(), Vec::new());
    let setter = change.actor.real.as_ref().map(|real| real.id).or(change.actor.stored_id());
    let subjects = |account: &Account| -> Vec<String> {
        temporary_grants(&rules, account).into_iter().map(|grant| grant.subject).collect()
    };
    for (&holder, AccountChange { before, after }) in change.tx.changed_accounts() {
        let Some(new) = after.as_ref().map(subjects) else { continue };
        let old = before.as_ref().map(subjects).unwrap_or_default();
        changed
            .extend(old.iter().filter(|it| !new.contains(it)).map(|it| (holder, it.clone(), None)));
        changed
            .extend(new.into_iter().filter(|it| !old.contains(it)).map(|it| (holder, it, setter)));
    }
    for (holder, subject, setter) in changed {
        store::notifications::reminders::set_setter(
            change.tx.write(permit),
            holder,
            &subject,
            setter,
        )?;
    }
    Ok(())
}

pub fn announce(panel: &Panel) -> Result<()> {
    if panel.read(|db| unannounced(db, Timestamp::now()))?.is_empty() {
        return Ok(());
    }
    // Query again under the write lock, so that two nodes cannot announce the same grant.
    panel.change(&worker(), |change| {
        let permit = change.actor.require_system()?;
        let due = unannounced(&mut change.tx, change.actor.now)?;
        due.iter().try_for_each(|(holder, grant)| tell(change, permit, holder, grant))
    })
}

fn unannounced(db: &mut Db, now: Timestamp) -> Result<Vec<(Record, Grant)>> {
    let (rules, until, mut due) = (db.rules.clone(), now.plus(NOTICE), Vec::new());
    let ids = holders::distinct(holders::expiring(db, now, until)?);
    for record in store::accounts::find_all(db, dangerously_unscoped(), &ids)? {
        for grant in temporary_grants(&rules, &record.account()) {
            if now < grant.ends
                && grant.ends <= until
                && !store::notifications::reminders::was_given(
                    db,
                    dangerously_unscoped(),
                    record.profile.id,
                    &grant.subject,
                )?
            {
                due.push((record.clone(), grant));
            }
        }
    }
    Ok(due)
}

fn tell(change: &mut Change<'_>, permit: Permit, holder: &Record, grant: &Grant) -> Result<()> {
    let (rules, now, profile) = (change.rules(), change.actor.now, &holder.profile);
    store::notifications::reminders::note_given(
        change.tx.write(permit),
        profile.id,
        &grant.subject,
        grant.ends,
    )?;
    let is_active = |it: &Record| Evaluator::new(&rules, &it.account(), now).inactive().is_none();
    let (words, ends) = (&grant.words, grant.ends.local(rules.settings.zone));
    if is_active(holder) {
        let body = format!(
            "It expires at {ends}. If you still need it, ask whoever manages your account."
        );
        let text = Text::new(format!("Your {words} expires soon"), body);
        inbox::tell(change, permit, profile, TOPIC, None, &text)?;
    }

    let setter = store::notifications::reminders::setter(
        &mut change.tx,
        dangerously_unscoped(),
        profile.id,
        &grant.subject,
    )?;
    let others = setter.filter(|&id| id != profile.id);
    for setter in
        store::accounts::find_all(&mut change.tx, dangerously_unscoped(), others.as_slice())?
    {
        if is_active(&setter) && setter.profile.position().oversees(&rules, profile.position()) {
            let title =
                format!("The {words} of {} expires soon", name_in_notice(&profile.username));
            let text = Text::new(title, format!("You set it to expire at {ends}."));
            inbox::tell(change, permit, &setter.profile, TOPIC, None, &text)?;
        }
    }
    Ok(())
}
