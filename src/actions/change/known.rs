//! Caches the services and account names that accounts refer to, so that each is loaded once.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::access::dangerously_unscoped;
use crate::domain::{AccountId, ServiceId};
use crate::store;
use crate::store::billing::services::Service;
use crate::store::{Db, Result};

#[derive(Default)]
pub struct Known {
    services: HashMap<Option<ServiceId>, Option<Service>>,
    services_as_typed: HashMap<String, Option<Service>>,
    account_names: HashMap<Option<AccountId>, String>,
}

fn or_load<K, V>(entry: Entry<'_, K, V>, load: impl FnOnce() -> Result<V>) -> Result<&V> {
    Ok(match entry {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(unknown) => unknown.insert(load()?),
    })
}

impl Known {
    pub fn service(&mut self, db: &mut Db, id: Option<ServiceId>) -> Result<Option<&Service>> {
        or_load(self.services.entry(id), || {
            store::billing::services::with_id(db, dangerously_unscoped(), id)
        })
        .map(Option::as_ref)
    }

    /// Returns an empty string if there is no such service.
    pub fn service_name(&mut self, db: &mut Db, id: Option<ServiceId>) -> Result<&str> {
        Ok(self.service(db, id)?.map_or("", |service| &service.name))
    }

    pub fn service_named(&mut self, db: &mut Db, typed: &str) -> Result<Option<&Service>> {
        let entry = self.services_as_typed.entry(typed.into());
        or_load(entry, || store::billing::services::named(db, dangerously_unscoped(), typed))
            .map(Option::as_ref)
    }

    /// Returns an empty string if there is no such account.
    pub fn account_name(&mut self, db: &mut Db, id: Option<AccountId>) -> Result<&str> {
        let entry = self.account_names.entry(id);
        or_load(entry, || store::accounts::name_of(db, dangerously_unscoped(), id))
            .map(String::as_str)
    }

    pub fn forget_services(&mut self) {
        self.services.clear();
        self.services_as_typed.clear();
    }

    pub fn forget_account(&mut self, id: AccountId) {
        self.account_names.remove(&Some(id));
    }
}
