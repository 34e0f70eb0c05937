//! Decides which of our columns each column of a file fills: by the user's choice, by its heading,
//! or by a guess.

use super::columns::{Column, Sheet, heading_key};
use super::doubts;
use super::file_column::{FileColumn, sampled};
use super::headings::{self, position_named};
use super::options::{ReadOptions, Theirs};
use crate::domain::spreadsheet::{Table, words};
use crate::domain::{Parsed, text};

/// What a MikroTik's list of secrets has under "service".
const PROTOCOLS: [&str; 7] = ["any", "async", "l2tp", "ovpn", "pppoe", "pptp", "sstp"];

pub(super) fn map(sheet: Sheet, table: &Table, options: &ReadOptions) -> Parsed<Vec<FileColumn>> {
    let mut mapping = Mapping { sheet, columns: sampled(table) };
    mapping.follow(options)?;
    mapping.ignore_protocols();
    mapping.match_own_headings();
    mapping.guess(options);
    mapping.guess_username();
    mapping.join_halves_of_name();
    mapping.keep_mapped_email(options);
    doubts::raise(sheet, &mut mapping.columns);
    Ok(mapping.columns)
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

    fn has_heading(&self, bare_key: &str) -> bool {
        self.columns.iter().any(|it| it.bare_key == bare_key)
    }

    fn ignore_protocols(&mut self) {
        let has_profile = self.has_heading("profile");
        for it in self.columns.iter_mut().filter(|it| has_profile && it.key == "service") {
            let is_protocol = |sample: &String| PROTOCOLS.contains(&sample.as_str());
            it.is_chosen |= !it.samples.is_empty() && it.samples.iter().all(is_protocol);
        }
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
            "state" | "estado" | "stato" => (it.samples.iter())
                .all(|it| words::is_active(it, true).is_ok())
                .then_some((Column::Active, usize::MAX)),
            // Outside a directory, it is a serial number.
            "sn" if !self.has_heading("givenname") => None,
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
        let is_email = |it: &FileColumn| it.fills == [Column::Email];
        let has_addresses = self.columns.iter().any(|it| is_email(it) && !it.samples.is_empty());
        let prefers_name = !has_addresses || self.has_heading("profile");
        let chosen = match self.one_word_name().filter(|_| prefers_name) {
            Some(at) => Some((at, vec![Column::Username])),
            None => (self.columns.iter().position(|it| !it.is_chosen && is_email(it)))
                .map(|at| (at, vec![Column::Username, Column::Email])),
        };
        if let Some((at, fills)) = chosen {
            self.columns[at].fills = fills;
        }
    }

    /// The column "name", if its values are single words.
    fn one_word_name(&self) -> Option<usize> {
        self.columns.iter().position(|it| {
            !it.is_chosen && it.key == "name" && !it.samples.iter().any(|it| it.contains(' '))
        })
    }

    /// Beside "Surname" or "Vorname", a "name" of one word is the other half.
    fn join_halves_of_name(&mut self) {
        let half_of = |(at, it): (usize, &FileColumn)| {
            let column = headings::guess(&it.bare_key).filter(|_| it.bare_key != "sn")?.0;
            let is_half = matches!(column, Column::FirstName | Column::LastName);
            (is_half && it.is_free() && !it.samples.is_empty()).then_some((at, column))
        };
        let halves: Vec<(usize, Column)> =
            self.columns.iter().enumerate().filter_map(half_of).collect();
        if let (&[(at, half)], Some(name)) = (&halves[..], self.one_word_name())
            && self.columns[name].fills == [Column::FullName]
        {
            let is_first = half == Column::FirstName;
            self.columns[at].fills = vec![half];
            self.columns[name].fills =
                vec![if is_first { Column::LastName } else { Column::FirstName }];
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
}
