//! Pages that list, create, change and revoke API tokens.

use std::collections::BTreeSet;

use super::confirmation::{confirm, show_confirming};
use crate::access::Token;
use crate::actions::accounts::Profile;
use crate::actions::auth::sessions::check_may_revoke;
use crate::actions::auth::tokens;
use crate::actions::auth::tokens::TokenInput;
use crate::domain::AccountId;
use crate::web::http::params::words;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::shown_once::ShownOnce;

#[derive(Template)]
#[template(path = "account/tokens.html")]
pub struct Tokens<'a> {
    viewer: &'a Viewer,
    all: Vec<Token>,
    /// The URL prefix for each token's actions.
    base: String,
    is_own: bool,
    may_revoke: bool,
}

impl HtmlSafe for Tokens<'_> {}

impl<'a> Tokens<'a> {
    pub fn of(viewer: &'a Viewer, owner: &Profile) -> Result<Self> {
        let is_own = owner.id == viewer.actor.account.id;
        Ok(Self {
            viewer,
            all: viewer.read(|reader| tokens::of(reader, owner.id))?,
            base: if is_own {
                "/account/tokens".into()
            } else {
                format!("/users/{}/tokens", owner.id)
            },
            is_own,
            may_revoke: check_may_revoke(&viewer.actor, owner).is_ok(),
        })
    }
}

/// The codes in the form. A title that was typed in full stands for its code.
fn scope_of<'a>(viewer: &'a Viewer, values: &'a Params) -> Vec<&'a str> {
    let catalog = &viewer.rules().catalog;
    let codes = |typed: &'a str| {
        let titled = catalog.listed().filter(|it| it.title.eq_ignore_ascii_case(typed.trim()));
        match titled.collect::<Vec<_>>()[..] {
            [only] if catalog.find(typed.trim()).is_none() => vec![only.code.as_str()],
            _ => words(typed).collect(),
        }
    };
    // Only the last value was typed. The others are ticked codes.
    let mut given: Vec<&str> = values.iter().filter(|it| it.0 == "scope").map(|it| it.1).collect();
    let typed = given.pop().map(codes).unwrap_or_default();
    given.into_iter().flat_map(words).chain(typed).collect()
}

pub fn create(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let created = form.submit(|it| {
        let scope = scope_of(own, it);
        let (confirmed, input) = (
            confirm(own, &own.actor, it)?,
            TokenInput { name: it.get("name"), scope, expires: it.get("expires") },
        );
        own.change(|change| tokens::create(change, &confirmed, own.actor.account.id, &input))
    })?;
    if let Some(token) = created {
        let advice =
            "Copy it now: it is not shown again. Send it in the header Authorization: Bearer.";
        return own.page(
            "Your new token",
            &ShownOnce { title: "Your new token", advice, secrets: vec![token], next: "/account" },
        );
    }
    let chosen: BTreeSet<&str> = scope_of(own, &form.values).into_iter().collect();
    let chosen: Vec<Choice> = chosen.into_iter().map(Choice::named).collect();
    form.values.set("scope", Vec::from_iter(chosen.iter().map(|it| &*it.value)).join(","));
    let page = form
        .page("Make an API token", "Make token")
        .note("A token can never do more than your account currently can.")
        .field(form.text("name", "Name").hint("The script or app that will use it.").required())
        .field((!chosen.is_empty()).then(|| form.checks("scope", "Limited to", chosen)))
        .field(
            form.search_among(
                "scope",
                "Limit it to a permission",
                choices::OWN_PERMISSIONS,
                choices::own_permissions(own),
            )
            .emptied()
            .hint("With none, it has all of your permissions."),
        )
        .button("Add another permission", "revise", "1")
        .field(form.date("expires", "Until (optional)").hint(own.expiry_hint()));
    match own.actor.account.kind.is_staff() {
        true => show_confirming(own, &form, page),
        false => page.unless(Some("Only staff have API tokens.".into())).show(own, "/account"),
    }
}

/// Finds the token whose id is in the path.
fn find(viewer: &Viewer, owner: AccountId) -> Result<Token> {
    let (id, all): (i64, _) =
        (viewer.segment("token")?, viewer.read(|reader| tokens::of(reader, owner))?);
    all.into_iter().find(|token| token.id == id).ok_or(Error::NotFound)
}

pub fn expiry(own: &OwnAccount) -> Result<Reply> {
    let token = find(own, own.actor.account.id)?;
    let expires =
        token.expires_at.map(|end| end.as_typed(own.rules().settings.zone)).unwrap_or_default();
    let mut form = own.form([("version", token.version.to_string()), ("expires", expires)]);
    let saved = form.submit(|it| {
        let confirmed = confirm(own, &own.actor, it)?;
        own.change(|change| {
            tokens::set_expiry(change, &confirmed, token.id, it.get("expires"), it.version())
        })
    })?;
    if saved.is_some() {
        return Ok(
            Reply::redirect("/account").saying(format!("Saved the expiry of {}.", token.name))
        );
    }
    let field =
        form.date("expires", "Until").hint(format!("Empty means permanent. {}", own.expiry_hint()));
    show_confirming(
        own,
        &form,
        form.page(format!("Change the expiry of {}", token.name), "Save").field(field),
    )
}

pub fn revoke(own: &OwnAccount) -> Result<Reply> {
    revocation(own, own.actor.account.id, "/account")
}

/// Confirms and revokes. The caller must have checked that the viewer may see `owner`'s tokens.
pub fn revocation(viewer: &Viewer, owner: AccountId, back: &str) -> Result<Reply> {
    let (token, mut form) = (find(viewer, owner)?, viewer.form([]));
    if form.submit(|_| viewer.change(|change| tokens::revoke(change, owner, token.id)))?.is_some() {
        return Ok(Reply::redirect(back).saying(format!("Revoked the token {}.", token.name)));
    }
    form.page(format!("Revoke {}?", token.name), "Revoke token")
        .note("Any script or app that uses this token will lose access. This cannot be undone.")
        .fact("Last used", token.last_used_at.map_or("Never".into(), |at| viewer.time(&at)))
        .destructive()
        .show(viewer, back)
}
