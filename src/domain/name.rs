//! Validates names.

use super::fold::fold;
use super::{Parsed, text};

/// Validates the name of an account, role, reseller, service or source. Names are stored as typed
/// and compared with `fold`.
pub fn parse_name(typed: &str) -> Parsed<String> {
    let name = text::line(typed, 128)?;
    if fold(&name).is_empty() {
        return Err("Enter a name.".into());
    }
    match name.chars().find(|&letter| is_invisible(letter)) {
        Some(hidden) => Err(format!("Remove the invisible character U+{:04X}.", u32::from(hidden))),
        None => Ok(name),
    }
}

/// Invisible characters that would let one name imitate another. Joiners are allowed, because
/// Persian and Indic scripts need them.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_share_a_key() {
        assert_eq!(fold(" Zoë "), fold("ZOE\u{308}"));
        assert_eq!(fold("Straße"), fold("STRASSE"));
        assert_eq!(fold("ＡＣＭＥ"), "acme");
        assert_eq!(fold("root\u{200D} \u{FE0F}"), "root");
        assert_ne!(fold("zoe"), fold("zoë"));
    }

    #[test]
    fn names_are_printable_and_of_bounded_length() {
        assert_eq!(parse_name(" a/b@c ").unwrap(), "a/b@c");
        assert!(parse_name(&"é".repeat(128)).is_ok());
        for bad in
            ["", "  ", "\u{3164}", "a\nb", "a\0", "ad\u{200B}min", "\u{202E}toor", &"x".repeat(129)]
        {
            assert!(parse_name(bad).is_err(), "{bad:?}");
        }
    }
}
