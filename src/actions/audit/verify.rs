//! Verifies the audit trail's whole hash chain.

use crate::access::dangerously_unscoped;
use crate::actions::change::hash_chain::{hash, is_sealed, repeats_seal};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::store;

pub enum Verdict {
    Whole { entries: i64, newest_hash: String },
    Broken(String),
}

pub fn verify(panel: &Panel) -> Result<Verdict> {
    panel.read(|db| {
        let (mut length, mut newest_hash) = (0, String::new());
        loop {
            let batch = store::audit::after(db, dangerously_unscoped(), length)?;
            if batch.is_empty() {
                break;
            }
            for entry in batch {
                length += 1;
                if entry.id != length {
                    return Ok(Verdict::Broken(format!("Entry {length} is missing.")));
                }
                if entry.hash != hash(&panel.key, &newest_hash, &entry)
                    || entry.repeats_seal != repeats_seal(&panel.key, &entry)
                {
                    return Ok(Verdict::Broken(format!(
                        "Entry {length} was edited, or entries were removed just before it."
                    )));
                }
                newest_hash = entry.hash;
            }
        }
        let head = store::audit::head(db)?;
        if !is_sealed(&panel.key, &head)
            || (head.audit_length, &head.audit_hash) != (length, &newest_hash)
        {
            return Ok(Verdict::Broken(format!("Entries after entry {length} are missing.")));
        }
        Ok(Verdict::Whole { entries: length, newest_hash })
    })
}
