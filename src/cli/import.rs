//! The `import` command, which loads users or subscribers from a CSV file or a workbook.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::common::command_line;
use super::policy::write_changes;
use crate::actions::change::notes;
use crate::actions::spreadsheets::{
    Column, DateQuestion, ImportFile, LARGEST_FILE, MOST_LISTED, Mode, Question, ReadOptions,
    Report, Sheet, Theirs, code_page,
};
use crate::actions::{Panel, spreadsheets};
use crate::domain::spreadsheet::DateOrder;
use crate::domain::text;

#[derive(clap::Args)]
pub struct Import {
    /// users or subscribers
    #[arg(value_parser = Sheet::parse)]
    list: Sheet,
    /// CSV or .xlsx of up to 100 MB, whose first row names the columns
    file: PathBuf,
    /// Show what would be added and changed, and save nothing
    #[arg(long)]
    dry_run: bool,
    /// How to read a date such as 01/02/2031: day-first or month-first
    #[arg(long, value_name = "ORDER", value_parser = DateOrder::parse)]
    dates: Option<DateOrder>,
    /// Fill our column OURS from the file's column THEIRS. `THEIRS=` ignores it
    #[arg(long, value_name = "THEIRS=OURS")]
    map: Vec<String>,
    /// A value for new accounts whose rows have none, such as reseller=Acme
    #[arg(long, value_name = "COLUMN=VALUE")]
    set: Vec<String>,
    /// The file's encoding, such as windows-1254, if it is not Unicode
    #[arg(long, value_name = "NAME", value_parser = code_page::parse_encoding)]
    encoding: Option<&'static Encoding>,
    /// The sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Import {
    pub fn run(&self, out: &mut dyn Write, panel: &Panel) -> Result<()> {
        let path = self.file.display();
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let bytes = read(&self.file).with_context(|| format!("cannot read {path}"))?;
        let file = ImportFile::read(self.list, &name, &bytes, &self.options()?)
            .map_err(|error| anyhow!("{path}: {error}"))?;
        drop(bytes);
        if let Some(question) = file.question() {
            let lines =
                how_to_answer(&file, &question).into_iter().map(|it| format!("{path}: {it}"));
            bail!(lines.collect::<Vec<_>>().join("\n"));
        }
        for it in file.columns.iter().take(MOST_LISTED) {
            let heading = text::quoted(&it.heading);
            it.guessed().for_each(|ours| eprintln!("note: {heading} is read as {}.", ours.name()));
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

    fn options(&self) -> Result<ReadOptions> {
        let column = |name: &str| self.list.column_named(name).map_err(|cause| anyhow!(cause));
        let (mut map, mut defaults) = (Vec::new(), Vec::new());
        for pair in &self.map {
            let (theirs, ours) = pair.rsplit_once('=').context("--map takes THEIRS=OURS")?;
            let ours =
                (!ours.trim().is_empty()).then(|| column(ours)).transpose().context("--map")?;
            map.push((Theirs::Heading(theirs.into()), ours));
        }
        for pair in &self.set {
            let (name, value) = pair.split_once('=').context("--set takes COLUMN=VALUE")?;
            defaults.push((column(name).context("--set")?, value.into()));
        }
        let (order, encoding, worksheet) = (self.dates, self.encoding, self.sheet.clone());
        Ok(ReadOptions {
            order,
            encoding,
            worksheet,
            map,
            defaults,
            services: Vec::new(),
            is_root: true,
        })
    }
}

fn how_to_answer(file: &ImportFile, question: &Question<'_>) -> Vec<String> {
    match question {
        Question::Encoding(page) => vec![format!(
            "the file is not UTF-8, and does not show its encoding. As {name} it has {}. If that is right, add --encoding {name}. Otherwise name another, or save the file as UTF-8.",
            page.quoted_samples(),
            name = page.encoding.name()
        )],
        Question::Columns => {
            let line = file.header_line();
            let nameless = (!file.has(Column::Username)).then(|| format!(
                "line {line}: There is no username column. The first row must name the columns, among: {}. Or add --map THEIRS=username.",
                file.sheet.headings().join(", ")
            ));
            let doubts =
                file.columns.iter().filter_map(|it| Some((&it.heading, it.doubt.as_ref()?)));
            let doubts = doubts.take(MOST_LISTED).map(|(heading, doubt)| {
                let flag =
                    |ours: &str| format!("--map {}", text::quoted(&format!("{heading}={ours}")));
                let how = match doubt.likely {
                    Column::Active => {
                        format!("to import it ({} if a yes means switched off)", flag("inactive"))
                    }
                    Column::Inactive => {
                        format!("to import it ({} if a yes means switched on)", flag("active"))
                    }
                    _ => "to import it".into(),
                };
                format!(
                    "line {line}: {} Add {} {how}, or {} to ignore it.",
                    doubt.why,
                    flag(doubt.likely.name()),
                    flag("")
                )
            });
            nameless.into_iter().chain(doubts).collect()
        }
        Question::Dates(DateQuestion { line, cell, .. }) => vec![format!(
            "line {line}, paid_until: the file does not show whether the day or the month comes first in {}. Add --dates day-first or --dates month-first.",
            text::quoted(cell)
        )],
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
