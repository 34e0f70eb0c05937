//! Creates, changes, deletes and reads resellers.

use super::banners;
use crate::access::needs::resellers;
use crate::access::{Actor, Reseller, Role, Tenant, dangerously_unscoped};
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit, invariants, ownership};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::network::nas;
use crate::actions::policy::roles;
use crate::actions::reader::Reader;
use crate::domain::{
    AccountId, AccountType, IpList, Money, Parsed, ResellerId, parse_name, reserved, text,
};
use crate::store;
use crate::store::accounts::Filter;
pub use crate::store::billing::resellers::Record;
use crate::store::{Db, Listing, Rows};

#[derive(Clone, Default)]
pub struct ResellerInput {
    pub name: Option<String>,
    pub parent: Option<String>,
    pub admin: Option<String>,
    pub group: Option<String>,
    pub active: Option<bool>,
    pub credit: Option<String>,
    pub allowed_ips: Option<String>,
    pub version: Option<i64>,
}

/// If `login` is `None`, the same change must create one, as a policy file does in its list of
/// users.
pub fn create(
    change: &mut Change<'_>,
    input: &ResellerInput,
    login: Option<&AccountInput>,
) -> Result<Record> {
    let permit = change.require::<resellers::Create>()?;
    let actor = change.actor.position();
    let blank = Record {
        id: ResellerId(change.tx.next_id()),
        name: String::new(),
        parent_id: actor.reseller,
        admin_id: actor.tenant().chain(&change.tx.rules),
        group_id: None,
        active: true,
        balance: Money::ZERO,
        credit: Money::ZERO,
        allowed_ips: String::new(),
        created_by: change.actor.account.name.clone(),
        created_at: change.actor.now,
        version: 0,
        contact_phone: String::new(),
        contact_email: String::new(),
        contact_address: String::new(),
    };
    // An empty parent or admin defaults to the creator's.
    let chosen = |typed: &Option<String>| typed.clone().filter(|typed| !typed.trim().is_empty());
    let input = ResellerInput {
        name: input.name.clone().or(Some(String::new())),
        parent: chosen(&input.parent),
        admin: chosen(&input.admin),
        ..input.clone()
    };
    let record = fill(change, blank, &input)?;
    if !change.actor.grantor().may_create_reseller(record.parent_id.is_some()) {
        return Err(Error::refused("You create only resellers of lower rank than yours."));
    }
    let record = save(change, permit, None, record)?;
    if let Some(login) = login {
        accounts::commands::create_first_login(change, permit, &record.name, login)
            .map_err(|error| error.within("login"))?;
    }
    Ok(record)
}

pub fn update(change: &mut Change<'_>, id: ResellerId, input: &ResellerInput) -> Result<Record> {
    let permit = change.require::<resellers::Edit>()?;
    let before = find_managed(change, id)?;
    check_version(input.version, before.version)?;
    let after = fill(change, before.clone(), input)?;
    if after == before {
        return Ok(after);
    }
    let moved = (before.parent_id, before.admin_id) != (after.parent_id, after.admin_id);
    if moved {
        change.actor.require_root("move a reseller to another parent or admin")?;
    }
    let after = save(change, permit, Some(&before), after)?;
    let subs: Vec<ResellerId> =
        change.tx.rules.sub_resellers(id).map(|sub| sub.id).filter(|_| moved).collect();
    for sub in subs {
        let sub = find_in_scope(change, sub)?;
        save(change, permit, Some(&sub), Record { admin_id: after.admin_id, ..sub.clone() })?;
    }
    Ok(after)
}

/// Also deletes the reseller's staff and its own roles.
pub fn delete(change: &mut Change<'_>, id: ResellerId) -> Result<Record> {
    let permit = change.require::<resellers::Delete>()?;
    let record = find_managed(change, id)?;
    check_deletable(&mut change.reader(), &record)?;
    let staff = store::accounts::holders::staff_of(&mut change.tx, &[id])?;
    for account in store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &staff)? {
        accounts::writes::remove(change, permit, &account)?;
    }
    store::billing::resellers::save(
        change.tx.write(permit),
        &Record { group_id: None, ..record.clone() },
    )?;
    let (rules, tenant) = (change.rules(), Tenant::Reseller(id));
    rules
        .roles
        .iter()
        .filter(|role| role.tenant == tenant)
        .try_for_each(|role| roles::remove(change, permit, role))?;
    for banner in store::billing::banners::list(&mut change.tx, change.actor.scope())? {
        if banner.tenant == tenant {
            banners::remove(change, permit, &banner)?;
        }
    }
    let old = describe(&mut change.tx, &record)?;
    change.note_deleted(target(change, &record), old);
    store::billing::resellers::delete(change.tx.write(permit), id)?;
    Ok(record)
}

pub fn check_deletable(reader: &mut Reader<'_>, record: &Record) -> Result<()> {
    let db = &mut *reader.db;

    let own = Filter {
        kind: Some(AccountType::Subscriber),
        reseller: Some(record.id),
        ..Filter::default()
    };
    let subscribers = store::accounts::count(db, dangerously_unscoped(), own)?;
    let services = store::billing::services::all(db, dangerously_unscoped())?
        .into_iter()
        .filter(|it| it.tenant == Tenant::Reseller(record.id))
        .count();
    let subs = db.rules.sub_resellers(record.id).count();
    let routers = nas::owned_by(&db.rules, Tenant::Reseller(record.id)).count();
    let obstacles = [
        (subscribers > 0, text::count(subscribers, "subscriber")),
        (subs > 0, text::count(subs, "sub-reseller")),
        (services > 0, text::count(services, "service")),
        (routers > 0, text::count(routers, "router")),
        (
            record.balance != Money::ZERO,
            format!("a balance of {}", db.rules.settings.currency.show(record.balance)),
        ),
    ];
    let held: Vec<String> =
        obstacles.into_iter().filter_map(|(holds, what)| holds.then_some(what)).collect();
    if held.is_empty() {
        return Ok(());
    }
    Err(Error::conflict(
        "",
        format!("{} cannot be deleted while it has {}.", record.name, held.join(" and ")),
    ))
}

pub(in crate::actions) fn find_in_scope(change: &mut Change<'_>, id: ResellerId) -> Result<Record> {
    store::billing::resellers::find(&mut change.tx, change.actor.scope(), id)?
        .ok_or(Error::NotFound)
}

fn find_managed(change: &mut Change<'_>, id: ResellerId) -> Result<Record> {
    let record = find_in_scope(change, id)?;
    check_rank(&change.actor, &record).map(|()| record)
}

pub fn check_rank(actor: &Actor, record: &Record) -> Result<()> {
    if actor.grantor().manages_reseller(record.id) {
        return Ok(());
    }
    Err(Error::refused(format!(
        "You manage only resellers of lower rank than yours, and {} is not one.",
        record.name
    )))
}

pub(in crate::actions) fn target(change: &Change<'_>, record: &Record) -> Target {
    Target::at("reseller", &record.name, Tenant::Reseller(record.id), &change.tx.rules)
}

fn fill(change: &mut Change<'_>, mut record: Record, input: &ResellerInput) -> Result<Record> {
    let (mut problems, rules, actor, id) =
        (Problems::default(), change.rules(), change.actor.position(), record.id);
    let scope = change.actor.scope();
    let in_scope = |it: &Reseller| scope.holds_reseller(&rules, it.id);
    let group = |name: &str| -> Parsed<_> {
        match rules.roles.find_among("role", name, |role: &Role| actor.sees(&rules, role.tenant))? {
            role if role.builtin.is_some() => {
                Err(format!("{} is built in; a group is a custom role.", role.name))
            }
            role => Ok(role.id),
        }
    };
    problems.set("name", &mut record.name, &input.name, parse_name);
    problems.set_or_clear("group", &mut record.group_id, &input.group, group);
    problems.set("credit", &mut record.credit, &input.credit, |typed| match typed.trim() {
        "" => Ok(Money::ZERO),
        typed => rules.settings.currency.parse_not_negative(typed),
    });
    let new_ips = input.allowed_ips.clone().filter(|typed| *typed != record.allowed_ips);
    problems.set("allowed_ips", &mut record.allowed_ips, &new_ips, |typed| {
        Ok(IpList::parse_limited(typed)?.entries().join(", "))
    });
    record.active = input.active.unwrap_or(record.active);
    problems.set_or_clear("parent", &mut record.parent_id, &input.parent, |name| {
        Ok(rules.resellers.find_among("reseller", name, in_scope)?.id)
    });
    match input.admin.as_deref().map(str::trim) {
        None => {}
        Some("") => record.admin_id = None,
        Some(name) => {
            record.admin_id =
                problems.check("admin", ownership::admin_named(&mut change.tx, scope, name)?)
        }
    }
    if let Some(parent) = record.parent_id.and_then(|parent| rules.resellers.get(parent)) {
        let names_admin = input.admin.as_deref().is_some_and(|name| !name.trim().is_empty());
        if names_admin && record.admin_id != parent.admin {
            problems.add("admin", "A sub-reseller is under its parent's admin. Leave this empty.");
        }
        record.admin_id = parent.admin;
        if parent.id == id {
            problems.add("parent", "A reseller cannot be its own parent.");
        } else if parent.parent.is_some() {
            problems.add(
                "parent",
                format!("{} is a sub-reseller itself, and there is only one level.", parent.name),
            );
        } else if rules.sub_resellers(id).next().is_some() {
            problems.add("parent", "It has sub-resellers of its own, and there is only one level.");
        }
    }
    problems.into_result().map(|()| record)
}

fn save(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Record>,
    mut record: Record,
) -> Result<Record> {
    if record.credit != before.map_or(Money::ZERO, |before| before.credit) {
        change.actor.require_operator("set a credit")?;
    }
    let stored_name = before.map(|before| before.name.as_str());
    reserved::check(reserved::FOR_RESELLERS, stored_name, &record.name).on_field("name")?;
    if change.tx.rules.resellers.find(&record.name).is_some_and(|other| other.id != record.id) {
        return Err(Error::name_taken("name", &record.name));
    }
    let old = before.map(|before| describe(&mut change.tx, before)).transpose()?;
    record.version += 1;
    store::billing::resellers::save(change.tx.write(permit), &record)?;
    invariants::group_reaches(&change.tx.rules, record.id)?;
    let new = describe(&mut change.tx, &record)?;
    change.note_saved(target(change, &record), old, new);
    Ok(record)
}

fn describe(db: &mut Db, record: &Record) -> Result<Values> {
    let rules = db.rules.clone();
    Ok(values([
        ("name", record.name.clone()),
        ("parent", rules.resellers.name(record.parent_id).into()),
        ("admin", store::accounts::name_of(db, dangerously_unscoped(), record.admin_id)?),
        ("group", rules.roles.name(record.group_id).into()),
        ("active", record.active.to_string()),
        ("credit", rules.settings.currency.plain(record.credit)),
        ("allowed_ips", record.allowed_ips.clone()),
    ]))
}

pub fn find(reader: &mut Reader<'_>, id: ResellerId) -> Result<Record> {
    let mut record = store::billing::resellers::find(reader.db, reader.actor.scope(), id)?
        .ok_or(Error::NotFound)?;
    crate::actions::redaction::maker_name(reader.db, reader.actor, &mut record.created_by)?;
    Ok(record)
}

pub fn all(reader: &mut Reader<'_>) -> Result<Vec<Record>> {
    Ok(store::billing::resellers::all(reader.db, reader.actor.scope())?)
}

pub fn list(
    reader: &mut Reader<'_>,
    ungrouped_only: bool,
    listing: &Listing,
) -> Result<Rows<Record>> {
    Ok(store::billing::resellers::list(reader.db, reader.actor.scope(), ungrouped_only, listing)?)
}

pub fn staff_ids(reader: &mut Reader<'_>, reseller: &Record) -> Result<Vec<AccountId>> {
    Ok(store::accounts::holders::staff_of(reader.db, &[reseller.id])?)
}
