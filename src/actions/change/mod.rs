//! The transaction and its pre-commit checks. It imports none of the feature modules that use it.

pub(super) mod commit;
pub mod escalation;
pub mod hash_chain;
pub mod impersonator;
pub mod invariants;
pub mod known;
pub mod notes;
pub mod ownership;
mod permit;
pub(super) mod refusals;
mod summary;
pub(super) mod transaction;
mod warnings;

pub use self::permit::Permit;
pub use self::transaction::Change;
