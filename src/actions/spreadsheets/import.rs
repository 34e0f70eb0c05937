//! Imports a file's rows in batches, in one transaction, with the same checks as the forms.

use std::time::{Duration, Instant};

use super::columns::Sheet;
use super::file::ImportFile;
use super::report::Report;
use super::rows::Rows;
use super::uploads;
use super::values::Entry;
use crate::access::Actor;
use crate::actions::accounts::Batch;
use crate::actions::billing::services::{self, ServiceInput};
use crate::actions::change::Change;
use crate::actions::change::escalation::Gains;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::{Error, Result};
use crate::actions::import_limiter::Budget;
use crate::actions::panel::Panel;
use crate::domain::fold;

const ROWS_AT_ONCE: usize = 2000;
/// Rows are sorted by username, because most account indexes end in it and fill far faster in
/// order.
const ROWS_SORTED_AT_ONCE: usize = 25 * ROWS_AT_ONCE;
/// Limits a reseller's staff, because an import or its preview blocks all other writes.
const MOST_ROWS_OF_TIED_STAFF: usize = 100_000;

const LONGEST_IMPORT_OF_A_TENANT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode<'a> {
    Preview,
    Apply,
    /// Consumes the upload. Fails with `Stale` if the effects differ from those previewed.
    Confirm {
        upload: &'a str,
        digest: &'a str,
    },
}

/// Imports all rows or none. `progress` gets the number of rows done after each batch but the last.
pub fn import(
    panel: &Panel,
    actor: &Actor,
    file: &ImportFile,
    mode: Mode<'_>,
    progress: impl FnMut(usize),
) -> Result<Report> {
    if file.question().is_some() {
        return Err(Error::invalid(
            "",
            "A question about this file is still open. Preview it again.",
        ));
    }
    if actor.account.reseller.is_some() && file.row_count > MOST_ROWS_OF_TIED_STAFF {
        return Err(Error::invalid("", "A reseller's file may have 100,000 rows. Split this one."));
    }
    let budget = if mode == Mode::Preview { Budget::Previews } else { Budget::Imports };
    let tenants = actor.position().tenants(&actor.rules);
    panel.imports.check_budget(&tenants, budget, Instant::now())?;
    let deadline = actor.is_confined().then(|| Instant::now() + LONGEST_IMPORT_OF_A_TENANT);
    let mut run = Run {
        file,
        mode,
        deadline,
        rows: Rows::of(file),
        report: Report::default(),
        lock_time: Duration::ZERO,
        has_stopped: false,
    };
    run.report.warn(file.warnings.clone());
    let outcome = match mode {
        Mode::Preview if actor.is_confined() => run.preview_in_turns(panel, actor),
        _ => run.in_one_change(panel, actor, |run, change| run.whole_file(change, progress)),
    };
    panel.imports.charge(&tenants, budget, run.lock_time, Instant::now());
    audit_refusals(panel, actor, &run.report);
    run.report.warn(run.rows.warnings());
    outcome.map(|()| run.report)
}

/// Audits the import as a whole. Each account also gets its own entry.
fn note_import(change: &mut Change<'_>, file: &ImportFile, report: &Report) {
    if report.adds.count + report.changes.count > 0 {
        let new = values([
            ("list", file.sheet.name().into()),
            ("file", file.name.clone()),
            ("added", report.adds.count.to_string()),
            ("changed", report.changes.count.to_string()),
        ]);
        change.note(Action::Import, change.own_target(), Values::new(), new);
    }
}

fn audit_refusals(panel: &Panel, actor: &Actor, report: &Report) {
    let refused = report.faults.iter().filter(|fault| fault.is_refusal);
    let refused: Vec<String> = refused.map(ToString::to_string).collect();
    if !refused.is_empty() {
        panel.audit_refusal(actor, &refused.join(" "));
    }
}

fn names(entries: &[(usize, Result<Entry>)]) -> Vec<&str> {
    let readable = entries.iter().filter_map(|(_, entry)| entry.as_ref().ok());
    readable.map(|entry| entry.username.as_str()).collect()
}

/// Rows with their line numbers.
type Entries = Vec<(usize, Result<Entry>)>;

fn sorted_stretches(file: &ImportFile) -> impl Iterator<Item = Entries> {
    let mut entries = file.entries();
    std::iter::from_fn(move || {
        let mut stretch: Entries = entries.by_ref().take(ROWS_SORTED_AT_ONCE).collect();
        if stretch.len() > ROWS_AT_ONCE {
            stretch.sort_by_cached_key(|(_, it)| it.as_ref().ok().map(|it| fold(&it.username)));
        }
        (!stretch.is_empty()).then_some(stretch)
    })
}

fn batches(stretch: Entries) -> impl Iterator<Item = Entries> {
    let mut entries = stretch.into_iter();
    std::iter::from_fn(move || {
        Some(entries.by_ref().take(ROWS_AT_ONCE).collect::<Entries>()).filter(|it| !it.is_empty())
    })
}

struct Run<'a> {
    file: &'a ImportFile,
    mode: Mode<'a>,
    deadline: Option<Instant>,
    rows: Rows<'a>,
    report: Report,
    lock_time: Duration,
    has_stopped: bool,
}

impl Run<'_> {
    /// Commits `work`, unless this is a preview or a row has a fault.
    fn in_one_change(
        &mut self,
        panel: &Panel,
        actor: &Actor,
        work: impl FnOnce(&mut Self, &mut Change<'_>) -> Result<()>,
    ) -> Result<()> {
        let (mode, mut began, mut rows_passed) = (self.mode, None, false);
        if actor.is_confined() {
            panel.database.let_other_writers_go_first();
        }
        let tried = panel.attempt(
            actor,
            |_| mode != Mode::Preview,
            |change| {
                began = Some(Instant::now());
                if self.create_services(change)? {
                    work(self, change)?;
                }
                rows_passed = self.report.faults.is_empty();
                if rows_passed { Ok(()) } else { Err(Error::Stale) }
            },
        );
        self.lock_time += began.map(|it| it.elapsed()).unwrap_or_default();
        match tried {
            Ok(tried) => self.report.warn(tried.warnings),
            Err(Error::Stale) if !self.report.faults.is_empty() => {}
            // A conflict that no single row caused, such as removing the last root.
            Err(broken @ Error::Conflict(_)) if rows_passed => {
                self.report.add_fault(None, broken)?
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Returns false if one cannot be created, since each of its rows would then fail too.
    fn create_services(&mut self, change: &mut Change<'_>) -> Result<bool> {
        for new in self.file.new_services() {
            let [name, price, months] = new.map(|it| Some(it.clone()));
            let input = ServiceInput { name, price, months, ..ServiceInput::default() };
            if let Err(error) = services::create(change, &input) {
                self.report
                    .add_fault(None, error.map_fields(|field| format!("{field} of {}", new[0])))?;
                self.has_stopped = true;
            }
        }
        Ok(!self.has_stopped)
    }

    /// Previews a tenant's file. Nothing is saved, so the write lock is released after each batch.
    fn preview_in_turns(&mut self, panel: &Panel, actor: &Actor) -> Result<()> {
        for stretch in sorted_stretches(self.file) {
            for entries in batches(stretch) {
                self.in_one_change(panel, actor, |run, change| {
                    let mut batch = Batch::of(change, &names(&entries))?;
                    run.batch(change, &mut batch, entries)
                })?;
                if self.has_stopped {
                    return Ok(());
                }
            }
            if self.report.is_cut_short() {
                break;
            }
        }
        Ok(())
    }

    fn whole_file(
        &mut self,
        change: &mut Change<'_>,
        mut progress: impl FnMut(usize),
    ) -> Result<()> {
        if let Mode::Confirm { upload, .. } = self.mode {
            uploads::use_up(change, upload)?;
        }
        let mut done = 0;
        for stretch in sorted_stretches(self.file) {
            // Look the names up once per stretch, because a lookup waits for pending writes.
            let mut batch = Batch::of(change, &names(&stretch))?;
            for entries in batches(stretch) {
                if done > 0 {
                    progress(done);
                }
                self.batch(change, &mut batch, entries)?;
                done += ROWS_AT_ONCE;
            }
            if self.report.is_cut_short() {
                break;
            }
        }
        if matches!(self.mode, Mode::Confirm { digest, .. } if digest != self.report.digest()) {
            return Err(Error::Stale);
        }
        note_import(change, self.file, &self.report);
        Ok(())
    }

    fn will_be_rolled_back(&self) -> bool {
        self.mode == Mode::Preview || !self.report.faults.is_empty()
    }

    fn batch(
        &mut self,
        change: &mut Change<'_>,
        batch: &mut Batch,
        mut entries: Entries,
    ) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Error::invalid(
                "",
                "This file takes over a minute, in which others must wait. Split it.",
            ));
        }
        let mut gains = Gains::beyond(&change.actor);
        entries.retain(|&(line, _)| self.report.has_room_for(line));
        if self.will_be_rolled_back() {
            batch.only_rehearse();
        }
        let scope = self.file.sheet.scope(&change.actor);
        let mut stored = batch.stored(&mut change.tx, scope, &names(&entries))?;
        if self.file.sheet == Sheet::Subscribers {
            stored.retain(|_, record| record.profile.is_subscriber());
        }
        for (line, entry) in entries {
            if !self.report.has_room_for(line) {
                continue;
            }
            let noted = change.notes.len();
            match entry.and_then(|it| self.rows.apply(change, &mut gains, batch, &stored, line, it))
            {
                Ok(Some((account, is_new))) => {
                    self.report.add_step(line, &account, is_new, &change.notes[noted..])
                }
                Ok(None) => self.report.unchanged += 1,
                Err(error) => self.report.add_fault(Some(line), error)?,
            }
        }
        self.report.warn(change.warnings.drain(..));
        batch.store(change)?;
        if self.will_be_rolled_back() {
            change.notes.clear();
            return Ok(());
        }
        change.settle()
    }
}
