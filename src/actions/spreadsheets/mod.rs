//! Accounts in from CSV, and lists out to it.

mod columns;
mod export;
mod file;
mod import;
mod report;
mod roles;
mod room;
pub mod uploads;

pub use columns::Sheet;
pub use export::{Export, Selection, example};
pub use file::{DateQuestion, ImportFile, LARGEST_FILE};
pub use import::{Mode, import};
pub use report::{Report, Step};
pub use room::{Room, Seat};
