//! An account's Sign-in tab: what a manager sees of, and can do about, how it gets in.

use super::{Header, find, find_managed};
use crate::{
    actions::{
        accounts::{self, AccountInput, Demands, RoleInput},
        sign_in::{
            links::{self, Issued},
            second_factor, sso, tokens,
        },
    },
    domain::{AccountType, settings::SSO_ISSUER},
    web::pages::{
        account::{Tokens, Ways, authenticator::ShownOnce},
        choices,
        prelude::*,
        sessions::Sessions,
    },
};
use needs::{subscribers, users};

type MayDemand = AnyOf<users::ResetPassword, users::ResetMfa, subscribers::ResetPassword>;

#[derive(Template)]
#[template(path = "users/sign_in.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    ways: Ways,
    /// The last segment of each one's URL, and its label.
    actions: Vec<(&'static str, &'static str)>,
    tokens: Option<Tokens<'a>>,
    sessions: Option<Sessions<'a>>,
}

pub fn tab(guard: &Guard<users::View>) -> Result<Reply> {
    let (record, actor) = (find(guard)?, &guard.actor);
    let (profile, ways) = (&record.profile, Ways::of(guard, &record.profile)?);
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
                && actor.manages(profile.place())
                && profile.kind != AccountType::Anonymous,
        ),
        (
            "reset-mfa",
            "Reset second factor",
            ways.credentials.totp_key.is_some() && actor.can::<users::ResetMfa>() && may_take_over,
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
        sessions: sees_sessions.then(|| Sessions::of(guard, profile.id)).transpose()?,
        ways,
    };
    guard.page(&profile.username, &page)
}

fn tab_url(id: crate::domain::AccountId) -> String {
    format!("/users/{id}/sign-in")
}

fn site(viewer: &Viewer) -> String {
    viewer.site.config.public_url.join("")
}

/// Shows the link to copy, unless it is being mailed.
fn deliver(viewer: &Viewer, issued: &Issued) -> Result<Reply> {
    let (owner, next) = (&issued.owner, tab_url(issued.owner.id));
    if issued.is_mailed {
        return Ok(
            Reply::redirect(next).saying(format!("A link is on its way to {}.", owner.email))
        );
    }
    let advice = format!(
        "Give this link to {}. It works once, until {}, and is not shown again.",
        owner.username,
        viewer.time(&issued.expires)
    );
    let title = if issued.is_invitation { "The invitation" } else { "The reset link" };
    viewer.page(
        title,
        &ShownOnce {
            title,
            advice: &advice,
            secrets: vec![issued.url(&site(viewer))],
            next: &next,
        },
    )
}

pub fn invite(guard: &Guard<users::Invite>) -> Result<Reply> {
    let (mut form, actor) = (guard.form([("type", "support".into())]), &guard.actor);
    let invited = form.submit(|it| {
        let [username, email, kind, reseller] =
            ["username", "email", "type", "reseller"].map(|name| it.given(name));
        let roles = it.filled("roles[0].role").map(|role| vec![RoleInput::named(role)]);
        guard.change(|change| {
            let id = accounts::create_invited(
                change,
                &AccountInput { username, email, kind, reseller, roles, ..AccountInput::default() },
            )?
            .profile
            .id;
            match it.filled("subject") {
                Some(subject) => sso::link(change, id, subject).map(|()| Err(id)),
                None => links::issue(change, id)?.mailed(change, &site(guard)).map(Ok),
            }
        })
    })?;
    match invited {
        Some(Ok(issued)) => return deliver(guard, &issued),
        Some(Err(linked)) => {
            return Ok(Reply::redirect(tab_url(linked))
                .saying("The account is ready for its first single sign-on."));
        }
        None => {}
    }
    let (giver, has_provider) = (actor.giver(), !guard.rules().settings.get(SSO_ISSUER).is_empty());
    let kinds =
        AccountType::ALL.into_iter().filter(|&kind| kind.is_staff() && giver.may_create(kind));
    let role = form.picker(
        "roles[0].role",
        "Role",
        choices::ROLES,
        &choices::roles_for(guard, &choices::typical_holder(guard, AccountType::Support), |_| true),
    );
    form.page("Invite a user", "Invite")
        .note("They choose their own password, through a link that is mailed to them or shown to you.")
        .field(form.text("username", "Username").required())
        .field(form.email("email", "Email"))
        .field(form.select("type", "Type", choices::types(kinds)))
        .field(form.picker("reseller", "Reseller", choices::RESELLERS, &choices::resellers(guard)).or_none(choices::no_reseller(guard)))
        .field(actor.can::<users::AssignRoles>().then(|| role.or_none("The type's built-in role")))
        .field(has_provider.then(|| form.text("subject", "Or their SSO subject").hint("Their id at the provider. They then sign in there, and get no link.")))
        .show(guard, "/users")
}

pub fn make_link(
    guard: &Guard<AnyOf<users::Invite, users::ResetPassword, subscribers::ResetPassword>>,
) -> Result<Reply> {
    let (profile, mut form) = (find_managed(guard)?.profile, guard.form([]));
    let issued = form.submit(|it| {
        guard.change(|change| match links::issue(change, profile.id)? {
            issued if it.switch("show") == Some(true) => Ok(issued),
            issued => issued.mailed(change, &site(guard)),
        })
    })?;
    if let Some(issued) = issued {
        return deliver(guard, &issued);
    }
    form.page(format!("Make a link for {}", profile.username), "Make link")
        .note("With it they choose a password. It is mailed to them if that is possible, and else shown to you. An earlier link stops working.")
        .field(actions::notifications::can_mail(&guard.rules().settings, &profile).then(|| form.switch("show", "Show it to me instead of mailing it")))
        .show(guard, tab_url(profile.id))
}

pub fn demands(guard: &Guard<MayDemand>) -> Result<Reply> {
    let (profile, actor) = (find_managed(guard)?.profile, &guard.actor);
    let credentials = Ways::of(guard, &profile)?.credentials;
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
    form.page(format!("Requirements for {}", profile.username), "Save")
        .note("They are asked for before the account's next page, in sessions that are open too.")
        .field(form.switch("new_password", "Must choose a new password").enabled_if(may_reset))
        .field(
            form.switch("second_factor", "Must have a second factor")
                .enabled_if(actor.can::<users::ResetMfa>()),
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
        .note("Their authenticator and recovery codes stop working, and their sessions end. Be sure that it is really them who asks.")
        .destructive()
        .show(guard, tab_url(profile.id))
}

pub fn identity(guard: &Guard<users::Invite>) -> Result<Reply> {
    let profile = find_managed(guard)?.profile;
    let mut form = guard.form([(
        "subject",
        Ways::of(guard, &profile)?.identity.map(|it| it.subject).unwrap_or_default(),
    )]);
    if form
        .submit(|it| guard.change(|change| sso::link(change, profile.id, it.get("subject"))))?
        .is_some()
    {
        return Ok(Reply::redirect(tab_url(profile.id))
            .saying(format!("Saved the identity of {}.", profile.username)));
    }
    form.page(format!("SSO identity of {}", profile.username), "Save")
        .field(form.text("subject", "Subject").hint("Their id at the provider, the sub claim. Whoever has it signs in as this account. Empty unlinks."))
        .show(guard, tab_url(profile.id))
}

pub fn revoke_token(guard: &Guard<needs::sessions::Revoke>) -> Result<Reply> {
    let token =
        guard.change(|change| tokens::revoke(change, guard.id()?, guard.segment("token")?))?;
    Ok(Reply::redirect(tab_url(token.account_id))
        .saying(format!("Revoked the token {}.", token.name)))
}
