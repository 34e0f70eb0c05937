//! The report of an import or preview: its changes, warnings and errors.

use sha2::{Digest, Sha256};

use crate::access::Account;
use crate::actions::change::notes::{Note, Values};
use crate::actions::error::{Error, Problem, Problems, Result};
use crate::domain::{AccountId, secret};

/// How many additions, and how many changes, are listed. The rest are only counted.
const STEPS_LISTED: usize = 100;
const WARNINGS_LISTED: usize = 20;

#[derive(Default)]
pub struct Report {
    pub adds: Steps,
    pub changes: Steps,
    pub unchanged: usize,
    /// If there are any, nothing was saved.
    pub faults: Vec<Fault>,
    pub warnings: Vec<String>,
    /// The lowest and highest id of the accounts that were added.
    pub added_ids: Option<(AccountId, AccountId)>,
    effects: Sha256,
}

#[derive(Default)]
pub struct Steps {
    pub count: usize,
    pub first: Vec<Step>,
}

pub struct Step {
    pub line: usize,
    pub name: String,
    pub old: Values,
    pub new: Values,
}

pub struct Fault {
    /// `None` for an error that concerns the whole file.
    pub line: Option<usize>,
    pub problem: Problem,
    pub is_refusal: bool,
}

impl Report {
    /// Checking stops after this many errors: name suggestions are costly, and nobody reads
    /// thousands.
    pub const MOST_FAULTS: usize = Problems::MOST;

    pub fn is_cut_short(&self) -> bool {
        self.faults.len() >= Self::MOST_FAULTS
    }

    /// Whether a fault on this line would be among those listed.
    pub(super) fn has_room_for(&self, line: usize) -> bool {
        !self.is_cut_short() || self.faults.last().is_some_and(|last| Some(line) < last.line)
    }

    pub fn summary(&self) -> String {
        format!("{} to add, {} to change", self.adds.count, self.changes.count)
    }

    /// A hash of the import's effects, equal for two runs that make exactly the same changes.
    pub fn digest(&self) -> String {
        secret::digest(self.effects.clone().finalize())
    }

    /// `notes` are the row's entries for the audit trail.
    pub(super) fn add_step(
        &mut self,
        line: usize,
        account: &Account,
        is_new: bool,
        notes: &[Note],
    ) {
        let name = account.name.as_str();
        if is_new {
            self.added_ids = Some((self.added_ids.map_or(account.id, |it| it.0), account.id));
        }
        for note in notes {
            let effect = (line, note.action.name(), name, &note.old, &note.new);
            self.effects.update(serde_json::to_vec(&effect).unwrap_or_default());
        }
        let steps = if is_new { &mut self.adds } else { &mut self.changes };
        steps.count += 1;
        // Rows are not processed in line order, so insert at the sorted position.
        let at = steps.first.partition_point(|step| step.line < line);
        if at < STEPS_LISTED {
            let all = |side: fn(&Note) -> &Values| notes.iter().flat_map(side).map(owned).collect();
            let (old, new) = (all(|note| &note.old), all(|note| &note.new));
            steps.first.insert(at, Step { line, name: name.into(), old, new });
            steps.first.truncate(STEPS_LISTED);
        }
    }

    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.extend(warnings);
        if self.warnings.len() > WARNINGS_LISTED {
            self.warnings.truncate(WARNINGS_LISTED);
            self.warnings.push("There are more warnings than these.".into());
        }
    }

    /// Records an error that the file caused. Any other error is returned to the caller.
    pub(super) fn add_fault(&mut self, line: Option<usize>, error: Error) -> Result<()> {
        let is_refusal = matches!(error, Error::Refused(_));
        let problems = match error {
            Error::Invalid(problems) => problems,
            Error::Conflict(problem) => vec![problem],
            Error::Refused(it) => vec![Problem { field: String::new(), message: it.message }],
            other => return Err(other),
        };
        self.faults.extend(problems.into_iter().map(|mut problem| {
            // `roles[1].source` is in the column `roles`.
            problem.field.truncate(problem.field.find('[').unwrap_or(problem.field.len()));
            Fault { line, problem, is_refusal }
        }));
        self.faults.sort_by_key(|fault| fault.line);
        self.faults.truncate(Self::MOST_FAULTS);
        Ok(())
    }
}

fn owned((field, value): (&String, &String)) -> (String, String) {
    (field.clone(), value.clone())
}

impl Steps {
    pub fn unlisted(&self) -> usize {
        self.count - self.first.len()
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let joint = if self.problem.field.is_empty() { ':' } else { ',' };
        match self.line {
            Some(line) => write!(formatter, "line {line}{joint} {}", self.problem),
            None => self.problem.fmt(formatter),
        }
    }
}
