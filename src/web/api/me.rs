//! API routes for the caller's own identity and permissions, and for metrics.

use std::collections::BTreeMap;

use super::gate::Caller;
use super::prelude::*;
use crate::domain::SourceId;

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/auth/me", me).documented(
            Operation::new("Who the caller is, and what it is allowed").giving::<Me<'_>>(200),
        ),
        get("/metrics", metrics),
    ]
}

fn metrics(caller: &Caller<needs::metrics::View>) -> Result<Reply> {
    Ok(Reply::file(prometheus::TEXT_FORMAT, caller.panel().metrics_text().into()))
}

#[derive(Serialize, JsonSchema)]
pub struct Me<'a> {
    username: &'a str,
    #[serde(rename = "type")]
    kind: &'a str,
    /// The allowed codes that are not per source.
    permissions: Vec<&'a str>,
    /// Each source on which something is allowed, with those codes.
    sources: BTreeMap<&'a str, Vec<&'a str>>,
}

fn me(caller: &Caller) -> Result<Reply> {
    let (actor, rules) = (&caller.actor, caller.rules());
    let allowed = |source: Option<SourceId>| {
        let listed = rules.catalog.listed().filter(|it| it.per_source == source.is_some());
        let mut codes: Vec<&str> =
            listed.filter(|it| actor.is_allowed(it, source)).map(|it| it.code.as_str()).collect();
        codes.sort_unstable();
        codes
    };
    let sources =
        rules.sources.iter().map(|source| (source.name.as_str(), allowed(Some(source.id))));
    Ok(Reply::json(&Me {
        username: &actor.account.name,
        kind: actor.account.kind.name(),
        permissions: allowed(None),
        sources: sources.filter(|(_, codes)| !codes.is_empty()).collect(),
    }))
}
