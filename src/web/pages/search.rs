//! The search box in the header. Each kind of result needs the permission of the page that it opens.

use super::prelude::*;
use super::{choices, settings};
use crate::actions::Listing;
use crate::actions::accounts::{self, Filter, Listed};
use crate::domain::Search;

const SHOWN_OF_A_KIND: usize = 6;

/// Pages that are not in the sidebar: each one's name, path and permission.
const OTHER_PAGES: [(&str, &str, &str); 3] = [
    ("Matrix of roles", "/permissions/matrix", "permissions.view"),
    ("Import subscribers", "/subscribers/import", "subscribers.create"),
    ("Import users", "/users/import", "users.create"),
];

pub fn routes() -> Vec<Route> {
    vec![get("/search", search)]
}

struct Hit {
    name: String,
    detail: String,
    url: String,
}

struct Section {
    heading: &'static str,
    hits: Vec<Hit>,
    /// The list that has the other matches, if there are more.
    more: Option<String>,
}

#[derive(Template)]
#[template(path = "search/_results.html")]
struct Results {
    sections: Vec<Section>,
    has_search: bool,
}

impl HtmlSafe for Results {}

#[derive(Template)]
#[template(path = "search/page.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    results: Results,
}

fn search(viewer: &SignedIn) -> Result<Reply> {
    let (wanted, typed) = (viewer.search(), viewer.listing().search);
    let mut sections = Vec::new();
    if !wanted.is_empty() {
        let found = [
            ("Pages", ("", pages(viewer, &wanted))),
            ("Accounts", accounts(viewer, &typed)?),
            ("Resellers", ("/resellers", resellers(viewer, &wanted))),
            ("Roles", ("/permissions", roles(viewer, &wanted))),
            ("Permissions", permissions(viewer, &wanted)),
        ];
        for (heading, (list, mut hits)) in
            found.into_iter().filter(|(_, (_, hits))| !hits.is_empty())
        {
            hits.sort_by_key(|it| !it.name.eq_ignore_ascii_case(typed.trim()));
            let has_more = hits.len() > SHOWN_OF_A_KIND && !list.is_empty();
            hits.truncate(SHOWN_OF_A_KIND);
            sections.push(Section {
                heading,
                hits,
                more: has_more.then(|| link_by(list, "q", &typed)),
            });
        }
    }
    let results = Results { sections, has_search: !wanted.is_empty() };
    match viewer.only_header("hx-target") {
        Some("found") => Ok(Reply::fragment(&results)),
        _ => viewer.page("Search", &Page { viewer, results }),
    }
}

fn pages(viewer: &Viewer, wanted: &Search) -> Vec<Hit> {
    let hit = |name: &str, detail: &str, url: String| Hit {
        name: name.into(),
        detail: detail.into(),
        url,
    };
    let menu = viewer.site.menu_of(&viewer.actor).into_iter();
    let menu = menu.map(|it| hit(it.label, it.group, format!("{}{}", it.path, it.query)));
    let sections = settings::open_sections(viewer)
        .map(|(section, title)| hit(title, "Settings", format!("/settings/{section}")));
    let others = OTHER_PAGES.into_iter().filter(|it| viewer.can(it.2));
    let others = others.map(|(name, url, _)| hit(name, "", url.into()));
    let statement = viewer.actor.account.reseller.filter(|_| viewer.can("reports.view"));
    let statement = statement.map(|id| hit("Statement", "", format!("/resellers/{id}/statement")));
    let account = (viewer.actor.real.is_none())
        .then(|| hit("Your account: password, second factor and tokens", "", "/account".into()));
    let all = menu.chain(sections).chain(others).chain(statement).chain(account);
    all.filter(|it| wanted.finds(&it.name) || (it.detail == "Settings" && wanted.finds(&it.url)))
        .collect()
}

/// Staff come first, so that thousands of subscribers do not bury them.
fn accounts(viewer: &Viewer, typed: &str) -> Result<(&'static str, Vec<Hit>)> {
    let (panel, actor) = (viewer.panel(), &viewer.actor);
    let listing = Listing { search: typed.into(), ..Listing::first(SHOWN_OF_A_KIND as i64 + 1) };
    let (sees_users, sees_subscribers) =
        (actor.can::<needs::users::View>(), actor.can::<needs::subscribers::View>());
    let mut found = Vec::new();
    if sees_users {
        let filter = Filter { staff_only: sees_subscribers, ..Filter::default() };
        found = accounts::list(panel, actor, filter, &listing)?.items;
    }
    if sees_subscribers {
        found.extend(accounts::list_subscribers(panel, actor, Filter::default(), &listing)?.items);
    }
    let hit = |Listed { profile: it, .. }: Listed| {
        let list = if it.is_subscriber() && sees_subscribers { "subscribers" } else { "users" };
        let facts =
            [it.full_name.as_str(), it.kind.title(), viewer.rules().resellers.name(it.reseller_id)];
        let detail = Vec::from_iter(facts.into_iter().filter(|it| !it.is_empty())).join(" · ");
        Hit { detail, url: format!("/{list}/{}", it.id), name: it.username }
    };
    Ok((if sees_users { "/users" } else { "/subscribers" }, found.into_iter().map(hit).collect()))
}

fn resellers(viewer: &Viewer, wanted: &Search) -> Vec<Hit> {
    let (rules, may_view) = (viewer.rules(), viewer.actor.can::<needs::resellers::View>());
    let seen = rules
        .resellers
        .in_order()
        .filter(|it| may_view && viewer.scope().holds_reseller(rules, it.id));
    let found = seen.filter(|it| wanted.finds(&it.name));
    found
        .map(|it| Hit {
            name: it.name.clone(),
            detail: String::new(),
            url: format!("/resellers/{}", it.id),
        })
        .collect()
}

fn roles(viewer: &Viewer, wanted: &Search) -> Vec<Hit> {
    let may_view = viewer.actor.can::<needs::permissions::View>();
    let found = choices::seen_roles(viewer)
        .into_iter()
        .filter(|it| may_view && (wanted.finds(&it.name) || wanted.finds(&it.title)));
    found
        .map(|it| Hit {
            name: it.name.clone(),
            detail: it.title.clone(),
            url: format!("/permissions/{}", it.id),
        })
        .collect()
}

fn permissions(viewer: &Viewer, wanted: &Search) -> (&'static str, Vec<Hit>) {
    let has_catalog = viewer.actor.can::<needs::catalog::View>();
    let list = if has_catalog { "/catalog" } else { "/permissions/matrix" };
    let may_view = has_catalog || viewer.actor.can::<needs::permissions::View>();
    let found = viewer
        .rules()
        .catalog
        .listed()
        .filter(|it| may_view && (wanted.finds(&it.code) || wanted.finds(&it.title)));
    let hits = found.take(SHOWN_OF_A_KIND + 1).map(|it| Hit {
        name: it.title.clone(),
        detail: it.code.clone(),
        url: match has_catalog {
            true => format!("/catalog/permissions/{}", it.id),
            false => link_by(list, "q", &it.code),
        },
    });
    (list, hits.collect())
}
