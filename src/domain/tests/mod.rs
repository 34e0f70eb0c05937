//! Property tests for the parsers: no input causes a panic, every error is one short line, and an
//! accepted value is valid and round-trips.

mod notifications;
mod paid_time;
pub mod typing;
mod values;

use std::fmt::Debug;

use super::Parsed;

/// Returns the value if `typed` is accepted, and asserts that it round-trips through `write`.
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
