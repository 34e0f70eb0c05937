//! Invitations and reset links, by which someone chooses their own password.

use needs::{subscribers, users};

use super::lookup::find_managed;
use super::sign_in::tab_url;
use crate::actions::accounts;
use crate::actions::accounts::{AccountInput, RoleInput};
use crate::actions::auth::links::Issued;
use crate::actions::auth::{links, sso};
use crate::domain::settings::SSO_ISSUER;
use crate::domain::{AccountId, AccountType};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::shown_once::ShownOnce;

/// How an invited account will first sign in.
enum Invited {
    ByLink(Box<Issued>),
    AtProvider(AccountId),
}

pub fn invite(guard: &Guard<users::Invite>) -> Result<Reply> {
    let mut form = guard.form([("type", "support".into())]);
    let invited = form.submit(|values| {
        let input = AccountInput {
            username: values.given("username"),
            email: values.given("email"),
            kind: values.given("type"),
            reseller: values.given("reseller"),
            roles: values.filled("roles[0].role").map(|role| vec![RoleInput::named(role)]),
            ..AccountInput::default()
        };
        guard.change(|change| {
            let id = accounts::create_invited(change, &input)?.profile.id;
            if let Some(subject) = values.filled("subject") {
                return sso::link(change, id, subject).map(|()| Invited::AtProvider(id));
            }
            Ok(Invited::ByLink(
                links::issue(change, id, false)?.mailed(change, &site(guard))?.into(),
            ))
        })
    })?;
    match invited {
        Some(Invited::ByLink(issued)) => deliver(guard, &issued),
        Some(Invited::AtProvider(id)) => Ok(Reply::redirect(tab_url(id))
            .saying("The account is ready for its first single sign-on.")),
        None => show_invitation(guard, &form),
    }
}

fn show_invitation(viewer: &Viewer, form: &Form<'_>) -> Result<Reply> {
    let grantor = viewer.actor.grantor();
    let kinds =
        AccountType::ALL.into_iter().filter(|&kind| kind.is_staff() && grantor.may_create(kind));
    let reseller = form
        .picker("reseller", "Reseller", choices::RESELLERS, &choices::resellers(viewer))
        .or_none(choices::no_reseller(viewer));
    let role = viewer.actor.can::<users::AssignRoles>().then(|| {
        let holder = choices::typical_holder(viewer, AccountType::Support);
        let roles = choices::roles_for(viewer, &holder, |_| true);
        form.picker("roles[0].role", "Role", choices::ROLES, &roles)
            .or_none("The type's built-in role")
    });
    let subject = (!viewer.rules().settings.get(SSO_ISSUER).is_empty()).then(|| {
        form.text("subject", "Or their SSO subject")
            .hint("Their user ID at the SSO provider. If set, they sign in through the provider and get no link.")
    });
    let note =
        "They choose their own password, through a link that is mailed to them or shown to you.";
    form.page("Invite a user", "Invite")
        .note(note)
        .field(form.text("username", "Username").required())
        .field(form.email("email", "Email"))
        .field(form.select("type", "Type", choices::types(kinds)))
        .field(reseller)
        .field(role)
        .field(subject)
        .show(viewer, "/users")
}

pub fn make_link(
    guard: &Guard<AnyOf<users::Invite, users::ResetPassword, subscribers::ResetPassword>>,
) -> Result<Reply> {
    let (profile, mut form) =
        (find_managed(guard)?.profile, guard.form([("revoke_tokens", "true".into())]));
    let issued = form.submit(|it| {
        guard.change(|change| {
            match links::issue(change, profile.id, it.switch("revoke_tokens") == Some(true))? {
                issued if it.switch("show") == Some(true) => Ok(issued),
                issued => issued.mailed(change, &site(guard)),
            }
        })
    })?;
    if let Some(issued) = issued {
        return deliver(guard, &issued);
    }
    form.page(format!("Make a link for {}", profile.username), "Make link")
        .note("The link lets them choose a password. It is emailed to them if possible, and otherwise shown to you. Any earlier link stops working.")
        .field(actions::notifications::can_mail(&guard.rules().settings, &profile).then(|| form.switch("show", "Show it to me instead of mailing it")))
        .field(crate::web::pages::users::edit::revoke_tokens_field(&form, &profile))
.show(guard, tab_url(profile.id))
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
