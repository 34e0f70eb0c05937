use super::prelude::*;
use crate::actions::sign_in::{self, Ticket};

pub fn routes() -> Vec<Route> {
    vec![form("/account", account)]
}

fn account(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let changed = form.submit(|it| {
        sign_in::change_own_password(
            own.panel(),
            &own.actor,
            it.get("current_password"),
            it.get("new_password"),
        )
    })?;
    if let (Some(epoch), Some(ticket)) = (changed, own.ticket.clone()) {
        let reply = Reply::redirect("/account").beginning_session(Ticket { epoch, ..ticket });
        return Ok(reply.saying("Your password is changed, and your other sessions have ended."));
    }
    form.page("Your account", "Change password")
        .fact("Username", &own.actor.account.name)
        .fact("Type", own.actor.account.kind.title())
        .field(form.password("current_password", "Current password").required())
        .field(form.new_password("new_password", "New password").required())
        .show(own, "/")
}
