//! Imports accounts from CSV and workbooks, and exports lists to CSV.

pub mod code_page;
mod columns;
mod doubts;
mod export;
mod file;
mod file_column;
mod header_row;
mod headings;
mod import;
pub mod invitations;
mod mapping;
mod options;
mod report;
mod roles;
mod rows;
mod source;
pub mod uploads;
mod values;
mod workbook;
mod workbook_size;

pub use self::columns::{Column, Sheet};
pub(super) use self::export::review;
pub use self::export::{Export, Selection, example, statement};
pub use self::file::{DateQuestion, ImportFile, MOST_LISTED, Question};
pub use self::file_column::FileColumn;
pub use self::import::{Mode, import};
pub use self::options::{ReadOptions, ServiceChoice, Theirs};
pub use self::report::{Report, Step};
pub use self::source::LARGEST_FILE;
pub use super::import_limiter::{ImportLimiter, Slot};
