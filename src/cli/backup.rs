//! The `backup` and `restore` commands.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::ProgressBar;

use super::common::secret_key;
use crate::actions::backup::{KeyLocation, Progress, Recipient};
use crate::actions::{Location, backup};
use crate::domain::text::count;

/// Runs `work` with a progress spinner, which is drawn only on a terminal.
fn with_progress<T>(work: impl FnOnce(Progress<'_>) -> T) -> T {
    let spinner = ProgressBar::new_spinner();
    let done = work(&mut |table, rows| spinner.set_message(format!("{rows} rows, now {table}")));
    spinner.finish_and_clear();
    done
}

pub fn take(
    out: &mut dyn Write,
    source: &Location,
    file: &Path,
    recipients: &[String],
) -> Result<()> {
    // The value is not repeated, since it may be the secret half of the key.
    let recipients: Option<Vec<Recipient>> =
        recipients.iter().map(|it| backup::parse_recipient(it)).collect();
    let recipients =
        recipients.context("--encrypt-to takes a public key of age, which starts with age1")?;
    let rows = with_progress(|progress| backup::take(source, file, &recipients, progress))?;
    writeln!(out, "Wrote {} to {}.", count(rows, "row"), file.display())?;
    out.flush()?;
    eprintln!(
        "Keep the secret key too, apart from the backup. It is in {}, and a restored panel does \
         not start without it.",
        KeyLocation::of(source, secret_key().as_deref())
    );
    Ok(())
}

pub fn restore(
    out: &mut dyn Write,
    target: &Location,
    file: &Path,
    identity: Option<&Path>,
) -> Result<()> {
    let key = secret_key();
    let restored = with_progress(|progress| {
        backup::restore(target, key.as_deref(), file, identity, progress)
    })?;
    writeln!(out, "Restored {} from {}.", count(restored.rows, "row"), file.display())?;
    out.flush()?;
    if let Some(place) = restored.key_wanted_in {
        eprintln!(
            "warning: a backup does not hold the secret key. Before you start the panel, put the \
             key of the one that was backed up in {place}."
        );
    }
    Ok(())
}
