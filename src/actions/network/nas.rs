//! Creates, changes, deletes and reads network access servers.

use std::net::Ipv4Addr;

use foldhash::HashMap;

use crate::access::needs::{NETWORK_CONNECT, nas};
use crate::access::{Actor, Evaluator, Nas, Permission, Rules, Tenant, dangerously_unscoped};
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit, ownership};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::policy::who_can;
use crate::actions::reader::Reader;
use crate::domain::network::{Level, NasKind, parse_address, parse_secret};
use crate::domain::reserved::{self, HIDDEN};
use crate::domain::secret::SecretKey;
use crate::domain::settings::NAS_RANGES;
use crate::domain::{AccountType, NasId, SourceId, Timestamp, parse_name, text};
use crate::store;
use crate::store::Db;

const SEALED_AS: &str = "nas secret";
pub const USUAL_DISCONNECT_PORT: u16 = 3799;
/// Limits each tenant, because every node keeps every NAS in memory.
const MOST_OF_A_TENANT: usize = 1000;

#[derive(Clone, Default)]
pub struct NasInput {
    pub name: Option<String>,
    pub address: Option<String>,
    pub secret: Option<String>,
    pub kind: Option<String>,
    pub source: Option<String>,
    pub disconnect_port: Option<String>,
    pub expired_pool: Option<String>,
    pub require_message_authenticator: Option<bool>,
    pub owner: Option<String>,
    pub version: Option<i64>,
}

pub fn create(change: &mut Change<'_>, input: &NasInput) -> Result<Nas> {
    let permit = change.require::<nas::Create>()?;
    let tenant = change.actor.position().tenant();
    let rules = &change.tx.rules;
    let count = |above: Tenant| {
        rules.network.nas.iter().filter(|it| above.reaches(rules, it.tenant)).count()
    };
    if change.actor.position().tenants(rules).into_iter().any(|it| count(it) >= MOST_OF_A_TENANT) {
        return Err(Error::conflict("", "You have 1,000 routers already, which is the limit."));
    }
    let blank = Nas {
        id: NasId(change.tx.next_id()),
        name: String::new(),
        address: Ipv4Addr::UNSPECIFIED.into(),
        sealed_secret: String::new(),
        kind: NasKind::Generic,
        source: None,
        disconnect_port: USUAL_DISCONNECT_PORT,
        expired_pool: String::new(),
        requires_authenticator: true,
        tenant,
        version: 0,
    };
    let mut input = input.clone();
    for required in [&mut input.name, &mut input.address, &mut input.secret, &mut input.kind] {
        required.get_or_insert_default();
    }
    let nas = fill(change, blank, &input)?;
    save(change, permit, None, nas)
}

pub fn update(change: &mut Change<'_>, id: NasId, input: &NasInput) -> Result<Nas> {
    let permit = change.require::<nas::Edit>()?;
    let before = find_owned(&change.actor, id)?;
    check_version(input.version, before.version)?;
    match fill(change, before.clone(), input)? {
        after if after == before => Ok(after),
        after => save(change, permit, Some(&before), after),
    }
}

pub fn delete(change: &mut Change<'_>, id: NasId) -> Result<()> {
    let permit = change.require::<nas::Delete>()?;
    let nas = find_owned(&change.actor, id)?;
    let old = describe(&mut change.tx, &nas)?;
    change.note_deleted(target(change, &nas), old);
    Ok(store::network::nas::delete(change.tx.write(permit), id)?)
}

fn fill(change: &mut Change<'_>, mut nas: Nas, input: &NasInput) -> Result<Nas> {
    let (mut problems, rules) = (Problems::default(), change.rules());
    problems.set("name", &mut nas.name, &input.name, |typed| {
        parse_name(typed).and_then(|it| reserved::check(&[HIDDEN], None, &it).map(|()| it))
    });
    problems.set("address", &mut nas.address, &input.address, parse_address);
    problems.set("secret", &mut nas.sealed_secret, &input.secret, |typed| {
        Ok(change.key.seal(SEALED_AS, parse_secret(typed)?.as_bytes()))
    });
    problems.set("kind", &mut nas.kind, &input.kind, NasKind::parse);
    problems.set_or_clear("source", &mut nas.source, &input.source, |name| {
        Ok(rules.source_named(name)?.id)
    });
    problems.set("disconnect_port", &mut nas.disconnect_port, &input.disconnect_port, |typed| {
        text::whole_number(typed, u16::MAX.into()).map(|port| port as u16)
    });
    problems
        .set("expired_pool", &mut nas.expired_pool, &input.expired_pool, |it| text::line(it, 60));
    nas.requires_authenticator =
        input.require_message_authenticator.unwrap_or(nas.requires_authenticator);
    problems.into_result()?;
    nas.tenant = ownership::moved(change, nas.tenant, input.owner.as_deref())?;
    Ok(nas)
}

fn save(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Nas>,
    mut nas: Nas,
) -> Result<Nas> {
    let rules = change.rules();
    let is_other = |other: &Nas| other.id != nas.id;
    if rules.network.nas.find(&nas.name).is_some_and(is_other) {
        return Err(Error::name_taken("name", &nas.name));
    }
    let is_new_address = before.is_none_or(|it| it.address != nas.address);
    if is_new_address
        && !rules.settings.get(NAS_RANGES).is_empty()
        && !nas.is_in_range(&rules.settings)
    {
        return Err(Error::invalid(
            "address",
            "This is outside the ranges that root allows for a NAS.",
        ));
    }
    if rules.network.nas_at(nas.address).is_some_and(is_other) {
        return Err(Error::conflict("address", "Another NAS has this address."));
    }
    let old_source = before.and_then(|it| it.source);
    let takes_staff_anew =
        nas.kind.has_staff_logins() && before.is_some_and(|it| !it.kind.has_staff_logins());
    let opens_anew = nas.source.is_some() && (is_new_address || takes_staff_anew);
    if (old_source != nas.source || opens_anew) && !change.actor.is_root() {
        check_source(change, old_source.filter(|&it| Some(it) != nas.source), &nas)?;
    }
    nas.version += 1;
    store::network::nas::save(change.tx.write(permit), &nas)?;
    let old = before.map(|before| describe(&mut change.tx, before)).transpose()?;
    let mut new = describe(&mut change.tx, &nas)?;
    if before.is_some_and(|before| before.sealed_secret != nas.sealed_secret) {
        new.insert("secret".into(), "changed".into());
    }
    change.note_saved(target(change, &nas), old, new);
    Ok(nas)
}

/// A source decides who logs in to the router, so the actor must hold each level that it gives.
/// On the old source it needs each level that it holds anywhere, or it could move a router that
/// is closed to it to a source of its own.
fn check_source(change: &mut Change<'_>, old: Option<SourceId>, nas: &Nas) -> Result<()> {
    let (actor, grantor) = (&change.actor, change.actor.grantor());
    for level in Level::ALL.iter().filter_map(|it| actor.rules.catalog.of_panel(it.code())) {
        let new = match is_given(&mut change.tx, actor, level, nas)? {
            true => nas.source,
            false => None,
        };
        let old = old.filter(|_| grantor.holds_now_somewhere(level));
        if let Some(on) =
            [new, old].into_iter().flatten().find(|&on| !grantor.holds(level, Some(on)))
        {
            return Err(Error::refused(format!(
                "A router's source decides who logs in to it, so this needs {}{}, which you do not hold permanently.",
                level.code,
                actor.rules.on_source(Some(on))
            )));
        }
    }
    Ok(())
}

/// Whether anyone but root could log in to the NAS at this level, now or after an expiry.
fn is_given(db: &mut Db, actor: &Actor, level: &Permission, nas: &Nas) -> Result<bool> {
    let (rules, ids, mut found) = (&actor.rules, who_can::candidates_for(db, level)?, false);
    store::accounts::for_each(db, dangerously_unscoped(), &ids, |record| -> Result<()> {
        let account = record.into_account();
        let evaluator = Evaluator::new(rules, &account, actor.now).as_if_active();
        let mut instants = account.expiries().chain([actor.now]).filter(|&at| at >= actor.now);
        found |= !account.is_root()
            && account.position().may_open(rules, nas)
            && instants.any(|at| evaluator.at(at).allows(level, nas.source));
        Ok(())
    })?;
    Ok(found)
}

fn target(change: &Change<'_>, nas: &Nas) -> Target {
    Target::at("nas", &nas.name, nas.tenant, &change.tx.rules)
}

fn describe(db: &mut Db, nas: &Nas) -> Result<Values> {
    Ok(values([
        ("name", nas.name.clone()),
        ("address", nas.address.to_string()),
        ("kind", nas.kind.name().into()),
        ("source", db.rules.sources.name(nas.source).into()),
        ("disconnect_port", nas.disconnect_port.to_string()),
        ("expired_pool", nas.expired_pool.clone()),
        ("require_message_authenticator", nas.requires_authenticator.to_string()),
        ("belongs to", ownership::write(db, nas.tenant)?),
    ]))
}

pub(super) fn secret_of(key: &SecretKey, nas: &Nas) -> Option<String> {
    String::from_utf8(key.open(SEALED_AS, &nas.sealed_secret)?).ok()
}

pub(in crate::actions) fn owned_by(rules: &Rules, tenant: Tenant) -> impl Iterator<Item = &Nas> {
    rules.network.nas.iter().filter(move |it| it.tenant == tenant)
}

/// Those in the actor's scope, sorted by name.
pub fn list(actor: &Actor) -> impl Iterator<Item = &Nas> {
    actor
        .rules
        .network
        .nas
        .in_order()
        .filter(|it| actor.scope().holds_tenant(&actor.rules, it.tenant))
}

pub fn find(actor: &Actor, id: NasId) -> Result<Nas> {
    list(actor).find(|it| it.id == id).cloned().ok_or(Error::NotFound)
}

fn find_owned(actor: &Actor, id: NasId) -> Result<Nas> {
    match find(actor, id)? {
        nas if actor.position().may_change(&actor.rules, nas.tenant) => Ok(nas),
        nas => Err(Error::refused(format!("The NAS {} belongs above you.", nas.name))),
    }
}

/// Those that are in the actor's scope or serve it.
pub fn seen_by(actor: &Actor) -> impl Iterator<Item = &Nas> {
    actor.rules.network.nas.in_order().filter(|it| actor.position().sees(&actor.rules, it.tenant))
}

/// Whether the actor's tenant has anything to do with routers. Until then, pages leave them out.
pub fn is_in_use(actor: &Actor) -> bool {
    seen_by(actor).next().is_some()
}

pub fn last_heard(reader: &mut Reader<'_>) -> Result<HashMap<NasId, Timestamp>> {
    Ok(store::network::nas::last_heard(reader.db, reader.actor.scope())?)
}

/// Whether an upgrade added `network.connect`, and root has not yet accepted its default.
pub fn awaits_default(rules: &Rules) -> bool {
    let connect = rules.catalog.of_panel(NETWORK_CONNECT);
    connect.is_none_or(|it| !it.default_for.contains(&AccountType::Subscriber))
}
