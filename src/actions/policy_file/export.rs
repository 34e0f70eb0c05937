//! Exports the policy. Every field is written, so that applying an export reverts later edits.

use super::format::{
    AssignmentEntry, Held, OverrideEntry, Policy, ResellerEntry, RoleEntry, Scalar, SourceEntry,
    UserEntry,
};
use super::locate::Format;
use crate::access::{App, PANEL_APP, PermissionSet, Role, Rules, Tenant, dangerously_unscoped};
use crate::actions::change::ownership;
use crate::actions::error::{Error, Result};
use crate::actions::policy::catalog::AppInput;
use crate::actions::reader::Reader;
use crate::domain::{AccountType, SourceId, Timestamp};
use crate::store;
use crate::store::Db;
use crate::store::accounts::{Filter, Record};

/// Entries are sorted by name, so that two databases with the same policy give the same text.
pub fn export(reader: &mut Reader<'_>, format: Format) -> Result<String> {
    reader.actor.require_root("export the policy")?;
    let db = &mut *reader.db;

    let rules = db.rules.clone();
    let apps = rules.catalog.apps().iter().filter(|app| app.id != PANEL_APP);
    let mut entry = |app: &App| {
        let admin = app
            .chain
            .map(|id| store::accounts::name_of(db, dangerously_unscoped(), Some(id)))
            .transpose()?;
        Ok(AppInput::of(&rules.catalog, app, admin))
    };
    let sources = rules.sources.sorted().into_iter();
    let mut policy = Policy {
        apps: apps.map(&mut entry).collect::<Result<_>>()?,
        sources: sources
            .map(|it| SourceEntry {
                name: it.name.clone(),
                description: Some(it.description.clone()),
            })
            .collect(),
        ..Policy::default()
    };
    for role in rules.roles.sorted().into_iter().filter(|role| !role.is_root()) {
        policy.roles.push(role_entry(db, role)?);
    }
    for record in store::billing::resellers::all(db, dangerously_unscoped())? {
        policy.resellers.push(reseller_entry(db, record)?);
    }
    let ids = store::accounts::ids(db, dangerously_unscoped(), Filter::default())?;
    for record in store::accounts::find_all(db, dangerously_unscoped(), &ids)? {
        policy.users.push(user_entry(db, record)?);
    }
    match format {
        Format::Toml => toml::to_string_pretty(&policy).map_err(|error| error.to_string()),
        Format::Json => serde_json::to_string_pretty(&policy)
            .map(|text| text + "\n")
            .map_err(|error| error.to_string()),
    }
    .map_err(|cause| Error::invalid("", cause))
}

/// Returns the set's codes, sorted and without retired ones.
pub fn listed_codes(rules: &Rules, set: &PermissionSet) -> Vec<String> {
    let listed = set.iter().filter_map(|id| rules.catalog.get(id)).filter(|it| !it.retired);
    let mut codes: Vec<String> = listed.map(|it| it.code.clone()).collect();
    codes.sort_unstable();
    codes
}

fn role_entry(db: &mut Db, role: &Role) -> Result<RoleEntry> {
    let rules = db.rules.clone();
    Ok(RoleEntry {
        name: role.name.clone(),
        title: Some(role.title.clone()),
        description: Some(role.description.clone()),
        owner: (role.tenant != Tenant::Root)
            .then(|| ownership::write(db, role.tenant))
            .transpose()?,
        allow: Some(listed_codes(&rules, &role.allow)),
        deny: Some(listed_codes(&rules, &role.deny)),
    })
}

fn reseller_entry(db: &mut Db, record: store::billing::resellers::Record) -> Result<ResellerEntry> {
    let rules = db.rules.clone();
    Ok(ResellerEntry {
        parent: Some(rules.resellers.name(record.parent_id).into()),
        admin: record
            .parent_id
            .is_none()
            .then(|| store::accounts::name_of(db, dangerously_unscoped(), record.admin_id))
            .transpose()?,
        group: Some(rules.roles.name(record.group_id).into()),
        active: Some(record.active),
        credit: Some(Scalar(rules.settings.currency.plain(record.credit))),
        allowed_ips: rules.resellers.get(record.id).map(|it| it.allowed_ips.entries()),
        name: record.name,
    })
}

/// An account's roles and overrides, and its blocked and read-only sources, each sorted.
pub fn grant_entries(
    rules: &Rules,
    record: &Record,
) -> (Vec<Held>, Vec<OverrideEntry>, [Vec<String>; 2]) {
    let Record { assignments, overrides, blocks, read_only, .. } = record;
    let source = |id: Option<SourceId>| id.map(|id| rules.sources.name(id).to_owned());
    let expires = |end: Option<Timestamp>| end.map(|end| Scalar(end.rfc3339()));
    let roles = assignments.iter().map(|it| {
        Held(AssignmentEntry {
            role: rules.roles.name(it.role).into(),
            source: source(it.source),
            expires: expires(it.expires),
        })
    });
    let overrides =
        overrides.iter().filter(|it| !rules.catalog.is_dormant(it)).map(|it| OverrideEntry {
            permission: rules.catalog.code(it.permission).into(),
            state: Some(it.state().into()),
            source: source(it.source),
            expires: expires(it.expires),
            reason: Some(it.reason.clone()),
        });
    let (mut roles, mut overrides): (Vec<Held>, Vec<OverrideEntry>) =
        (roles.collect(), overrides.collect());
    let mut limits: [Vec<String>; 2] =
        [blocks, read_only].map(|ids| ids.iter().filter_map(|&id| source(Some(id))).collect());
    roles.sort_by_key(|Held(it)| (it.source.clone(), it.role.clone()));
    overrides.sort_by_key(|it| (it.permission.clone(), it.source.clone()));
    limits.iter_mut().for_each(|names| names.sort_unstable());
    (roles, overrides, limits)
}

fn user_entry(db: &mut Db, record: Record) -> Result<UserEntry> {
    let rules = db.rules.clone();
    let ((roles, overrides, [blocked, read_only]), profile) =
        (grant_entries(&rules, &record), record.profile);
    let (kind, holds_grants) = (profile.kind, profile.kind != AccountType::Root);
    let has_admin = !kind.is_never_tied() && profile.reseller_id.is_none();
    Ok(UserEntry {
        username: profile.username,
        kind: Some(kind.to_string()),
        full_name: Some(profile.full_name),
        email: Some(profile.email),
        phone: Some(profile.phone),
        reseller: (!kind.is_never_tied()).then(|| rules.resellers.name(profile.reseller_id).into()),
        admin: has_admin
            .then(|| store::accounts::name_of(db, dangerously_unscoped(), profile.admin_id))
            .transpose()?,
        active: Some(profile.active),
        blocked_sources: holds_grants.then_some(blocked),
        // Left out when empty, so that an upgrade does not change an export.
        read_only_sources: Some(read_only).filter(|it| !it.is_empty()),
        roles: holds_grants.then_some(roles),
        overrides: holds_grants.then_some(overrides),
    })
}
