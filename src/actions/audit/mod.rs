//! Reads and verifies the audit trail. `change` writes it.

pub use self::queries::{Entry, Filter, find, list, page};
pub use self::verify::{Verdict, verify};
pub use super::change::notes::{Action, Note, Values, stored_values};

mod queries;
mod verify;
