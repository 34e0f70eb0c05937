//! The in-memory snapshot of the catalog, roles, resellers, sources, settings and network.

use std::net::IpAddr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::account::{Account, Position};
use super::catalog::Catalog;
use super::directory::Directory;
use super::network::Network;
use super::role::Role;
use crate::domain::{
    AccountId, AccountType, IpList, Parsed, ResellerId, RoleId, Settings, SourceId,
};

/// All access data except the accounts, as of one revision. A clone shares the parts.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub revision: i64,
    pub catalog: Arc<Catalog>,
    pub roles: Arc<Directory<RoleId, Role>>,
    pub resellers: Arc<Directory<ResellerId, Reseller>>,
    pub sources: Arc<Directory<SourceId, Source>>,
    pub settings: Arc<Settings>,
    pub network: Arc<Network>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reseller {
    pub id: ResellerId,
    pub name: String,
    pub parent: Option<ResellerId>,
    /// The admin whose chain it is in. A sub-reseller has the same one as its parent.
    pub admin: Option<AccountId>,
    pub group: Option<RoleId>,
    pub active: bool,
    /// Left out of history, because no decision reads it.
    #[serde(skip)]
    pub allowed_ips: IpList,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub id: SourceId,
    pub name: String,
    pub description: String,
    pub version: i64,
}

impl Rules {
    pub fn builtin(&self, kind: AccountType) -> Option<&Role> {
        self.roles.find(kind.name())
    }

    /// The same rules without the apps that are hidden from `viewer`.
    pub fn seen_from(self: &Arc<Self>, viewer: Position) -> Arc<Self> {
        match self.catalog_of_tenant(viewer) {
            catalog if !viewer.is_confined() || Arc::ptr_eq(catalog, &self.catalog) => self.clone(),
            catalog => Arc::new(Self { catalog: catalog.clone(), ..Self::clone(self) }),
        }
    }

    /// The same rules with only the apps that all chains share.
    pub fn with_shared_apps(&self) -> Arc<Self> {
        let catalog = self.catalog.view_of(None).unwrap_or(&self.catalog).clone();
        Arc::new(Self { catalog, ..self.clone() })
    }

    /// The catalog of the shared apps and those of the account's own chain.
    pub fn catalog_of_tenant(&self, account: Position) -> &Arc<Catalog> {
        self.catalog.view_of(account.tenant().chain(self)).unwrap_or(&self.catalog)
    }

    /// Whether the account can see something that belongs to `chain`. `None` means shared by all.
    pub fn exists_for(&self, chain: Option<AccountId>, account: Position) -> bool {
        chain.is_none() || !account.is_confined() || account.tenant().chain(self) == chain
    }

    pub fn parent_of(&self, reseller: ResellerId) -> Option<ResellerId> {
        self.resellers.get(reseller)?.parent
    }

    pub fn sub_resellers(&self, parent: ResellerId) -> impl Iterator<Item = &Reseller> {
        self.resellers.iter().filter(move |reseller| reseller.parent == Some(parent))
    }

    /// Checks the reseller's IP allowlist, which applies to its staff but not to its subscribers.
    pub fn admits(&self, account: &Account, address: Option<IpAddr>) -> bool {
        let reseller = account
            .reseller
            .filter(|_| account.kind.is_staff())
            .and_then(|id| self.resellers.get(id));
        reseller.is_none_or(|it| {
            it.allowed_ips.is_empty()
                || address.is_some_and(|address| it.allowed_ips.contains(address))
        })
    }

    pub fn source_named(&self, name: &str) -> Parsed<&Source> {
        self.sources.find_among("source", name, |_| true)
    }

    /// Returns " on north", " on other sources" or "", to append to a message.
    pub fn on_source(&self, source: Option<SourceId>) -> String {
        match source.map(|id| self.sources.get(id)) {
            Some(Some(source)) => format!(" on {}", source.name),
            Some(None) => " on other sources".into(),
            None => String::new(),
        }
    }
}
