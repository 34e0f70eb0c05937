//! The `import` command, which loads users or subscribers from a CSV file.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::common::command_line;
use super::policy::write_changes;
use crate::actions::change::notes;
use crate::actions::spreadsheets::{DateQuestion, ImportFile, LARGEST_FILE, Mode, Report, Sheet};
use crate::actions::{Panel, spreadsheets};
use crate::domain::spreadsheet::DateOrder;
use crate::domain::text;

#[derive(clap::Args)]
pub struct Import {
    /// users or subscribers
    #[arg(value_parser = Sheet::parse)]
    list: Sheet,
    /// CSV of up to 100 MB, whose first row names the columns
    file: PathBuf,
    /// Show what would be added and changed, and save nothing
    #[arg(long)]
    dry_run: bool,
    /// How to read a date such as 01/02/2031: day-first or month-first
    #[arg(long, value_name = "ORDER", value_parser = DateOrder::parse)]
    dates: Option<DateOrder>,
}

impl Import {
    pub fn run(&self, out: &mut dyn Write, panel: &Panel) -> Result<()> {
        let path = self.file.display();
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let bytes = read(&self.file).with_context(|| format!("cannot read {path}"))?;
        let file = ImportFile::read(self.list, &name, &bytes, self.dates)
            .map_err(|error| anyhow!("{path}: {error}"))?;
        drop(bytes);
        if let Some(DateQuestion { line, cell, .. }) = file.date_question() {
            bail!(
                "{path}: line {line}, paid_until: the file does not show whether the day or the \
                 month comes first in {}. Add --dates day-first or --dates month-first.",
                text::quoted(cell)
            );
        }
        // The bar is drawn only on a terminal.
        let bar = ProgressBar::new(file.row_count as u64)
            .with_style(ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} rows")?)
            .with_finish(ProgressFinish::AndClear);
        let mode = if self.dry_run { Mode::Preview } else { Mode::Apply };
        let progress = move |done: usize| bar.set_position(done as u64);
        let report = spreadsheets::import(panel, &command_line(), &file, mode, progress)?;
        report.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        if report.faults.is_empty() {
            return write_report(out, &report);
        }
        let faults: String = report.faults.iter().map(|it| format!("{path}: {it}\n")).collect();
        let cut = format!("Checking stopped at {} errors. ", Report::MOST_FAULTS);
        bail!("{faults}{}Nothing was imported.", if report.is_cut_short() { &cut } else { "" })
    }
}

/// A pipe reports no size, so reading also stops one byte past the limit.
fn read(path: &Path) -> Result<Vec<u8>> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    if file.metadata()?.len() > LARGEST_FILE as u64 {
        bail!("it is larger than the limit of 100 MB");
    }
    file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn write_report(out: &mut dyn Write, report: &Report) -> Result<()> {
    for (sign, steps) in [('+', &report.adds), ('~', &report.changes)] {
        for step in &steps.first {
            writeln!(out, "{sign} {} (line {})", step.name, step.line)?;
            if sign == '~' {
                write_changes(out, &notes::changes(&step.old, &step.new))?;
            }
        }
        if steps.unlisted() > 0 {
            writeln!(out, "{sign} and {} more", steps.unlisted())?;
        }
    }
    if report.unchanged > 0 {
        writeln!(out, "{} unchanged", report.unchanged)?;
    }
    Ok(writeln!(out, "{}", report.summary())?)
}
