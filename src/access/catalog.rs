//! The apps and their permissions.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use url::Url;

use super::account::Override;
use super::needs::{PANEL_APP, PANEL_PREFIX};
use super::permission::{Permission, PermissionSet};
use super::route::{Demand, NoRoute, RequestPath, Route};
use crate::domain::{AccountId, AccountType, Parsed, PermissionId, text};

/// The preset from which the panel took over some codes. Their routes still belong to the preset.
pub const ISP_APP: &str = "isp";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct App {
    pub id: String,
    pub name: String,
    /// The hosts that a sign-in may redirect back to.
    pub hosts: Vec<String>,
    /// Whether forward auth tells it the visitor's name and email address.
    pub send_profile: bool,
    /// Who, besides root, may load its manifest again.
    pub registered_by: Option<AccountId>,
    /// The admin in whose chain the app was registered. Other tenants cannot see it.
    pub chain: Option<AccountId>,
}

impl App {
    /// Parses `wanted` if it is on one of the app's hosts. A host with no port matches any port.
    pub fn return_url(&self, wanted: &str) -> Option<Url> {
        let url = Url::parse(wanted).ok().filter(|url| {
            ["http", "https"].contains(&url.scheme()) && !url.authority().contains('@')
        })?;
        let (host, port) = (url.host_str()?, url.port_or_known_default()?);
        self.hosts.iter().any(|own| own == host || *own == format!("{host}:{port}")).then_some(url)
    }
}

/// Every app's permissions, indexed for decisions and for the tree.
#[derive(Debug, Default)]
pub struct Catalog {
    /// The panel first, then by name.
    apps: Vec<App>,
    by_id: Vec<Option<Permission>>,
    by_code: HashMap<String, PermissionId>,
    /// The permissions that are not retired, ordered by app and then as in their manifest.
    listed: Vec<PermissionId>,
    features: HashMap<PermissionId, Vec<PermissionId>>,
    wideners: HashMap<PermissionId, Vec<PermissionId>>,
    /// Keyed by app id.
    routes: HashMap<String, Vec<(Route, PermissionId)>>,
    defaults: [PermissionSet; AccountType::ALL.len()],
    /// The catalog as seen by each chain that has apps. `None` is the key for all other tenants.
    views: HashMap<Option<AccountId>, OnceLock<Arc<Catalog>>>,
}

impl Catalog {
    pub fn new(mut apps: Vec<App>, mut permissions: Vec<Permission>) -> Self {
        apps.sort_by_key(|app| (app.id != PANEL_APP, app.name.to_lowercase()));
        let order: BTreeMap<&str, usize> = apps.iter().map(|it| it.id.as_str()).zip(0..).collect();
        permissions.sort_by_cached_key(|it| (order.get(it.app.as_str()).copied(), it.position));
        let size = permissions.iter().map(|it| it.id.bit() + 1).max().unwrap_or(0);
        let chains: HashMap<String, AccountId> =
            apps.iter().filter_map(|app| Some((app.id.clone(), app.chain?))).collect();
        let viewers = chains.values().flat_map(|&chain| [Some(chain), None]);
        let views = viewers.map(|chain| (chain, OnceLock::new())).collect();
        let has_isp = apps.iter().any(|app| app.id == ISP_APP);
        let mut catalog = Self { apps, by_id: vec![None; size], views, ..Self::default() };
        for mut permission in permissions {
            permission.chain = chains.get(&permission.app).copied();
            let id = permission.id;
            catalog.by_code.insert(permission.code.clone(), id);
            if !permission.retired {
                catalog.listed.push(id);
                let app = if permission.app == PANEL_APP { ISP_APP } else { &permission.app };
                let routes = permission.routes.iter().filter(|_| app != ISP_APP || has_isp);
                for route in routes.flat_map(|route| Route::parse(route)) {
                    catalog.routes.entry(app.into()).or_default().push((route, id));
                }
            }
            if let Some(page) = permission.page {
                catalog.features.entry(page).or_default().push(id);
            }
            if let Some(target) = permission.widens {
                catalog.wideners.entry(target).or_default().push(id);
            }
            for &kind in &permission.default_for {
                catalog.defaults[kind as usize].insert(id);
            }
            catalog.by_id[id.bit()] = Some(permission);
        }
        catalog
    }

    /// The catalog without other chains' apps. Returns `None` if no chain has an app.
    pub(super) fn view_of(&self, chain: Option<AccountId>) -> Option<&Arc<Self>> {
        let view = self.views.get(&chain).or(self.views.get(&None))?;
        let is_shown = |owner: Option<AccountId>| owner.is_none() || owner == chain;
        Some(view.get_or_init(|| {
            let apps = self.apps.iter().filter(|app| is_shown(app.chain));
            let permissions = self.even_retired().filter(|it| is_shown(it.chain));
            Arc::new(Self::new(apps.cloned().collect(), permissions.cloned().collect()))
        }))
    }

    pub fn apps(&self) -> &[App] {
        &self.apps
    }

    pub fn app(&self, id: &str) -> Option<&App> {
        self.apps.iter().find(|app| app.id == id)
    }

    pub fn get(&self, id: PermissionId) -> Option<&Permission> {
        self.by_id.get(id.bit())?.as_ref()
    }

    pub fn code(&self, id: PermissionId) -> &str {
        self.get(id).map_or("", |permission| &permission.code)
    }

    pub fn find_even_retired(&self, code: &str) -> Option<&Permission> {
        self.get(*self.by_code.get(code)?)
    }

    pub fn find(&self, code: &str) -> Option<&Permission> {
        self.find_even_retired(code).filter(|permission| !permission.retired)
    }

    /// The panel's own permission for this code, even where an app owns the plain code.
    pub fn of_panel(&self, code: &str) -> Option<&Permission> {
        let find = |code: &str| self.find(code).filter(|it| it.app == PANEL_APP);
        find(code).or_else(|| find(&format!("{PANEL_PREFIX}{code}")))
    }

    /// Also finds retired codes, because grants may still name them.
    pub fn named(&self, code: &str) -> Parsed<&Permission> {
        let prefixed = || self.of_panel(code.trim().strip_prefix(PANEL_PREFIX)?);
        self.find_even_retired(code.trim()).or_else(prefixed).ok_or_else(|| self.unknown(code))
    }

    pub fn unknown(&self, code: &str) -> String {
        text::unknown("permission", code, self.listed().map(|permission| &permission.code))
    }

    pub fn listed(&self) -> impl Iterator<Item = &Permission> {
        self.listed.iter().filter_map(|&id| self.get(id))
    }

    pub fn has_retired(&self) -> bool {
        self.listed.len() < self.by_code.len()
    }

    /// Whether a manifest change has left the override with no effect. Such an override is kept in
    /// case the manifest changes back.
    pub fn is_dormant(&self, it: &Override) -> bool {
        self.get(it.permission).is_none_or(|permission| {
            permission.retired || (it.source.is_some() && !permission.per_source)
        })
    }

    pub fn even_retired(&self) -> impl Iterator<Item = &Permission> {
        self.by_id.iter().flatten()
    }

    pub fn features_of(&self, page: PermissionId) -> impl Iterator<Item = &Permission> {
        self.features.get(&page).into_iter().flatten().filter_map(|&id| self.get(id))
    }

    /// The top of the permission's branch in the tree: its page, or the permission itself if it has
    /// no page in the same app.
    pub fn head_of<'a>(&'a self, permission: &'a Permission) -> &'a Permission {
        let page = permission.page.and_then(|page| self.get(page));
        page.filter(|page| page.app == permission.app).unwrap_or(permission)
    }

    /// The features that are listed under a branch's head.
    pub fn under<'a>(&'a self, head: &'a Permission) -> impl Iterator<Item = &'a Permission> {
        self.features_of(head.id).filter(|feature| !feature.retired && feature.app == head.app)
    }

    /// The heads of all branches, grouped by app and category.
    pub fn categories(&self) -> Vec<Vec<&Permission>> {
        let (mut categories, mut index) = (Vec::<Vec<&Permission>>::new(), HashMap::default());
        for head in self.listed().filter(|it| self.head_of(it).id == it.id) {
            let position = *index.entry((&head.app, &head.category)).or_insert(categories.len());
            categories.resize_with(categories.len().max(position + 1), Vec::new);
            categories[position].push(head);
        }
        categories
    }

    /// Every listed permission, with each page followed by its features.
    pub fn in_tree_order(&self) -> impl Iterator<Item = &Permission> {
        self.categories()
            .into_iter()
            .flatten()
            .flat_map(|head| [head].into_iter().chain(self.under(head)))
    }

    /// A label such as "Panel · Users".
    pub fn category_of(&self, permission: &Permission) -> String {
        format!("{} · {}", self.app_name(&permission.app), self.head_of(permission).category)
    }

    pub fn app_name(&self, id: &str) -> &str {
        self.app(id).map_or("", |app| &app.name)
    }

    pub fn wideners_of(&self, target: PermissionId) -> impl Iterator<Item = &Permission> {
        self.wideners.get(&target).into_iter().flatten().filter_map(|&id| self.get(id))
    }

    /// The permissions that a request to `app` needs. If `app` is `None`, exactly one app must have
    /// a route for the path.
    pub fn demands<'a>(
        &self,
        app: Option<&str>,
        method: &str,
        path: &'a RequestPath,
    ) -> Result<Vec<Demand<'a>>, NoRoute> {
        let asked = self.routes.iter().filter(|(id, _)| app.is_none_or(|app| app == *id));
        let mut claims = asked
            .map(|(_, routes)| path.demands(routes, method))
            .filter(|demands| !demands.is_empty());
        let first = claims.next().ok_or(NoRoute::NoMatch)?;
        if claims.next().is_some() { Err(NoRoute::SeveralApps) } else { Ok(first) }
    }

    pub fn defaults_of(&self, kind: AccountType) -> &PermissionSet {
        &self.defaults[kind as usize]
    }

    pub fn add_widened(&self, set: &mut PermissionSet) {
        for (&target, wideners) in &self.wideners {
            if wideners.iter().any(|&widener| set.contains(widener)) {
                set.insert(target);
            }
        }
    }

    /// Adds every permission whose decision can depend on one in `set`.
    pub fn add_dependants(&self, set: &mut PermissionSet) {
        self.add_widened(set);
        for page in set.clone().iter() {
            self.features_of(page).for_each(|feature| set.insert(feature.id));
        }
    }
}
