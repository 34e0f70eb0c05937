//! The policy file's schema. It is public: fields may be added, but never removed or redefined.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::actions::accounts::{OverrideInput, RoleInput};
use crate::actions::policy::catalog::AppInput;

/// Declares an entry in which every field but the first may be absent.
macro_rules! entries {
    ($($name:ident { $key:ident, $($field:ident $(as $spelling:literal)?: $type:ty),* $(,)? })*) => {$(
        #[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            pub $key: String,
            $(
                #[serde(skip_serializing_if = "Option::is_none" $(, rename = $spelling)?)]
                pub $field: Option<$type>,
            )*
        }
    )*};
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Policy {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub apps: Vec<AppInput>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<SourceEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub roles: Vec<RoleEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub resellers: Vec<ResellerEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub users: Vec<UserEntry>,
}

entries! {
    SourceEntry { name, description: String }
    RoleEntry { name, title: String, description: String, owner: String, allow: Vec<String>, deny: Vec<String> }
    ResellerEntry { name, parent: String, admin: String, group: String, active: bool, credit: Scalar, allowed_ips: Vec<String> }
    UserEntry {
        username,
        kind as "type": String,
        full_name: String,
        email: String,
        phone: String,
        reseller: String,
        admin: String,
        active: bool,
        blocked_sources: Vec<String>,
        read_only_sources: Vec<String>,
        roles: Vec<Held>,
        overrides: Vec<OverrideEntry>,
    }
    AssignmentEntry { role, source: String, expires: Scalar }
    OverrideEntry { permission, state: String, source: String, expires: Scalar, reason: String }
}

/// Text that people also write without quotes: an amount, or a TOML date.
#[derive(Clone, Default, Serialize)]
pub struct Scalar(pub String);

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor).map(Self)
    }
}

struct ScalarVisitor;

impl<'de> Visitor<'de> for ScalarVisitor {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string, a number or a date")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(text.into())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<String, A::Error> {
        toml::value::Datetime::deserialize(MapAccessDeserializer::new(map)).map(|it| it.to_string())
    }
}

/// An assignment, which is just the role's name when it has no source and no expiry.
#[derive(Clone)]
pub struct Held(pub AssignmentEntry);

impl Serialize for Held {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            AssignmentEntry { role, source: None, expires: None } => role.serialize(serializer),
            entry => entry.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Held {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(HeldVisitor).map(Self)
    }
}

struct HeldVisitor;

impl<'de> Visitor<'de> for HeldVisitor {
    type Value = AssignmentEntry;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a role's name, or a table with role, source and expires")
    }

    fn visit_str<E: de::Error>(self, role: &str) -> Result<AssignmentEntry, E> {
        Ok(AssignmentEntry { role: role.into(), ..AssignmentEntry::default() })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<AssignmentEntry, A::Error> {
        AssignmentEntry::deserialize(MapAccessDeserializer::new(map))
    }
}

impl JsonSchema for Scalar {
    fn schema_name() -> Cow<'static, str> {
        "Scalar".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["string", "number"] })
    }
}

impl JsonSchema for Held {
    fn schema_name() -> Cow<'static, str> {
        "Assignment".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [{ "type": "string" }, generator.subschema_for::<AssignmentEntry>()] })
    }
}

impl From<Held> for RoleInput {
    fn from(Held(it): Held) -> Self {
        Self {
            role: it.role,
            source: it.source.unwrap_or_default(),
            expires: it.expires.unwrap_or_default().0,
        }
    }
}

impl From<OverrideEntry> for OverrideInput {
    fn from(it: OverrideEntry) -> Self {
        let [state, source, reason] =
            [it.state, it.source, it.reason].map(Option::unwrap_or_default);
        Self {
            permission: it.permission,
            state,
            source,
            expires: it.expires.unwrap_or_default().0,
            reason,
        }
    }
}

/// Converts file entries to the inputs that the actions take.
pub fn inputs<Entry, Input: From<Entry>>(entries: Vec<Entry>) -> Vec<Input> {
    entries.into_iter().map(Input::from).collect()
}
