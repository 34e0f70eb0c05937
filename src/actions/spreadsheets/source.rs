//! Finds the table in a file's bytes, whether they are a workbook or text in some encoding.

use super::code_page::{self, CodePage};
use super::columns::Sheet;
use super::header_row;
use super::options::ReadOptions;
use super::workbook::{Epoch, Workbook};
use crate::domain::spreadsheet::Table;
use crate::domain::{Parsed, fold, text};

pub const LARGEST_FILE: usize = 100 * 1024 * 1024;
/// How much of each sheet is searched for a header, to choose among the sheets.
const START_OF_A_SHEET: usize = 32 * 1024;

/// What kind of file the table came from.
#[derive(Default)]
pub struct Source {
    pub code_page: Option<CodePage>,
    /// A workbook's sheets, and the one that was read.
    pub worksheets: Vec<String>,
    pub worksheet: String,
    pub(super) epoch: Option<Epoch>,
}

pub(super) fn read(sheet: Sheet, bytes: &[u8], options: &ReadOptions) -> Parsed<(Table, Source)> {
    if bytes.len() > LARGEST_FILE {
        return Err("The file is larger than the limit of 100 MB. Split it.".into());
    }
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("This is an old .xls workbook, or one with a password. Save the sheet as CSV UTF-8, or as .xlsx.".into());
    }
    let likeness = |cells: &[String]| header_row::likeness(sheet, options, cells);
    let (text, source) = if bytes.starts_with(b"PK\x03\x04") {
        of_workbook(bytes, options.worksheet.as_deref(), likeness)?
    } else if options.worksheet.is_some() {
        return Err("This file is not a workbook, so it has no sheets.".into());
    } else {
        let (text, code_page) = code_page::decode(bytes, options.encoding)?;
        (text, Source { code_page, ..Source::default() })
    };
    if text.contains('\0') {
        return Err("The file holds NUL bytes, so it is not CSV. Save it as CSV UTF-8.".into());
    }
    let table = Table::find(text, source.epoch.map(|_| b','), likeness);
    Ok((table.ok_or("The file is empty, or its first row cannot be read.")?, source))
}

fn of_workbook(
    bytes: &[u8],
    chosen: Option<&str>,
    likeness: impl Fn(&[String]) -> usize + Copy,
) -> Parsed<(String, Source)> {
    let mut workbook = Workbook::open(bytes)?;
    let worksheets = workbook.sheets();
    let mut has_header = |name: &&String| {
        let start = workbook.csv(name, START_OF_A_SHEET).unwrap_or_default().replace('\0', "");
        Table::find(start, Some(b','), likeness).is_some_and(|it| likeness(&it.header) > 1)
    };
    let worksheet = match chosen {
        Some(name) => worksheets
            .iter()
            .find(|it| fold(it) == fold(name))
            .ok_or_else(|| text::unknown("sheet", name, &worksheets))?,
        None => worksheets
            .iter()
            .find(&mut has_header)
            .or(worksheets.first())
            .ok_or("The workbook has no sheet.")?,
    }
    .clone();
    let text = workbook.csv(&worksheet, LARGEST_FILE)?;
    if text.len() > LARGEST_FILE {
        return Err("The sheet has more than the limit of 100 MB of text. Split it.".into());
    }
    Ok((text, Source { code_page: None, worksheets, worksheet, epoch: Some(workbook.epoch()) }))
}
