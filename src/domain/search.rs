//! What a search matches. Case, accents, the order of words and a phone's punctuation are ignored.

use unicode_normalization::char::decompose_canonical;

use super::fold::fold;
use super::{digits, phone};

/// Each word is one more condition in SQL. Dropping the rest can only find more.
const MOST_WORDS: usize = 8;
/// Fewer digits are more often part of a name or an address than a phone number.
const FEWEST_PHONE_DIGITS: usize = 5;

/// The words that a text must all contain. A search with none matches everything.
#[derive(Clone, Default)]
pub struct Search(Vec<String>);

impl Search {
    pub fn new(typed: &str) -> Self {
        Self::of_words(&plain(typed), |word| word.into())
    }

    /// A search of `with_phones` text, in which a phone number is compared by its digits.
    pub fn of_accounts(typed: &str) -> Self {
        let typed = plain(typed);
        match phone_digits(&typed) {
            Some(number) => Self(vec![number]),
            None => Self::of_words(&typed, |it| phone_digits(it).unwrap_or_else(|| it.into())),
        }
    }

    fn of_words(typed: &str, read: impl Fn(&str) -> String) -> Self {
        let words = typed.split_whitespace().take(MOST_WORDS);
        // The comma of "López, José" is in no field.
        let bare = words.map(|it| it.strip_suffix(',').filter(|it| !it.is_empty()).unwrap_or(it));
        Self(bare.map(read).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn words(&self) -> &[String] {
        &self.0
    }

    pub fn finds(&self, text: &str) -> bool {
        self.is_empty() || {
            let text = plain(text);
            self.0.iter().all(|word| text.contains(word))
        }
    }
}

/// Folds `text` and removes its accents. Each letter is rewritten by itself, so a part of a text
/// stays a part of it.
pub fn plain(text: &str) -> String {
    let folded = fold(text);
    if folded.is_ascii() {
        return folded;
    }
    let mut plain = String::with_capacity(folded.len());
    for letter in folded.chars().filter(|&it| !is_accent(it) && !digits::is_direction_mark(it)) {
        let (mut base, mut has_accent) = (None, false);
        decompose_canonical(letter, |part| {
            base.get_or_insert(part);
            has_accent |= is_accent(part);
        });
        let base = base.filter(|_| has_accent).unwrap_or(letter);
        match respelled(base) {
            Some(spelling) => plain.push_str(spelling),
            None => plain.push(digits::digit(base).unwrap_or(base)),
        }
    }
    plain
}

/// Marks that people leave out when they type. Those of Indic scripts are vowels, and stay.
fn is_accent(mark: char) -> bool {
    matches!(mark, '\u{300}'..='\u{36F}' | '\u{591}'..='\u{5BD}' | '\u{5C1}' | '\u{5C2}'
        | '\u{640}' | '\u{64B}'..='\u{65F}' | '\u{670}')
}

/// Letters that Unicode does not take apart, and those that Arabic and Persian keyboards swap.
fn respelled(letter: char) -> Option<&'static str> {
    Some(match letter {
        'đ' | 'ð' => "d",
        'ł' => "l",
        'ø' => "o",
        'ı' => "i",
        'ħ' => "h",
        'ŧ' => "t",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ٱ' => "ا",
        'ى' | 'ی' => "ي",
        'ک' => "ك",
        'ة' => "ه",
        '’' | '‘' | 'ʼ' => "'",
        '\u{2010}'..='\u{2015}' => "-",
        _ => return None,
    })
}

/// `plain` text, and a line with the bare digits of each number in it that has punctuation.
pub fn with_phones(text: &str) -> String {
    let plain = plain(text);
    let mut lines = vec![plain.clone()];
    for run in plain.split(|sign| !is_of_phone(sign)) {
        for number in [run, &run.replace("(0)", "")].map(only_digits) {
            if number.len() >= FEWEST_PHONE_DIGITS && !lines.iter().any(|it| it.contains(&number)) {
                lines.push(number);
            }
        }
    }
    lines.join("\n")
}

fn is_of_phone(sign: char) -> bool {
    sign.is_ascii_digit() || sign == '+' || phone::is_separator(sign)
}

fn only_digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

/// The digits that a number's national and international forms share, if `typed` is a number.
fn phone_digits(typed: &str) -> Option<String> {
    // A part of a number may begin or end in the middle of a "(0)".
    let whole = typed.strip_prefix("0)").unwrap_or(typed);
    let number = only_digits(&whole.strip_suffix("(0").unwrap_or(whole).replace("(0)", ""));
    if number.len() < FEWEST_PHONE_DIGITS || !typed.chars().all(is_of_phone) {
        return None;
    }
    let has_country = typed.starts_with('+') || number.starts_with("00");
    let significant = Some(number.trim_start_matches('0')).filter(|it| it.len() >= 7);
    let significant = significant.unwrap_or(&number);
    // North Americans write their country code without a plus.
    let is_whole = has_country || (significant.len() == 11 && significant.starts_with('1'));
    let national = is_whole.then(|| phone::national_part(significant)).flatten();
    let start = if has_country { significant.len().saturating_sub(9) } else { 0 };
    Some(national.filter(|it| it.len() >= 7).unwrap_or(&significant[start..]).into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn finds(typed: &str, stored: &str) -> bool {
        let text = with_phones(stored);
        Search::of_accounts(typed).words().iter().all(|word| text.contains(word))
    }

    #[test]
    fn accents_and_the_order_of_words_make_no_difference() {
        for typed in ["jose", "José López", "lopez jose", "LÓPEZ, José", "jose\u{301}"] {
            assert!(Search::new(typed).finds("José García López"), "{typed}");
        }
        for (typed, stored) in [
            ("احمد", "أحمد"),
            ("محمد", "مُحَمَّد"),
            ("dang", "Đặng"),
            ("lukasz", "Łukasz"),
            ("soren", "Søren"),
            ("yilmaz isik", "Işık Yılmaz"),
            ("o'neil", "O’Neil"),
            ("петр", "Пётр"),
        ] {
            assert!(finds(typed, stored) && finds(stored, typed), "{typed}");
        }
        for (typed, stored) in [("jose perez", "José López"), ("か", "が"), ("가", "각")] {
            assert!(!finds(typed, stored), "{typed}");
        }
    }

    #[test]
    fn phones_are_compared_by_their_digits() {
        for typed in ["2025550143", "202-555-0143", "(202) 555 0143", "+12025550143", "٥٥٥٠١٤٣"]
        {
            assert!(finds(typed, "+1 202 555 0143") && finds(typed, "202.555.0143"), "{typed}");
            assert!(!finds(typed, "+1 202 555 0144"), "{typed}");
        }
        let british = ["+44 (0)7700 900104", "07700 900104", "+447700900104", "0044 7700 900104"];
        assert!(british.iter().all(|typed| british.iter().all(|stored| finds(typed, stored))));
        assert!(finds("ana 202-555-0143", "Ana\n+1 202 555 0143"));
        assert!(
            finds("+47 22 33 44 55", "22 33 44 55") && finds("1 202 555 0199", "(202) 555-0199")
        );
        assert!(!finds("+1 202 555 0143", "+1 302 555 0143"));
        assert!(finds("0)1234(0)5678(0", "(0)1234(0)5678(0)9"));
        assert!(!finds("1234567", "house-123\n4567"));
    }

    proptest! {
        #[test]
        fn any_part_of_a_text_finds_it(
            stored in "(\\(0\\)|[0-9]{1,4}|[-+ ,.()@a-cé\u{301}ıأ٣ß가\u{200F}]){1,14}",
            (start, length) in (0..30usize, 1..30usize),
        ) {
            let part: String = stored.chars().skip(start).take(length).collect();
            if fold(&stored).contains(&fold(&part)) {
                prop_assert!(finds(&part, &stored) && Search::new(&part).finds(&stored));
            }
        }
    }
}
