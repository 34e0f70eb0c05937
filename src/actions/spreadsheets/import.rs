//! Feeds a file's rows to the same checks as the forms, a batch at a time, in one transaction.

use foldhash::HashMap;

use super::{ImportFile, Report, Sheet, columns::Column, file::Entry, roles, uploads};
use crate::{
    access::Judge,
    actions::{
        Actor, Change, Error, OnField, Panel, Result,
        accounts::{AccountInput, Batch},
        audit::{Action, Values, values},
        oversight::Gains,
    },
    domain::{AccountType, fold, text},
    store::accounts::Record,
};

const ROWS_AT_ONCE: usize = 2000;
/// Most indexes of accounts end in the name, and take rows far faster in that order.
const ROWS_SORTED_AT_ONCE: usize = 25 * ROWS_AT_ONCE;
/// Everyone else's changes wait for an import, and for its preview.
const MOST_ROWS_OF_TIED_STAFF: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode<'a> {
    Preview,
    Apply,
    /// Uses the upload up. It is `Stale` unless its effects are those that were previewed.
    Confirm {
        upload: &'a str,
        digest: &'a str,
    },
}

/// All or nothing. `progress` is told the number of rows done after each batch but the last.
pub fn import(
    panel: &Panel,
    actor: &Actor,
    file: &ImportFile,
    mode: Mode<'_>,
    progress: impl FnMut(usize),
) -> Result<Report> {
    if actor.account.reseller.is_some() && file.row_count > MOST_ROWS_OF_TIED_STAFF {
        return Err(Error::invalid("", "A reseller's file may have 100,000 rows. Split this one."));
    }
    let (mut report, mut rows_passed) = (Report::default(), false);
    report.warn(file.warnings.clone());
    let work = |change: &mut Change<'_>| {
        if let Mode::Confirm { upload, .. } = mode {
            uploads::use_up(change, upload)?;
        }
        let (gains, lines) = (Gains::beyond(&change.actor), HashMap::default());
        Run { change, file, mode, gains, lines, report: &mut report }.all_rows(progress)?;
        rows_passed = report.faults.is_empty();
        if !rows_passed || matches!(mode, Mode::Confirm { digest, .. } if digest != report.digest())
        {
            return Err(Error::Stale);
        }
        note_import(change, file, &report);
        Ok(())
    };
    match panel.attempt(actor, |_| mode != Mode::Preview, work) {
        Ok(_) => {}
        Err(Error::Stale) if !report.faults.is_empty() => audit_refusals(panel, actor, &report),
        // Such as the last root gone, which no one row is to blame for.
        Err(broken @ Error::Conflict(_)) if rows_passed => report.add_fault(None, broken)?,
        Err(error) => return Err(error),
    }
    Ok(report)
}

/// Each account has an entry of its own; this one says where they came from.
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

struct Run<'a, 'tx> {
    change: &'a mut Change<'tx>,
    file: &'a ImportFile,
    mode: Mode<'a>,
    gains: Gains,
    /// Where each folded name was first seen.
    lines: HashMap<String, usize>,
    report: &'a mut Report,
}

impl Run<'_, '_> {
    fn all_rows(mut self, mut progress: impl FnMut(usize)) -> Result<()> {
        let (mut entries, mut done) = (self.file.entries().peekable(), 0);
        while entries.peek().is_some() && !self.report.is_cut_short() {
            let mut stretch: Vec<_> = entries.by_ref().take(ROWS_SORTED_AT_ONCE).collect();
            if stretch.len() > ROWS_AT_ONCE {
                stretch.sort_by_cached_key(|(_, it)| it.as_ref().ok().map(|it| fold(&it.username)));
            }
            // Once for the stretch, since a look-up waits for the rows that are being written.
            let mut batch = Batch::of(self.change, &names(&stretch))?;
            let mut stretch = stretch.into_iter();
            while stretch.len() > 0 {
                if done > 0 {
                    progress(done);
                }
                self.rows(&mut batch, stretch.by_ref().take(ROWS_AT_ONCE).collect())?;
                done += ROWS_AT_ONCE;
            }
        }
        Ok(())
    }

    fn will_be_rolled_back(&self) -> bool {
        self.mode == Mode::Preview || !self.report.faults.is_empty()
    }

    fn rows(&mut self, batch: &mut Batch, mut entries: Vec<(usize, Result<Entry>)>) -> Result<()> {
        entries.retain(|&(line, _)| self.report.has_room_for(line));
        if self.will_be_rolled_back() {
            batch.only_rehearse();
        }
        let scope = self.file.sheet.scope(&self.change.actor);
        let mut stored = batch.stored(&mut self.change.tx, scope, &names(&entries))?;
        if self.file.sheet == Sheet::Subscribers {
            stored.retain(|_, record| record.profile.is_subscriber());
        }
        for (line, entry) in entries {
            if self.report.has_room_for(line)
                && let Err(error) = entry.and_then(|it| self.row(batch, &stored, line, it))
            {
                self.report.add_fault(Some(line), error)?;
            }
        }
        self.report.warn(self.change.warnings.drain(..));
        batch.store(self.change)?;
        if self.will_be_rolled_back() {
            self.change.notes.clear();
            return Ok(());
        }
        self.change.settle()
    }

    fn row(
        &mut self,
        batch: &mut Batch,
        stored: &HashMap<String, Record>,
        line: usize,
        entry: Entry,
    ) -> Result<()> {
        let key = fold(&entry.username);
        let (before, is_nameless) = (stored.get(&key), key.is_empty());
        let first = *self.lines.entry(key).or_insert(line);
        if first != line && !is_nameless {
            let name = text::quoted(&entry.username);
            return Err(Error::invalid("username", format!("{name} is on line {first} too.")));
        }
        let noted = self.change.notes.len();
        let after = match before {
            None => Some(batch.create(self.change, &self.input(entry, true)?)?),
            Some(before) if self.is_as_exported(before, &entry)? => None,
            Some(before) => {
                self.require_own_scope(before)?;
                batch.update(self.change, before, &self.input(entry, false)?)?
            }
        };
        let Some(after) = after.map(Record::into_account) else {
            self.report.unchanged += 1;
            return Ok(());
        };
        // The change would refuse this by itself, but could not name the line.
        let (actor, before) = (&self.change.actor, before.map(Record::account));
        let judge = |account| Judge::new(&actor.rules, account, actor.now);
        self.gains.refuse(before.as_ref().map(judge), judge(&after), None)?;
        self.report.add_step(line, &after.name, before.is_none(), &self.change.notes[noted..]);
        Ok(())
    }

    fn is_as_exported(&mut self, record: &Record, entry: &Entry) -> Result<bool> {
        for (column, value) in &entry.values {
            if column.of(record, &mut self.change.tx, &mut self.change.known)? != *value {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `view_all` widens what is exported, and not what may be changed.
    fn require_own_scope(&self, record: &Record) -> Result<()> {
        let (actor, it) = (&self.change.actor, &record.profile);
        match actor.scope().holds(&actor.rules, it.place()) {
            true => Ok(()),
            false => Err(Error::refused(format!("{} is outside your scope.", it.username))),
        }
    }

    /// The name finds an account, and never renames it.
    fn input(&self, entry: Entry, is_new: bool) -> Result<AccountInput> {
        let is_tied = self.change.actor.account.reseller.is_some();
        let mut input = AccountInput {
            username: is_new.then_some(entry.username),
            kind: (self.file.sheet == Sheet::Subscribers)
                .then(|| AccountType::Subscriber.to_string()),
            ..AccountInput::default()
        };
        for (column, value) in entry.values {
            match column {
                Column::Username => {}
                Column::FullName => input.full_name = Some(value),
                Column::Email => input.email = Some(value),
                Column::Phone => input.phone = Some(value),
                Column::Type => input.kind = Some(value),
                // For tied staff an empty cell means their own, as it did when the row was new.
                Column::Reseller if value.is_empty() && is_tied => {}
                Column::Reseller => input.reseller = Some(value),
                Column::Roles => input.roles = Some(roles::parse(&value).on_field("roles")?),
                Column::Service => input.service = Some(value),
                Column::PaidUntil => input.paid_until = Some(value),
                Column::Active => input.active = Some(value == "true"),
            }
        }
        Ok(input)
    }
}
