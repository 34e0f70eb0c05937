use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use url::Url;

use super::{Account, Demand, NoRoute, Override, RequestPath, Route};
use crate::domain::{AccountId, AccountType, Parsed, PermissionId, text};

pub const PANEL_APP: &str = "panel";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct App {
    pub id: String,
    pub name: String,
    /// Where a login may return to.
    pub hosts: Vec<String>,
    /// Who, besides root, may load its manifest again.
    pub registered_by: Option<AccountId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permission {
    pub id: PermissionId,
    pub app: String,
    pub code: String,
    pub title: String,
    pub description: String,
    pub category: String,
    pub page: Option<PermissionId>,
    pub independent: bool,
    pub effect: Effect,
    pub audience: Audience,
    pub per_source: bool,
    pub widens: Option<PermissionId>,
    pub default_for: Vec<AccountType>,
    pub routes: Vec<String>,
    /// Its place in the manifest.
    pub position: i64,
    pub retired: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Everyone,
    Staff,
    Operators,
}

impl App {
    /// `wanted`, if it is on one of the app's hosts. A host without a port stands for any port.
    pub fn return_url(&self, wanted: &str) -> Option<Url> {
        let url = Url::parse(wanted).ok().filter(|url| {
            ["http", "https"].contains(&url.scheme()) && !url.authority().contains('@')
        })?;
        let (host, port) = (url.host_str()?, url.port_or_known_default()?);
        self.hosts.iter().any(|own| own == host || *own == format!("{host}:{port}")).then_some(url)
    }
}

impl Effect {
    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("effect", typed, [Self::Read, Self::Write], Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
        }
    }
}

impl Audience {
    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("audience", typed, [Self::Everyone, Self::Staff, Self::Operators], Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Everyone => "everyone",
            Self::Staff => "staff",
            Self::Operators => "operators",
        }
    }
}

impl Permission {
    /// Whether no grant could ever give it to this account.
    pub fn is_above(&self, account: &Account) -> bool {
        self.is_above_type(account.kind, account.reseller.is_some())
    }

    pub fn is_above_type(&self, kind: AccountType, tied: bool) -> bool {
        let in_audience = match self.audience {
            Audience::Everyone => true,
            Audience::Staff => kind.is_staff(),
            Audience::Operators => kind.is_staff() && !tied,
        };
        !in_audience || (self.effect == Effect::Write && !kind.may_write())
    }

    /// The page without which this is void.
    pub fn required_page(&self) -> Option<PermissionId> {
        self.page.filter(|_| !self.independent)
    }

    /// `wanted` is folded already.
    pub fn matches(&self, wanted: &str) -> bool {
        let texts = [&self.code, &self.title, &self.category];
        wanted.is_empty() || texts.iter().any(|text| crate::domain::fold(text).contains(wanted))
    }
}

#[derive(Clone, Debug, Default)]
pub struct PermissionSet(FixedBitSet);

impl PermissionSet {
    pub fn contains(&self, id: PermissionId) -> bool {
        self.0.contains(id.bit())
    }

    pub fn insert(&mut self, id: PermissionId) {
        self.0.grow_and_insert(id.bit());
    }

    pub fn set(&mut self, id: PermissionId, present: bool) {
        self.0.grow(id.bit() + 1);
        self.0.set(id.bit(), present);
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    /// Adds those that are in one of the two and not in the other.
    pub fn add_difference(&mut self, one: &Self, other: &Self) {
        let mut difference = one.0.clone();
        difference.symmetric_difference_with(&other.0);
        self.0.union_with(&difference);
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.0.intersect_with(&other.0);
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn iter(&self) -> impl Iterator<Item = PermissionId> {
        self.0.ones().map(|bit| PermissionId(bit as i64))
    }
}

/// Every app's permissions, indexed for decisions and for the tree.
#[derive(Debug, Default)]
pub struct Catalog {
    /// The panel first, then by name.
    apps: Vec<App>,
    by_id: Vec<Option<Permission>>,
    by_code: HashMap<String, PermissionId>,
    /// Those that are not retired, by app and then as their manifest lists them.
    listed: Vec<PermissionId>,
    features: HashMap<PermissionId, Vec<PermissionId>>,
    wideners: HashMap<PermissionId, Vec<PermissionId>>,
    /// By app.
    routes: HashMap<String, Vec<(Route, PermissionId)>>,
    defaults: [PermissionSet; AccountType::ALL.len()],
}

impl Catalog {
    pub fn new(mut apps: Vec<App>, mut permissions: Vec<Permission>) -> Self {
        apps.sort_by_key(|app| (app.id != PANEL_APP, app.name.to_lowercase()));
        let order: BTreeMap<&str, usize> = apps.iter().map(|it| it.id.as_str()).zip(0..).collect();
        permissions.sort_by_cached_key(|it| (order.get(it.app.as_str()).copied(), it.position));
        let size = permissions.iter().map(|it| it.id.bit() + 1).max().unwrap_or(0);
        let mut catalog = Self { apps, by_id: vec![None; size], ..Self::default() };
        for permission in permissions {
            let id = permission.id;
            catalog.by_code.insert(permission.code.clone(), id);
            if !permission.retired {
                catalog.listed.push(id);
                for route in permission.routes.iter().flat_map(|route| Route::parse(route)) {
                    catalog.routes.entry(permission.app.clone()).or_default().push((route, id));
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

    /// For grants, which may name a retired code.
    pub fn named(&self, code: &str) -> Parsed<&Permission> {
        self.find_even_retired(code.trim()).ok_or_else(|| self.unknown(code))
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

    /// An override that a manifest has left with nothing to decide. It is kept in case that changes back.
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

    /// The node that heads its branch of the tree: its page, unless that is another app's.
    pub fn head_of<'a>(&'a self, permission: &'a Permission) -> &'a Permission {
        let page = permission.page.and_then(|page| self.get(page));
        page.filter(|page| page.app == permission.app).unwrap_or(permission)
    }

    /// The features that are listed under a branch's head.
    pub fn under<'a>(&'a self, head: &'a Permission) -> impl Iterator<Item = &'a Permission> {
        self.features_of(head.id).filter(|feature| !feature.retired && feature.app == head.app)
    }

    /// The heads of all branches, a category of an app at a time.
    pub fn categories(&self) -> Vec<Vec<&Permission>> {
        let (mut categories, mut index) = (Vec::<Vec<&Permission>>::new(), HashMap::default());
        for head in self.listed().filter(|it| self.head_of(it).id == it.id) {
            let position = *index.entry((&head.app, &head.category)).or_insert(categories.len());
            categories.resize_with(categories.len().max(position + 1), Vec::new);
            categories[position].push(head);
        }
        categories
    }

    /// All that is listed, with each page followed by its features.
    pub fn in_tree_order(&self) -> impl Iterator<Item = &Permission> {
        self.categories()
            .into_iter()
            .flatten()
            .flat_map(|head| [head].into_iter().chain(self.under(head)))
    }

    /// "Panel · Users".
    pub fn category_of(&self, permission: &Permission) -> String {
        format!("{} · {}", self.app_name(&permission.app), self.head_of(permission).category)
    }

    pub fn app_name(&self, id: &str) -> &str {
        self.app(id).map_or("", |app| &app.name)
    }

    pub fn wideners_of(&self, target: PermissionId) -> impl Iterator<Item = &Permission> {
        self.wideners.get(&target).into_iter().flatten().filter_map(|&id| self.get(id))
    }

    /// What a request to `app` needs. With none named, only one app may claim the path.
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

    /// Adds every permission whose answer can turn on one of those in `set`.
    pub fn add_dependants(&self, set: &mut PermissionSet) {
        self.add_widened(set);
        for page in set.clone().iter() {
            self.features_of(page).for_each(|feature| set.insert(feature.id));
        }
    }
}
