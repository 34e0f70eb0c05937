use super::prelude::*;
use crate::{
    actions::{accounts::AccountInput, passwords::NewPassword, sign_in},
    domain::secret,
    web::{guard::WithSession, visit::local_path},
};

pub fn routes() -> Vec<Route> {
    vec![form("/login", login), post("/logout", logout), form("/setup", setup)]
}

fn login(visit: &Public) -> Result<Reply> {
    let mut form = visit.form([]);
    let signed_in = form.submit(|it| {
        sign_in::with_password(visit.panel(), &visit.client, it.get("username"), it.get("password"))
    })?;
    if let Some(ticket) = signed_in {
        return Ok(Reply::redirect(local_path(visit.query.get("next"))).beginning_session(ticket));
    }
    form.page("Sign in", "Sign in")
        .field(form.text("username", "Username").completing("username").required())
        .field(form.password("password", "Password").required())
        .show_plain()
}

fn logout(visit: &WithSession) -> Result<Reply> {
    sign_in::sign_out(visit.panel(), &visit.1, &visit.client)?;
    Ok(Reply::redirect("/login").ending_session().saying("You are signed out."))
}

fn setup(visit: &Public) -> Result<Reply> {
    let token = visit.query.get("token");
    if !visit
        .read(|db| sign_in::setup_token(visit.panel(), db))?
        .is_some_and(|due| secret::same(&due, token))
    {
        return Err(Error::NotFound);
    }
    let mut form = visit.form([]);
    let created = form.submit(|it| {
        let password = Some(NewPassword::hash(it.get("password"))?);
        let input = AccountInput {
            username: it.given("username"),
            email: it.given("email"),
            password,
            ..AccountInput::default()
        };
        sign_in::create_first_root(visit.panel(), &visit.client, token, input)
    })?;
    if let Some(ticket) = created {
        return Ok(Reply::redirect("/").beginning_session(ticket));
    }
    form.page("Create the first root", "Create and sign in")
        .note("Root owns this panel and passes every check. This link works once.")
        .field(form.text("username", "Username").completing("username").required())
        .field(form.email("email", "Email (optional)"))
        .field(form.new_password("password", "Password").required())
        .show_plain()
}
