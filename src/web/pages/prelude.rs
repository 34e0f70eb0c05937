//! What nearly every page needs.

pub use askama::{Template, filters::HtmlSafe};

pub(crate) use crate::{
    access::{needs, needs::AnyOf},
    actions,
    actions::{Error, Reader, Result, Rows},
    domain::text,
    web::{
        field::{Choice, Field},
        form::Form,
        guard::{Guard, OwnAccount, Public, SignedIn},
        params::{Params, link, link_by},
        reply::Reply,
        routes::{Route, form, get, post},
        viewer::Viewer,
    },
};
