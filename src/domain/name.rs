use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

use super::{Parsed, text};

/// The name of an account, role, reseller, service or source: kept as typed, compared by `fold`.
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

/// These would let one name pass for another. Joiners stay: Persian and Indic spelling needs them.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}' | '\u{FEFF}')
}

/// Joiners, fillers and variation selectors: they may be part of a name, but do not tell two apart.
fn is_ignorable(letter: char) -> bool {
    matches!(letter, '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}'
        | '\u{200C}' | '\u{200D}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0000}'..='\u{E0FFF}')
}

/// The key by which text is compared and searched. It is made here so that both databases agree.
pub fn fold(text: &str) -> String {
    let text = text.trim();
    if text.is_ascii() {
        return text.to_ascii_lowercase().replace('\0', "\u{FFFD}");
    }
    let letters = text.chars().filter(|&letter| !is_ignorable(letter));
    let folded: String =
        letters.nfd().default_case_fold().nfkd().default_case_fold().nfkc().collect();
    // PostgreSQL fails on a NUL, where a look-up should merely find nothing.
    folded.trim().replace('\0', "\u{FFFD}")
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
