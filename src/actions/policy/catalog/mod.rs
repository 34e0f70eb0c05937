//! Apps and their permissions.

pub mod apps;
mod builtin;
mod manifest;
mod permission;
mod registrants;
mod shared_codes;

pub use self::apps::{Loaded, load, remove, shared_by_tenants};
pub use self::builtin::{accept_new_defaults, new_defaults};
pub(in crate::actions) use self::builtin::{install_panel, panel_is_current};
pub use self::manifest::AppInput;
pub use self::permission::PermissionInput;
pub use self::registrants::{check_registrant, may_set_hosts};
pub use self::shared_codes::conflicts;
