//! Creates, changes, deletes and reads services.

use crate::access::dangerously_unscoped;
use crate::access::needs::services;
use crate::actions::accounts::Profile;
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit, ownership};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::network::Limits;
use crate::domain::{Money, Period, ServiceId, parse_name, text};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Filter;
pub use crate::store::billing::services::Service;

const FASTEST_KBPS: u32 = 100_000_000;

#[derive(Clone, Default)]
pub struct ServiceInput {
    pub name: Option<String>,
    pub price: Option<String>,
    /// The period is given in either `months` or `days`.
    pub months: Option<String>,
    pub days: Option<String>,
    /// For these three, an empty string means no limit.
    pub download_kbps: Option<String>,
    pub upload_kbps: Option<String>,
    pub max_connections: Option<String>,
    pub owner: Option<String>,
    pub version: Option<i64>,
}

pub fn create(change: &mut Change<'_>, input: &ServiceInput) -> Result<Service> {
    let permit = change.require::<services::Create>()?;
    let blank = Service {
        id: ServiceId(change.tx.next_id()),
        name: String::new(),
        price: Money::ZERO,
        period: Period::Months(1),
        limits: Limits::default(),
        tenant: change.actor.position().tenant(),
        version: 0,
    };
    let required = |typed: &Option<String>| typed.clone().or(Some(String::new()));
    let months = if input.days.is_some() { input.months.clone() } else { required(&input.months) };
    let input = ServiceInput {
        name: required(&input.name),
        price: required(&input.price),
        months,
        ..input.clone()
    };
    save(change, permit, None, blank, &input)
}

pub fn update(change: &mut Change<'_>, id: ServiceId, input: &ServiceInput) -> Result<Service> {
    let permit = change.require::<services::Edit>()?;
    let before = find_owned(change, id)?;
    check_version(input.version, before.version)?;
    let after = save(change, permit, Some(&before), before.clone(), input)?;
    if after.tenant != before.tenant {
        let rules = change.rules();
        let users = store::accounts::ids(&mut change.tx, dangerously_unscoped(), having(id))?;
        store::accounts::for_each(&mut change.tx, dangerously_unscoped(), &users, |user| {
            ownership::check_reach(&rules, &user, Some(&after))
        })?;
    }
    Ok(after)
}

pub fn delete(change: &mut Change<'_>, id: ServiceId) -> Result<Service> {
    let permit = change.require::<services::Delete>()?;
    let service = find_owned(change, id)?;
    let users = store::accounts::count(&mut change.tx, dangerously_unscoped(), having(id))?;
    if users > 0 {
        let users = text::count(users, "subscriber");
        return Err(Error::conflict(
            "",
            format!("{} is the service of {users}. Change theirs first.", service.name),
        ));
    }
    let old = describe(&mut change.tx, &service)?;
    change.note_deleted(target(change, &service), old);
    store::billing::services::delete(change.tx.write(permit), id)?;
    change.known.forget_services();
    Ok(service)
}

fn having(id: ServiceId) -> Filter {
    Filter { service: Some(id), ..Filter::default() }
}

fn find_owned(change: &mut Change<'_>, id: ServiceId) -> Result<Service> {
    let (rules, actor) = (change.rules(), change.actor.position());
    let found =
        store::billing::services::with_id(&mut change.tx, dangerously_unscoped(), Some(id))?
            .filter(|it| actor.sees(&rules, it.tenant));
    match found.ok_or(Error::NotFound)? {
        service if actor.may_change(&rules, service.tenant) => Ok(service),
        service => Err(Error::refused(format!("The service {} belongs above you.", service.name))),
    }
}

fn save(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Service>,
    mut service: Service,
    input: &ServiceInput,
) -> Result<Service> {
    let (mut problems, rules) = (Problems::default(), change.rules());
    problems.set("name", &mut service.name, &input.name, parse_name);
    problems.set("price", &mut service.price, &input.price, |it| {
        rules.settings.currency.parse_not_negative(it)
    });
    problems.set("months", &mut service.period, &input.months, |it| {
        text::whole_number(it, 120).map(Period::Months)
    });
    problems.set("days", &mut service.period, &input.days, |it| {
        text::whole_number(it, 3660).map(Period::Days)
    });
    let limits = &mut service.limits;
    for (field, limit, typed, most) in [
        ("download_kbps", &mut limits.download_kbps, &input.download_kbps, FASTEST_KBPS),
        ("upload_kbps", &mut limits.upload_kbps, &input.upload_kbps, FASTEST_KBPS),
        ("max_connections", &mut limits.max_connections, &input.max_connections, 1000),
    ] {
        problems
            .set_or_clear(field, limit, typed, |it| text::whole_number(it, most).map(i64::from));
    }
    if input.months.is_some() && input.days.is_some() {
        problems.add("days", "Give months or days, not both.");
    }
    problems.into_result()?;
    service.tenant = ownership::moved(change, service.tenant, input.owner.as_deref())?;
    if store::billing::services::named(&mut change.tx, dangerously_unscoped(), &service.name)?
        .is_some_and(|other| other.id != service.id)
    {
        return Err(Error::name_taken("name", &service.name));
    }
    if before != Some(&service) {
        service.version += 1;
        store::billing::services::save(change.tx.write(permit), &service)?;
        change.known.forget_services();
        let old = before.map(|before| describe(&mut change.tx, before)).transpose()?;
        let new = describe(&mut change.tx, &service)?;
        change.note_saved(target(change, &service), old, new);
    }
    Ok(service)
}

fn target(change: &Change<'_>, service: &Service) -> Target {
    Target::at("service", &service.name, service.tenant, &change.tx.rules)
}

fn describe(db: &mut Db, service: &Service) -> Result<Values> {
    Ok(values([
        ("name", service.name.clone()),
        ("price", db.rules.settings.currency.plain(service.price)),
        ("period", service.period.to_string()),
        ("speed", service.limits.speed()),
        (
            "max_connections",
            service.limits.max_connections.map(|it| it.to_string()).unwrap_or_default(),
        ),
        ("belongs to", ownership::write(db, service.tenant)?),
    ]))
}

/// The services that the actor can see, sorted by name.
pub fn list(reader: &mut Reader<'_>) -> Result<Vec<Service>> {
    Ok(store::billing::services::seen_by(reader.db, reader.actor)?)
}

pub fn find(reader: &mut Reader<'_>, id: ServiceId) -> Result<Service> {
    list(reader)?.into_iter().find(|service| service.id == id).ok_or(Error::NotFound)
}

pub fn of(reader: &mut Reader<'_>, subscriber: &Profile) -> Result<Option<Service>> {
    Ok(store::billing::services::of(reader.db, subscriber)?)
}
