//! CSV as people really save it: the table in a file, and the values in its cells.

pub mod cell;
mod dates;
mod table;
#[cfg(test)]
mod tests;

pub use self::dates::{DateOrder, Days};
pub use self::table::{Row, Table};
