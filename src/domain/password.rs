use std::ops::RangeInclusive;

use super::Parsed;

pub const LENGTHS: RangeInclusive<usize> = 12..=1024;

pub fn check(password: &str) -> Parsed<()> {
    match password.chars().count() {
        length if LENGTHS.contains(&length) => Ok(()),
        length => Err(format!("Use 12 to 1,024 characters; this has {length}.")),
    }
}
