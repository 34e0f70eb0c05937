//! Finds the line of a path such as `users[3].roles[0]`.
//!
//! Neither parser exposes positions, but both attach one to an error. So this parses the document
//! again and fails on purpose at the wanted path.

use std::fmt;
use std::path::Path;

use serde::de;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::domain::Parsed;

pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// Returns the line of `path` or, if that key is missing, the line of the enclosing entry.
pub fn line_of(text: &str, format: Format, path: &str) -> Option<usize> {
    let steps: Vec<&str> = path.split(['.', '[', ']']).filter(|step| !step.is_empty()).collect();
    (1..=steps.len()).rev().find_map(|depth| {
        let seek = Seek(&steps[..depth]);
        match format {
            Format::Json => {
                Some(seek.deserialize(&mut serde_json::Deserializer::from_str(text)).err()?.line())
            }
            Format::Toml => {
                let error = seek.deserialize(toml::Deserializer::parse(text).ok()?).err()?;
                Some(line_at(text, error.span()?.start))
            }
        }
    })
}

struct Seek<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// Scalars fail in the visitor's default methods, and that error carries the position too.
impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("nothing")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (wanted, rest) = self.0.split_first().ok_or_else(|| de::Error::custom("here"))?;
        while let Some(key) = map.next_key::<String>()? {
            if key == *wanted {
                map.next_value_seed(Seek(rest))?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let index = self.0.first().and_then(|step| step.parse::<usize>().ok());
        for _ in 0..index.ok_or_else(|| de::Error::custom("here"))? {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Seek(&self.0[1..]))?;
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Toml,
    Json,
}

impl Format {
    pub fn of_file(name: &str) -> Parsed<Self> {
        match Path::new(name).extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref() {
            Some("toml") => Ok(Self::Toml),
            Some("json") => Ok(Self::Json),
            _ => Err("The file's name must end in .toml or .json.".into()),
        }
    }
}
