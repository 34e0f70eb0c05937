//! Checks the database and the secret key.

use std::path::Path;

use super::Findings;
use crate::actions::backup::KeyLocation;
use crate::actions::{Location, Panel, auth};
use crate::domain::text;
use crate::store::inspection;

const DATABASE: &str = "database";
const KEY: &str = "secret key";

/// Returns the panel, if it opens without a migration.
pub(super) fn check(
    findings: &mut Findings,
    location: &Location,
    secret_key: Option<&str>,
) -> Option<Panel> {
    if !check_database(findings, location) {
        return None;
    }
    let place = KeyLocation::of(location, secret_key);
    let panel = match Panel::open(location, secret_key) {
        Ok(panel) => panel,
        Err(error) if error.is::<crate::store::Error>() => {
            findings.problem(
                DATABASE,
                error,
                "Point --database at the primary server, as a role that owns the tables.",
            );
            return None;
        }
        Err(error) => {
            findings.problem(
                KEY,
                format!("{error:#}"),
                format!("Put the key that this database was created with in {place}."),
            );
            return None;
        }
    };
    findings.fine(KEY, format!("The key in {place} belongs to this database."));
    if let KeyLocation::File(file) = &place {
        check_privacy(findings, KEY, file);
    }
    if auth::setup_token(&panel).is_ok_and(|token| token.is_some()) {
        findings.warning(
            DATABASE,
            "There is no root account yet.",
            "Open the link that `portreeve serve` prints when it starts.",
        );
    }
    Some(panel)
}

/// Returns whether it is up to date.
fn check_database(findings: &mut Findings, location: &Location) -> bool {
    let found = match inspection::inspect(location) {
        Ok(Some(found)) => found,
        Ok(None) => {
            findings.problem(
                DATABASE,
                "There is no panel in this database.",
                "Check --database, or start the panel once to create it.",
            );
            return false;
        }
        Err(error) => {
            findings.problem(DATABASE, error, "Check --database, and that this user may open it.");
            return false;
        }
    };
    if let Some(damage) = &found.damage {
        findings.problem(
            DATABASE,
            format!("It is damaged: {damage}"),
            "Restore a backup into a new file.",
        );
        return false;
    }
    if let Some(encoding) = found.other_encoding {
        findings.problem(DATABASE, format!("Its encoding is {encoding}, which cannot hold every name."), "Take a backup, and restore it into a database made with `createdb --encoding UTF8 --template template0`.");
    }
    if found.lacks_trigrams {
        findings.warning(
            DATABASE,
            "It lacks pg_trgm, so searches are slow.",
            "As a superuser, run `CREATE EXTENSION pg_trgm` in it, and restart the panel.",
        );
    }
    if let Some(file) = location.file() {
        check_privacy(findings, DATABASE, file);
    }
    match found.pending_migrations {
        0 => findings.fine(DATABASE, "It opens, and is up to date."),
        pending => findings.warning(
            DATABASE,
            format!(
                "It is {} behind, so the key and the services were not checked.",
                text::count(pending, "migration")
            ),
            "Stop every node, take a backup, and start this version.",
        ),
    }
    found.pending_migrations == 0
}

#[cfg(unix)]
fn check_privacy(findings: &mut Findings, subject: &'static str, file: &Path) {
    use std::os::unix::fs::PermissionsExt;
    if file.metadata().is_ok_and(|it| it.permissions().mode() & 0o007 != 0) {
        let file = file.display();
        findings.warning(
            subject,
            format!("Every user of this machine has access to {file}."),
            format!("Run `chmod 600 {file}`."),
        );
    }
}

#[cfg(not(unix))]
fn check_privacy(_: &mut Findings, _: &'static str, _: &Path) {}
