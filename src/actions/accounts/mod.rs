//! Accounts of every type.

mod batch;
pub(super) mod commands;
pub(super) mod credentials;
mod demands;
mod describe;
mod grant_input;
mod grants;
pub(super) mod imported_hash;
mod input;
pub(super) mod line;
pub(super) mod lookup;
pub mod passwords;
mod permits;
mod queries;
mod source_level;
mod subscription;
pub mod turns;
pub(super) mod writes;

pub(super) use self::batch::{Batch, create_all};
pub use self::commands::{create, create_invited, delete, update};
pub use self::demands::{Demands, demands_version, set_demands};
pub use self::grant_input::{OverrideInput, RoleInput};
pub use self::grants::{
    SourceAccess, remove_override, set_override, set_override_with_page, set_source_access,
};
pub use self::input::{AccountInput, MOST_ROLES};
pub use self::lookup::check_may_hand_over;
pub use self::queries::*;
pub use self::source_level::{SourceLevel, set_source_level};
pub(super) use super::change::known::Known;
pub use crate::store::accounts::{Filter, Listed, Profile, Record, Standing};
