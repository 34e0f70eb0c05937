//! Stores each reseller's branding and logo.

use diesel::prelude::*;

use crate::access::{Scope, dangerously_unscoped};
use crate::domain::ResellerId;
use crate::store::db::error::Result;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{brands, logos};
use crate::store::db::transaction::{Db, Tx};

#[derive(Clone, Debug, PartialEq, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = brands, primary_key(reseller_id))]
#[diesel(treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Brand {
    pub reseller_id: ResellerId,
    pub handle: String,
    pub enabled: bool,
    /// Empty to use the panel's default colour.
    pub colour: String,
    pub tagline: String,
    /// One feature box per line: its title, a tab, and its text.
    pub features: String,
    pub domain: Option<String>,
    pub logo_type: Option<String>,
    pub version: i64,
    /// The domain that the reseller asked for. It is not used until an operator approves it.
    pub requested_domain: Option<String>,
}

impl Brand {
    pub fn boxes(&self) -> Vec<(&str, &str)> {
        self.features.lines().filter_map(|line| line.split_once('\t')).collect()
    }
}

pub fn of(db: &mut Db, scope: Scope, reseller: ResellerId) -> Result<Option<Brand>> {
    if !scope.holds_reseller(&db.rules, reseller) {
        return Ok(None);
    }
    Ok(brands::table.find(reseller).first(db.conn()).optional()?)
}

/// The brand that a reseller's accounts see: its own if enabled, or else its parent's.
pub(in crate::store) fn shown_to(
    db: &mut Db,
    reseller: Option<ResellerId>,
) -> Result<Option<Brand>> {
    let parent = reseller.and_then(|id| db.rules.parent_of(id));
    for id in [reseller, parent].into_iter().flatten() {
        if let Some(brand) = of(db, dangerously_unscoped(), id)?.filter(|brand| brand.enabled) {
            return Ok(Some(brand));
        }
    }
    Ok(None)
}

pub fn at_domain(db: &mut Db, domain: &str) -> Result<Option<Brand>> {
    Ok(brands::table.filter(brands::domain.eq(domain)).first(db.conn()).optional()?)
}

pub fn with_handle(db: &mut Db, handle: &str) -> Result<Option<Brand>> {
    Ok(brands::table.filter(brands::handle.eq(handle)).first(db.conn()).optional()?)
}

pub fn logo(db: &mut Db, scope: Scope, reseller: ResellerId) -> Result<Option<Vec<u8>>> {
    if !scope.holds_reseller(&db.rules, reseller) {
        return Ok(None);
    }
    Ok(logos::table.find(reseller).select(logos::content).first(db.conn()).optional()?)
}

pub fn save(tx: &mut Tx<'_>, brand: &Brand) -> Result<()> {
    tx.mark(Invalidation::Frames);
    if diesel::update(brands::table.find(brand.reseller_id)).set(brand).execute(tx.conn())? == 0 {
        diesel::insert_into(brands::table).values(brand).execute(tx.conn())?;
    }
    Ok(())
}

pub fn set_logo(tx: &mut Tx<'_>, reseller: ResellerId, content: Option<&[u8]>) -> Result<()> {
    diesel::delete(logos::table.find(reseller)).execute(tx.conn())?;
    if let Some(content) = content {
        let row = (logos::reseller_id.eq(reseller), logos::content.eq(content));
        diesel::insert_into(logos::table).values(row).execute(tx.conn())?;
    }
    Ok(())
}

/// The domains that wait for an operator's approval.
pub fn requested_domains(db: &mut Db, scope: Scope) -> Result<Vec<(ResellerId, String)>> {
    let waiting = brands::table.filter(brands::requested_domain.is_not_null());
    let columns = (brands::reseller_id, brands::requested_domain.assume_not_null());
    let mut found: Vec<(ResellerId, String)> =
        waiting.select(columns).order(brands::reseller_id).load(db.conn())?;
    found.retain(|&(id, _)| scope.holds_reseller(&db.rules, id));
    Ok(found)
}
