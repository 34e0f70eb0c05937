//! The network part of a subscriber's page: its line, connections and refused logins.

use super::lookup::is_own;
use crate::access::Evaluator;
use crate::access::needs::NETWORK_CONNECT;
use crate::actions::accounts::Profile;
use crate::actions::network::connections::{Connection, RefusedLogin};
use crate::actions::network::{connections, lines, nas};
use crate::actions::notifications::outbox::Delivery;
use crate::domain::network::{Limits, bytes};
use crate::web::pages::explanation::Explanation;
use crate::web::pages::prelude::*;
use crate::web::pages::traffic::Chart;

#[derive(Template)]
#[template(path = "subscribers/network.html")]
pub struct Network<'a> {
    viewer: &'a Viewer,
    it: Profile,
    /// The decision on `network.connect`.
    access: Option<Explanation>,
    limits: Option<Limits>,
    refusals: Vec<RefusedLogin>,
    recent: Vec<(Connection, Option<Delivery>)>,
    traffic: Option<Chart>,
}

impl HtmlSafe for Network<'_> {}

impl<'a> Network<'a> {
    /// Returns `None` while no router is in use.
    pub fn of(viewer: &'a Viewer, it: &Profile) -> Result<Option<Self>> {
        if !nas::is_in_use(&viewer.actor) {
            return Ok(None);
        }
        viewer.read(|reader| {
            let (access, limits, refusals, recent, traffic) = Default::default();
            let mut page =
                Self { viewer, it: it.clone(), access, limits, refusals, recent, traffic };
            if is_own(viewer, it) {
                let record = actions::accounts::find(reader, it.id)?;
                let (account, rules) = (record.account(), viewer.rules());
                let evaluator = Evaluator::new(rules, &account, viewer.actor.now);
                let connect = rules.catalog.of_panel(NETWORK_CONNECT);
                page.access = connect.map(|it| Explanation::of(viewer, evaluator, it, None));
                page.limits = Some(lines::limits_today(&viewer.actor, record));
                page.refusals = connections::refusals(reader, it.id)?;
            }
            if viewer.actor.can::<needs::sessions::View>() {
                page.recent = connections::recent(reader, it.id)?;
                page.traffic = Chart::of(reader, it.id)?;
            }
            Ok(Some(page))
        })
    }

    fn is_online(&self) -> bool {
        self.recent.iter().any(|it| it.0.is_online(self.viewer.actor.now))
    }

    /// The URL and label of each action that the viewer may take.
    fn actions(&self) -> Vec<(String, &'static str)> {
        let it = &self.it;
        let may_be_connected = !self.viewer.can("sessions.view")
            || self.recent.iter().any(|it| it.0.ended_at.is_none());
        let all = [
            (true, "subscribers.reset_password", "network-password", "Set network password"),
            (
                !it.network_password.is_empty(),
                "subscribers.view_password",
                "network-password/show",
                "Show network password",
            ),
            (true, "subscribers.edit", "line", "Edit line"),
            (!it.mac.is_empty(), "subscribers.reset_mac", "reset-mac", "Reset MAC address"),
            (may_be_connected, "subscribers.disconnect", "disconnect", "Disconnect"),
        ];
        let offered = all.into_iter().filter(|&(applies, code, ..)| {
            applies && self.viewer.can(code) && is_own(self.viewer, it)
        });
        offered
            .map(|(.., segment, label)| (format!("/subscribers/{}/{segment}", it.id), label))
            .collect()
    }
}
