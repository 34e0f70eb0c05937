//! Accounts in from CSV, and lists out to it.

mod columns;
mod export;
mod file;
mod import;
mod report;
mod roles;
mod room;
pub mod uploads;

pub use self::{
    columns::Sheet,
    export::{Export, Selection, example},
    file::{DateQuestion, ImportFile, LARGEST_FILE},
    import::{Mode, import},
    report::{Report, Step},
    room::{Room, Seat},
};
