//! Lenient parsing of CSV files saved by spreadsheets: finding the table, and reading its cells.

pub mod cell;
mod dates;
mod table;
#[cfg(test)]
mod tests;
pub mod words;

pub use self::dates::{DateOrder, Days};
pub use self::table::{Row, Table};
