//! The audit trail's hash chain. Each entry's keyed hash covers the previous one, so editing or
//! removing an entry invalidates all later ones.

use serde::Serialize;

use super::notes::Note;
use crate::access::Actor;
use crate::actions::error::Result;
use crate::domain::fold;
use crate::domain::secret::SecretKey;
use crate::store;
use crate::store::Tx;
use crate::store::audit::{Entry, Head};
use crate::store::derived::search_text;

/// Builds an entry without its id and hash.
pub(super) fn draft(actor: &Actor, note: &Note) -> Entry {
    let real_actor_name = actor.real.as_ref().map(|real| real.name.clone()).unwrap_or_default();
    let actor_key = format!("{}\n{}", fold(&actor.account.name), fold(&real_actor_name));
    let target_key = fold(&note.target.name);
    Entry {
        id: 0,
        at: actor.now,
        plain_actor: search_text::if_accented(&actor_key),
        actor_key,
        actor_name: actor.account.name.clone(),
        real_actor_name,
        address: actor.address.map(|address| address.to_string()).unwrap_or_default(),
        action: note.action.name().into(),
        target_kind: note.target.kind.into(),
        target_name: note.target.name.clone(),
        plain_target: search_text::if_accented(&target_key),
        target_key,
        actor_id: actor.real.as_ref().map(|real| real.id).or(actor.stored_id()),
        account_id: note.target.account,
        reseller_id: note.target.reseller,
        admin_id: note.target.admin,
        old_values: json(&note.old),
        new_values: json(&note.new),
        hash: String::new(),
        repeats: 1,
        repeats_seal: String::new(),
        chain_id: note.target.admin.map_or(0, |admin| admin.0),
    }
}

/// Stored entries depend on this format, so the fields and their order must never change.
pub fn hash(key: &SecretKey, previous: &str, it: &Entry) -> String {
    let actor = (&it.actor_name, &it.real_actor_name, &it.actor_key, it.actor_id, &it.address);
    let target = (&it.target_kind, &it.target_name, &it.target_key);
    let place = (it.account_id, it.reseller_id, it.admin_id);
    let all =
        (previous, it.id, it.at, actor, &it.action, target, place, &it.old_values, &it.new_values);
    key.sign("audit entry", &json(&all))
}

#[expect(clippy::expect_used, reason = "texts and numbers always serialise")]
fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("texts and numbers")
}

/// Signs the repeat count separately, because it grows after the entry has been hashed.
pub fn repeats_seal(key: &SecretKey, entry: &Entry) -> String {
    match entry.repeats {
        1 => String::new(),
        repeats => key.sign("audit repeats", &format!("{} {repeats}", entry.hash)),
    }
}

fn head_seal(key: &SecretKey, length: i64, hash: &str) -> String {
    key.sign("audit head", &format!("{length} {hash}"))
}

pub fn write(tx: &mut Tx<'_>, key: &SecretKey, actor: &Actor, notes: &[Note]) -> Result<()> {
    if notes.is_empty() {
        return Ok(());
    }
    let mut head = store::audit::head(tx)?;
    // If the head was tampered with, break the chain: resealing it would hide a truncation.
    let was_sealed = is_sealed(key, &head);
    let mut entries: Vec<Entry> = notes.iter().map(|note| draft(actor, note)).collect();
    for entry in &mut entries {
        entry.id = head.audit_length + 1;
        entry.hash = hash(key, if was_sealed { &head.audit_hash } else { "unsealed" }, entry);
        (head.audit_length, head.audit_hash) = (entry.id, entry.hash.clone());
    }
    head.audit_seal = head_seal(key, head.audit_length, &head.audit_hash);
    Ok(store::audit::append(tx, entries, head)?)
}

/// Seals the empty trail. Runs once, when the database is first opened with its key.
pub fn begin(tx: &mut Tx<'_>, key: &SecretKey) -> Result<()> {
    let empty =
        Head { audit_length: 0, audit_hash: String::new(), audit_seal: head_seal(key, 0, "") };
    Ok(store::audit::append(tx, Vec::new(), empty)?)
}

pub fn is_sealed(key: &SecretKey, head: &Head) -> bool {
    head.audit_seal == head_seal(key, head.audit_length, &head.audit_hash)
}
