//! Normalises names for comparison.

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

/// Returns the case-folded, normalised key by which text is compared and searched. It is computed
/// in Rust so that SQLite and PostgreSQL give the same results.
pub fn fold(text: &str) -> String {
    let text = text.trim();
    if text.is_ascii() {
        return text.to_ascii_lowercase().replace('\0', "\u{FFFD}");
    }
    let letters = text.chars().filter(|&letter| !is_ignorable(letter));
    let folded: String =
        letters.nfd().default_case_fold().nfkd().default_case_fold().nfkc().collect();
    // Replace NUL, which makes PostgreSQL fail where a lookup should just find nothing.
    folded.trim().replace('\0', "\u{FFFD}")
}

/// Joiners, fillers and variation selectors, which a name may contain but comparisons ignore.
fn is_ignorable(letter: char) -> bool {
    matches!(letter, '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}'
        | '\u{200C}' | '\u{200D}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0000}'..='\u{E0FFF}')
}
