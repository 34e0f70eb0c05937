//! An account's Sign-in tab, where a manager sees and changes how the account signs in.

use needs::{subscribers, users};

use super::header::Header;
use super::lookup::{find, find_managed};
use crate::actions::accounts;
use crate::actions::accounts::Demands;
use crate::actions::auth::{Ways, links, second_factor, sessions, sso};
use crate::actions::network::{nas, router_passwords};
use crate::domain::{AccountId, AccountType};
use crate::web::pages::account::{Tokens, revocation};
use crate::web::pages::prelude::*;
use crate::web::pages::router_password;
use crate::web::pages::sessions::Sessions;

type MayDemand = AnyOf<users::ResetPassword, users::ResetMfa, subscribers::ResetPassword>;

#[derive(Template)]
#[template(path = "users/sign_in.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    ways: Ways,
    /// Each action's last URL segment and its label.
    actions: Vec<(&'static str, &'static str)>,
    tokens: Option<Tokens<'a>>,
    sessions: Option<Sessions<'a>>,
}

pub fn tab(guard: &Guard<users::View>) -> Result<Reply> {
    let (record, actor) = (find(guard)?, &guard.actor);
    let (profile, ways) =
        (&record.profile, guard.read(|reader| actions::auth::ways_of(reader, &record.profile))?);
    let (has_password, may_take_over) = (
        ways.credentials.has_password(),
        accounts::check_may_hand_over(actor, &record.account(), "").is_ok(),
    );
    let offered = [
        (
            "link",
            if has_password { "Make a reset link" } else { "Make an invitation" },
            links::check_may_issue(actor, &record, has_password).is_ok(),
        ),
        (
            "demands",
            "Requirements",
            actor.can::<MayDemand>()
                && actor.manages(profile.position())
                && profile.kind != AccountType::Anonymous,
        ),
        (
            "reset-mfa",
            "Reset second factor",
            ways.credentials.totp_key.is_some()
                && second_factor::check_may_manage(actor, profile.kind).is_ok()
                && may_take_over,
        ),
        (
            "router-password",
            "Router password",
            profile.kind.is_staff()
                && nas::is_in_use(actor)
                && router_passwords::check_may_manage(actor, &record.account()).is_ok(),
        ),
        (
            "identity",
            "SSO identity",
            ways.provider.is_some() && sso::check_may_link(actor, &record, has_password).is_ok(),
        ),
    ];
    let sees_sessions = actor.can::<needs::sessions::View>();
    let page = Tab {
        viewer: guard,
        header: Header::of(guard, &record),
        actions: offered
            .into_iter()
            .filter_map(|(segment, label, allowed)| allowed.then_some((segment, label)))
            .collect(),
        tokens: (sees_sessions && profile.kind.is_staff())
            .then(|| Tokens::of(guard, profile))
            .transpose()?,
        sessions: sees_sessions.then(|| Sessions::of(guard, profile)).transpose()?,
        ways,
    };
    guard.page(&profile.username, &page)
}

pub fn tab_url(id: AccountId) -> String {
    format!("/users/{id}/sign-in")
}

pub fn demands(guard: &Guard<MayDemand>) -> Result<Reply> {
    let (profile, actor) = (find_managed(guard)?.profile, &guard.actor);
    let credentials = guard.read(|reader| actions::auth::ways_of(reader, &profile))?.credentials;
    let mut form = guard.form([
        ("version", accounts::demands_version(&credentials).to_string()),
        ("new_password", credentials.must_change_password.to_string()),
        ("second_factor", credentials.mfa_required.to_string()),
    ]);
    let saved = form.submit(|it| {
        let demands = Demands {
            new_password: it.switch("new_password"),
            second_factor: it.switch("second_factor"),
            version: it.version(),
        };
        guard.change(|change| accounts::set_demands(change, profile.id, &demands))
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(tab_url(profile.id))
            .saying(format!("Saved what is required of {}.", profile.username)));
    }
    let may_reset = if profile.is_subscriber() {
        actor.can::<subscribers::ResetPassword>()
    } else {
        actor.can::<users::ResetPassword>()
    };
    let obstacle = second_factor::check_may_manage(actor, profile.kind).err();
    form.page(format!("Requirements for {}", profile.username), "Save")
        .note("The user must meet these before opening another page, even if already signed in.")
        .field(form.switch("new_password", "Must choose a new password").enabled_if(may_reset))
        .field(
            form.switch("second_factor", "Must have a second factor")
                .enabled_if(obstacle.is_none())
                .hint(obstacle.map(|it| it.to_string()).unwrap_or_default()),
        )
        .show(guard, tab_url(profile.id))
}

pub fn reset_mfa(guard: &Guard<users::ResetMfa>) -> Result<Reply> {
    let (profile, mut form) = (find_managed(guard)?.profile, guard.form([]));
    if form.submit(|_| guard.change(|change| second_factor::reset(change, profile.id)))?.is_some() {
        return Ok(Reply::redirect(tab_url(profile.id))
            .saying(format!("Reset the second factor of {}.", profile.username)));
    }
    form.page(format!("Reset the second factor of {}?", profile.username), "Reset second factor")
        .note("Their authenticator and recovery codes stop working, and their sessions end. Make sure that the request really comes from them.")
        .destructive()
        .show(guard, tab_url(profile.id))
}

pub fn identity(guard: &Guard<users::Invite>) -> Result<Reply> {
    let profile = find_managed(guard)?.profile;
    let mut form = guard.form([(
        "subject",
        guard
            .read(|reader| actions::auth::ways_of(reader, &profile))?
            .identity
            .map(|it| it.subject)
            .unwrap_or_default(),
    )]);
    if form
        .submit(|it| guard.change(|change| sso::link(change, profile.id, it.get("subject"))))?
        .is_some()
    {
        return Ok(Reply::redirect(tab_url(profile.id))
            .saying(format!("Saved the identity of {}.", profile.username)));
    }
    form.page(format!("SSO identity of {}", profile.username), "Save")
        .field(form.text("subject", "Subject").hint("Their user ID at the provider (the sub claim). That identity can sign in as this account. Leave it empty to unlink."))
        .show(guard, tab_url(profile.id))
}

pub fn router_password(guard: &Guard<users::ResetPassword>) -> Result<Reply> {
    let (profile, mut form) = (find_managed(guard)?.profile, guard.form([]));
    let (owner, back) = (router_passwords::Owner::Other(profile.id), tab_url(profile.id));
    match form.submit(|it| router_password::submit(guard, it, owner, &back))? {
        Some(reply) => Ok(reply),
        None => {
            router_password::page(guard, &form, profile.id, &profile.username)?.show(guard, back)
        }
    }
}

pub fn revoke_token(guard: &Guard<needs::sessions::Revoke>) -> Result<Reply> {
    let owner = find(guard)?.profile;
    guard.audited(sessions::check_may_revoke(&guard.actor, &owner))?;
    revocation(guard, owner.id, &tab_url(owner.id))
}

pub fn clear_exposed(
    guard: &Guard<AnyOf<users::ResetPassword, subscribers::ResetPassword>>,
) -> Result<Reply> {
    let (record, mut form) = (find_managed(guard)?, guard.form([]));
    let (id, name) = (record.profile.id, &record.profile.username);
    let exposed = guard.read(|reader| crate::actions::auth::exposure::exposed(reader, &record))?;
    let names: Vec<&str> = exposed.iter().map(|it| it.credential.name()).collect();
    let names = names.join(" and ");
    if !exposed.is_empty()
        && form
            .submit(|_| {
                guard.change(|change| crate::actions::auth::exposure::clear_exposed(change, id))
            })?
            .is_some()
    {
        return Ok(Reply::redirect(tab_url(id)).saying(format!("Cleared the {names} of {name}.")));
    }
    form.page(format!("Clear the credentials of {name}?"), "Clear them")
        .note(format!("This removes its {names}, and ends its sessions, tokens and links. Afterwards, make a new link so that the user can sign in."))
        .destructive()
        .unless(exposed.is_empty().then(|| "There is nothing to clear.".into()))
        .show(guard, format!("/users/{id}"))
}
