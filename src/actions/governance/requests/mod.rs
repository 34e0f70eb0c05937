//! Staff ask for a permission or a role for a time, and someone of higher rank decides.

mod ask;
mod decide;
mod granting;
mod queries;

pub use self::ask::{MOST_HOURS, RequestInput, create, may_ask_for};
pub use self::decide::{approve, check_may_decide, reject, withdraw};
pub use self::queries::{InForce, find, impact, list};
pub use crate::store::governance::requests::{OPEN, Request, STATES};
