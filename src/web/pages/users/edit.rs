//! The form that adds an account, and edits one.

use needs::users;

use super::role_rows;
use super::role_rows::RoleRows;
use crate::actions::accounts;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::accounts::{AccountInput, Profile, Record, RoleInput};
use crate::domain::AccountType;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

pub type MayEdit = AnyOf<users::Edit, users::AssignRoles, users::ResetPassword>;

#[derive(Template)]
#[template(path = "users/form.html")]
struct Page<'a> {
    form: &'a Form<'a>,
    title: &'a str,
    submit: &'a str,
    field_rows: Vec<Vec<Field>>,
    roles: Option<RoleRows>,
    /// For a subscriber, the page on which the fields that are locked here can be edited.
    subscriber_url: Option<String>,
    cancel: String,
}

/// The fields that the forms for staff and for subscribers share.
pub fn common_input(values: &Params) -> Result<AccountInput> {
    Ok(AccountInput {
        username: values.given("username"),
        full_name: values.given("full_name"),
        email: values.given("email"),
        reseller: values.given("reseller"),
        active: values.switch("active"),
        password: NewPassword::hash_if_typed(values.get("password"))?,
        ..AccountInput::default()
    })
}

fn input(values: &Params) -> Result<AccountInput> {
    Ok(AccountInput {
        kind: values.given("type"),
        admin: values.given("admin"),
        roles: role_rows::read(values),
        revoke_tokens: values.switch("revoke_tokens") == Some(true),
        ..common_input(values)?
    })
}

pub fn create(guard: &Guard<users::Create>) -> Result<Reply> {
    let mut form = guard.form([
        ("type", guard.query.filled("type").unwrap_or("support").into()),
        ("reseller", guard.query.get("reseller").into()),
        ("roles[0].role", guard.query.get("role").into()),
        ("active", "true".into()),
    ]);
    let created = form.submit(|values| {
        let mut input = input(values)?;
        input.roles = input.roles.filter(|roles| !roles.is_empty());
        guard.change_grants(|change| {
            let it = accounts::create(change, &input)?.profile;
            Ok(Reply::redirect(format!("/users/{}", it.id))
                .saying(format!("Added {}.", it.username)))
        })
    })?;
    created.map_or_else(|| show(guard, form, None), Ok)
}

pub fn update(guard: &Guard<MayEdit>) -> Result<Reply> {
    let record = crate::web::pages::users::find_managed(guard)?;
    let (profile, held) = (&record.profile, role_rows::as_inputs(guard, &record.assignments));
    let mut initial = Params::from_iter([
        ("version", profile.version.to_string()),
        ("username", profile.username.clone()),
        ("type", profile.kind.to_string()),
        ("full_name", profile.full_name.clone()),
        ("email", profile.email.clone()),
        ("reseller", guard.rules().resellers.name(profile.reseller_id).into()),
        ("admin", guard.read(|reader| accounts::name_of(reader, profile.admin_id))?),
        ("active", profile.active.to_string()),
        ("revoke_tokens", "true".into()),
    ]);
    role_rows::write(&mut initial, &held);
    let mut form = guard.form_of(initial);
    let saved = form.submit(|values| {
        let mut input = AccountInput { version: values.version(), ..input(values)? };
        follow_new_type(&mut input, profile.kind, &held);
        guard.change_after_review(|change| {
            let name = accounts::update(change, profile.id, &input)?.profile.username;
            Ok(Reply::redirect(format!("/users/{}", profile.id)).saying(format!("Saved {name}.")))
        })
    })?;
    saved.map_or_else(|| show(guard, form, Some(&record)), Ok)
}

/// If the type changed but the roles did not, swaps the old type's built-in role for the new
/// type's. An account that becomes root loses all roles.
fn follow_new_type(input: &mut AccountInput, old: AccountType, held: &[RoleInput]) {
    let Some(new) = input.kind.as_deref().and_then(|kind| AccountType::parse(kind).ok()) else {
        return;
    };
    let Some(roles) = input.roles.as_mut().filter(|roles| new != old && roles.as_slice() == held)
    else {
        return;
    };
    if new == AccountType::Root {
        roles.clear();
    } else if let Some(position) =
        roles.iter().position(|role| *role == RoleInput::named(old.name()))
    {
        roles.remove(position);
        if !roles.iter().any(|it| it.role == new.name() && it.source.is_empty()) {
            roles.push(RoleInput::named(new.name()));
        }
    }
}

fn show(viewer: &Viewer, mut form: Form<'_>, record: Option<&Record>) -> Result<Reply> {
    let actor = &viewer.actor;
    let holder =
        record.map_or(choices::typical_holder(viewer, AccountType::Support), Record::account);
    let hint = match record {
        Some(_) => "Choose None to take a role away.",
        None => "With none chosen, the account gets its type's built-in role.",
    };
    let roles = (actor.can::<users::AssignRoles>() && !holder.is_root())
        .then(|| RoleRows::of(viewer, &mut form, &holder, true, hint));
    let title =
        record.map_or("Add a user".into(), |record| format!("Edit {}", record.profile.username));
    let page = Page {
        form: &form,
        title: &title,
        submit: if record.is_some() { "Save" } else { "Add user" },
        field_rows: field_rows(viewer, &form, record)?,
        roles,
        subscriber_url: record
            .filter(|it| it.profile.is_subscriber() && actor.can::<needs::subscribers::View>())
            .map(|it| format!("/subscribers/{}", it.profile.id)),
        cancel: record.map_or("/users".into(), |record| format!("/users/{}", record.profile.id)),
    };
    form.answer(viewer.page(&title, &page))
}

fn field_rows(
    viewer: &Viewer,
    form: &Form<'_>,
    record: Option<&Record>,
) -> Result<Vec<Vec<Field>>> {
    let (actor, kind) = (&viewer.actor, record.map(|record| record.profile.kind));
    let is_staff = kind.is_none_or(AccountType::is_staff);
    let editable = record.is_none() || (actor.can::<users::Edit>() && is_staff);
    let takeover = record
        .and_then(|record| actor.require_no_takeover(&record.account()).err())
        .map(|it| it.to_string());
    let may_set_password = record.is_none_or(|record| {
        actor.can::<users::ResetPassword>()
            && accounts::check_may_hand_over(actor, &record.account(), "").is_ok()
    });
    let grantor = actor.grantor();
    let kinds = AccountType::ALL
        .into_iter()
        .filter(|&it| Some(it) == kind || (grantor.may_create(it) && it.is_staff()));
    let mut place = vec![
        form.select("type", "Type", choices::types(kinds)).enabled_if(editable),
        form.picker("reseller", "Reseller", choices::RESELLERS, &choices::resellers(viewer))
            .or_none(choices::no_reseller(viewer))
            .hint(choices::no_reseller_hint(viewer))
            .enabled_if(editable && (record.is_none() || actor.is_root())),
    ];
    if actor.is_root() {
        place.push(
            form.select("admin", "Under admin", choices::admins(viewer)?)
                .or_none("None")
                .enabled_if(editable),
        );
    }
    let password = match record {
        Some(_) => form
            .new_password("password", "New password")
            .hint("Leave it empty to keep the present one. A new one ends the account's sessions."),
        None => form
            .new_password("password", "Password")
            .hint("12 characters or more. Without one, the account cannot sign in yet."),
    };
    let mut rows = vec![
        vec![
            form.text("username", "Username").required().enabled_if(editable),
            form.text("full_name", "Full name").enabled_if(editable),
        ],
        vec![
            form.email("email", "Email")
                .enabled_if(editable && takeover.is_none())
                .hint(takeover.clone().unwrap_or_default()),
        ],
        place,
    ];
    if is_staff && may_set_password {
        rows.push(vec![password]);
        rows.extend(
            record.and_then(|it| revoke_tokens_field(form, &it.profile)).map(|it| vec![it]),
        );
    }
    rows.push(vec![form.switch("active", "Active").enabled_if(editable)]);
    Ok(rows)
}

/// Only staff have tokens.
pub fn revoke_tokens_field(form: &Form<'_>, owner: &Profile) -> Option<Field> {
    let field =
        form.switch("revoke_tokens", "Revoke the account's API tokens with this password reset");
    owner
        .kind
        .is_staff()
        .then(|| field.hint("This removes any router password too. Otherwise they keep working for anyone who has them."))
}
