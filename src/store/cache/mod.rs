//! The in-memory caches of rules and accounts, and how they are kept in step with the database.

mod entries;
mod lookup;
mod memory;
pub mod rules;

pub use self::entries::{Bearer, Frame, Line};
pub use self::lookup::Lookup;
pub use self::memory::Memory;
