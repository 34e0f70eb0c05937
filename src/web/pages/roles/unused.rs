//! What a role allows that none of its holders uses.

use super::lookup::find;
use crate::actions::governance::uses::{self, UNUSED_AFTER_DAYS};
use crate::actions::policy::roles;
use crate::web::pages::prelude::*;

const MOST_LISTED: usize = 200;

pub fn show(guard: &Guard<needs::permissions::View>) -> Result<Reply> {
    let (role, mut form) = (find(guard)?, guard.form([]));
    let back = format!("/permissions/{}", role.id);
    let removed = form.submit(|values| {
        let codes = Vec::from_iter(values.list("remove").into_iter().filter(|it| !it.is_empty()));
        guard.change_after_review(|change| {
            uses::remove_unused(change, role.id, &codes)?;
            let count = text::count(codes.len(), "permission");
            Ok(Reply::redirect(&back).saying(format!("Removed {count} from {}.", role.name)))
        })
    })?;
    if let Some(reply) = removed {
        return Ok(reply);
    }
    let page = form.page(format!("Unused in {}", role.name), "Remove the chosen");
    let unused = match guard.read(|reader| uses::unused_in(reader, role)) {
        Err(Error::Conflict(why)) => return page.unless(Some(why.message)).show(guard, back),
        found => found?,
    };
    let listed = unused.permissions.iter().filter_map(|&id| guard.rules().catalog.get(id));
    let choices = listed.take(MOST_LISTED).map(|it| {
        let last = unused.last_used.days.get(&it.id).map(|day| format!(", last used on {day}"));
        Choice::new(&it.code, format!("{} ({}){}", it.title, it.code, last.unwrap_or_default()))
    });
    let (since, count) = (guard.time(&unused.last_used.recorded_since), unused.permissions.len());
    let mut found = format!(
        "It allows {} that none of its holders in your scope has used in {UNUSED_AFTER_DAYS} days. Use is recorded since {since}",
        text::count(count, "permission")
    );
    found += if unused.is_conclusive {
        "."
    } else {
        ", which is less than that, so some may yet be needed."
    };
    if count > MOST_LISTED {
        found += &format!(" These are the first {MOST_LISTED}.");
    }
    let may_edit = guard.read(|reader| Ok(roles::check_may_edit(reader, role).is_ok()))?;
    let page = match role.builtin {
        Some(_) => page.note(&found).note(
            "A built-in role's default is removed by denying it, which outweighs other roles.",
        ),
        None => page.note(&found),
    };
    let page =
        page.field(form.checks("remove", "Unused permissions", choices).enabled_if(may_edit));
    (if may_edit { page } else { page.without_submit() })
        .unless((count == 0).then_some(found))
        .show(guard, back)
}
