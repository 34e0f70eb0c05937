//! The form for an account's roles and limits on one source.

use needs::users;

use super::header::Powers;
use super::role_rows;
use super::role_rows::RoleRows;
use crate::actions::accounts;
use crate::actions::accounts::SourceAccess;
use crate::web::pages::explanation;
use crate::web::pages::prelude::*;
use crate::web::pages::roles::posted_states;

#[derive(Template)]
#[template(path = "users/source_rules.html")]
struct Page<'a> {
    form: &'a Form<'a>,
    title: &'a str,
    limits: Vec<Field>,
    roles: Option<RoleRows>,
    back: &'a str,
}

pub fn save(guard: &Guard<AnyOf<users::AssignRoles, users::Override>>) -> Result<Reply> {
    let (record, source) =
        (super::lookup::find_managed(guard)?, explanation::chosen_source(guard)?);
    let (account, name) = (record.account(), guard.rules().sources.name(source));
    let back = link(
        &format!("/users/{}/sources", account.id),
        &[if source.is_some() { ("source", name) } else { ("everywhere", "1") }],
    );
    let mut initial = Params::default();
    initial.set("version", record.profile.version);
    initial.set("blocked", source.is_some_and(|on| record.blocks.contains(&on)));
    initial.set("read_only", source.is_some_and(|on| record.read_only.contains(&on)));
    role_rows::write(
        &mut initial,
        &role_rows::as_inputs(guard, record.assignments.iter().filter(|it| it.source == source)),
    );
    let mut form = guard.form_of(initial);
    let saved = form.submit(|values| {
        let access = SourceAccess {
            roles: role_rows::read(values),
            blocked: values.switch("blocked"),
            read_only: values.switch("read_only"),
            states: posted_states(values)?,
            reason: values.get("reason").into(),
            expires: values.get("expires").into(),
            version: values.version(),
        };
        guard.change_after_review(|change| {
            accounts::set_source_access(change, account.id, source, &access)?;
            Ok(Reply::redirect(&back).saying(format!("Saved the access of {}.", account.name)))
        })
    })?;
    if let Some(reply) = saved {
        return Ok(reply);
    }
    let hint = match source {
        Some(_) => "These add to the roles that apply everywhere, and take nothing away.",
        None => "These roles apply everywhere.",
    };
    let roles = guard
        .actor
        .can::<users::AssignRoles>()
        .then(|| RoleRows::of(guard, &mut form, &account, false, hint));
    let may_limit = Powers::of(guard).buttons(&record.profile).grant;
    let limits = [
        form.switch("read_only", &format!("Limit to reading on {name}"))
            .hint("Denies every write there, whatever grants it."),
        form.switch("blocked", &format!("Block from {name}"))
            .hint("Denies everything there, whatever grants it."),
    ];
    let limits = limits
        .into_iter()
        .filter(|_| source.is_some())
        .map(|it| it.enabled_if(may_limit))
        .collect();
    let title = format!("Roles and limits of {}{}", account.name, guard.rules().on_source(source));
    form.answer(
        guard.page(&title, &Page { form: &form, title: &title, limits, roles, back: &back }),
    )
}
