//! The "Forgot password" page, and the page that an invitation or reset link opens.

use actix_web::http::StatusCode;

use super::enter::enter;
use crate::actions::auth::{links, sso};
use crate::domain::settings::{SMTP_HOST, SSO_LABEL};
use crate::web::pages::prelude::*;

pub fn forgot(context: &Public) -> Result<Reply> {
    let has_mail = !context.panel().rules()?.settings.get(SMTP_HOST).is_empty();
    let mut form = context.form([]);
    if has_mail
        && form.submit(|_| links::allow_forgotten(context.panel(), &context.client))?.is_some()
    {
        let (site, client, typed) =
            (context.site.clone(), context.client.clone(), form.values.get("username").to_owned());
        std::thread::spawn(move || {
            if let Err(error) = links::mail_forgotten(
                &site.panel,
                &client,
                &typed,
                &site.config.public_url.join(""),
            ) {
                tracing::error!("a reset link could not be made: {error}");
            }
        });
        return Ok(Reply::redirect("/login")
            .saying("If that is an account with an email address, a link is on its way there."));
    }
    form.page("Forgot password", "Send a link")
        .field(form.text("username", "Username or email").completing("username").required())
        .unless((!has_mail).then(|| {
            "This panel sends no mail. Ask whoever manages your account for a new password.".into()
        }))
        .link(Some(("Back to sign in".into(), "/login".into())))
        .show_plain()
}

pub fn redeem(context: &Public) -> Result<Reply> {
    let (mut form, token) = (context.form([]), context.query.get("token"));
    let Some(owner) = links::owner(context.panel(), &context.client, token)? else {
        let page = form.page("This link no longer works", "").unless(Some(
            "It was used already, has expired, was replaced, or the account has changed since. Ask for another.".into(),
        ));
        return Ok(page
            .link(Some(("Sign in".into(), "/login".into())))
            .show_plain()?
            .with_status(StatusCode::NOT_FOUND));
    };
    if let Some(ticket) = form.submit(|it| {
        links::redeem(context.panel(), &context.client, &owner, token, it.get("password"))
    })? {
        return enter(context, ticket, "/");
    }
    let label = format!("Continue with {} instead", owner.rules.settings.get(SSO_LABEL));
    let url = context.site.config.public_url.join(&link("/login/sso", &[("invitation", token)]));
    let by_provider = sso::may_accept_invitation(context.panel(), &owner)?.then_some((label, url));
    form.page("Choose your password", "Set password and sign in")
        .fact("Username", &owner.account.name)
        .field(form.new_password("password", "Password").required())
        .link(by_provider)
        .show_plain()
}
