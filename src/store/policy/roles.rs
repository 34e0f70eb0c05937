//! Reads and writes roles and their permission states.

use std::sync::Arc;

use diesel::prelude::*;
use foldhash::HashMap;

use crate::access::{PermissionSet, Role, Rules, State};
use crate::domain::{AccountType, PermissionId, RoleId, fold};
use crate::store::db::error::{Result, corrupt};
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{role_states, roles};
use crate::store::db::transaction::{Db, Tx};
use crate::store::db::types::{tenant_from_columns, tenant_to_columns};

#[derive(Queryable, Insertable, AsChangeset)]
#[diesel(table_name = roles, treat_none_as_null = true, treat_none_as_default_value = false)]
struct Row {
    id: RoleId,
    name: String,
    name_key: String,
    title: String,
    description: String,
    builtin: bool,
    tenant: String,
    tenant_id: Option<i64>,
    version: i64,
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = role_states, treat_none_as_default_value = false)]
struct StateRow {
    role_id: RoleId,
    permission_id: PermissionId,
    allow: bool,
}

/// Loads one role, or all, into `rules`. If `only` was deleted, it is removed from `rules`.
pub(in crate::store) fn load_into(
    db: &mut Db,
    rules: &mut Rules,
    only: Option<RoleId>,
) -> Result<()> {
    let directory = Arc::make_mut(&mut rules.roles);
    let (mut rows, mut states) = (roles::table.into_boxed(), role_states::table.into_boxed());
    if let Some(id) = only {
        directory.remove(id);
        rows = rows.filter(roles::id.eq(id));
        states = states.filter(role_states::role_id.eq(id));
    }
    let mut sets: HashMap<RoleId, (PermissionSet, PermissionSet)> = HashMap::default();
    for state in states.load::<StateRow>(db.conn())? {
        let (allow, deny) = sets.entry(state.role_id).or_default();
        if state.allow { allow } else { deny }.insert(state.permission_id);
    }
    for row in rows.load::<Row>(db.conn())? {
        let (allow, deny) = sets.remove(&row.id).unwrap_or_default();
        let role = Role {
            id: row.id,
            builtin: row
                .builtin
                .then(|| AccountType::parse(&row.name))
                .transpose()
                .map_err(corrupt)?,
            tenant: tenant_from_columns(&row.tenant, row.tenant_id)?,
            name: row.name.clone(),
            title: row.title,
            description: row.description,
            version: row.version,
            allow,
            deny,
        };
        directory.insert(role.id, row.name, role);
    }
    Ok(())
}

pub fn save(tx: &mut Tx<'_>, before: Option<&Role>, role: Role) -> Result<()> {
    let (tenant, tenant_id) = tenant_to_columns(role.tenant);
    let row = Row {
        id: role.id,
        name: role.name.clone(),
        name_key: fold(&role.name),
        title: role.title.clone(),
        description: role.description.clone(),
        builtin: role.builtin.is_some(),
        tenant,
        tenant_id,
        version: role.version,
    };
    let changed: Vec<PermissionId> = role.differences_from(before).iter().collect();
    if before.is_some() {
        diesel::update(roles::table.find(role.id)).set(&row).execute(tx.conn())?;
        for ids in changed.chunks(IDS_AT_ONCE) {
            let own = role_states::table.filter(role_states::role_id.eq(role.id));
            diesel::delete(own.filter(role_states::permission_id.eq_any(ids)))
                .execute(tx.conn())?;
        }
    } else {
        diesel::insert_into(roles::table).values(&row).execute(tx.conn())?;
    }
    let states: Vec<StateRow> = changed
        .into_iter()
        .filter(|&id| role.state(id) != State::Inherit)
        .map(|id| StateRow { role_id: role.id, permission_id: id, allow: role.allow.contains(id) })
        .collect();
    insert_all!(tx.conn(), role_states::table, states)?;
    Arc::make_mut(&mut tx.invalidate(Invalidation::Role(role.id)).roles)
        .insert(role.id, row.name, role);
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, id: RoleId) -> Result<()> {
    diesel::delete(roles::table.find(id)).execute(tx.conn())?;
    Arc::make_mut(&mut tx.invalidate(Invalidation::Role(id)).roles).remove(id);
    Ok(())
}
