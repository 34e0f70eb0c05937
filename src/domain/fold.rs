//! The form in which names are compared.

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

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

/// Joiners, fillers and variation selectors: they may be part of a name, but do not tell two apart.
fn is_ignorable(letter: char) -> bool {
    matches!(letter, '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}'
        | '\u{200C}' | '\u{200D}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0000}'..='\u{E0FFF}')
}
