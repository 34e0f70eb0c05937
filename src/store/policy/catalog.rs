//! Reads and writes apps and their permissions.

use std::sync::Arc;

use diesel::prelude::*;

use crate::access::{App, Audience, Catalog, Effect, Permission};
use crate::domain::{AccountId, AccountType, Parsed, PermissionId};
use crate::store::db::error::{Result, corrupt};
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{apps, permissions};
use crate::store::db::transaction::{Db, Tx};

/// List fields are stored one item per line.
#[derive(Queryable, Insertable, AsChangeset)]
#[diesel(table_name = permissions, treat_none_as_null = true, treat_none_as_default_value = false)]
struct Row {
    id: PermissionId,
    app_id: String,
    code: String,
    title: String,
    description: String,
    category: String,
    page_id: Option<PermissionId>,
    independent: bool,
    effect: String,
    audience: String,
    per_source: bool,
    widens_id: Option<PermissionId>,
    default_for: String,
    routes: String,
    position: i64,
    retired: bool,
    paid_only: bool,
    group_name: String,
}

impl Row {
    fn of(it: &Permission) -> Self {
        Self {
            id: it.id,
            app_id: it.app.clone(),
            code: it.code.clone(),
            title: it.title.clone(),
            description: it.description.clone(),
            category: it.category.clone(),
            page_id: it.page,
            independent: it.independent,
            effect: it.effect.name().into(),
            audience: it.audience.name().into(),
            per_source: it.per_source,
            widens_id: it.widens,
            default_for: it
                .default_for
                .iter()
                .map(|kind| kind.name())
                .collect::<Vec<_>>()
                .join("\n"),
            routes: it.routes.join("\n"),
            position: it.position,
            retired: it.retired,
            paid_only: it.paid_only,
            group_name: it.group.clone(),
        }
    }

    fn parse(self) -> Parsed<Permission> {
        Ok(Permission {
            id: self.id,
            app: self.app_id,
            code: self.code,
            title: self.title,
            description: self.description,
            category: self.category,
            page: self.page_id,
            independent: self.independent,
            effect: Effect::parse(&self.effect)?,
            audience: Audience::parse(&self.audience)?,
            per_source: self.per_source,
            widens: self.widens_id,
            default_for: self.default_for.lines().map(AccountType::parse).collect::<Parsed<_>>()?,
            routes: self.routes.lines().map(String::from).collect(),
            position: self.position,
            retired: self.retired,
            paid_only: self.paid_only,
            group: self.group_name,
            chain: None,
        })
    }
}

pub(in crate::store) fn load(db: &mut Db) -> Result<Catalog> {
    let apps = apps::table
        .load::<(String, String, String, Option<AccountId>, Option<AccountId>, bool)>(db.conn())?;
    let apps = apps.into_iter().map(|(id, name, hosts, registered_by, chain, send_profile)| App {
        send_profile,
        chain,
        id,
        name,
        hosts: hosts.lines().map(String::from).collect(),
        registered_by,
    });
    let rows = permissions::table.load::<Row>(db.conn())?;
    let permissions = rows.into_iter().map(Row::parse).collect::<Parsed<_>>().map_err(corrupt)?;
    Ok(Catalog::new(apps.collect(), permissions))
}

/// Each draft is an app with only its new or changed permissions.
pub fn save(tx: &mut Tx<'_>, drafts: &[(App, Vec<Permission>)]) -> Result<()> {
    let (stored, mut is_changed) = (tx.rules.catalog.clone(), false);
    for (app, changed) in drafts
        .iter()
        .filter(|(app, changed)| stored.app(&app.id) != Some(app) || !changed.is_empty())
    {
        let row = (
            apps::id.eq(&app.id),
            apps::name.eq(&app.name),
            apps::hosts.eq(app.hosts.join("\n")),
            apps::registered_by.eq(app.registered_by),
            apps::admin_id.eq(app.chain),
            apps::send_profile.eq(app.send_profile),
        );
        match stored.app(&app.id) {
            Some(_) => diesel::update(apps::table.find(&app.id)).set(row).execute(tx.conn())?,
            None => diesel::insert_into(apps::table).values(row).execute(tx.conn())?,
        };
        let (known, new): (Vec<Row>, Vec<Row>) =
            changed.iter().map(Row::of).partition(|row| stored.get(row.id).is_some());
        for row in known {
            diesel::update(permissions::table.find(row.id)).set(&row).execute(tx.conn())?;
        }
        insert_all!(tx.conn(), permissions::table, new)?;
        is_changed = true;
    }
    if is_changed { reload(tx) } else { Ok(()) }
}

/// The caller must first delete the role states and overrides of the app's permissions.
pub fn delete(tx: &mut Tx<'_>, app: &str) -> Result<()> {
    diesel::delete(apps::table.find(app)).execute(tx.conn())?;
    reload(tx)
}

fn reload(tx: &mut Tx<'_>) -> Result<()> {
    tx.invalidate(Invalidation::Catalog).catalog = Arc::new(load(tx)?);
    Ok(())
}
