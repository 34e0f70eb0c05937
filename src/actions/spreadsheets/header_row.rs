//! Rates a row as the header. A row of data must not pass for it, or the rows above would be lost.

use super::columns::{Column, Sheet, heading_key};
use super::headings;
use super::options::{ReadOptions, Theirs};
use crate::domain::spreadsheet::Days;
use crate::domain::text;

/// A row with our own headings beats any guess.
pub fn likeness(sheet: Sheet, options: &ReadOptions, cells: &[String]) -> usize {
    let keys: Vec<String> = cells.iter().map(|heading| heading_key(heading)).collect();
    let is_mapped = |(theirs, _): &&(Theirs, _)| match theirs {
        Theirs::Heading(heading) => keys.contains(&heading_key(heading)),
        Theirs::Position(_) => false,
    };
    let own = match headings::position_named(&keys, Column::Username) {
        Some(_) => sheet.exact().filter_map(|it| headings::position_named(&keys, it)).count(),
        None => 0,
    };
    match options.map.iter().filter(is_mapped).count() * 100 + own {
        0 | 1 if cells.iter().take(98).any(|it| is_data(it)) => usize::from(is_no_title(cells)),
        1 if keys.iter().any(|it| it == "username") => 100,
        0 | 1 => likeness_of_guesses(cells),
        named => named * 100,
    }
}

fn is_data(cell: &str) -> bool {
    (1..=254).contains(&cell.len()) && (text::email(cell).is_ok() || Days::parse(cell).is_ok())
}

/// A title is one cell.
fn is_no_title(cells: &[String]) -> bool {
    cells.iter().filter(|it| !it.is_empty()).count() > 1
}

/// A status, which is also a value, does not count, and one guess is enough only if it is the
/// username.
fn likeness_of_guesses(cells: &[String]) -> usize {
    let guesses = cells.iter().take(98).filter_map(|it| headings::guess(&headings::bare_key(it)));
    let fields: Vec<Column> =
        guesses.map(|it| it.0.field()).filter(|&it| it != Column::Active).collect();
    match fields[..] {
        [Column::Username | Column::Email] | [_, _, ..] => fields.len() + 1,
        _ => usize::from(is_no_title(cells)),
    }
}
