//! Detects a CSV file's header and separator, and yields each row with its line number.

use std::io::Read;

use crate::domain::Parsed;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many rows are searched for the header.
const TITLE_ROWS: usize = 50;
const LONGEST_ROW: u64 = 1024 * 1024;
/// A sentinel appended to the text. If it ends up inside a cell, a quotation mark was never closed.
const END: &str = "\n\0";

pub struct Table {
    text: String,
    separator: u8,
    pub header: Vec<String>,
    pub header_line: usize,
}

pub struct Row {
    pub line: usize,
    /// The trimmed cells, never more than the header has.
    pub cells: Parsed<Vec<String>>,
}

impl Table {
    /// The header is the first row with the highest `likeness` score, or the first row if all score
    /// zero. `text` must contain no NUL and use LF line endings.
    pub fn find(
        text: String,
        known_separator: Option<u8>,
        likeness: impl Fn(&[String]) -> usize,
    ) -> Option<Self> {
        let declared = declared_separator(&text).filter(|_| known_separator.is_none());
        let known = known_separator.or(declared);
        let candidates = known.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
        let rated = candidates.iter().flat_map(|&separator| {
            let rows = rows_of(&text, separator).skip(declared.iter().len()).take(TITLE_ROWS);
            rows.filter_map(move |row| Some((separator, row.line, row.cells.ok()?)))
        });
        let (separator, header_line, mut header) = rated.min_by_key(|(_, line, cells)| {
            (usize::MAX - likeness(cells), *line, usize::MAX - cells.len())
        })?;
        header.truncate(filled(&header));
        Some(Self { text: without_padded_quotes(text, separator), separator, header, header_line })
    }

    /// The first line above the header that is as wide as it, and so may be no title.
    pub fn row_above_header(&self) -> Option<usize> {
        let mut above =
            rows_of(&self.text, self.separator).take_while(|row| row.line < self.header_line);
        let is_wide = |cells: &Vec<String>| filled(cells) >= self.header.len().max(2);
        above.find(|row| row.cells.as_ref().is_ok_and(is_wide)).map(|row| row.line)
    }

    /// The rows below the header, except empty ones and repeats of the header.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let width = self.header.len();
        let below = rows_of(&self.text, self.separator).filter(|row| row.line > self.header_line);
        let fitted = below.map(move |Row { line, cells }| {
            let cells = cells.and_then(|mut cells| match filled(&cells) {
                // Keeps a footer such as "Total: 12" from being imported as a name.
                _ if cells.len() == 1 && width > 1 => Err(format!(
                    "This line is one cell, and the header {width}. Remove it if it is no row."
                )),
                count if count > width => Err(format!(
                    "This row has {count} cells, and the header {width}. \
                     Put a cell that holds the separator in quotation marks."
                )),
                _ => {
                    cells.truncate(width);
                    Ok(cells)
                }
            });
            Row { line, cells }
        });
        fitted.filter(move |row| width == 1 || row.cells.as_ref() != Ok(&self.header))
    }
}

/// The number of cells, not counting empty ones at the end.
fn filled(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// Removes spaces before an opening quotation mark. In `a, "b, c"` the space would otherwise make
/// the quotation marks part of the cell.
fn without_padded_quotes(text: String, separator: u8) -> String {
    let (mut kept, mut is_inside) = (String::new(), false);
    let (mut copied, mut closed_at) = (0, None);
    for (at, _) in text.match_indices('"') {
        let before = text[..at].trim_end_matches(' ');
        if is_inside {
            (is_inside, closed_at) = (false, Some(at));
        } else if closed_at.is_some_and(|closed| closed + 1 == at) {
            is_inside = true;
        } else if before.is_empty() || before.ends_with([char::from(separator), '\n']) {
            is_inside = true;
            if before.len() < at {
                kept.push_str(&text[copied..before.len()]);
                copied = at;
            }
        }
    }
    if copied == 0 { text } else { kept + &text[copied..] }
}

/// Reads the separator from a first line such as Excel's `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    let first = text.lines().next()?.trim_matches(['"', ' ']).as_bytes();
    let (name, rest) = first.split_at_checked(4)?;
    rest.first().copied().filter(|it| name.eq_ignore_ascii_case(b"sep=") && it.is_ascii())
}

/// Yields the non-empty rows, and stops after the first that cannot be read.
fn rows_of(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let source = text.as_bytes().chain(END.as_bytes()).take(0);
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(source);
    let (mut record, mut is_over) = (csv::StringRecord::new(), false);
    let all = std::iter::from_fn(move || {
        if is_over {
            return None;
        }
        // The reader's position is before any blank lines that it will skip, so count those too.
        let start = reader.position();
        let rest = text.as_bytes().get(start.byte() as usize..).unwrap_or_default();
        let blank = rest.iter().take_while(|&&byte| byte == b'\n').count();
        let line = start.line() as usize + blank;
        reader.get_mut().set_limit(LONGEST_ROW + blank as u64);
        let is_read = reader.read_record(&mut record).unwrap_or(false);
        let is_too_long = !is_read || reader.get_ref().limit() == 0;
        is_over = is_too_long || record.as_slice().ends_with('\0');
        let cells = match is_over {
            true if is_too_long => {
                Err("This row is longer than 1 MB. Is a quotation mark left open?")
            }
            true if record.as_slice() == "\0" => return None,
            true => Err("A quotation mark is never closed. The file may be incomplete."),
            false => Ok(record.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<_>>()),
        };
        Some(Row { line, cells: cells.map_err(String::from) })
    });
    all.filter(|row| !row.cells.as_ref().is_ok_and(|cells| filled(cells) == 0))
}
