//! The form that makes or removes a router password, one's own or another's.

use super::prelude::*;
use crate::actions::network::router_passwords::{self, Owner};
use crate::domain::AccountId;
use crate::web::ui::form_page::FormPage;
use crate::web::ui::shown_once::ShownOnce;

pub fn submit(viewer: &Viewer, values: &Params, owner: Owner<'_>, back: &str) -> Result<Reply> {
    if values.find("remove").is_some() {
        viewer.change(|change| router_passwords::remove(change, owner))?;
        return Ok(Reply::redirect(back).saying("Removed the router password."));
    }
    let secrets = vec![viewer.change(|change| router_passwords::make(change, owner))?];
    let (title, advice) = ("The new router password", "Copy it now: it is not shown again.");
    viewer.page(title, &ShownOnce { title, advice, secrets, next: back })
}

pub fn page<'a>(
    viewer: &Viewer,
    form: &'a Form<'a>,
    id: AccountId,
    name: &str,
) -> Result<FormPage<'a>> {
    let page = form.page(format!("Router password of {name}"), "Make a new password")
        .note("Routers take this password, and never the panel's. Which routers it opens depends on the account's permissions.");
    Ok(match viewer.read(|reader| router_passwords::made_at(reader, id))? {
        Some(at) => page.fact("The present one was made", viewer.time(&at)).button(
            "Remove it",
            "remove",
            "1",
        ),
        None => page,
    })
}
