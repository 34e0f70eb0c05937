//! Rules and accounts in memory, and how they stay as fresh as the database.

mod entries;
mod lookup;
mod memory;
pub mod rules;

pub use self::entries::{Bearer, Frame};
pub use self::lookup::Lookup;
pub use self::memory::Memory;
