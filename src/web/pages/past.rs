//! The date and source with which a page shows access as it was.

use super::explanation;
use super::prelude::*;
use crate::actions::governance::past::Past;
use crate::domain::SourceId;

/// Reads a date in the URL. One that cannot be answered becomes an error of `form`.
pub fn chosen(viewer: &Viewer, form: &mut Form<'_>, name: &str) -> Result<Option<Past>> {
    let past =
        viewer.query.filled(name).map(|typed| viewer.read(|reader| Past::at(reader, name, typed)));
    Ok(form.check(past.transpose())?.flatten())
}

/// It is a text box, because a grant of a few hours cannot be seen with a date alone.
pub fn field(form: &Form<'_>, name: &str, label: &str) -> Field {
    form.text(name, label).with_example("YYYY-MM-DD HH:MM")
}

/// The `source` in the URL. The filters may have offered today's name of a source.
pub fn source(
    viewer: &Viewer,
    form: &mut Form<'_>,
    past: Option<&Past>,
) -> Result<Option<SourceId>> {
    let (Some(name), Some(Past { rules, .. })) = (viewer.query.filled("source"), past) else {
        return explanation::chosen_source(viewer);
    };
    let today = viewer.rules().sources.find(name);
    let then = rules.sources.find(name).or_else(|| rules.sources.get(today?.id));
    if let Some(source) = then {
        form.values.set("source", &source.name);
    }
    form.check(then.map(|it| it.id).ok_or_else(|| {
        Error::invalid("source", format!("There was no source {} then.", text::quoted(name)))
    }))
}
