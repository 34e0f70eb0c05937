//! The forms that create and edit a reseller.

use super::group;
use crate::actions::Change;
use crate::actions::accounts::AccountInput;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::billing::resellers;
use crate::actions::billing::resellers::{Record, ResellerInput};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::form_page::FormPage;

fn input(values: &Params) -> ResellerInput {
    let [name, parent, admin, group, credit, allowed_ips] =
        ["name", "parent", "admin", "group", "credit", "allowed_ips"]
            .map(|name| values.given(name));
    ResellerInput {
        name,
        parent,
        admin,
        group,
        credit,
        allowed_ips,
        active: values.switch("active"),
        version: None,
    }
}

pub fn create(guard: &Guard<needs::resellers::Create>) -> Result<Reply> {
    let mut form =
        guard.form([("active", "true".into()), ("parent", guard.query.get("parent").into())]);
    let created = form.submit(|values| {
        let login = AccountInput {
            username: values.given("login.username"),
            email: values.given("login.email"),
            password: NewPassword::hash_if_typed(values.get("login.password"))?,
            ..AccountInput::default()
        };
        let create = |change: &mut Change<'_>| {
            let it = resellers::create(change, &input(values), Some(&login))?;
            Ok(Reply::redirect(format!("/resellers/{}", it.id))
                .saying(format!("Added {} and its first login.", it.name)))
        };
        match values.filled("group") {
            Some(name) => group::save_with(guard, name, create),
            None => guard.change(create),
        }
    })?;
    if let Some(reply) = created {
        return Ok(reply);
    }
    with_fields(guard, &form, form.page("Add a reseller", "Add reseller"), None)?
        .field(
            form.text("login.username", "Username of its first login")
                .required()
                .starting_part("First login"),
        )
        .field(form.email("login.email", "Email of its first login"))
        .field(form.new_password("login.password", "Password of its first login"))
        .show(guard, "/resellers")
}

pub fn update(guard: &Guard<needs::resellers::Edit>) -> Result<Reply> {
    let (record, rules) = (crate::web::pages::resellers::lookup::find(guard)?, guard.rules());
    guard.audited(resellers::check_rank(&guard.actor, &record))?;
    let back = format!("/resellers/{}", record.id);
    let mut form = guard.form([
        ("version", record.version.to_string()),
        ("name", record.name.clone()),
        ("parent", rules.resellers.name(record.parent_id).into()),
        (
            "admin",
            guard.read(|reader| {
                actions::accounts::name_of(
                    reader,
                    record.admin_id.filter(|_| record.parent_id.is_none()),
                )
            })?,
        ),
        ("group", rules.roles.name(record.group_id).into()),
        ("credit", rules.settings.currency.plain(record.credit)),
        ("allowed_ips", record.allowed_ips.clone()),
        ("active", record.active.to_string()),
    ]);
    let saved = form.submit(|values| {
        let update = |change: &mut Change<'_>| {
            let name = resellers::update(
                change,
                record.id,
                &ResellerInput { version: values.version(), ..input(values) },
            )?
            .name;
            Ok(Reply::redirect(&back).saying(format!("Saved {name}.")))
        };
        match values.filled("group").filter(|&it| it != rules.roles.name(record.group_id)) {
            Some(name) => group::save_with(guard, name, update),
            None => guard.change_after_review(update),
        }
    })?;
    match saved {
        Some(reply) => Ok(reply),
        None => with_fields(
            guard,
            &form,
            form.page(format!("Edit {}", record.name), "Save"),
            Some(&record),
        )?
        .show(guard, back),
    }
}

fn with_fields<'a>(
    viewer: &Viewer,
    form: &Form<'_>,
    page: FormPage<'a>,
    record: Option<&Record>,
) -> Result<FormPage<'a>> {
    let (actor, rules) = (&viewer.actor, viewer.rules());
    let mut parents = choices::resellers(viewer);
    parents.retain(|choice| {
        rules
            .resellers
            .find(&choice.value)
            .is_some_and(|it| it.parent.is_none() && record.is_none_or(|own| own.id != it.id))
    });
    let parent = form.picker("parent", "Parent", choices::RESELLERS, &parents);
    let parent = if actor.account.is_operator() {
        parent.or_none("None: a top-level reseller")
    } else {
        parent
    };
    let admin = match actor.is_root() {
        true => Some(
            form.select("admin", "Under admin", choices::admins(viewer)?)
                .or_none("None: root's, or its parent's"),
        ),
        false => None,
    };
    let groups = group::choices(viewer);
    let credit = form
        .text("credit", &format!("Credit in {}", rules.settings.currency.code))
        .hint("How far below zero renewals may take its balance.");
    let address = actor.address.map(|address| format!(" Yours is {address}.")).unwrap_or_default();
    Ok(page
        .field(form.text("name", "Name").required())
        .field(parent.enabled_if(record.is_none() || actor.is_root()))
        .field(admin)
        .field(form.picker("group", "Group", choices::ROLES, &groups).or_none("None").starting_part("Limits").hint("Its logins hold this role, and none of its staff or sub-resellers gets more from roles."))
        .field(actor.account.is_operator().then_some(credit))
        .field(form.area("allowed_ips", "Allowed addresses").hint(format!("Addresses or ranges from which its staff may work, such as 192.0.2.0/24. Empty means anywhere.{address}")))
        .field(form.switch("active", "Active").hint("While it is inactive, none of its accounts or its sub-resellers' can sign in.")))
}
