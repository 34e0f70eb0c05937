//! Records refusals in the audit trail and as `SECURITY:` log lines. Repeats are merged and
//! counted.

use chrono::TimeDelta;

use super::hash_chain;
use super::notes::{Action, Note, Target, Values, values};
use crate::access::{Actor, dangerously_unscoped};
use crate::actions::error::Result;
use crate::domain::secret::SecretKey;
use crate::store;
use crate::store::Database;

const FOLDED_FOR: TimeDelta = TimeDelta::minutes(5);
/// How many recent entries are searched for an identical refusal.
const FOLDED_AMONG: i64 = 200;

/// Never fails: if the audit entry cannot be written, the refusal is only logged.
pub fn record(database: &Database, key: &SecretKey, actor: &Actor, message: &str) {
    let name = &actor.account.name;
    let target = match actor.stored_id() {
        Some(_) => Target::account(name, actor.position(), &actor.rules),
        None => Target::global("user", name),
    };
    let new = values([("reason", message.into()), ("request", actor.request.clone())]);
    let note = Note { action: Action::Refuse, target, old: Values::new(), new };
    let repeats = count_refusal(database, key, actor, note).unwrap_or_else(|error| {
        tracing::error!("a refusal could not be audited: {error}");
        1
    });
    if repeats.count_ones() == 1 {
        let real = actor.real.as_ref().map(|real| format!(" (really {:?})", real.name));
        let address = actor.address.map(|address| format!(" from {address}"));
        tracing::warn!(
            target: "security",
            "SECURITY: {} refused {name:?}{}{} at {:?}: {}{}",
            actor.now.rfc3339(),
            real.unwrap_or_default(),
            address.unwrap_or_default(),
            actor.request,
            message.escape_debug(),
            if repeats > 1 { format!(" ({repeats} times)") } else { String::new() },
        );
    }
}

fn count_refusal(database: &Database, key: &SecretKey, actor: &Actor, note: Note) -> Result<i64> {
    let mut tx = database.write()?;
    let recent = store::audit::head(&mut tx)?.audit_length - FOLDED_AMONG;
    let equal = store::audit::equal_after(
        &mut tx,
        dangerously_unscoped(),
        recent,
        &hash_chain::draft(actor, &note),
    )?;
    let repeats = match equal.filter(|entry| entry.at.plus(FOLDED_FOR) > actor.now) {
        Some(mut entry) => {
            entry.repeats += 1;
            entry.repeats_seal = hash_chain::repeats_seal(key, &entry);
            store::audit::set_repeats(&mut tx, &entry)?;
            entry.repeats
        }
        None => hash_chain::write(&mut tx, key, actor, &[note]).map(|()| 1)?,
    };
    tx.commit()?;
    Ok(repeats)
}
