//! Request size limits. They are checked before any handler runs, and so before any lock is taken.

use actix_web::HttpRequest;

use super::params::Params;
use crate::actions::{Error, Result};
use crate::domain::size::LONGEST_VALUE;
use crate::domain::{size, text};

/// The default body limit.
pub const ORDINARY_BODY: usize = 256 * 1024;

/// The body limit for a role or an account in the API, whose lists may name a whole catalog.
pub const GRANTS_BODY: usize = 2 * 1024 * 1024;
pub const MANIFEST_BODY: usize = 16 * 1024 * 1024;

/// Form fields that are limited only by the body size. Their contents are checked when parsed.
const DOCUMENT_FIELDS: [&str; 2] = ["manifest", "reviewed"];

/// A route's body limit, stored as app data on its actix resource.
#[derive(Clone, Copy)]
pub struct BodyLimit(pub usize);

/// Checks the lengths of the URL and headers. `Cookie` is exempt: it also carries other apps'
/// cookies, and only ours are read.
pub fn check_head(request: &HttpRequest) -> Result<()> {
    let too_long = |what: String| {
        Err(Error::invalid(
            "",
            format!("{what} is longer than the limit of {}.", size::in_words(LONGEST_VALUE)),
        ))
    };
    if request.path().len() + request.query_string().len() > LONGEST_VALUE {
        return too_long("The URL".into());
    }
    let mut headers = request.headers().iter().filter(|(name, _)| *name != "cookie");
    match headers.find(|(_, value)| value.len() > LONGEST_VALUE) {
        Some((name, _)) => too_long(format!("The header {}", text::quoted(name.as_str()))),
        None => Ok(()),
    }
}

/// Checks the sizes of the values in a form, a query string or a path.
pub fn check_values(values: &Params) -> Result<()> {
    let mut total = 0;
    for (name, value) in values.iter().filter(|(name, _)| !DOCUMENT_FIELDS.contains(name)) {
        total += name.len() + value.len();
        let checked = size::check(name, LONGEST_VALUE).and_then(|()| match value.is_ascii() {
            // ASCII needs no normalising, so leave it to the field's check, which keeps the input.
            true => Ok(()),
            false => size::check(value, LONGEST_VALUE),
        });
        let cause = match checked {
            Err(cause) => format!("{}: {cause}", text::quoted(name)),
            Ok(()) if total > ORDINARY_BODY => {
                format!("The fields pass the limit of {} in all.", size::in_words(ORDINARY_BODY))
            }
            Ok(()) => continue,
        };
        return Err(Error::invalid("", format!("{cause} Nothing was changed.")));
    }
    Ok(())
}
