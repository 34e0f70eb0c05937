//! The step in which root accepts the defaults of the permissions that an upgrade added.

use crate::actions::policy::catalog;
use crate::web::pages::prelude::*;
use crate::web::ui::review::Prompt;

pub fn accept(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let mut form = guard.form([]);
    let accepted = form.submit(|_| {
        guard.change_after(Prompt::titled("Accept the defaults of the new permissions"), |change| {
            catalog::accept_new_defaults(change)?;
            Ok(Reply::redirect("/").saying("Accepted the defaults of the new permissions."))
        })
    })?;
    if let Some(reply) = accepted {
        return Ok(reply);
    }
    let pending = catalog::new_defaults(&guard.rules().catalog);
    let mut page = form.page("New permissions", "Accept these defaults").note(
        "An upgrade changes nobody's access, so the built-in roles do not have these yet. You see who would gain before anything is saved.",
    );
    for it in &pending {
        let holders: Vec<&str> = it.holders.iter().map(|kind| kind.name()).collect();
        page = page.fact(
            &it.permission.title,
            format!("For {} ({})", holders.join(", "), it.permission.code),
        );
    }
    page.unless((!guard.actor.is_root()).then(|| "Only root can accept new defaults.".into()))
        .unless(pending.is_empty().then(|| "No new permission is waiting.".into()))
        .show(guard, "/")
}
