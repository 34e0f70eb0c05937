//! Limits on the size of input, checked before anything is normalised or any lock is taken.

use std::fmt;

use serde::de;
use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use unicode_normalization::UnicodeNormalization;

use super::Parsed;

/// The most bytes in any one value of a form, a URL, a header or a JSON body.
pub const LONGEST_VALUE: usize = 16 * 1024;

/// Limits both the bytes of `text` and its normalised length: U+FDFA alone becomes 18 characters.
pub fn check(text: &str, longest: usize) -> Parsed<()> {
    if text.len() <= longest && (text.is_ascii() || text.nfkd().nth(longest).is_none()) {
        return Ok(());
    }
    Err(format!("This is longer than the limit of {}.", in_words(longest)))
}

/// Formats a size as "16 kB" or "2 MB".
pub fn in_words(bytes: usize) -> String {
    if bytes >= 1024 * 1024 {
        format!("{} MB", bytes / 1024 / 1024)
    } else {
        format!("{} kB", bytes / 1024)
    }
}

/// Walks a JSON or TOML document without storing it, and fails if a string is too long or there
/// are too many values.
pub struct BoundedDocument<const MOST_VALUES: usize>;

impl<'de, const MOST_VALUES: usize> de::Deserialize<'de> for BoundedDocument<MOST_VALUES> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Walk { seen: &mut 0, most: MOST_VALUES }.deserialize(deserializer).map(|()| Self)
    }
}

struct Walk<'a> {
    seen: &'a mut usize,
    most: usize,
}

impl Walk<'_> {
    fn child(&mut self) -> Walk<'_> {
        Walk { seen: self.seen, most: self.most }
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        *self.seen += 1;
        if *self.seen > self.most {
            return Err(de::Error::custom(format!("There are more than {} values.", self.most)));
        }
        deserializer.deserialize_any(self)
    }
}

macro_rules! accept {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, _: $type) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    accept!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64);

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        check(text, LONGEST_VALUE).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self.child())?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        while map.next_key_seed(self.child())?.is_some() {
            map.next_value_seed(self.child())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_measured_as_it_would_be_once_normalised() {
        assert!(check(&"x".repeat(1024), 1024).is_ok());
        assert!(check(&"한".repeat(200), 1024).is_ok());
        assert!(check(&"x".repeat(1025), 1024).is_err());
        assert!(check(&"\u{FDFA}".repeat(57), 1024).is_err());
    }

    #[test]
    fn a_document_is_limited_in_its_texts_and_its_values() {
        let fits = |json: &str| serde_json::from_str::<BoundedDocument<8>>(json).is_ok();
        let long = "x".repeat(LONGEST_VALUE + 1);
        assert!(fits(r#"{"a": [1, -1, 0.5, null, true]}"#));
        assert!(!fits(r#"{"a": [1, -1, 0.5, null, true, []]}"#));
        assert!(!fits(&format!(r#"{{"a": [["{long}"]]}}"#)));
        assert!(!fits(&format!(r#"{{"{long}": 1}}"#)));
    }
}
