//! Reviews: someone looks at each grant in a scope, and keeps, ends or revokes it.

mod close;
mod decide;
mod lines;
mod start;

pub use self::close::close;
pub use self::decide::{Decision, decide};
pub use self::lines::{END, KEEP, Line, REVOKE, csv, digest, find, lines, list};
pub use self::start::{ReviewInput, start};
pub use crate::store::governance::reviews::{Item, Review};
