//! Parses a file to import: its columns, its date order, and each row's values.

use chrono::NaiveDate;

use super::columns::{Column, Sheet, heading_key};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::domain::size::LONGEST_VALUE;
use crate::domain::spreadsheet::{DateOrder, Days, Row, Table, cell};
use crate::domain::text::quoted;
use crate::domain::{AccountType, Parsed, size, text, text_file};

pub const LARGEST_FILE: usize = 100 * 1024 * 1024;
/// Rows are limited because every username is kept in memory to detect duplicates.
const MOST_ROWS: usize = 2_000_000;

/// Longer than any valid field. Ignored columns may have longer cells.
const LONGEST_CELL: usize = 1024;

pub struct ImportFile {
    pub sheet: Sheet,
    pub name: String,
    pub row_count: usize,
    /// What was assumed or ignored while reading the file.
    pub warnings: Vec<String>,
    table: Table,
    /// The recognised columns, each with its index in a row.
    columns: Vec<(Column, usize)>,
    order: Option<DateOrder>,
    open_date: Option<DateQuestion>,
}

/// An ambiguous date: nothing in the file shows whether it is day-first or month-first.
pub struct DateQuestion {
    pub line: usize,
    pub cell: String,
    pub days: Days,
}

/// A row's values, normalised to the export's format. Fields to be left unchanged are omitted.
pub(super) struct Entry {
    pub username: String,
    pub values: Vec<(Column, String)>,
}

impl ImportFile {
    pub fn read(sheet: Sheet, name: &str, bytes: &[u8], order: Option<DateOrder>) -> Result<Self> {
        let mut warnings = Vec::new();
        let text = text_of(bytes, &mut warnings).on_field("")?;
        let likeness = |cells: &[String]| match match_columns(sheet, cells) {
            found if found.first().is_some_and(|it| it.0 == Column::Username) => found.len(),
            _ => 0,
        };
        let table = Table::find(text, likeness).ok_or_else(|| {
            Error::invalid("", "The file is empty, or its first row cannot be read.")
        })?;
        let columns = match_columns(sheet, &table.header);
        check_header(sheet, &table.header, &columns, &mut warnings)
            .on_field(&format!("line {}", table.header_line))?;
        let name = name.chars().filter(|c| !c.is_control()).take(200).collect();
        let mut file =
            Self { sheet, name, row_count: 0, warnings, table, columns, order, open_date: None };
        file.survey()?;
        Ok(file)
    }

    /// If this is `Some`, the file must be read again with an explicit date order before importing.
    pub fn date_question(&self) -> Option<&DateQuestion> {
        self.open_date.as_ref()
    }

    /// Counts the rows, rejects oversized cells, and infers the date order from an unambiguous
    /// date.
    fn survey(&mut self) -> Result<()> {
        let dates = self.columns.iter().find(|it| it.0 == Column::PaidUntil).map(|it| it.1);
        let (mut short_lines, mut short_year, was_told) = (Vec::new(), None, self.order.is_some());
        let mut oversized = Problems::default();
        for Row { line, cells } in self.table.rows() {
            self.row_count += 1;
            if self.row_count > MOST_ROWS {
                return Err(Error::invalid("", "A file may have 2,000,000 rows at most."));
            }
            let Ok(cells) = cells else { continue };
            for &(column, position) in &self.columns {
                let longest = if column == Column::Roles { LONGEST_VALUE } else { LONGEST_CELL };
                let checked = size::check(cells.get(position).map_or("", String::as_str), longest);
                oversized.check(format_args!("line {line}, {}", column.name()), checked);
            }
            if cells.len() < self.table.header.len() {
                short_lines.push(line);
            }
            let Some(cell) = dates.and_then(|at| cells.get(at)) else { continue };
            let Ok(days) = Days::parse(cell) else { continue };
            if let (None, Some(order)) = (self.order, days.proves()) {
                self.order = Some(order);
                let (order, cell) = (order.name(), quoted(cell));
                self.warnings.push(format!("Dates are read {order}, as {cell} on line {line} is."));
            }
            let open = if days.has_short_year { &mut short_year } else { &mut self.open_date };
            if days.certain().is_none() && open.is_none() {
                *open = Some(DateQuestion { line, cell: cell.clone(), days });
            }
        }
        oversized.into_result()?;
        // Other cells cannot show which part is a two-digit year, so such a date stays ambiguous.
        let unsettled = self.open_date.take().filter(|_| self.order.is_none());
        self.open_date = unsettled.or(short_year).filter(|_| !was_told);
        if let Some(first) = short_lines.first() {
            self.warnings.push(format!(
                "Cells are missing at the end of {}, first on line {first}. Those fields stay as they are.",
                text::count(short_lines.len(), "row")
            ));
        }
        Ok(())
    }

    /// Returns the rows, each with its line number.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, Result<Entry>)> {
        self.table
            .rows()
            .map(|row| (row.line, row.cells.on_field("").and_then(|it| self.entry(&it))))
    }

    fn entry(&self, cells: &[String]) -> Result<Entry> {
        let (mut problems, mut username, mut values) = (Problems::default(), String::new(), vec![]);
        for &(column, position) in &self.columns {
            let Some(cell) = cells.get(position) else { continue };
            match problems.check(column.name(), self.value(column, cell::unguard(cell))).flatten() {
                Some(name) if column == Column::Username => username = name,
                value => values.extend(value.map(|value| (column, value))),
            }
        }
        problems.into_result().map(|()| Entry { username, values })
    }

    fn value(&self, column: Column, text: String) -> Parsed<Option<String>> {
        Ok(Some(match column {
            // These fields cannot be blank, so an empty cell means "leave unchanged".
            Column::Type | Column::Roles | Column::Active if text.is_empty() => return Ok(None),
            Column::NetworkPassword if text.is_empty() => return Ok(None),
            Column::Reseller if text.is_empty() && self.sheet == Sheet::Subscribers => {
                return Ok(None);
            }
            Column::Type => AccountType::parse(&text.replace([' ', '-', '_'], ""))?.name().into(),
            Column::Active => cell::yes_or_no(&text)?.to_string(),
            Column::PaidUntil if !text.is_empty() => self.day(&text)?.to_string(),
            Column::Username | Column::Phone => cell::check_not_rounded(&text).map(|()| text)?,
            _ => text,
        }))
    }

    fn day(&self, cell: &str) -> Parsed<NaiveDate> {
        let (days, cell) = (Days::parse(cell)?, || quoted(cell));
        match self.order {
            Some(order) => days.in_order(order).ok_or_else(|| {
                format!("{} is not {}, as this file's dates are.", cell(), order.name())
            }),
            None => {
                days.certain().ok_or_else(|| format!("{} may be day-first or month-first.", cell()))
            }
        }
    }
}

fn text_of(bytes: &[u8], warnings: &mut Vec<String>) -> Parsed<String> {
    if bytes.len() > LARGEST_FILE {
        return Err("The file is larger than the limit of 100 MB. Split it.".into());
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("This is a workbook or an archive. Save the sheet as CSV UTF-8.".into());
    }
    let text = match text_file::decode_windows_1252(bytes) {
        Some(text) => {
            let sample = text.split([',', ';', '\t', '\n']).find(|cell| !cell.is_ascii());
            warnings.push(format!(
                "The file is not UTF-8, so it is read as Windows-1252. If {} is wrong, save it as CSV UTF-8.",
                quoted(sample.unwrap_or_default())
            ));
            text
        }
        None => text_file::decode(bytes)?,
    };
    match text.contains('\0') {
        true => Err("The file holds NUL bytes, so it is not CSV. Save it as CSV UTF-8.".into()),
        false => Ok(text),
    }
}

/// Finds each column's index. The result is in the sheet's order, so the username comes first.
fn match_columns(sheet: Sheet, header: &[String]) -> Vec<(Column, usize)> {
    let keys: Vec<String> = header.iter().map(|heading| heading_key(heading)).collect();
    let find = |column: Column| {
        let own = heading_key(column.name());
        let mut names = [own.as_str()].into_iter().chain(column.other_names().iter().copied());
        Some((column, names.find_map(|name| keys.iter().position(|key| key == name))?))
    };
    sheet.importable().filter_map(find).collect()
}

/// Rejects a heading that looks like a typo, because ignoring it would drop a whole column.
fn check_header(
    sheet: Sheet,
    header: &[String],
    found: &[(Column, usize)],
    warnings: &mut Vec<String>,
) -> Parsed<()> {
    let is_found = |column: Column| found.iter().any(|it| it.0 == column);
    let others = header.iter().enumerate().filter(|(at, _)| found.iter().all(|it| it.1 != *at));
    let mut ignored = Vec::new();
    for (_, heading) in others.filter(|(_, heading)| !heading.is_empty()) {
        let key = heading_key(heading);
        for column in sheet.importable() {
            match strsim::osa_distance(&key, &heading_key(column.name())) {
                0 => return Err(format!("The column {} is there twice.", column.name())),
                1 if !is_found(column) => {
                    return Err(text::unknown("column", heading, [column.name()]));
                }
                _ => {}
            }
        }
        ignored.push(quoted(heading));
    }
    if !is_found(Column::Username) {
        return Err(format!(
            "There is no username column. The first row must name the columns, among: {}.",
            sheet.importable_headings().join(", ")
        ));
    }
    if !ignored.is_empty() {
        warnings.push(format!(
            "These columns are ignored: {}.",
            text::some_of(&ignored, ignored.len())
        ));
    }
    Ok(())
}
