//! Asks for the password again before a sensitive step.

use crate::actions::auth::{Confirmed, Ticket};
use crate::actions::{Actor, auth};
use crate::web::http::context::RequestContext;
use crate::web::pages::prelude::*;
use crate::web::ui::form_page::FormPage;

pub(super) fn ticket(context: &RequestContext) -> Result<&Ticket> {
    context.ticket.as_ref().ok_or(Error::NotFound)
}

pub(super) fn confirm(
    context: &RequestContext,
    actor: &Actor,
    values: &Params,
) -> Result<Confirmed> {
    auth::confirm(context.panel(), actor, ticket(context)?, values.get("current_password"))
}

/// Returns `None` for an account with no password, which is confirmed by a recent sign-in instead.
pub(super) fn password_field(form: &Form<'_>, actor: &Actor) -> Result<Option<Field>> {
    let has_password = form.context.panel().read_as(actor, auth::has_password)?;
    Ok(has_password.then(|| form.password("current_password", "Current password").required()))
}

pub(super) fn show_confirming(own: &Viewer, form: &Form<'_>, page: FormPage<'_>) -> Result<Reply> {
    page.field(password_field(form, &own.actor)?).show(own, "/account")
}
