//! The state and configuration that all workers share.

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

/// The state that all workers share.
pub struct Site {
    pub(in crate::web) panel: Arc<Panel>,
    pub(in crate::web) config: Config,
    pub(in crate::web) menu: Vec<MenuEntry>,

    pub(in crate::web) activity: Arc<activity::Unwritten>,
    pub(in crate::web) replaced_sessions: Replaced,
}

/// Token use is recorded only this often, to avoid a disk write on every request.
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

    /// Waits until the cache has every change that was acknowledged before this call.
    pub(in crate::web) async fn refresh_memory(self: &Arc<Self>) -> actions::Result<()> {
        let (refreshed, is_first) = self.panel.join_refresh();
        if is_first {
            // Spawn a task, so that this worker's other ready requests can join the refresh first.
            let site = self.clone();
            actix_web::rt::spawn(async move { site.panel.start_refresh() });
        }
        Ok(refreshed.await.map_err(stopping)??)
    }

    /// Includes the instance id, because panels on different ports of one host share cookies.
    pub(in crate::web) fn cookie_name(&self, purpose: &str) -> String {
        format!("portreeve_{}_{purpose}", self.panel.instance())
    }
}

pub fn stopping<E>(_: E) -> actions::Error {
    actions::Error::Upstream("The server is stopping.".into())
}

/// Key hashes of sessions that are being renewed. The middleware deletes the old session before it
/// saves the new one, and a failure in between would sign the user out. So `delete` skips these,
/// and `save` ends them.
#[derive(Default)]
pub struct Replaced(pub Mutex<HashSet<String>>);
