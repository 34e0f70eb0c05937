//! Accounts in from CSV, and lists out to it.

mod columns;
mod export;
mod file;
mod import;
mod report;
mod roles;
pub mod uploads;

pub use self::{
    columns::Sheet,
    export::{Export, Selection, example},
    file::{DateQuestion, ImportFile, LARGEST_FILE},
    import::{Mode, import},
    report::{Report, Step},
};
pub use super::import_limiter::{Room, Seat};
