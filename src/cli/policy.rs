//! The commands that plan, apply and export policy, add presets and accept new permissions.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::common::command_line;
use crate::access::impact::Side;
use crate::actions::audit::{Action, Note};
use crate::actions::change::notes;
use crate::actions::policy::catalog;
use crate::actions::policy_file::{Format, Plan, PolicyFile, presets};
use crate::actions::{Panel, policy_file};
use crate::domain::text;

/// A list of fields or permissions longer than this is summarised.
const LISTED: usize = 40;

pub fn run(out: &mut dyn Write, panel: &Panel, path: &Path, commit: bool) -> Result<()> {
    let name = path.display().to_string();
    let in_file = |error: crate::actions::Error| {
        anyhow!(
            error
                .to_string()
                .lines()
                .map(|line| format!("{name}: {line}"))
                .collect::<Vec<_>>()
                .join("\n")
        )
    };
    let format = Format::of_file(&name).map_err(|cause| anyhow!("{name}: {cause}"))?;
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
    let file = PolicyFile::read(&bytes, format).map_err(in_file)?;
    if commit {
        let made = panel.change(&command_line(), |change| {
            policy_file::apply(change, &file).map(|()| change.so_far())
        });
        let (notes, warnings) = made.map_err(in_file)?;
        return report(out, &notes, &warnings, |_| Ok(()));
    }
    let tried = panel
        .attempt(&command_line(), |_| false, |change| policy_file::apply(change, &file))
        .map_err(in_file)?;
    report(out, &tried.notes, &tried.warnings, |out| {
        write_side(out, "gain", &tried.impact.gains)?;
        write_side(out, "lose", &tried.impact.losses)
    })
}

pub fn add_preset(out: &mut dyn Write, panel: &Panel, name: &str) -> Result<()> {
    let (notes, warnings) = panel
        .change(&command_line(), |change| presets::add(change, name).map(|()| change.so_far()))?;
    report(out, &notes, &warnings, |_| Ok(()))
}

pub fn accept_new(out: &mut dyn Write, panel: &Panel, commit: bool) -> Result<()> {
    let tried = panel.attempt(&command_line(), |_| commit, catalog::accept_new_defaults)?;
    report(out, &tried.notes, &tried.warnings, |out| match commit {
        true => Ok(()),
        false => write_side(out, "gain", &tried.impact.gains),
    })
}

pub fn export(out: &mut dyn Write, panel: &Panel, format: &str) -> Result<()> {
    let format = if format == "json" { Format::Json } else { Format::Toml };
    Ok(out.write_all(
        panel.read_as(&command_line(), |reader| policy_file::export(reader, format))?.as_bytes(),
    )?)
}

fn report(
    out: &mut dyn Write,
    notes: &[Note],
    warnings: &[String],
    impact: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let plan = Plan::of(notes);
    for step in &plan.steps {
        let (is_new, target) = (step[0].action == Action::Create, &step[0].target);
        writeln!(out, "{} {} {}", if is_new { '+' } else { '~' }, target.kind, target.name)?;
        let changes: Vec<_> = step
            .iter()
            .filter(|_| !is_new)
            .flat_map(|note| notes::changes(&note.old, &note.new))
            .collect();
        write_changes(out, &changes)?;
    }
    impact(out)?;
    Ok(writeln!(out, "{}", plan.summary())?)
}

pub fn write_changes(
    out: &mut dyn Write,
    changes: &[(&str, Option<&str>, Option<&str>)],
) -> Result<()> {
    for (field, old, new) in changes.iter().take(LISTED) {
        writeln!(out, "    {field}: {} -> {}", old.unwrap_or("(none)"), new.unwrap_or("(none)"))?;
    }
    write_rest(out, changes.len())
}

fn write_side(out: &mut dyn Write, verb: &str, side: &Side) -> Result<()> {
    if side.accounts.count > 0 {
        writeln!(out, "{} would {verb} access:", text::count(side.accounts.count, "account"))?;
    }
    for row in side.rows().take(LISTED) {
        writeln!(out, "    {} ({}): {}", row.code, row.accounts.count, row.accounts.summary())?;
    }
    write_rest(out, side.rows().len())
}

fn write_rest(out: &mut dyn Write, total: usize) -> Result<()> {
    if total > LISTED {
        writeln!(out, "    and {} more", total - LISTED)?;
    }
    Ok(())
}
