//! The five routes (list, create, read, update, delete) that every named API resource shares.

use actix_web::http::{Method, StatusCode};
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::prelude::*;
use crate::access::needs::Need;
use crate::actions::{Listing, PAGE_SIZE, Reader};
use crate::domain::{Search, fold};
use crate::web::http::context::RequestContext;
use crate::web::operation::parameter;
use crate::web::route::with_method;

pub const LARGEST_PAGE: i64 = 500;

pub trait Resource: 'static {
    /// The collection's path and the item's path.
    const PATHS: [&str; 2];
    const NOUN: &str;
    /// The body fields that are required on creation.
    const REQUIRED: &[&str];
    const LARGEST_BODY: usize = crate::web::http::limits::ORDINARY_BODY;
    type View: Need;
    type Create: Need;
    type Edit: Need;
    type Delete: Need;
    type Stored;
    type Shown: Serialize + JsonSchema;
    type Body: DeserializeOwned + JsonSchema;

    /// Returns the item's name, id and version.
    fn identity(stored: &Self::Stored) -> (&str, i64, i64);
    /// Returns a page sorted by name. Like `find`, it is limited to the actor's scope.
    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Self::Stored>>;
    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Self::Stored>>;
    fn show(reader: &mut Reader<'_>, stored: Self::Stored) -> Result<Self::Shown>;
    fn create(change: &mut Change<'_>, body: Self::Body) -> Result<Self::Stored>;
    fn update(
        change: &mut Change<'_>,
        stored: &Self::Stored,
        body: Self::Body,
    ) -> Result<Self::Stored>;
    fn delete(change: &mut Change<'_>, stored: &Self::Stored) -> Result<()>;
}

#[derive(Serialize, JsonSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// The `cursor` of the next page.
    pub next: Option<String>,
}

pub fn routes<R: Resource>() -> Vec<Route> {
    let ([all, one], noun) = (R::PATHS, R::NOUN);
    vec![
        get(all, list::<R>)
            .documented(Operation::new(format!("List {noun}s")).listing::<R::Shown>()),
        post(all, create::<R>).with_body_limit(R::LARGEST_BODY).documented(
            Operation::new(format!("Create a {noun}"))
                .taking::<R::Body>()
                .requiring(R::REQUIRED)
                .giving::<R::Shown>(201),
        ),
        get(one, read::<R>)
            .documented(Operation::new(format!("Read a {noun}")).giving::<R::Shown>(200)),
        with_method(Method::PATCH, one, update::<R>).with_body_limit(R::LARGEST_BODY).documented(
            Operation::new(format!(
                "Change a {noun}. An absent field stays as it is, and null clears one"
            ))
            .conditional()
            .taking::<R::Body>()
            .giving::<R::Shown>(200),
        ),
        with_method(Method::DELETE, one, delete::<R>)
            .documented(Operation::new(format!("Delete a {noun}")).conditional()),
    ]
}

/// Parses the paging parameters. It requests one extra row to learn whether there is a next page.
pub fn listing(context: &RequestContext) -> Result<Listing> {
    let limit = context.query.parsed("limit", |typed| {
        typed
            .parse()
            .ok()
            .filter(|limit| (1..=LARGEST_PAGE).contains(limit))
            .ok_or(format!("Give a number from 1 to {LARGEST_PAGE}."))
    })?;
    let after = context.query.parsed("cursor", |typed| {
        let decoded = BASE64.decode(typed).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        decoded.ok_or("This is not the next of an earlier page.".into())
    })?;
    let search = context.listing().search;
    Ok(Listing { search, after, ..Listing::first(limit.unwrap_or(PAGE_SIZE) + 1) })
}

/// Drops the extra row, if there is one, and then returns the cursor of the next page.
pub fn cut<T>(rows: &mut Vec<T>, listing: &Listing, key: impl Fn(&T) -> String) -> Option<String> {
    let is_full = rows.len() as i64 == listing.size;
    rows.pop_if(|_| is_full)?;
    rows.last().map(|last| BASE64.encode(key(last)))
}

/// Pages through items that are already in memory and sorted by name.
pub fn page_by_name<T>(
    all: impl IntoIterator<Item = T>,
    listing: &Listing,
    name: impl Fn(&T) -> &str,
) -> Vec<T> {
    let (wanted, after) = (Search::new(&listing.search), listing.after.as_deref().map(fold));
    let follows = |name: &str| after.as_ref().is_none_or(|after| fold(name) > *after);
    let found = all.into_iter().filter(|it| wanted.finds(name(it)) && follows(name(it)));
    found.take(listing.size as usize).collect()
}

/// Returns `None` if the name is empty.
pub fn named(name: &str) -> Option<String> {
    (!name.is_empty()).then(|| name.into())
}

fn list<R: Resource>(api: &Api<R::View>) -> Result<Reply> {
    let listing = listing(api)?;
    api.read(|reader| {
        let mut rows = R::page(reader, &listing)?;
        let next = cut(&mut rows, &listing, |last| R::identity(last).0.into());
        Ok(Reply::json(&Page {
            items: rows.into_iter().map(|it| R::show(reader, it)).collect::<Result<_>>()?,
            next,
        }))
    })
}

fn entity_tag<R: Resource>(stored: &R::Stored) -> String {
    let (_, id, version) = R::identity(stored);
    format!("\"{id}-{version}\"")
}

fn answer<R: Resource>(reader: &mut Reader<'_>, stored: R::Stored) -> Result<Reply> {
    let tag = entity_tag::<R>(&stored);
    Ok(Reply::json(&R::show(reader, stored)?).with_header("etag", tag))
}

fn read<R: Resource>(api: &Api<R::View>) -> Result<Reply> {
    api.read(|reader| {
        let stored = R::find(reader, &api.segment::<String>("name")?)?.ok_or(Error::NotFound)?;
        answer::<R>(reader, stored)
    })
}

fn create<R: Resource>(api: &Api<R::Create>) -> Result<Reply> {
    let body = api.body()?;
    api.change(|change| {
        let stored = R::create(change, body)?;
        let name = percent_encoding::utf8_percent_encode(
            R::identity(&stored).0,
            percent_encoding::NON_ALPHANUMERIC,
        )
        .to_string();
        let reply = answer::<R>(&mut change.reader(), stored)?;
        Ok(reply
            .with_status(StatusCode::CREATED)
            .with_header("location", format!("{}/{name}", R::PATHS[0])))
    })
}

/// Finds the item and checks `If-Match` under the write lock, so that no write can come between.
fn find_unchanged<R: Resource>(
    context: &RequestContext,
    change: &mut Change<'_>,
) -> Result<R::Stored> {
    let stored = R::find(&mut change.reader(), &context.segment::<String>("name")?)?
        .ok_or(Error::NotFound)?;
    let tag = entity_tag::<R>(&stored);
    let mut expected = context
        .headers("if-match")
        .flat_map(|line| line.split(','))
        .map(|it| it.trim().trim_start_matches("W/"))
        .peekable();
    if expected.peek().is_some() && !expected.any(|it| it == "*" || it == tag) {
        return Err(Error::Stale);
    }
    Ok(stored)
}

fn update<R: Resource>(api: &Api<R::Edit>) -> Result<Reply> {
    let body = api.body()?;
    api.change(|change| {
        let before = find_unchanged::<R>(api, change)?;
        let after = R::update(change, &before, body)?;
        // A token's scope may allow editing but not reading.
        if !api.actor.can::<R::View>() {
            return Ok(Reply::nothing());
        }
        answer::<R>(&mut change.reader(), after)
    })
}

fn delete<R: Resource>(api: &Api<R::Delete>) -> Result<Reply> {
    api.change(|change| {
        find_unchanged::<R>(api, change).and_then(|stored| R::delete(change, &stored))
    })?;
    Ok(Reply::nothing())
}

impl Operation {
    pub fn listing<T: JsonSchema>(self) -> Self {
        let limit = parameter(
            "query",
            "limit",
            false,
            json!({ "type": "integer", "minimum": 1, "maximum": LARGEST_PAGE }),
        );
        self.with(limit).filtered_by(&["q", "cursor"]).giving::<Page<T>>(200)
    }
}
