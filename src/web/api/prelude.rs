//! Common imports for the API modules.

pub use schemars::JsonSchema;
pub use serde::{Deserialize, Serialize};

pub(super) use super::body::body;
pub use super::gate::Api;
pub use super::resource::{Resource, named, page_by_name};
pub(crate) use crate::access::needs;
pub(crate) use crate::access::needs::AnyOf;
pub(crate) use crate::actions;
pub(crate) use crate::actions::policy_file::Scalar;
pub(crate) use crate::actions::{Change, Error, Listing, Reader, Result};
pub(crate) use crate::web::http::reply::Reply;
pub use crate::web::operation::Operation;
pub(crate) use crate::web::route::{Route, get, post};
