//! What nearly every part of the API needs.

pub use schemars::JsonSchema;
pub use serde::{Deserialize, Serialize};

pub(super) use super::body::body;
pub use super::{
    gate::Api,
    openapi::Operation,
    resource::{Resource, named, page_by_name},
};
pub(crate) use crate::{
    access::{needs, needs::AnyOf},
    actions,
    actions::{Change, Error, Listing, Reader, Result, policy_file::Scalar},
    web::{
        http::reply::Reply,
        router::{Route, get, post},
    },
};
