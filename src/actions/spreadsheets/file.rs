//! A file to import, with what a first look at all of its rows shows.

use std::collections::BTreeMap;

use super::code_page::CodePage;
use super::columns::{Column, Sheet};
use super::file_column::FileColumn;
use super::mapping;
use super::options::{ReadOptions, ServiceChoice};
use super::source::{self, Source};
use super::values::{Entry, RowReader};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::domain::size::LONGEST_VALUE;
use crate::domain::spreadsheet::{DateOrder, Days, Row, Table, cell, words};
use crate::domain::text::quoted;
use crate::domain::{fold, size, text};

/// Rows are limited because every username is kept in memory to detect duplicates.
const MOST_ROWS: usize = 2_000_000;
/// Longer than any valid field but roles and notes. Ignored columns may have longer cells.
const LONGEST_CELL: usize = 1024;
/// How many columns, and how many service names, a preview lists.
pub const MOST_LISTED: usize = 200;

pub struct ImportFile {
    pub sheet: Sheet,
    pub name: String,
    pub row_count: usize,
    /// What was assumed or ignored while reading the file.
    pub warnings: Vec<String>,
    pub source: Source,
    pub columns: Vec<FileColumn>,
    /// The service names in the file, keyed by their folded form.
    pub services: BTreeMap<String, String>,
    pub(super) reader: RowReader,
    table: Table,
    open_date: Option<DateQuestion>,
}

/// What the user must answer before the file can be imported.
pub enum Question<'a> {
    Encoding(&'a CodePage),
    /// A column has a doubt, or none is the username.
    Columns,
    Dates(&'a DateQuestion),
}

/// An ambiguous date: nothing in the file shows whether it is day-first or month-first.
pub struct DateQuestion {
    pub line: usize,
    pub cell: String,
    pub days: Days,
}

/// How often something was met, and on which line first.
#[derive(Default)]
pub(super) struct Count {
    pub total: usize,
    pub first_line: usize,
}

impl Count {
    pub fn add(&mut self, line: usize) {
        self.first_line = if self.total == 0 { line } else { self.first_line.min(line) };
        self.total += 1;
    }

    /// Such as "2 rows, first on line 7".
    pub fn told(&self, noun: &str) -> Option<String> {
        (self.total > 0).then(|| {
            format!("{}, first on line {}", text::count(self.total, noun), self.first_line)
        })
    }
}

impl ImportFile {
    pub fn read(sheet: Sheet, name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        let (table, source) = source::read(sheet, bytes, options).on_field("")?;
        let columns = mapping::map(sheet, &table, options)
            .on_field(&format!("line {}", table.header_line))?;
        let mut file = Self {
            sheet,
            name: name.chars().filter(|c| !c.is_control()).take(200).collect(),
            row_count: 0,
            warnings: Vec::new(),
            reader: RowReader::new(sheet, &columns, source.epoch, options)?,
            source,
            columns,
            services: BTreeMap::new(),
            table,
            open_date: None,
        };
        file.check_sizes()?;
        file.describe_source();
        file.list_ignored_columns();
        file.survey();
        Ok(file)
    }

    /// While this is `Some`, the file must be read again with the answer among its options.
    pub fn question(&self) -> Option<Question<'_>> {
        if let Some(page) = self.source.code_page.as_ref().filter(|it| it.is_unsure) {
            Some(Question::Encoding(page))
        } else if !self.has(Column::Username) || self.columns.iter().any(|it| it.doubt.is_some()) {
            Some(Question::Columns)
        } else {
            self.open_date.as_ref().map(Question::Dates)
        }
    }

    pub fn has(&self, column: Column) -> bool {
        self.columns.iter().any(|it| it.fills.contains(&column))
    }

    pub fn header_line(&self) -> usize {
        self.table.header_line
    }

    /// The services that the user chose to create, each with its price and months.
    pub(super) fn new_services(&self) -> impl Iterator<Item = [&String; 3]> {
        self.services.iter().filter_map(|(key, name)| match self.reader.services.get(key)? {
            ServiceChoice::Create { price, months } => Some([name, price, months]),
            ServiceChoice::Use(_) => None,
        })
    }

    /// Counts the rows, and rejects oversized cells before anything is made of them.
    fn check_sizes(&mut self) -> Result<()> {
        let mut oversized = Problems::default();
        for Row { line, cells } in self.table.rows() {
            self.row_count += 1;
            if self.row_count > MOST_ROWS {
                return Err(Error::invalid("", "A file may have 2,000,000 rows at most."));
            }
            for (it, cell) in self.columns.iter().zip(cells.iter().flatten()) {
                for column in &it.fills {
                    let is_long = matches!(column, Column::Roles | Column::Notes);
                    let checked =
                        size::check(cell, if is_long { LONGEST_VALUE } else { LONGEST_CELL });
                    oversized.check(format_args!("line {line}, {}", column.name()), checked);
                }
            }
        }
        oversized.into_result()
    }

    fn describe_source(&mut self) {
        if let Some(line) = self.table.row_above_header() {
            let header = self.table.header_line;
            self.warnings.push(format!(
                "Line {header} is read as the header, so line {line} and all else above it is skipped."
            ));
        }
        let Source { code_page, worksheets, worksheet, .. } = &mut self.source;
        if worksheets.len() > 1 {
            let count = worksheets.len();
            self.warnings.push(format!(
                "The workbook has {count} sheets. Only {} is read.",
                quoted(worksheet)
            ));
        }
        let Some(page) = code_page else { return };
        let is_shown: Vec<bool> = self.columns.iter().map(|it| it.samples().is_some()).collect();
        let rows = self.table.rows().filter_map(|row| row.cells.ok());
        for cells in rows {
            cells.iter().zip(&is_shown).filter(|it| *it.1).for_each(|it| page.sample(it.0));
        }
        self.table.header.iter().for_each(|heading| page.sample(heading));
        let check = match page.samples.is_empty() {
            true => String::new(),
            false => format!(" If {} is wrong, choose another encoding.", page.quoted_samples()),
        };
        let name = page.encoding.name().replace("windows", "Windows");
        self.warnings.push(format!("The file is not UTF-8, so it is read as {name}.{check}"));
    }

    fn list_ignored_columns(&mut self) {
        let ignored = self.columns.iter().filter(|it| it.is_ignored() && it.doubt.is_none());
        let mut listed: Vec<String> = ignored.map(|it| quoted(&it.heading)).collect();
        if listed.len() > MOST_LISTED {
            let rest = listed.drain(MOST_LISTED..).count();
            listed.push(format!("and {rest} more"));
        }
        if !listed.is_empty() {
            self.warnings.push(format!("These columns are ignored: {}.", listed.join(", ")));
        }
    }

    /// Infers the date order from an unambiguous date, notes the services, and warns of doubtful values.
    fn survey(&mut self) {
        let position = |column| self.columns.iter().position(|it| it.fills.contains(&column));
        let (dates, services) = (position(Column::PaidUntil), position(Column::Service));
        let usernames = position(Column::Username);
        let [mut short_rows, mut nulls, mut thai_years] = <[Count; 3]>::default();
        let mut last_row = None;
        let (mut short_year, was_told) = (None, self.reader.order.is_some());
        for Row { line, cells } in self.table.rows() {
            let Ok(cells) = cells else { continue };
            if cells.len() < self.table.header.len() {
                short_rows.add(line);
            }
            for (it, cell) in self.columns.iter().zip(&cells) {
                if it.fills.iter().any(|&column| RowReader::stands_for_nothing(column, cell)) {
                    nulls.add(line);
                }
            }
            if let Some(cell) = services.and_then(|at| cells.get(at))
                && !cell.is_empty()
                && !cell::is_null(cell)
                && self.services.len() < MOST_LISTED
            {
                let name = cell::on_one_line(&cell::unguard(cell));
                self.services.entry(fold(&name)).or_insert(name);
            }
            if let Some(cell) = dates.and_then(|at| cells.get(at))
                && let Ok(days) = Days::parse(cell)
            {
                if days.may_be_buddhist_era() {
                    thai_years.add(line);
                }
                if let (None, Some(order)) = (self.reader.order, days.proves()) {
                    self.reader.order = Some(order);
                    let (order, cell) = (DateOrder::name(order), quoted(cell));
                    self.warnings
                        .push(format!("Dates are read {order}, as {cell} on line {line} is."));
                }
                let open = if days.has_short_year { &mut short_year } else { &mut self.open_date };
                if days.certain().is_none() && open.is_none() {
                    *open = Some(DateQuestion { line, cell: cell.clone(), days });
                }
            }
            last_row = Some((line, cells));
        }
        // Other cells cannot show which part is a two-digit year, so such a date stays ambiguous.
        let unsettled = self.open_date.take().filter(|_| self.reader.order.is_none());
        self.open_date = unsettled.or(short_year).filter(|_| !was_told);
        self.warnings.extend(short_rows.told("row").map(|rows| {
            format!("Cells are missing at the end of {rows}. Those fields stay as they are.")
        }));
        self.warnings.extend(nulls.told("cell").map(|cells| {
            format!("NULL, a date of zeros or the like is read as empty in {cells}.")
        }));
        self.warnings.extend(thai_years.told("date").map(|dates| {
            format!("The year is five centuries away in {dates}. If it is of the Thai calendar, subtract 543.")
        }));
        // An account may really have such a name, so this is no error.
        if let Some((line, cells)) = last_row
            && let Some(name) = usernames.and_then(|at| cells.get(at))
            && words::means_total(name)
        {
            let name = quoted(name);
            self.warnings.push(format!(
                "Line {line} is read as the account {name}. If it is a footer, remove it."
            ));
        }
    }

    /// Returns the rows, each with its line number.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, Result<Entry>)> {
        let rows = self.table.rows();
        rows.map(|row| (row.line, row.cells.on_field("").and_then(|it| self.reader.entry(&it))))
    }
}
