//! The sign-in, sign-out and first-run setup pages.

mod enter;
mod links;
mod pending_steps;
pub mod sso;

use self::enter::enter;
use super::prelude::*;
use crate::actions::accounts::AccountInput;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::auth;
use crate::actions::auth::sessions;
use crate::domain::secret;
use crate::domain::settings::{SMTP_HOST, SSO_ISSUER, SSO_LABEL};
use crate::web::auth::guard::WithSession;

pub fn routes() -> Vec<Route> {
    vec![
        form("/login", login),
        form("/login/code", pending_steps::code),
        form("/login/password", pending_steps::new_password),
        form("/login/authenticator", pending_steps::enrol),
        form("/login/forgot", links::forgot),
        form("/login/link", links::redeem),
        get("/login/sso", sso::begin),
        get(sso::CALLBACK, sso::finish),
        post("/logout", logout),
        form("/setup", setup),
    ]
}

fn login(context: &Public) -> Result<Reply> {
    let (mut form, next) = (context.form([]), context.query.get("next"));
    let signed_in = form.submit(|it| {
        auth::with_password(
            context.panel(),
            &context.client,
            it.get("username"),
            it.get("password"),
        )
    })?;
    if let Some(ticket) = signed_in {
        return enter(context, ticket, next);
    }
    let (settings, lacks_root) =
        (context.panel().rules()?.settings.clone(), auth::setup_token(context.panel())?.is_some());
    let provider = (!settings.get(SSO_ISSUER).is_empty()).then(|| {
        (format!("Continue with {}", settings.get(SSO_LABEL)), sso::start_url(context, next))
    });
    let mut page = form.page("Sign in", "Sign in");
    if lacks_root {
        page = page.note("This panel has no root yet. To create one, open the link that the server printed when it started.");
    }
    page.field(form.text("username", "Username").completing("username").required())
        .field(form.password("password", "Password").required())
        .link(provider)
        .link(
            (!settings.get(SMTP_HOST).is_empty())
                .then(|| ("Forgot password".into(), "/login/forgot".into())),
        )
        .show_plain()
}

fn logout(context: &WithSession) -> Result<Reply> {
    sessions::sign_out(context.panel(), &context.1, &context.client)?;
    Ok(Reply::redirect("/login").ending_session().saying("You are signed out."))
}

fn setup(context: &Public) -> Result<Reply> {
    let token = context.query.get("token");
    if !auth::setup_token(context.panel())?.is_some_and(|due| secret::same(&due, token)) {
        return Err(Error::NotFound);
    }
    let mut form = context.form([]);
    let created = form.submit(|it| {
        let password = Some(NewPassword::hash(it.get("password"))?);
        let input = AccountInput {
            username: it.given("username"),
            email: it.given("email"),
            password,
            ..AccountInput::default()
        };
        auth::create_first_root(context.panel(), &context.client, token, input)
    })?;
    if let Some(ticket) = created {
        return enter(context, ticket, "/");
    }
    form.page("Create the first root", "Create and sign in")
        .note("Root owns this panel and passes every check. This link works once.")
        .field(form.text("username", "Username").completing("username").required())
        .field(form.email("email", "Email (optional)"))
        .field(form.new_password("password", "Password").required())
        .show_plain()
}
