//! What every worker shares.

use std::collections::HashSet;
use std::sync::Arc;

use parking_lot::Mutex;

use super::activity;
use super::menu::MenuEntry;
use super::public_url::PublicUrl;
use crate::actions;
use crate::actions::{Actor, Panel};
use crate::domain::{IpList, Timestamp};

pub struct Config {
    pub public_url: PublicUrl,
    pub trusted_proxies: IpList,
    pub cookie_domain: Option<String>,
}

/// What every worker shares.
pub struct Site {
    pub(in crate::web) panel: Arc<Panel>,
    pub(in crate::web) config: Config,
    pub(in crate::web) menu: Vec<MenuEntry>,

    pub(in crate::web) activity: Arc<activity::Unwritten>,
    pub(in crate::web) replaced_sessions: Replaced,
}

/// A write at every use would make each answer wait for the disk.
pub const TOKEN_USE_NOTED_EVERY_SECONDS: i64 = 60;

impl Site {
    /// The sidebar's entries that `actor` may open.
    pub(in crate::web) fn menu_of(&self, actor: &Actor) -> Vec<&MenuEntry> {
        self.menu.iter().filter(|entry| entry.is_for(actor)).collect()
    }

    pub(in crate::web) fn note_token_use(self: &Arc<Self>, id: i64, last_noted: Option<Timestamp>) {
        if last_noted
            .is_none_or(|last| Timestamp::now().0 - last.0 >= TOKEN_USE_NOTED_EVERY_SECONDS)
        {
            activity::note(&self.activity, &self.panel, activity::Of::Token(id));
        }
    }

    /// Memory then has every change that was acknowledged before the call.
    pub(in crate::web) async fn refresh_memory(self: &Arc<Self>) -> actions::Result<()> {
        let (refreshed, is_first) = self.panel.join_refresh();
        if is_first {
            // As a task, it runs after the requests that this worker has ready have joined too.
            let site = self.clone();
            actix_web::rt::spawn(async move { site.panel.start_refresh() });
        }
        Ok(refreshed.await.map_err(stopping)??)
    }

    /// Cookies do not tell ports apart, so panels on one host need names of their own.
    pub(in crate::web) fn cookie_name(&self, purpose: &str) -> String {
        format!("portreeve_{}_{purpose}", self.panel.instance())
    }
}

pub fn stopping<E>(_: E) -> actions::Error {
    actions::Error::Outside("The server is stopping.".into())
}

/// Hashes of keys. The middleware deletes a renewed session and then saves its successor, and a
/// fault between the two would sign its user out. So these are left for `save` to end.
#[derive(Default)]
pub struct Replaced(pub Mutex<HashSet<String>>);
