//! Reads a row's cells into the values that an export would have.

use chrono::NaiveDate;
use foldhash::HashMap;

use super::columns::{Column, Sheet};
use super::file_column::FileColumn;
use super::options::{ReadOptions, ServiceChoice};
use super::workbook::Epoch;
use crate::actions::accounts::imported_hash;
use crate::actions::error::{Problems, Result};
use crate::domain::spreadsheet::{DateOrder, Days, cell, words};
use crate::domain::text::quoted;
use crate::domain::{AccountType, Parsed, fold};

/// A row's values, by field. Fields to be left unchanged are omitted.
pub(super) struct Entry {
    pub username: String,
    pub values: Vec<(Column, String)>,
    pub password_hash: Option<String>,
}

struct Mapped {
    column: Column,
    position: usize,
    clears_if_empty: bool,
}

pub(super) struct RowReader {
    /// In the sheet's order, so that a first name comes before a last name.
    mapped: Vec<Mapped>,
    epoch: Option<Epoch>,
    pub order: Option<DateOrder>,
    pub defaults: Vec<(Column, String)>,
    /// Keyed by the folded name in the file.
    pub services: HashMap<String, ServiceChoice>,
}

impl RowReader {
    pub fn new(
        sheet: Sheet,
        columns: &[FileColumn],
        epoch: Option<Epoch>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut mapped = Vec::new();
        for column in sheet.importable() {
            for (position, it) in
                columns.iter().enumerate().filter(|it| it.1.fills.contains(&column))
            {
                let clears_if_empty = it.is_named(column) && sheet.clears_if_empty(column);
                mapped.push(Mapped { column, position, clears_if_empty });
            }
        }
        let services = options.services.iter().map(|(name, it)| (fold(name), it.clone())).collect();
        let mut reader =
            Self { mapped, epoch, order: options.order, defaults: Vec::new(), services };
        let mut problems = Problems::default();
        for (column, typed) in options.defaults.iter().filter(|it| !it.1.trim().is_empty()) {
            let value = match column {
                Column::Username | Column::NetworkPassword | Column::PasswordHash => {
                    Err("Each account needs its own, so there can be no default.".into())
                }
                _ => reader.value(*column, typed.trim().into()),
            };
            let value = problems.check(format_args!("default for {}", column.name()), value);
            reader.defaults.retain(|it| it.0 != column.field());
            reader.defaults.extend(value.map(|value| (column.field(), value)));
        }
        problems.into_result().map(|()| reader)
    }

    pub fn stands_for_nothing(column: Column, cell: &str) -> bool {
        (column != Column::Username && cell::is_null(cell))
            || (column == Column::PaidUntil && cell::is_no_date(cell))
    }

    pub fn entry(&self, cells: &[String]) -> Result<Entry> {
        let mut entry = Entry { username: String::new(), values: Vec::new(), password_hash: None };
        let mut problems = Problems::default();
        for &Mapped { column, position, clears_if_empty } in &self.mapped {
            let Some(cell) = cells.get(position) else { continue };
            // No export has a secret, so none has been guarded.
            let text = if column.is_secret() { cell.clone() } else { cell::unguard(cell) };
            let is_null = Self::stands_for_nothing(column, &text);
            if text.is_empty() || is_null {
                // A customer may really be called NULL, so only a date is cleared by it.
                if clears_if_empty && (!is_null || column == Column::PaidUntil) {
                    entry.add(column, String::new());
                }
            } else if let Some(value) = problems.check(column.name(), self.value(column, text)) {
                entry.add(column, value);
            }
        }
        problems.into_result().map(|()| entry)
    }

    fn value(&self, column: Column, text: String) -> Parsed<String> {
        if !column.is_secret() {
            cell::check_no_error(&text)?;
        }
        Ok(match column {
            // A workbook's rows all have the header's width, so a footer is known only by its words.
            Column::Username if fold(&text).starts_with("total:") => {
                return Err(format!("{} looks like a footer. Remove it.", quoted(&text)));
            }
            Column::Type => AccountType::parse(&text.replace([' ', '-', '_'], ""))?.name().into(),
            Column::Active | Column::Inactive => {
                words::is_active(&text, column == Column::Active)?.to_string()
            }
            Column::PaidUntil => self.day(&text)?.to_string(),
            Column::Username | Column::Phone => cell::check_not_rounded(&text).map(|()| text)?,
            Column::FullName | Column::FirstName | Column::LastName | Column::Reseller => {
                cell::on_one_line(&text)
            }
            Column::Service => {
                let name = cell::on_one_line(&text);
                match self.services.get(&fold(&name)) {
                    Some(ServiceChoice::Use(other)) => other.clone(),
                    _ => name,
                }
            }
            Column::PasswordHash => imported_hash::to_store(&text)?,
            _ => text,
        })
    }

    fn day(&self, cell: &str) -> Parsed<NaiveDate> {
        let of_serial = self.epoch.and_then(|epoch| epoch.day_of_serial(cell));
        let (days, cell) = (Days::parse(of_serial.as_deref().unwrap_or(cell))?, || quoted(cell));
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

impl Entry {
    fn add(&mut self, column: Column, value: String) {
        let field = column.field();
        match (field, self.values.iter_mut().find(|it| it.0 == field)) {
            (Column::Username, _) => self.username = value,
            (Column::PasswordHash, _) => {
                self.password_hash = Some(value).filter(|it| !it.is_empty())
            }
            (_, Some((_, start))) if start.is_empty() => *start = value,
            (_, Some(_)) if value.is_empty() => {}
            (_, Some((_, start))) => start.extend([field.joint().unwrap_or(" "), &value]),
            (_, None) => self.values.push((field, value)),
        }
    }

    pub fn fill_in(&mut self, defaults: &[(Column, String)]) {
        for (field, default) in defaults {
            if self.values.iter().all(|(other, value)| other != field || value.is_empty()) {
                self.add(*field, default.clone());
            }
        }
    }
}
