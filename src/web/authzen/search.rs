//! The AuthZEN search endpoints. They return only results that an evaluation would allow.

use actix_web::web::Bytes;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use serde::Serialize;
use serde_json::{Value, json};

use super::asker::Asker;
use super::request;
use super::request::{Resource, Search};
use super::wanted::Wanted;
use crate::access::Catalog;
use crate::actions::{Error, Result};
use crate::domain::secret;

const MOST_RESULTS: u32 = 1000;
const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

pub fn subjects(asker: &mut Asker<'_, '_, '_>, body: &[u8]) -> Result<Bytes> {
    let (request, rules) = (request::parse::<Search<'_>>(body)?, asker.snapshot.rules());
    let is_user = request::subject(request.subject.as_deref(), false)?.is_some();
    let (action, resource) = (
        request::action(request.action.as_deref())?,
        request::resource(request.resource.as_deref(), true)?,
    );
    let (wanted, owner, mut accounts) = (
        Wanted::of(rules, asker.caller.owner.position(), action, resource),
        asker.owner(resource)?,
        Vec::new(),
    );
    let permission =
        wanted.codes().next().and_then(|code| rules.catalog.find(code)).filter(|_| is_user);
    if let Some(permission) = permission {
        accounts = asker.snapshot.candidates(asker.caller, permission)?;
    }
    let names = accounts
        .into_iter()
        .filter(|account| asker.allows(Some(account), &wanted, owner))
        .map(|account| account.name)
        .collect();
    let kind = request.subject.as_ref().and_then(|it| it.kind.as_deref());
    page(
        &request,
        &format!("{kind:?} {action:?} {resource:?}"),
        names,
        |id| json!({ "type": kind, "id": id }),
    )
}

/// Sources are the only resources that the panel can list.
pub fn resources(asker: &mut Asker<'_, '_, '_>, body: &[u8]) -> Result<Bytes> {
    let (request, rules) = (request::parse::<Search<'_>>(body)?, asker.snapshot.rules());
    let (subject, action) = (
        request::subject(request.subject.as_deref(), true)?,
        request::action(request.action.as_deref())?,
    );
    let resource = request::resource(request.resource.as_deref(), false)?;
    let (account, owner) = (asker.account(subject)?, asker.owner(resource)?);
    let allowed = |id: &&str| {
        asker.allows(
            account.as_deref(),
            &Wanted::of(rules, asker.caller.owner.position(), action, Resource { id, ..resource }),
            owner,
        )
    };
    let sources = rules
        .sources
        .iter()
        .map(|source| source.name.as_str())
        .filter(|_| resource.kind == "source");
    let names = sources.filter(allowed).map(String::from).collect();
    page(
        &request,
        &format!("{subject:?} {action:?} {resource:?}"),
        names,
        |id| json!({ "type": "source", "id": id }),
    )
}

pub fn actions(asker: &mut Asker<'_, '_, '_>, body: &[u8]) -> Result<Bytes> {
    let (request, rules) = (request::parse::<Search<'_>>(body)?, asker.snapshot.rules());
    let (subject, resource) = (
        request::subject(request.subject.as_deref(), true)?,
        request::resource(request.resource.as_deref(), true)?,
    );
    let (account, owner) = (asker.account(subject)?, asker.owner(resource)?);
    let allowed = |action: &&str| {
        asker.allows(
            account.as_deref(),
            &Wanted::of(rules, asker.caller.owner.position(), action, resource),
            owner,
        )
    };
    let names = actions_on(&rules.catalog, resource.kind)
        .into_iter()
        .filter(allowed)
        .map(String::from)
        .collect();
    page(&request, &format!("{subject:?} {resource:?}"), names, |name| json!({ "name": name }))
}

/// Lists a type's actions. For `record`, the code `record.read` is listed as `read`.
fn actions_on<'a>(catalog: &'a Catalog, kind: &str) -> Vec<&'a str> {
    let short = |code: &'a str| {
        Some(code.strip_prefix(kind)?.strip_prefix('.')?)
            .map(|it| if catalog.find_even_retired(it).is_some() { code } else { it })
    };
    match kind {
        "route" => METHODS.into(),
        "source" => {
            catalog.listed().filter(|it| it.per_source).map(|it| it.code.as_str()).collect()
        }
        _ if catalog.app(kind).is_some() => catalog
            .listed()
            .filter(|it| it.app == kind)
            .map(|it| short(&it.code).unwrap_or(&it.code))
            .collect(),
        _ => catalog.listed().filter_map(|it| short(&it.code)).collect(),
    }
}

#[derive(Serialize)]
struct Found {
    page: Value,
    results: Vec<Value>,
}

/// Returns one page. The page token holds the last name, the limit and a hash of `asked`, so that
/// it works only for the same search.
fn page(
    request: &Search<'_>,
    asked: &str,
    mut names: Vec<String>,
    result: impl Fn(&str) -> Value,
) -> Result<Bytes> {
    let (mark, given) =
        (&secret::digest(asked)[..12], request.page.as_ref().and_then(|it| it.limit));
    let (after, limit) = match request
        .page
        .as_ref()
        .and_then(|it| it.token.as_deref())
        .filter(|token| !token.is_empty())
    {
        None => (String::new(), given.unwrap_or(MOST_RESULTS)),
        Some(token) => {
            let held = BASE64
                .decode(token)
                .ok()
                .and_then(|json| serde_json::from_slice::<(String, u32, String)>(&json).ok());
            let held = held
                .filter(|(_, limit, of)| of == mark && given.is_none_or(|given| given == *limit));
            let (after, limit, _) =
                held.ok_or_else(|| Error::invalid("", "page.token is not from this same search."))?;
            (after, limit)
        }
    };
    names.sort_unstable();
    let rest = &names[names.partition_point(|name| *name <= after)..];
    let shown = &rest[..rest.len().min(limit.min(MOST_RESULTS) as usize)];
    let next = (shown.len() < rest.len())
        .then(|| BASE64.encode(json!((shown.last().unwrap_or(&after), limit, mark)).to_string()));
    let page = json!({ "next_token": next.unwrap_or_default(), "count": shown.len(), "total": names.len() });
    Ok(serde_json::to_vec(&Found {
        page,
        results: shown.iter().map(|name| result(name)).collect(),
    })
    .unwrap_or_default()
    .into())
}
