//! Reads and writes network access servers. They are kept in memory with the rules.

use std::sync::Arc;

use diesel::prelude::*;
use foldhash::HashMap;

use crate::access::{Nas, Network, Scope};
use crate::domain::network::{Limits, NasKind, parse_address};
use crate::domain::{NasId, ServiceId, SourceId, Timestamp};
use crate::store::db::error::{Result, corrupt};
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{connections, nas, nas_activity, services};
use crate::store::db::transaction::{Db, Tx, WriteDb};
use crate::store::db::types::{tenant_from_columns, tenant_to_columns};

#[derive(Queryable, Insertable)]
#[diesel(table_name = nas, treat_none_as_default_value = false)]
struct Row {
    id: NasId,
    name: String,
    address: String,
    sealed_secret: String,
    kind: String,
    source_id: Option<SourceId>,
    disconnect_port: i64,
    expired_pool: String,
    requires_authenticator: bool,
    tenant: String,
    tenant_id: Option<i64>,
    version: i64,
}

impl Row {
    fn parse(self) -> Result<Nas> {
        Ok(Nas {
            id: self.id,
            name: self.name,
            address: parse_address(&self.address).map_err(corrupt)?,
            sealed_secret: self.sealed_secret,
            kind: NasKind::parse(&self.kind).map_err(corrupt)?,
            source: self.source_id,
            disconnect_port: self.disconnect_port as u16,
            expired_pool: self.expired_pool,
            requires_authenticator: self.requires_authenticator,
            tenant: tenant_from_columns(&self.tenant, self.tenant_id)?,
            version: self.version,
        })
    }
}

pub(in crate::store) fn load(db: &mut Db) -> Result<Network> {
    let all = nas::table.load::<Row>(db.conn())?.into_iter().map(Row::parse);
    let columns = (services::download_kbps, services::upload_kbps, services::max_connections);
    let limits =
        services::table.select((services::id, columns)).load::<(ServiceId, _)>(db.conn())?;
    let limits = limits.into_iter().map(|(id, (download_kbps, upload_kbps, max_connections))| {
        (id, Limits { download_kbps, upload_kbps, max_connections })
    });
    Ok(Network::new(all.collect::<Result<_>>()?, limits.collect()))
}

pub(in crate::store) fn reload(tx: &mut Tx<'_>) -> Result<()> {
    tx.invalidate(Invalidation::Network).network = Arc::new(load(tx)?);
    Ok(())
}

pub fn save(tx: &mut Tx<'_>, it: &Nas) -> Result<()> {
    let (tenant, tenant_id) = tenant_to_columns(it.tenant);
    let row = Row {
        id: it.id,
        name: it.name.clone(),
        address: it.address.to_string(),
        sealed_secret: it.sealed_secret.clone(),
        kind: it.kind.name().into(),
        source_id: it.source,
        disconnect_port: it.disconnect_port.into(),
        expired_pool: it.expired_pool.clone(),
        requires_authenticator: it.requires_authenticator,
        tenant,
        tenant_id,
        version: it.version,
    };
    diesel::delete(nas::table.find(it.id)).execute(tx.conn())?;
    diesel::insert_into(nas::table).values(row).execute(tx.conn())?;
    reload(tx)
}

/// Also deletes its connections.
pub fn delete(tx: &mut Tx<'_>, id: NasId) -> Result<()> {
    tx.conn().lock_accounting()?;
    diesel::delete(connections::table.filter(connections::nas_id.eq(id))).execute(tx.conn())?;
    diesel::delete(nas_activity::table.find(id)).execute(tx.conn())?;
    diesel::delete(nas::table.find(id)).execute(tx.conn())?;
    reload(tx)
}

/// When each NAS in scope was last heard from.
pub fn last_heard(db: &mut Db, scope: Scope) -> Result<HashMap<NasId, Timestamp>> {
    let mut all: Vec<(NasId, Timestamp)> = nas_activity::table.load(db.conn())?;
    let rules = &db.rules;
    all.retain(|it| {
        rules.network.nas.get(it.0).is_some_and(|it| scope.holds_tenant(rules, it.tenant))
    });
    Ok(all.into_iter().collect())
}

pub fn note_heard(db: &mut WriteDb, id: NasId, at: Timestamp) -> Result<()> {
    let heard = nas_activity::heard_at.eq(at);
    if diesel::update(nas_activity::table.find(id)).set(heard).execute(db.conn())? == 0 {
        let row = (nas_activity::nas_id.eq(id), nas_activity::heard_at.eq(at));
        diesel::insert_into(nas_activity::table).values(row).execute(db.conn())?;
    }
    Ok(())
}
