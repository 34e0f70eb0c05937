//! Single sign-on. An identity is an issuer and a subject, and is never matched by name or email.

use super::admission::admit;
use super::client::{Client, Ticket};
use super::links;
use super::password::Confirmed;
use crate::access::needs::users;
use crate::access::{Actor, Assignment, Role, Rules, Tenant};
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::accounts::credentials::start_afresh;
use crate::actions::change::notes::values;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::panel::Panel;
use crate::clients::oidc::Claims;
use crate::domain::settings::{
    SSO_CREATES, SSO_GROUPS_CLAIM, SSO_ISSUER, SSO_NEW_ADMIN, SSO_NEW_TYPE, SSO_ROLE_MAPPING,
};
use crate::domain::{AccountId, Parsed, RoleId, reserved, settings, text};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Record;
use crate::store::auth::identities::Identity;

fn identity(rules: &Rules, subject: &str) -> Parsed<Identity> {
    let (issuer, subject) = (rules.settings.get(SSO_ISSUER).to_owned(), text::line(subject, 255)?);
    if issuer.is_empty() {
        return Err("Single sign-on is not set up.".into());
    }
    if subject.is_empty() {
        Err("Enter the subject.".into())
    } else {
        Ok(Identity { issuer, subject })
    }
}

pub fn with_claims(panel: &Panel, client: &Client, claims: &Claims) -> Result<Ticket> {
    let (id, epoch) = panel.change(&client.system(reserved::SINGLE_SIGN_ON), |change| {
        let permit = change.actor.require_system()?;
        let identity = identity(&change.tx.rules, &claims.subject).map_err(Error::refused)?;
        let roles = roles_of_groups(&change.tx.rules, claims).map_err(Error::refused)?;
        let record = match store::auth::identities::account_with(&mut change.tx, &identity)? {
            Some(id) => accounts::lookup::find_in_scope(change, id)?,
            None => create_account(change, permit, &identity, claims, roles.is_empty())?,
        };
        map_roles(change, permit, &record, &roles)?;
        Ok((
            record.profile.id,
            store::auth::credentials::of(&mut change.tx, change.actor.scope(), record.profile.id)?
                .epoch,
        ))
    })?;
    admit(panel, client, id, epoch, "single sign-on")
}

fn create_account(
    change: &mut Change<'_>,
    permit: Permit,
    identity: &Identity,
    claims: &Claims,
    with_default_role: bool,
) -> Result<Record> {
    let (settings, subject) = (change.tx.rules.settings.clone(), text::quoted(&identity.subject));
    let advice =
        "Sign in with your password and link it on your account page, or ask a manager to.";
    if !settings.is_on(SSO_CREATES) {
        return Err(Error::refused(format!(
            "No account here is linked to the identity {subject}. {advice}"
        )));
    }
    let username = claims.text("preferred_username").or(claims.verified_email());
    if username.is_none() && claims.lacks_user_info {
        return Err(Error::refused(
            "The provider's UserInfo endpoint did not answer, so your name is not known.",
        ));
    }
    let username = username.unwrap_or(&identity.subject);
    if store::accounts::id_named(&mut change.tx, username)?.is_some() {
        let name = text::quoted(username);
        return Err(Error::refused(format!(
            "An account named {name} exists, and is not linked to the identity {subject}. {advice}"
        )));
    }
    let input = AccountInput {
        username: Some(username.into()),
        kind: Some(settings.get(SSO_NEW_TYPE).into()),
        admin: Some(settings.get(SSO_NEW_ADMIN).into()),
        full_name: claims.text("name").and_then(|name| text::line(name, 200).ok()),
        email: claims.verified_email().and_then(|address| text::email(address).ok()),
        roles: (!with_default_role).then(Vec::new),
        ..AccountInput::default()
    };
    let record = accounts::create(change, &input)?;
    write(change, permit, &record, Some(identity))?;
    Ok(record)
}

/// Finds a role that an SSO group may map to. Only root's roles qualify, or anyone who can create a
/// role could claim a name that is in the mapping.
pub fn mappable<'a>(rules: &'a Rules, name: &str) -> Parsed<&'a Role> {
    rules.roles.find_among("role of root's that can be assigned", name, |role| {
        role.tenant == Tenant::Root && !role.is_root()
    })
}

fn roles_of_groups(rules: &Rules, claims: &Claims) -> Parsed<Vec<RoleId>> {
    let mapping = settings::role_mapping(rules.settings.get(SSO_ROLE_MAPPING)).unwrap_or_default();
    if mapping.is_empty() {
        return Ok(Vec::new());
    }
    let groups = claims.groups(rules.settings.get(SSO_GROUPS_CLAIM))?;
    let names =
        mapping.into_iter().filter(|(group, _)| groups.contains(group)).map(|(_, role)| role);
    Ok(names.filter_map(|name| Some(mappable(rules, name).ok()?.id)).collect())
}

/// Syncs the roles that come from SSO groups. Manually assigned roles are left unchanged.
fn map_roles(
    change: &mut Change<'_>,
    permit: Permit,
    before: &Record,
    wanted: &[RoleId],
) -> Result<()> {
    if before.account().is_root() {
        return Ok(());
    }
    let (id, mut after, mut added) = (before.profile.id, before.clone(), Vec::new());
    let mapped = store::auth::identities::mapped_roles(&mut change.tx, change.actor.scope(), id)?;
    after.assignments.retain(|it| {
        it.source.is_some() || !mapped.contains(&it.role) || wanted.contains(&it.role)
    });
    for &role in wanted {
        if !after.assignments.iter().any(|it| it.role == role && it.source.is_none()) {
            after.assignments.push(Assignment::permanent(role));
            added.push(role);
        }
    }
    after.assignments.sort_unstable();
    if after != *before {
        accounts::writes::write(change, permit, Some(before), after)?;
    }
    Ok(added.into_iter().try_for_each(|role| {
        store::auth::identities::mark_mapped(change.tx.write(permit), id, role)
    })?)
}

/// Links the actor's own identity. The password was confirmed before the redirect to the provider.
pub fn link_own(change: &mut Change<'_>, claims: &Claims) -> Result<()> {
    let permit = change.actor.require_own_sign_in("link an identity")?;
    let own = accounts::lookup::find_in_scope(change, change.actor.account.id)?;
    write(change, permit, &own, Some(&identity(&change.rules(), &claims.subject).on_field("")?))
}

/// Whether the owner of a link may use it to link an identity, instead of choosing a password.
pub fn may_accept_invitation(panel: &Panel, owner: &Actor) -> Result<bool> {
    panel.read(|db| has_no_way_in(db, owner))
}

fn has_no_way_in(db: &mut Db, owner: &Actor) -> Result<bool> {
    let (scope, id) = (owner.own_scope(), owner.account.id);
    Ok(!db.rules.settings.get(SSO_ISSUER).is_empty()
        && !store::auth::credentials::of(db, scope, id)?.has_password()
        && store::auth::identities::of(db, scope, id)?.is_none())
}

/// Spends an invitation on the identity that has just signed in at the provider.
pub fn accept_invitation(
    panel: &Panel,
    client: &Client,
    token: &str,
    claims: &Claims,
) -> Result<()> {
    let gone = || Error::refused("This invitation no longer works. Ask for another.");
    let owner = links::owner(panel, client, token)?.ok_or_else(gone)?;
    panel.change(&owner, |change| {
        let permit = links::check_use(change, token)?;
        if !has_no_way_in(&mut change.tx, &change.actor)? {
            return Err(gone());
        }
        // The sign-in that follows would fail on this, after the link was spent.
        roles_of_groups(&change.tx.rules, claims).map_err(Error::refused)?;
        link_own(change, claims)?;
        change.note_event(change.own_target(), links::INVITATION_USED, "for single sign-on");
        start_afresh(change, permit, owner.account.id, |_| {}).map(drop)
    })
}

pub fn unlink_own(change: &mut Change<'_>, _: &Confirmed) -> Result<()> {
    let permit = change.actor.require_own_sign_in("unlink an identity")?;
    let own = accounts::lookup::find_in_scope(change, change.actor.account.id)?;
    if !store::auth::credentials::of(&mut change.tx, change.actor.scope(), own.profile.id)?
        .has_password()
    {
        return Err(Error::conflict("", "Set a password first, or you could not sign in again."));
    }
    write(change, permit, &own, None)
}

pub fn check_may_link(actor: &Actor, owner: &Record, has_password: bool) -> Result<Permit> {
    let permit = actor.require::<users::Invite>()?;
    // A linked identity gives access to the account, so it needs the same checks as a reset link.
    crate::actions::auth::links::check_may_issue(actor, owner, has_password)?;
    // The manager must hold everything that any mapped role grants: the identity's groups are not
    // known yet, and the manager may know the account's password.
    let (rules, mut mapped) = (&actor.rules, owner.account());
    let mapping = settings::role_mapping(rules.settings.get(SSO_ROLE_MAPPING)).unwrap_or_default();
    for role in mapping.into_iter().filter_map(|(_, name)| mappable(rules, name).ok()) {
        mapped.assignments =
            [owner.assignments.clone(), vec![Assignment::permanent(role.id)]].concat();
        if let Some(missing) = actor.grantor().missing_against(rules, &mapped) {
            let missing = actor.name_of(missing);
            return Err(Error::refused(format!(
                "An identity's groups can bring {missing}, which you do not hold permanently, so you cannot link one."
            )));
        }
    }
    Ok(permit)
}

/// Lets a manager link an identity, even before the first sign-in. An empty subject unlinks it.
/// Removing or replacing an identity ends the account's sessions.
pub fn link(change: &mut Change<'_>, id: AccountId, subject: &str) -> Result<()> {
    let owner = accounts::lookup::find_in_scope(change, id)?;
    let has_password =
        store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?.has_password();
    let permit = check_may_link(&change.actor, &owner, has_password)?;
    let identity = (!subject.trim().is_empty())
        .then(|| identity(&change.tx.rules, subject))
        .transpose()
        .on_field("subject")?;
    if store::auth::identities::of(&mut change.tx, change.actor.scope(), id)?
        .is_some_and(|old| Some(&old) != identity.as_ref())
    {
        start_afresh(change, permit, id, |_| {})?;
    }
    write(change, permit, &owner, identity.as_ref())
}

pub(in crate::actions) fn write(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Record,
    identity: Option<&Identity>,
) -> Result<()> {
    let id = owner.profile.id;
    if let Some(identity) = identity
        && store::auth::identities::account_with(&mut change.tx, identity)?
            .is_some_and(|other| other != id)
    {
        return Err(Error::conflict("subject", "This identity is linked to another account."));
    }
    let describe = |it: Option<&Identity>| {
        values([(
            "identity",
            it.map(|it| format!("{} at {}", it.subject, it.issuer)).unwrap_or_default(),
        )])
    };
    let old =
        describe(store::auth::identities::of(&mut change.tx, change.actor.scope(), id)?.as_ref());
    store::auth::identities::set(change.tx.write(permit), id, identity)?;
    change.note_saved(
        accounts::lookup::target(change, &owner.profile),
        Some(old),
        describe(identity),
    );
    Ok(())
}
