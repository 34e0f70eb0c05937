//! Plain types that are valid once parsed.

mod account_type;
mod colour;
mod ids;
mod ip_list;
mod money;
mod name;
pub mod notifications;
pub mod password;
mod period;
pub mod reserved;
mod search;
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

pub use self::{
    account_type::AccountType,
    colour::Colour,
    ids::*,
    ip_list::IpList,
    money::{Currency, Money},
    name::{fold, parse_name},
    notifications::Channel,
    period::{PaidUntil, Period},
    search::Search,
    settings::Settings,
    timestamp::{Moment, parse_date},
};

/// A value, or a sentence that tells whoever typed it what is wrong.
pub type Parsed<T> = Result<T, String>;
