//! The routers that ask the panel for logins, and whom each of them lets in.

use std::net::IpAddr;

use foldhash::HashMap;

use super::directory::Directory;
use super::tenant::Tenant;
use crate::domain::network::{Limits, NasKind};
use crate::domain::settings::NAS_RANGES;
use crate::domain::{NasId, ServiceId, Settings, SourceId};

/// A network access server: a router that asks FreeRADIUS who may connect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nas {
    pub id: NasId,
    pub name: String,
    pub address: IpAddr,
    pub sealed_secret: String,
    pub kind: NasKind,
    /// The source on which staff need a login permission. With none, no staff can log in.
    pub source: Option<SourceId>,
    pub disconnect_port: u16,
    /// The address pool for unpaid subscribers. If it is empty, they are refused.
    pub expired_pool: String,
    pub requires_authenticator: bool,
    pub tenant: Tenant,
    pub version: i64,
}

/// Every NAS, and the limits of every service.
#[derive(Debug, Default)]
pub struct Network {
    pub nas: Directory<NasId, Nas>,
    by_address: HashMap<IpAddr, NasId>,
    pub limits: HashMap<ServiceId, Limits>,
}

impl Network {
    pub fn new(all: Vec<Nas>, limits: HashMap<ServiceId, Limits>) -> Self {
        let mut network = Self { limits, ..Self::default() };
        for nas in all {
            network.by_address.insert(nas.address, nas.id);
            network.nas.insert(nas.id, nas.name.clone(), nas);
        }
        network
    }

    pub fn nas_at(&self, address: IpAddr) -> Option<&Nas> {
        self.nas.get(*self.by_address.get(&address.to_canonical())?)
    }
}

impl Nas {
    /// Whether it is in root's ranges, outside which the panel sends nothing.
    pub fn is_in_range(&self, settings: &Settings) -> bool {
        settings.ranges(NAS_RANGES).contains(self.address)
    }
}
