//! Two roles, or two accounts, side by side.

use super::prelude::*;
use super::{choices, explanation};
use crate::access::{Account, Evaluator, Permission, Role};
use crate::actions::OnField;

pub fn routes() -> Vec<Route> {
    vec![get("/compare/roles", roles), get("/compare/users", users)]
}

/// Whether one side is allowed a permission, and why.
type Answer = (bool, String);

#[derive(Template)]
#[template(path = "compare/page.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    title: &'a str,
    form: &'a Form<'a>,
    fields: Vec<Field>,
    problems: Vec<String>,
    /// `None` until both sides are chosen.
    table: Option<Table<'a>>,
}

struct Table<'a> {
    names: [String; 2],
    rows: Rows<(&'a Permission, [Answer; 2])>,
}

fn show<T>(
    viewer: &Viewer,
    title: &str,
    fields: impl FnOnce(&Form<'_>) -> Vec<Field>,
    find: impl Fn(&str) -> Result<(String, T)>,
    answer: impl Fn(&T, &Permission) -> Option<Answer>,
) -> Result<Reply> {
    let (form, listing) = (viewer.filters(), viewer.listing_of(100));
    let (mut sides, mut problems) = (Vec::new(), Vec::new());
    for name in ["left", "right"].into_iter().filter_map(|side| viewer.query.filled(side)) {
        match find(name) {
            Ok(side) => sides.push(side),
            Err(unknown @ Error::Invalid(_)) => problems.push(unknown.to_string()),
            Err(error) => return Err(error),
        }
    }
    let table =
        <[(String, T); 2]>::try_from(sides).ok().map(|[(left_name, left), (right_name, right)]| {
            let (wanted, all) = (viewer.search(), viewer.query.get("show") == "all");
            let matching = viewer.rules().catalog.in_tree_order().filter(|it| it.matches(&wanted));
            let answered =
                matching.filter_map(|it| Some((it, [answer(&left, it)?, answer(&right, it)?])));
            let rows = answered.filter(|(_, [left, right])| all || left.0 != right.0).collect();
            Table { names: [left_name, right_name], rows: listing.page_of(rows) }
        });
    viewer.page(title, &Page { viewer, title, fields: fields(&form), form: &form, problems, table })
}

fn roles(guard: &Guard<needs::permissions::View>) -> Result<Reply> {
    let (rules, all) = (guard.rules(), choices::roles(guard));
    let fields = |form: &Form<'_>| {
        [("left", "One role"), ("right", "The other")]
            .map(|(name, label)| {
                form.picker(name, label, choices::ROLES, &all).or_none("Choose one")
            })
            .into()
    };
    let find = |name: &str| {
        let role = rules
            .roles
            .find_among("role", name, |role| guard.actor.position().sees(rules, role.tenant))
            .on_field("")?;
        Ok((role.name.clone(), role))
    };
    show(guard, "Compare roles", fields, find, |role: &&Role, permission| {
        let outcome = role.outcome(&rules.catalog, permission);
        Some((
            outcome.is_allowed(),
            format!("{} · {}", role.state(permission.id).title(), outcome.words()),
        ))
    })
}

fn users(guard: &Guard<needs::users::View>) -> Result<Reply> {
    let source = explanation::chosen_source(guard)?;
    let fields = |form: &Form<'_>| {
        let source = form.select("source", "Source", choices::sources(guard)).or_none("None");
        vec![form.text("left", "One username"), form.text("right", "The other"), source]
    };
    let find = |name: &str| {
        let account =
            guard.read(|reader| actions::accounts::find_or_suggest(reader, name))?.into_account();
        Ok((account.name.clone(), account))
    };
    show(guard, "Compare accounts", fields, find, |account: &Account, permission| {
        let evaluator = Evaluator::new(guard.rules(), account, guard.actor.now);
        let rule = (!permission.per_source || source.is_some())
            .then(|| evaluator.decide(permission, source, None))?;
        Some((rule.allows(), evaluator.verdict(permission, rule).text))
    })
}
