//! Common imports for the page modules.

pub use askama::Template;
pub use askama::filters::HtmlSafe;

pub(crate) use crate::access::needs;
pub(crate) use crate::access::needs::AnyOf;
pub(crate) use crate::actions;
pub(crate) use crate::actions::{Error, Reader, Result, Rows};
pub(crate) use crate::domain::text;
pub(crate) use crate::web::auth::guard::{Guard, OwnAccount, Public, SignedIn};
pub(crate) use crate::web::http::params::{Params, link, link_by};
pub(crate) use crate::web::http::reply::Reply;
pub(crate) use crate::web::route::{Route, form, get, post};
pub(crate) use crate::web::ui::field::{Choice, Field};
pub(crate) use crate::web::ui::form::Form;
pub(crate) use crate::web::ui::viewer::Viewer;
