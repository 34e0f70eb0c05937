//! The user's own account page: password, second factor, identity, tokens and sessions.

pub mod authenticator;
mod confirmation;
mod tokens;

use self::confirmation::{confirm, password_field, show_confirming, ticket};
pub use self::tokens::{Tokens, revocation};
use super::prelude::*;
use super::router_password;
use super::sessions::Sessions;
use super::sign_in::sso::depart;
use crate::actions::accounts::Profile;
use crate::actions::auth;
use crate::actions::auth::{Ways, sso};
use crate::actions::network::nas;
use crate::actions::network::router_passwords::Owner;

pub fn routes() -> Vec<Route> {
    vec![
        form("/account", account),
        form("/account/authenticator", authenticator::add),
        form("/account/authenticator/remove", authenticator::remove),
        form("/account/recovery-codes", authenticator::renew_codes),
        form("/account/identity", identity),
        form("/account/router-password", own_router_password),
        form("/account/tokens/new", tokens::create),
        form("/account/tokens/{token}/expiry", tokens::expiry),
        form("/account/tokens/{token}/revoke", tokens::revoke),
        form("/account/sessions/{session}/end", |own: &OwnAccount| {
            crate::web::pages::sessions::end(own, "/account")
        }),
    ]
}

fn own_profile(own: &Viewer) -> Result<Profile> {
    Ok(own.read(|reader| actions::accounts::find(reader, own.actor.account.id))?.profile)
}

#[derive(Template)]
#[template(path = "account/page.html")]
struct Account<'a> {
    form: &'a Form<'a>,
    profile: &'a Profile,
    current_password: Option<Field>,
    ways: Ways,
    has_routers: bool,
    may_ask: bool,
    tokens: Tokens<'a>,
    sessions: Sessions<'a>,
}

fn account(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let changed = form.submit(|it| {
        auth::change_own_password(
            own.panel(),
            &own.actor,
            ticket(own)?,
            &confirm(own, &own.actor, it)?,
            it.get("new_password"),
        )
    })?;
    if let Some(ticket) = changed {
        return Ok(Reply::redirect("/account")
            .beginning_session(ticket)
            .saying("Your password is changed, and your other sessions have ended."));
    }
    let profile = own_profile(own)?;
    let page = Account {
        current_password: password_field(&form, &own.actor)?,
        ways: own.read(|reader| auth::ways_of(reader, &profile))?,
        has_routers: profile.kind.is_staff() && nas::is_in_use(&own.actor),
        may_ask: own.actor.can::<needs::requests::Create>() && !own.actor.is_root(),
        tokens: Tokens::of(own, &profile)?,
        sessions: Sessions::of(own, &profile)?,
        profile: &profile,
        form: &form,
    };
    form.answer(own.page("Your account", &page))
}

fn own_router_password(own: &OwnAccount) -> Result<Reply> {
    let (mut form, account) = (own.form([]), &own.actor.account);
    let done = form.submit(|it| {
        router_password::submit(own, it, Owner::Own(&confirm(own, &own.actor, it)?), "/account")
    })?;
    match done {
        Some(reply) => Ok(reply),
        None => show_confirming(
            own,
            &form,
            router_password::page(own, &form, account.id, &account.name)?,
        ),
    }
}

/// Links an SSO identity, or unlinks the current one.
fn identity(own: &OwnAccount) -> Result<Reply> {
    let profile = own_profile(own)?;
    let (ways, mut form) = (own.read(|reader| auth::ways_of(reader, &profile))?, own.form([]));
    if ways.identity.is_some() {
        let unlinked = form.submit(|it| {
            confirm(own, &own.actor, it)
                .and_then(|confirmed| own.change(|change| sso::unlink_own(change, &confirmed)))
        })?;
        return match unlinked {
            Some(()) => Ok(Reply::redirect("/account").saying("Your identity is unlinked.")),
            None => show_confirming(
                own,
                &form,
                form.page("Unlink your identity?", "Unlink")
                    .note("You then sign in with your password alone.")
                    .destructive(),
            ),
        };
    }
    let Some(provider) = ways.provider else {
        return form
            .page("Link an identity", "")
            .unless(Some("This panel has no single sign-on.".into()))
            .show(own, "/account");
    };
    let title = format!("Link {provider}");
    match form.submit(|it| {
        confirm(own, &own.actor, it).and_then(|_| depart(own, "", Some(own.csrf.clone())))
    })? {
        // Show a link, because the Content-Security-Policy stops a form redirecting to another
        // host.
        Some((url, trip)) => {
            let page = form.page(title, "").unless(Some(
                "Sign in at the provider once to link that identity to this account.".into(),
            ));
            Ok(page
                .link(Some((format!("Continue to {provider}"), url)))
                .show(own, "/account")?
                .with_cookie("sso", trip))
        }
        None => show_confirming(own, &form, form.page(title, "Continue")),
    }
}
