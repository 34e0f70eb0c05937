//! Escapes cells so that spreadsheets treat them as text, and undoes what they do to values.

use crate::domain::Parsed;
use crate::domain::text::quoted;

/// Spreadsheets display and save a number with more digits than this as 4.4771E+11.
const LONGEST_PLAIN_NUMBER: usize = 11;

/// Puts an apostrophe before text that a spreadsheet would run as a formula or mangle as a number.
/// Text after a semicolon, tab or line break is guarded too, since a spreadsheet may split there.
pub fn guard(text: &str) -> String {
    each_piece(text, |piece, is_whole| match needs_guard(piece, is_whole) {
        true => ["'", piece],
        false => ["", piece],
    })
}

/// The exact inverse of `guard`. It also reads `="007"`, which other software uses to keep digits.
pub fn unguard(cell: &str) -> String {
    let wrapped = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    if let Some(text) = wrapped.filter(|text| !text.contains('"')) {
        return text.into();
    }
    each_piece(cell, |piece, is_whole| {
        ["", piece.strip_prefix('\'').filter(|it| needs_guard(it, is_whole)).unwrap_or(piece)]
    })
}

fn each_piece<'a>(text: &'a str, rewrite: impl Fn(&'a str, bool) -> [&'a str; 2]) -> String {
    let pieces = text.split_inclusive([';', '\t', '\n', '\r']);
    pieces.flat_map(|piece| rewrite(piece, piece.len() == text.len())).collect()
}

/// Skips leading apostrophes, so that text which already has one gets another and round-trips.
fn needs_guard(piece: &str, is_whole: bool) -> bool {
    let start = piece.trim_start_matches(|c: char| c == '\'' || c == '"' || c.is_whitespace());
    let is_fragile_number = || {
        start.bytes().all(|byte| byte.is_ascii_digit())
            && (start.len() > LONGEST_PLAIN_NUMBER || (start.len() > 1 && start.starts_with('0')))
    };
    start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || (is_whole && is_fragile_number())
}

/// Rejects a value such as 4.4771E+11, whose last digits a spreadsheet has rounded away.
pub fn check_not_rounded(cell: &str) -> Parsed<()> {
    let is_number = |part: &str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
    };
    match cell.split_once("E+").or_else(|| cell.split_once("e+")) {
        Some((digits, power)) if is_number(digits) && is_number(power) => Err(format!(
            "A spreadsheet has rounded this to {}. Format the column as text, and enter it again.",
            quoted(cell)
        )),
        _ => Ok(()),
    }
}

/// Rejects what a spreadsheet shows for a formula that has failed.
pub fn check_no_error(cell: &str) -> Parsed<()> {
    match ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"].contains(&cell) {
        true => Err(format!("{} is a formula's error. Correct or clear the cell.", quoted(cell))),
        false => Ok(()),
    }
}

/// How databases write a missing value in their exports.
pub fn is_null(cell: &str) -> bool {
    ["NULL", "null", "\\N"].contains(&cell)
}

/// MySQL's date that is not set, or what people type for none.
pub fn is_no_date(cell: &str) -> bool {
    let zeros = cell.bytes().filter(|&byte| byte == b'0').count();
    (zeros >= 8 && cell.bytes().all(|byte| b"0-/.: T".contains(&byte)))
        || ["-", "N/A", "n/a"].contains(&cell)
}

/// Turns each run of tabs and line breaks into one space.
pub fn on_one_line(cell: &str) -> String {
    let pieces = cell.split(['\t', '\n', '\r', '\u{B}', '\u{2028}']).map(str::trim);
    pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ")
}
