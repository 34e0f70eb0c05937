//! Accounts, with their roles, overrides and blocks.

mod lists;
mod plan;
mod probes;
mod row;
mod trigrams;
mod update;

pub(super) mod counting;
mod default_list;
mod filter;
mod filtered_scan;
mod grants;
pub mod holders;
mod reads;
mod record;
mod writes;

pub use self::filter::Filter;
pub use self::filtered_scan::{are_worth_scanning, scan};
pub(super) use self::lists::list_in_one_statement;
pub use self::lists::{count, ids, list, names, owed, page, with_email};
pub use self::reads::{
    find, find_all, find_named, for_each, id_named, id_with_fixed_address, ids_named, name_of,
    positions, uninvited,
};
pub use self::record::{Listed, Profile, Record, Standing};
pub use self::writes::{delete, insert_all, note_login, rescale_paid_time, update_all};
