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
    actions::{Change, Error, Listing, Reader, Result, policy::Scalar},
    web::{
        reply::Reply,
        routes::{Route, get, post},
    },
};
