//! Stores a previewed file in the database, so that any node can handle the confirmation.
//!
//! It is encrypted, because the columns that an import ignores may hold anything.

use chrono::TimeDelta;

use super::columns::Sheet;
use super::file::ImportFile;
use super::options::ReadOptions;
use crate::access::Actor;
use crate::access::needs::{AnyOf, subscribers, users};
use crate::actions::change::Change;
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::secret;
use crate::store;
use crate::store::uploads::Part;

const KEPT_FOR: TimeDelta = TimeDelta::hours(1);
const PART_SIZE: usize = 512 * 1024;

fn purpose(sheet: Sheet, id: &str, part: i64) -> String {
    format!("upload {} {id} {part}", sheet.name())
}

fn gone() -> Error {
    Error::conflict(
        "",
        "This upload has been imported already, was replaced by a newer one, or is over an hour old.",
    )
}

/// Stores the file and returns its id. It replaces the account's previous upload, so that previews
/// cannot fill the database.
pub fn keep(panel: &Panel, actor: &Actor, file: &ImportFile, bytes: &[u8]) -> Result<String> {
    let (id, account_id) = (secret::random_token(), actor.account.id);
    let expires_at = actor.now.plus(KEPT_FOR);
    panel.database.write_unaudited(|db| {
        store::uploads::remove_all_of(db, account_id)?;
        let parts = [file.name.as_bytes()].into_iter().chain(bytes.chunks(PART_SIZE));
        parts.zip(0..).try_for_each(|(content, part)| {
            let sealed = panel.key.seal(&purpose(file.sheet, &id, part), content);
            store::uploads::add(db, &Part { id: &id, part, account_id, expires_at, sealed })
        })
    })?;
    Ok(id)
}

pub fn read(
    panel: &Panel,
    actor: &Actor,
    sheet: Sheet,
    id: &str,
    options: &ReadOptions,
) -> Result<ImportFile> {
    let (name, bytes) = panel.read(|db| {
        let mut open = |part: i64| -> Result<Option<Vec<u8>>> {
            let sealed =
                store::uploads::part(db, actor.scope(), actor.account.id, id, part, actor.now)?;
            sealed
                .map(|it| panel.key.open(&purpose(sheet, id, part), &it).ok_or_else(gone))
                .transpose()
        };
        let (name, mut bytes) = (open(0)?.ok_or_else(gone)?, Vec::new());
        for content in (1..).map_while(|part| open(part).transpose()) {
            bytes.extend(content?);
        }
        Ok((name, bytes))
    })?;
    ImportFile::read(sheet, &String::from_utf8_lossy(&name), &bytes, options)
}

/// Deletes the upload inside the import's transaction, so that a double click imports only once.
pub(super) fn use_up(change: &mut Change<'_>, id: &str) -> Result<()> {
    let permit = change.require::<Importing>()?;
    if store::uploads::remove(change.tx.write(permit), id)? { Ok(()) } else { Err(gone()) }
}

/// Needed to start an import. Each row also needs the permissions for its own change.
pub type ImportsUsers = AnyOf<users::Create, users::Edit, users::AssignRoles>;
pub type ImportsSubscribers = AnyOf<subscribers::Create, subscribers::Edit>;
type Importing = AnyOf<ImportsUsers, ImportsSubscribers>;
