//! The user's choices about how to read a file.

use encoding_rs::Encoding;

use super::columns::Column;
use crate::domain::spreadsheet::DateOrder;

#[derive(Clone, Default)]
pub struct ReadOptions {
    pub order: Option<DateOrder>,
    pub encoding: Option<&'static Encoding>,
    pub worksheet: Option<String>,
    /// Columns of the file with the column that each fills, or `None` to ignore it.
    pub map: Vec<(Theirs, Option<Column>)>,
    /// Values for new accounts whose rows have none.
    pub defaults: Vec<(Column, String)>,
    /// What to do about each of these service names in the file.
    pub services: Vec<(String, ServiceChoice)>,
    /// Only root may import password hashes, so for others that column is not guessed.
    pub is_root: bool,
}

/// A column of the file.
#[derive(Clone)]
pub enum Theirs {
    Heading(String),
    Position(usize),
}

#[derive(Clone, PartialEq)]
pub enum ServiceChoice {
    /// Use this service instead. An empty name means no service.
    Use(String),
    Create {
        price: String,
        months: String,
    },
}
