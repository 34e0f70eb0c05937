//! What nearly every page needs.

pub use askama::{Template, filters::HtmlSafe};

pub(crate) use crate::{
    access::{needs, needs::AnyOf},
    actions,
    actions::{Error, Reader, Result, Rows},
    domain::text,
    web::{
        auth::guard::{Guard, OwnAccount, Public, SignedIn},
        http::{
            params::{Params, link, link_by},
            reply::Reply,
        },
        router::{Route, form, get, post},
        ui::{
            field::{Choice, Field},
            form::Form,
            viewer::Viewer,
        },
    },
};
