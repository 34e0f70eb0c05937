//! Reads a sheet of an `.xlsx` workbook as CSV text, in which each line is the row of that number.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType, Reader, SheetType, SheetVisible, Xlsx};

use super::workbook_size::{self, unreadable};
use crate::domain::Parsed;
use crate::domain::spreadsheet::cell;

const MOST_SHEETS: usize = 50;
/// Excel's own limits.
const MOST_ROWS: u32 = 1_048_576;
const MOST_COLUMNS: u32 = 16_384;

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

/// The day from which a workbook counts its dates.
#[derive(Clone, Copy)]
pub struct Epoch {
    is_1904: bool,
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Parsed<Self> {
        workbook_size::check(bytes)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(unreadable)
    }

    /// The visible sheets come first.
    pub fn sheets(&self) -> Vec<String> {
        let all = self.0.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let mut all: Vec<_> = all.filter(|it| it.name.len() <= 200).take(MOST_SHEETS).collect();
        all.sort_by_key(|it| it.visible != SheetVisible::Visible);
        all.into_iter().map(|it| it.name.clone()).collect()
    }

    pub fn epoch(&self) -> Epoch {
        Epoch { is_1904: self.0.has_1904_epoch() }
    }

    /// Reads the sheet until its text has more than `enough` bytes.
    pub fn csv(&mut self, sheet: &str, enough: usize) -> Parsed<String> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(unreadable)?;
        let mut csv = Csv::default();
        while csv.text.len() <= enough
            && let Some(cell) = cells.next_cell().map_err(unreadable)?
        {
            csv.add(cell.get_position(), &shown(cell.get_value()))?;
        }
        csv.end_row();
        Ok(csv.text)
    }
}

#[derive(Default)]
struct Csv {
    text: String,
    row: u32,
    /// How many cells the current row has so far, and the most that any row has had.
    filled: u32,
    width: u32,
}

impl Csv {
    fn add(&mut self, (row, column): (u32, u32), value: &str) -> Parsed<()> {
        if value.is_empty() {
            return Ok(());
        }
        if (row, column) < (self.row, self.filled) || row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(unreadable("a cell is out of place"));
        }
        if row > self.row {
            self.end_row();
            self.text.extend((self.row..row).map(|_| '\n'));
            (self.row, self.filled) = (row, 0);
        }
        self.pad_to(column + 1);
        self.text.extend(["\"", &cell::on_one_line(value).replace('"', "\"\""), "\""]);
        Ok(())
    }

    fn pad_to(&mut self, cells: u32) {
        self.text.extend((self.filled.max(1)..cells).map(|_| ','));
        self.filled = cells;
    }

    /// A workbook leaves out empty cells, where a short line of CSV would mean missing ones.
    fn end_row(&mut self) {
        self.width = self.width.max(self.filled);
        self.pad_to(self.width);
    }
}

fn shown(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        // A spreadsheet keeps 15 digits, so a longer number is written as the rounded one that it is.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(time) if time.is_datetime() && (0.0..3e6).contains(&time.as_f64()) => {
            day(time)
        }
        DataRef::DateTime(time) => time.as_f64().to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn day(time: &ExcelDateTime) -> String {
    let (year, month, day, ..) = time.to_ymd_hms_milli();
    if time.as_f64() == 0.0 {
        "0000-00-00".into()
    } else {
        format!("{year:04}-{month:02}-{day:02}")
    }
}

impl Epoch {
    /// The date that a number such as 47908 stands for, in a cell that is not formatted as one.
    pub fn day_of_serial(self, cell: &str) -> Option<String> {
        let serial = cell.parse().ok().filter(|it| (10_000.0..100_000.0).contains(it))?;
        Some(day(&ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, self.is_1904)))
    }
}
