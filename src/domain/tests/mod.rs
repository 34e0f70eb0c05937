//! Properties of the parsers: whatever is typed, none panics, a refusal is one short line, and what
//! is accepted is within its rules and reads back as the same value.

mod notifications;
pub mod typing;
mod values;

use std::fmt::Debug;

use super::Parsed;

/// The value, if `typed` is accepted. `write` must then give a text that is read as that value again.
#[track_caller]
pub fn reads_back<T: PartialEq + Debug>(
    typed: &str,
    parse: impl Fn(&str) -> Parsed<T>,
    write: impl Fn(&T) -> String,
) -> Option<T> {
    let value = accepted(parse(typed))?;
    assert_eq!(parse(&write(&value)).as_ref(), Ok(&value), "{typed:?} as {:?}", write(&value));
    Some(value)
}

#[track_caller]
pub fn accepted<T>(parsed: Parsed<T>) -> Option<T> {
    let check = |refusal: &String| {
        let is_short = (1..400).contains(&refusal.chars().count());
        assert!(is_short && !refusal.contains(char::is_control), "{refusal:?}");
    };
    parsed.inspect_err(check).ok()
}
