//! Decides which of our columns each column of a file fills: by the user's choice, by its heading,
//! or by a guess.

use super::columns::{Column, Sheet, heading_key};
use super::headings;
use super::options::{ReadOptions, Theirs};
use crate::domain::spreadsheet::{Table, cell, words};
use crate::domain::text::quoted;
use crate::domain::{Parsed, text};

const SAMPLES: usize = 3;
const LONGEST_SAMPLE: usize = 60;

/// A column of the file.
pub struct FileColumn {
    pub heading: String,
    /// Empty if it is ignored. An email address may fill two.
    pub fills: Vec<Column>,
    /// Why the user must choose, if this column is still open.
    pub doubt: Option<Doubt>,
    samples: Vec<String>,
    key: String,
    bare_key: String,
    is_chosen: bool,
}

pub struct Doubt {
    pub why: String,
    pub likely: Column,
}

impl FileColumn {
    /// Its first few values. `None` if they may be passwords.
    pub fn samples(&self) -> Option<&[String]> {
        let is_hash = |it: &String| it.matches('$').count() >= 2;
        let is_secret = self.fills.iter().any(|it| it.is_secret())
            || headings::looks_secret(&self.heading)
            || self.samples.iter().any(is_hash);
        (!is_secret).then_some(&self.samples)
    }

    pub fn is_ignored(&self) -> bool {
        self.fills.is_empty() && !(self.heading.is_empty() && self.samples.is_empty())
    }

    /// Whether its heading is ours for `column`. Only then does an empty cell clear a field.
    pub(super) fn is_named(&self, column: Column) -> bool {
        self.key == heading_key(column.name()) || headings::aliases(column).contains(&&*self.key)
    }

    fn is_free(&self) -> bool {
        !self.is_chosen && self.fills.is_empty()
    }
}

/// Rates a row as the header. One with our own headings beats any guess.
pub(super) fn likeness(sheet: Sheet, options: &ReadOptions, cells: &[String]) -> usize {
    let keys: Vec<String> = cells.iter().map(|heading| heading_key(heading)).collect();
    let is_mapped = |(theirs, _): &&(Theirs, _)| matches!(theirs, Theirs::Heading(it) if keys.contains(&heading_key(it)));
    let own = match position_named(&keys, Column::Username) {
        Some(_) => sheet.exact().filter_map(|it| position_named(&keys, it)).count(),
        None => 0,
    };
    match options.map.iter().filter(is_mapped).count() * 100 + own {
        0 => likeness_of_guesses(cells),
        named => named * 100,
    }
}

/// A row of data must not pass for the header, or the rows above it would be lost. So a status,
/// which is also a value, does not count, and one guess is enough only if it is the username.
fn likeness_of_guesses(cells: &[String]) -> usize {
    let guesses = cells.iter().take(98).filter_map(|it| headings::guess(&headings::bare_key(it)));
    let fields: Vec<Column> =
        guesses.map(|it| it.0.field()).filter(|&it| it != Column::Active).collect();
    match fields[..] {
        [Column::Username | Column::Email] | [_, _, ..] => fields.len() + 1,
        // This passes over a title, which is one cell.
        _ => usize::from(cells.iter().filter(|it| !it.is_empty()).count() > 1),
    }
}

fn position_named(keys: &[String], column: Column) -> Option<usize> {
    let own = heading_key(column.name());
    let mut names = [own.as_str()].into_iter().chain(headings::aliases(column).iter().copied());
    names.find_map(|name| keys.iter().position(|key| key == name))
}

pub(super) fn map(sheet: Sheet, table: &Table, options: &ReadOptions) -> Parsed<Vec<FileColumn>> {
    let mut mapping = Mapping { sheet, columns: sampled(table) };
    mapping.follow(options)?;
    mapping.match_own_headings();
    mapping.guess(options);
    mapping.guess_username();
    mapping.keep_mapped_email(options);
    mapping.raise_doubts();
    Ok(mapping.columns)
}

fn sampled(table: &Table) -> Vec<FileColumn> {
    let column = |heading: &String| FileColumn {
        heading: heading.chars().take(140).collect(),
        fills: Vec::new(),
        doubt: None,
        samples: Vec::new(),
        key: heading_key(heading),
        bare_key: headings::bare_key(heading),
        is_chosen: false,
    };
    let mut columns: Vec<FileColumn> = table.header.iter().map(column).collect();
    for cells in table.rows().filter_map(|row| row.cells.ok()) {
        for (FileColumn { samples, .. }, cell) in columns.iter_mut().zip(cells) {
            if samples.len() < SAMPLES && !cell.is_empty() && !cell::is_null(&cell) {
                let sample: String = cell.chars().take(LONGEST_SAMPLE).collect();
                samples.extend((!samples.contains(&sample)).then_some(sample));
            }
        }
    }
    columns
}

struct Mapping {
    sheet: Sheet,
    columns: Vec<FileColumn>,
}

impl Mapping {
    fn has(&self, column: Column) -> bool {
        self.columns.iter().any(|it| it.fills.contains(&column))
    }

    fn has_field(&self, field: Column) -> bool {
        self.columns.iter().flat_map(|it| &it.fills).any(|it| it.field() == field)
    }

    fn follow(&mut self, options: &ReadOptions) -> Parsed<()> {
        for (theirs, ours) in &options.map {
            for at in self.positions(theirs)? {
                let column = &mut self.columns[at];
                column.is_chosen = true;
                column.fills.extend(ours.filter(|it| !column.fills.contains(it)));
            }
        }
        Ok(())
    }

    fn positions(&self, theirs: &Theirs) -> Parsed<Vec<usize>> {
        let those = |fits: &dyn Fn(&FileColumn) -> bool| -> Vec<usize> {
            (0..self.columns.len()).filter(|&at| fits(&self.columns[at])).collect()
        };
        let heading = match theirs {
            Theirs::Position(at) => return Ok(Vec::from_iter(self.columns.get(*at).map(|_| *at))),
            Theirs::Heading(heading) => heading.trim(),
        };
        let key = heading_key(heading);
        let found = [those(&|it| it.heading == heading), those(&|it| it.key == key)];
        found.into_iter().find(|it| !it.is_empty()).ok_or_else(|| {
            text::unknown("column in the file", heading, self.columns.iter().map(|it| &it.heading))
        })
    }

    fn match_own_headings(&mut self) {
        let key = |it: &FileColumn| if it.is_chosen { String::new() } else { it.key.clone() };
        let keys: Vec<String> = self.columns.iter().map(key).collect();
        for column in self.sheet.exact() {
            if let Some(at) = position_named(&keys, column).filter(|_| !self.has_field(column)) {
                self.columns[at].fills.push(column);
            }
        }
    }

    fn guess(&mut self, options: &ReadOptions) {
        let guess_of = |it: &FileColumn| match it.bare_key.as_str() {
            // A state is more often a part of the address, so its values must show what it is.
            "state" if it.samples.iter().all(|it| words::status(it).is_some()) => {
                Some((Column::Active, usize::MAX))
            }
            key => headings::guess(key),
        };
        let filled = self.columns.iter().enumerate().filter(|(_, it)| !it.samples.is_empty());
        let mut guesses: Vec<_> = filled.filter_map(|(at, it)| Some((guess_of(it)?, at))).collect();
        guesses.sort_by_key(|&((_, place), _)| place);
        for ((column, _), at) in guesses {
            let is_taken = match column {
                Column::FirstName | Column::LastName => {
                    self.has(column) || self.has(Column::FullName)
                }
                Column::PasswordHash if !options.is_root => true,
                _ => self.has_field(column.field()),
            };
            if !is_taken
                && self.columns[at].is_free()
                && self.sheet.importable().any(|it| it == column)
            {
                self.columns[at].fills.push(column);
            }
        }
    }

    /// A router's list of secrets calls the username "name". Elsewhere the email address serves.
    fn guess_username(&mut self) {
        if self.has(Column::Username) {
            return;
        }
        let has_email = self.has(Column::Email);
        let mut open = self.columns.iter_mut().filter(|it| !it.is_chosen);
        if has_email {
            if let Some(email) = open.find(|it| it.fills == [Column::Email]) {
                email.fills.insert(0, Column::Username);
            }
        } else if let Some(name) = open.find(|it| it.key == "name")
            && !name.samples.iter().any(|sample| sample.contains(' '))
        {
            name.fills = vec![Column::Username];
        }
    }

    /// After `--map mail=username`, the addresses are still the only ones that the file has.
    fn keep_mapped_email(&mut self, options: &ReadOptions) {
        let is_by_heading = options.map.iter().any(|it| matches!(it.0, Theirs::Heading(_)));
        let is_email = |it: &&mut FileColumn| {
            it.fills == [Column::Username]
                && headings::guess(&it.bare_key).is_some_and(|it| it.0 == Column::Email)
        };
        if is_by_heading
            && !self.has(Column::Email)
            && let Some(it) = self.columns.iter_mut().find(is_email)
        {
            it.fills.push(Column::Email);
        }
    }

    fn raise_doubts(&mut self) {
        let filled: Vec<Column> =
            self.sheet.importable().filter(|&it| self.has_field(it.field())).collect();
        let unchosen = self.columns.iter().filter(|it| !it.is_chosen);
        let by_heading: Vec<Column> = unchosen.flat_map(|it| it.fills.clone()).collect();
        let (sheet, mut seen) = (self.sheet, Vec::new());
        for it in &mut self.columns {
            it.doubt = match it.fills.iter().find(|column| seen.contains(&column.field())) {
                Some(&column) => Some(twice(column)),
                None if it.is_free() => doubt_about(it, sheet, &filled, &by_heading),
                None => None,
            };
            seen.extend(it.fills.iter().map(|it| it.field()).filter(|it| it.joint().is_none()));
        }
    }
}

fn twice(column: Column) -> Doubt {
    Doubt { why: format!("The column {} is there twice.", column.field().name()), likely: column }
}

/// Ignoring a mistyped heading, a status, an expiry or a plan would lose what the user meant.
fn doubt_about(
    it: &FileColumn,
    sheet: Sheet,
    filled: &[Column],
    by_heading: &[Column],
) -> Option<Doubt> {
    for column in sheet.exact() {
        match strsim::osa_distance(&it.key, &heading_key(column.name())) {
            0 if by_heading.contains(&column) => return Some(twice(column)),
            1 if !filled.contains(&column) && headings::guess(&it.bare_key).is_none() => {
                let why = text::unknown("column", &it.heading, [column.name()]);
                return Some(Doubt { why, likely: column });
            }
            _ => {}
        }
    }
    let by_values =
        || it.samples.iter().all(|it| words::status(it).is_some()).then_some(Column::Active);
    let likely = headings::resembles(&it.bare_key).or_else(by_values)?;
    let is_open = sheet.importable().any(|it| it == likely) && !filled.contains(&likely);
    let what = match likely {
        Column::Active => "a status",
        Column::PaidUntil => "an expiry",
        _ => "a plan",
    };
    let why = format!("The column {} looks like {what}.", quoted(&it.heading));
    (is_open && it.samples().is_some_and(|it| !it.is_empty())).then_some(Doubt { why, likely })
}
