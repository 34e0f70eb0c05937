//! Plain types that are valid once parsed.

mod account_type;
mod colour;
mod ids;
mod ip_list;
mod moment;
mod money;
mod name;
pub mod notifications;
pub mod password;
mod period;
mod search;
pub mod secret;
pub mod settings;
pub mod size;
pub mod spreadsheet;
#[cfg(test)]
pub mod tests;
pub mod text;
pub mod text_file;
pub mod totp;

pub use account_type::AccountType;
pub use colour::Colour;
pub use ids::*;
pub use ip_list::IpList;
pub use moment::{Moment, parse_date};
pub use money::{Currency, Money};
pub use name::{fold, parse_name, reserved};
pub use notifications::Channel;
pub use period::{PaidUntil, Period};
pub use search::Search;
pub use settings::Settings;

/// A value, or a sentence that tells whoever typed it what is wrong.
pub type Parsed<T> = Result<T, String>;
