//! What changed for an account between two dates.

use super::header::Header;
use crate::actions::governance::changes::{self, Changes, Difference};
use crate::actions::governance::past::{Past, began};
use crate::domain::Timestamp;
use crate::web::pages::past;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "users/changes.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    /// `None` for an account that has been deleted.
    header: Option<Header<'a>>,
    name: &'a str,
    began: Timestamp,
    fields: [Field; 2],
    found: Option<(Changes, Rows<Difference>)>,
}

pub fn between(guard: &Guard<needs::users::View>) -> Result<Reply> {
    let (id, mut form) = (guard.id()?, guard.filters());
    let (from, to) =
        (past::chosen(guard, &mut form, "from")?, past::chosen(guard, &mut form, "to")?);
    let then = from
        .as_ref()
        .map(|past| guard.read(|reader| past.account(reader, id)))
        .transpose()?
        .flatten();
    let (record, name) = match (super::find(guard), then) {
        (Err(Error::NotFound), Some(then)) => (None, then.name),
        (found, _) => found.map(|it| (Some(it.clone()), it.profile.username))?,
    };
    let compared = from.filter(|_| !form.has_problems()).map(|from| {
        guard.read(|reader| {
            let to = to.map_or_else(|| Past::at(reader, "to", &guard.today().to_string()), Ok)?;
            changes::between(reader, id, &from, &to)
        })
    });
    let found = form.check(compared.transpose())?.flatten().map(|mut changes| {
        let rows = guard.listing().page_of(std::mem::take(&mut changes.access));
        (changes, rows)
    });
    let page = Page {
        viewer: guard,
        header: record.as_ref().map(|record| Header::of(guard, record)),
        name: &name,
        began: guard.read(began)?,
        fields: [past::field(&form, "from", "From"), past::field(&form, "to", "To")],
        found,
    };
    form.answer(guard.page(&name, &page))
}
