//! A column of a file to import, with a few of its values.

use super::columns::{Column, heading_key};
use super::headings;
use crate::domain::spreadsheet::{Table, cell};

const SAMPLES: usize = 3;
const LONGEST_SAMPLE: usize = 60;

pub struct FileColumn {
    pub heading: String,
    /// Empty if it is ignored. An email address may fill two.
    pub fills: Vec<Column>,
    /// Why the user must choose, if this column is still open.
    pub doubt: Option<Doubt>,
    pub(super) samples: Vec<String>,
    pub(super) key: String,
    pub(super) bare_key: String,
    pub(super) is_chosen: bool,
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

    /// The columns that it fills by a guess, and not by its own heading or the user's choice.
    pub fn guessed(&self) -> impl Iterator<Item = Column> {
        self.fills.iter().copied().filter(|&it| !self.is_chosen && !self.is_named(it))
    }

    pub(super) fn is_free(&self) -> bool {
        !self.is_chosen && self.fills.is_empty()
    }
}

pub(super) fn sampled(table: &Table) -> Vec<FileColumn> {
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
