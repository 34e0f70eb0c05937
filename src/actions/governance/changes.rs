//! What changed for one account between two instants.

use std::collections::BTreeSet;

use super::past::Past;
use crate::access::{Account, Evaluator, Rules};
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::domain::{AccountId, SourceId};

#[derive(Default)]
pub struct Changes {
    /// What was true of the account only at the first instant, and only at the second.
    pub ended: Vec<String>,
    pub begun: Vec<String>,
    pub access: Vec<Difference>,
}

pub struct Difference {
    pub title: String,
    /// With the source, if the permission is decided for each.
    pub code: String,
    pub is_gain: bool,
    pub why: String,
}

/// An account that was outside the viewer's scope at either instant counts as absent then.
pub fn between(reader: &mut Reader<'_>, id: AccountId, from: &Past, to: &Past) -> Result<Changes> {
    if from.at > to.at {
        return Err(Error::invalid("to", "This is before the first date."));
    }
    let (was, is) = (from.account(reader, id)?, to.account(reader, id)?);
    let before = was.as_ref().map(|it| Evaluator::new(&from.rules, it, from.at));
    let after = is.as_ref().map(|it| Evaluator::new(&to.rules, it, to.at));
    let [old, new] =
        [before, after].map(|it| it.map_or(vec!["Absent, or outside your scope".into()], facts));
    let only_in = |these: &[String], others: &[String]| {
        these.iter().filter(|it| !others.contains(it)).cloned().collect()
    };
    let named = [&was, &is].into_iter().flatten().flat_map(Account::named_sources);
    let sources: BTreeSet<SourceId> = named.chain([SourceId::ANY_OTHER]).collect();
    Ok(Changes {
        ended: only_in(&old, &new),
        begun: only_in(&new, &old),
        access: [(after, before, true), (before, after, false)]
            .into_iter()
            .flat_map(|(with, without, is_gain)| held_only_by(with, without, &sources, is_gain))
            .collect(),
    })
}

fn facts(Evaluator { rules, account, at, .. }: Evaluator<'_>) -> Vec<String> {
    let mut facts =
        vec![format!("The username {}", account.name), format!("The type {}", account.kind)];
    facts.extend((!account.active).then(|| "Inactive".into()));
    facts.extend(
        account.reseller.map(|id| format!("With the reseller {}", rules.resellers.name(id))),
    );
    facts.extend(account.paid_until.map(|day| format!("Paid until {day}")));
    for it in account.grants(at) {
        let until = it.expires.map(|end| format!(", until {}", end.as_expiry(rules.settings.zone)));
        facts.push(format!("The {}{}", it.what.words(rules, it.source), until.unwrap_or_default()));
    }
    for it in account.overrides.iter().filter(|it| !it.allow && it.is_live(at)) {
        facts.push(format!(
            "Denied {}{}",
            rules.catalog.code(it.permission),
            rules.on_source(it.source)
        ));
    }
    for (words, sources) in
        [("Blocked from", &account.blocks), ("Read-only on", &account.read_only)]
    {
        facts.extend(sources.iter().map(|&id| format!("{words} {}", rules.sources.name(id))));
    }
    facts
}

fn held_only_by(
    with: Option<Evaluator<'_>>,
    without: Option<Evaluator<'_>>,
    sources: &BTreeSet<SourceId>,
    is_gain: bool,
) -> Vec<Difference> {
    let (Some(with), mut found) = (with, Vec::new()) else { return Vec::new() };
    let exists = |rules: &Rules, on: Option<SourceId>| {
        on.is_none_or(|id| id == SourceId::ANY_OTHER || rules.sources.get(id).is_some())
    };
    for permission in with.rules.catalog.in_tree_order() {
        let places: Vec<Option<SourceId>> = match permission.per_source {
            true => sources.iter().copied().map(Some).collect(),
            false => vec![None],
        };
        for on in places.into_iter().filter(|&on| exists(with.rules, on)) {
            let rule = with.decide(permission, on, None);
            // By code, because an app that is removed and loaded again gets other ids.
            let other = without.filter(|it| exists(it.rules, on)).and_then(|it| {
                let same = it.rules.catalog.find(&permission.code)?;
                Some((it, same, it.decide(same, on, None)))
            });
            if !rule.allows() || other.is_some_and(|(.., rule)| rule.allows()) {
                continue;
            }
            let why = match other {
                _ if is_gain => with.verdict(permission, rule).text,
                Some((evaluator, same, rule)) => evaluator.verdict(same, rule).text,
                None => "The account, the permission or the source is no longer there.".into(),
            };
            let place = if on.is_some() && sources.len() == 1 {
                " on every source".into()
            } else {
                with.rules.on_source(on)
            };
            found.push(Difference {
                title: permission.title.clone(),
                code: format!("{}{place}", permission.code),
                is_gain,
                why,
            });
        }
    }
    found
}
