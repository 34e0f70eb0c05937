//! Imports accounts from CSV, and exports lists to CSV.

mod columns;
mod export;
mod file;
mod import;
mod report;
mod roles;
pub mod uploads;

pub use self::columns::Sheet;
pub use self::export::{Export, Selection, example, statement};
pub use self::file::{DateQuestion, ImportFile, LARGEST_FILE};
pub use self::import::{Mode, import};
pub use self::report::{Report, Step};
pub use super::import_limiter::{ImportLimiter, Slot};
