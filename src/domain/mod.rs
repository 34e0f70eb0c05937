//! Plain types that are valid once parsed.

pub use self::account_type::AccountType;
pub use self::colour::Colour;
pub use self::fold::fold;
pub use self::ids::*;
pub use self::ip_list::IpList;
pub use self::moment::Moment;
pub use self::money::{Currency, Money};
pub use self::month::Month;
pub use self::name::parse_name;
pub use self::notifications::Channel;
pub use self::period::{EXPIRING_DAYS, PaidUntil, Period};
pub use self::search::Search;
pub use self::settings::Settings;
pub use self::timestamp::{Timestamp, parse_date};

mod account_type;
mod colour;
pub mod digits;
mod fold;
mod ids;
mod ip_list;
pub mod ledger_kind;
mod moment;
mod money;
mod month;
mod name;
pub mod network;
pub mod notifications;
pub mod paid_time;
pub mod password;
mod period;
pub mod phone;
pub mod reserved;
pub mod search;
pub mod secret;
pub mod settings;
pub mod size;
pub mod spreadsheet;
#[cfg(test)]
pub mod tests;
pub mod text;
pub mod text_file;
mod timestamp;
pub mod totp;

/// A parsed value, or an error message for the user who typed it.
pub type Parsed<T> = Result<T, String>;
