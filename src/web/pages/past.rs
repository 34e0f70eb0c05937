//! The date with which a page shows access as it was.

use super::prelude::*;
use crate::actions::governance::past::Past;

/// Reads a date in the URL. One that cannot be answered becomes an error of `form`.
pub fn chosen(viewer: &Viewer, form: &mut Form<'_>, name: &str) -> Result<Option<Past>> {
    let past =
        viewer.query.filled(name).map(|typed| viewer.read(|reader| Past::at(reader, name, typed)));
    Ok(form.check(past.transpose())?.flatten())
}

pub fn field(viewer: &Viewer, form: &Form<'_>, name: &str, label: &str) -> Field {
    // A date control would show a time as empty.
    if viewer.query.get(name).len() > "2031-03-01".len() {
        form.text(name, label)
    } else {
        form.date(name, label)
    }
}
