//! Parses AuthZEN requests. Unknown fields are ignored, and missing ones are reported on use.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::value::MapAccessDeserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::actions::{Error, Result};
use crate::domain::size;
use crate::domain::size::BoundedDocument;

const MOST_VALUES: usize = 100_000;
/// Far longer than any real name. The limit matters since a batch may look one up 1,000 times.
const LONGEST_NAME: usize = 1024;

/// A string borrowed from the body unless it has escapes. serde cannot borrow a bare `Cow` that is
/// inside an `Option`.
#[derive(Deserialize)]
pub struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// Accepts only a JSON object. By default, serde would also accept an array for a struct.
pub struct Object<T>(T);

#[derive(Deserialize)]
pub struct Request<'a, Items = IgnoredAny, Options = IgnoredAny, Page = IgnoredAny> {
    #[serde(borrow)]
    pub subject: Option<Object<Entity<'a>>>,
    pub action: Option<Object<Action<'a>>>,
    pub resource: Option<Object<Entity<'a>>>,
    pub context: Option<Object<Context>>,
    // These three are known to only some endpoints, and the others must ignore them.
    pub evaluations: Option<Items>,
    pub options: Option<Options>,
    pub page: Option<Page>,
}

pub type Batch<'a> = Request<'a, Vec<Object<Request<'a>>>, Object<Options<'a>>>;
pub type Search<'a> = Request<'a, IgnoredAny, IgnoredAny, Object<Page<'a>>>;

impl<'a, Items, Options, Page> Request<'a, Items, Options, Page> {
    /// Separates the question from the members that belong to a batch.
    pub fn split(self) -> (Request<'a>, Option<Items>, Option<Options>) {
        let Self { subject, action, resource, context, evaluations, options, .. } = self;
        (
            Request {
                subject,
                action,
                resource,
                context,
                evaluations: None,
                options: None,
                page: None,
            },
            evaluations,
            options,
        )
    }
}

#[derive(Deserialize)]
pub struct Entity<'a> {
    #[serde(borrow, rename = "type")]
    pub kind: Option<Text<'a>>,
    pub id: Option<Text<'a>>,
    /// Free-form. Only a resource's properties are read, in `resource`.
    properties: Option<serde_json::Map<String, serde_json::Value>>,
}

#[derive(Deserialize)]
pub struct Action<'a> {
    #[serde(borrow)]
    pub name: Option<Text<'a>>,
}

#[derive(Deserialize)]
pub struct Context {
    #[serde(default)]
    pub explain: serde_json::Value,
}

#[derive(Deserialize)]
pub struct Options<'a> {
    #[serde(borrow)]
    pub evaluations_semantic: Option<Text<'a>>,
}

#[derive(Deserialize)]
pub struct Page<'a> {
    #[serde(borrow)]
    pub token: Option<Text<'a>>,
    pub limit: Option<u32>,
}

/// The resource being accessed, with the properties that affect the decision.
#[derive(Clone, Copy, Debug)]
pub struct Resource<'a> {
    pub kind: &'a str,
    pub id: &'a str,
    pub source: Option<&'a str>,
    pub owner: Option<&'a str>,
    pub app: Option<&'a str>,
}

pub fn parse<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Result<T> {
    // A short body cannot exceed these limits, so most requests skip this extra pass.
    let checked = match body.len() > size::LONGEST_VALUE {
        true => serde_json::from_slice::<BoundedDocument<MOST_VALUES>>(body).map(drop),
        false => Ok(()),
    };
    let parsed = checked.and_then(|()| serde_json::from_slice::<Object<T>>(body));
    parsed
        .map(|object| object.0)
        .map_err(|error| Error::invalid("", format!("The body is not a valid request: {error}.")))
}

fn required<'a>(text: Option<&'a Text<'_>>, name: &str) -> Result<&'a str> {
    text.map(Deref::deref).ok_or_else(|| Error::invalid("", format!("The request lacks {name}.")))
}

fn name<'a>(text: &'a str, field: &str) -> Result<&'a str> {
    size::check(text, LONGEST_NAME).map(|()| text).map_err(|cause| Error::invalid(field, cause))
}

/// Returns the subject's id, or `None` if its type is not a user. A search does not need the id.
pub fn subject<'a>(entity: Option<&'a Entity<'_>>, needs_id: bool) -> Result<Option<&'a str>> {
    let kind = required(entity.and_then(|it| it.kind.as_ref()), "subject.type")?;
    let id =
        if needs_id { required(entity.and_then(|it| it.id.as_ref()), "subject.id")? } else { "" };
    name(id, "subject.id")?;
    Ok(["user", "identity"].contains(&kind).then_some(id))
}

pub fn action<'a>(action: Option<&'a Action<'_>>) -> Result<&'a str> {
    name(required(action.and_then(|it| it.name.as_ref()), "action.name")?, "action.name")
}

pub fn resource<'a>(entity: Option<&'a Entity<'_>>, needs_id: bool) -> Result<Resource<'a>> {
    // Reject non-strings: ignoring a numeric owner would turn a denial into an allow.
    let property = |name: &str| match entity
        .and_then(|it| it.properties.as_ref()?.get(name))
        .filter(|it| !it.is_null())
    {
        Some(value) => value.as_str().map(Some).ok_or_else(|| {
            Error::invalid("", format!("resource.properties.{name} must be a string."))
        }),
        None => Ok(None),
    };
    let resource = Resource {
        kind: required(entity.and_then(|it| it.kind.as_ref()), "resource.type")?,
        id: if needs_id {
            required(entity.and_then(|it| it.id.as_ref()), "resource.id")?
        } else {
            ""
        },
        source: property("source")?,
        owner: property("owner")?,
        app: property("app")?,
    };
    let source =
        resource.source.into_iter().chain((resource.kind == "source").then_some(resource.id));
    source
        .chain(resource.owner)
        .chain([resource.kind])
        .try_for_each(|it| name(it, "resource").map(drop))?;
    Ok(resource)
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<T> Deref for Object<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData)).map(Self)
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map))
    }
}
