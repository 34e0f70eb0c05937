//! Detects the code page of a file that is not Unicode, and shows the user how to check it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, REPLACEMENT, UTF_8, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257,
};

use crate::domain::text::quoted;
use crate::domain::{Parsed, text_file};

/// The detector gets this many bytes of different cells.
const MOST_EVIDENCE: usize = 64 * 1024;
/// With fewer non-ASCII bytes than this in those cells, the detector is often wrong.
const ENOUGH_EVIDENCE: usize = 200;
const MOST_SAMPLES: usize = 40;
/// What Turkish, Polish, Hungarian and Baltic letters turn into in Windows-1252.
const RARE_IN_THE_WEST: &str = "ðþýõûÐÞÝÕÛ³¹¼½¾¿¥¯¶±¡¦¨¸¤";
/// What the accented letters of DOS and of an old Mac turn into.
const NEVER_INSIDE_A_WORD: &str = "ŽŸ‚„”–—‡ˆ…ƒ¡¢£¤";

/// The encodings that the page offers, each with who uses it.
pub const OFFERED: [(&str, &str); 18] = [
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("ISO-8859-2", "Central European"),
    ("windows-1254", "Turkish"),
    ("windows-1257", "Baltic"),
    ("windows-1258", "Vietnamese"),
    ("windows-1251", "Cyrillic"),
    ("KOI8-U", "Cyrillic"),
    ("IBM866", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1255", "Hebrew"),
    ("windows-1256", "Arabic and Persian"),
    ("windows-874", "Thai"),
    ("GBK", "Simplified Chinese"),
    ("Big5", "Traditional Chinese"),
    ("Shift_JIS", "Japanese"),
    ("EUC-KR", "Korean"),
    ("macintosh", "Western, on an old Mac"),
];

pub struct CodePage {
    pub encoding: &'static Encoding,
    /// If so, the file must be read again with an explicit encoding before importing.
    pub is_unsure: bool,
    /// Cells that between them have each letter outside ASCII.
    pub samples: Vec<String>,
    letters: BTreeSet<char>,
}

pub fn parse_encoding(typed: &str) -> Parsed<&'static Encoding> {
    Encoding::for_label(typed.as_bytes()).filter(|&it| it != REPLACEMENT).ok_or_else(|| {
        format!("{} is not an encoding, such as utf-8 or windows-1254.", quoted(typed))
    })
}

/// Returns the text, and its code page unless it is Unicode.
pub(super) fn decode(
    bytes: &[u8],
    chosen: Option<&'static Encoding>,
) -> Parsed<(String, Option<CodePage>)> {
    let (encoding, is_unsure) = match chosen {
        Some(encoding) => (encoding, false),
        None if is_unicode(bytes) => return Ok((text_file::decode(bytes)?, None)),
        None => detect(bytes),
    };
    let is_code_page = encoding.output_encoding() != UTF_8 && Encoding::for_bom(bytes).is_none();
    let page = CodePage { encoding, is_unsure, samples: Vec::new(), letters: BTreeSet::new() };
    Ok((text_file::decode_as(encoding, bytes)?, is_code_page.then_some(page)))
}

/// The bytes outside ASCII that are valid UTF-8, and those that are not.
fn utf8_bytes(bytes: &[u8]) -> (usize, usize) {
    bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + high_bytes(chunk.valid().as_bytes()), invalid + chunk.invalid().len())
    })
}

fn high_bytes(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| !byte.is_ascii()).count()
}

/// A file that is mostly UTF-8 counts, so that its stray bytes are reported by line.
fn is_unicode(bytes: &[u8]) -> bool {
    let (valid, invalid) = utf8_bytes(bytes);
    text_file::declared(bytes).is_some() || valid >= 4 * invalid
}

/// Returns the likeliest encoding, and whether it is in doubt.
fn detect(bytes: &[u8]) -> (&'static Encoding, bool) {
    let (mut seen, mut evidence) = (BTreeSet::new(), Vec::new());
    for cell in bytes.split(|byte| b",;\t\r\n\"".contains(byte)).filter(|it| !it.is_ascii()) {
        if evidence.len() + cell.len() < MOST_EVIDENCE && seen.insert(cell) {
            evidence.extend(cell.iter().chain(b"\n"));
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&evidence, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let [guessed, western] =
        [guess, WINDOWS_1252].map(|it| it.decode_without_bom_handling(&evidence).0);
    // Western text has isolated accented letters, while in Cyrillic or Greek no letter is ASCII.
    let looks_western = guessed == western
        && evidence.split(u8::is_ascii).all(|run| run.len() < 4)
        && !western.replace("õe", "").contains(|it: char| {
            RARE_IN_THE_WEST.contains(it) || ('\u{80}'..'\u{A0}').contains(&it)
        });
    // Some pairs of bytes in a Cyrillic or East Asian file are valid UTF-8 by chance, but not half.
    let (valid, invalid) = utf8_bytes(&evidence);
    let is_mixed = valid > 0 && (guessed == western || 2 * valid >= invalid);
    match looks_western {
        true => (WINDOWS_1252, is_mixed || is_garbled(&western)),
        false => {
            (guess, is_mixed || is_garbled(&guessed) || high_bytes(&evidence) < ENOUGH_EVIDENCE)
        }
    }
}

fn is_garbled(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    letters.windows(3).any(|it| match *it {
        [before, 'Ž' | 'Ÿ' | '‚', _] if before.is_lowercase() => true,
        [before, sign, after] => {
            before.is_alphabetic() && NEVER_INSIDE_A_WORD.contains(sign) && after.is_lowercase()
        }
        _ => false,
    })
}

impl CodePage {
    /// Keeps the part of `cell` around each letter that no sample has yet.
    pub(super) fn sample(&mut self, cell: &str) {
        if cell.is_ascii() || self.samples.len() >= MOST_SAMPLES {
            return;
        }
        let letters: Vec<char> = cell.chars().collect();
        for piece in letters.chunks(60) {
            let known = self.letters.len();
            self.letters.extend(piece.iter().filter(|it| !it.is_ascii()));
            if self.letters.len() > known && self.samples.len() < MOST_SAMPLES {
                self.samples.push(piece.iter().collect());
            }
        }
    }

    /// How the most telling samples read in another encoding, if they are valid there.
    pub fn samples_as(&self, other: &'static Encoding) -> Option<String> {
        let mut samples: Vec<&str> = self.samples.iter().map(String::as_str).collect();
        samples.sort_by_cached_key(|it| Reverse(self.latin_readings(it)));
        let text = samples[..samples.len().min(4)].join(", ");
        let bytes = self.encoding.encode(&text).0;
        other.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    }

    /// In how many ways the Latin code pages, which have many letters in common, read a sample.
    fn latin_readings(&self, sample: &str) -> usize {
        let bytes = self.encoding.encode(sample).0;
        let latin = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1254, WINDOWS_1257];
        BTreeSet::from(latin.map(|it| it.decode_without_bom_handling(&bytes).0)).len()
    }

    pub fn quoted_samples(&self) -> String {
        self.samples.iter().map(|it| quoted(it)).collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(names: &str, label: &str) -> (String, bool) {
        let bytes = parse_encoding(label).unwrap().encode(names).0;
        let (text, page) = decode(&bytes, None).unwrap();
        (text, page.unwrap().is_unsure)
    }

    #[test]
    fn western_names_need_no_question() {
        for names in [
            "zoë",
            "Zoë Müller,René d’Arc",
            "José Muñoz,Begoña",
            "João Conceição,Simões",
            "José – 20M,Paris–Nord",
            "Søren Ærø,Åsa",
            "François Lefèvre",
            "Straße 5 €",
        ] {
            assert_eq!(read(names, "windows-1252"), (names.into(), false));
        }
    }

    #[test]
    fn other_names_are_read_rightly_or_asked_about() {
        for (names, label) in [
            ("Gül Öz;Ayşe Yılmaz", "windows-1254"),
            ("Çağla Doğan", "windows-1254"),
            ("Łukasz Wałęsa", "windows-1250"),
            ("Jiří Dvořák;Tomáš Černý", "windows-1250"),
            ("Ştefan Ţăranu", "windows-1250"),
            ("Jānis Bērziņš", "windows-1257"),
            ("Kovács Enikő;Szűcs Éva", "windows-1250"),
            ("José Muñoz", "macintosh"),
            ("Иван Петров", "windows-1251"),
            ("Γιώργος", "windows-1253"),
            ("أحمد علي", "windows-1256"),
            ("王小明,李华", "GBK"),
            ("山田太郎", "Shift_JIS"),
        ] {
            let (text, is_unsure) = read(names, label);
            assert!(is_unsure || text == names, "{names} was read as {text}");
        }
    }

    #[test]
    fn a_dos_file_is_asked_about_however_long() {
        let names: Vec<u8> = (0..300)
            .flat_map(|it| [b"K\x94hler Mart\xA1n ", format!("{it}\n").as_bytes()].concat())
            .collect();
        assert!(decode(&names, None).unwrap().1.unwrap().is_unsure);
    }

    #[test]
    fn the_samples_that_tell_code_pages_apart_are_offered() {
        let mut page = decode(b"G\xFCl", Some(WINDOWS_1254)).unwrap().1.unwrap();
        ["Gül", "Özlem", "Çetin", "Ümit", "Gönül", "Ayşe Yılmaz"]
            .iter()
            .for_each(|it| page.sample(it));
        assert!(page.samples_as(WINDOWS_1252).unwrap().starts_with("Ayþe Yýlmaz"));
    }

    #[test]
    fn enough_names_settle_it() {
        let names: String = (0..40).map(|it| format!("Иван Петров {it}\n")).collect();
        assert_eq!(read(&names, "windows-1251"), (names, false));
    }

    #[test]
    fn a_mixture_with_utf8_is_never_taken_silently() {
        assert!(
            decode(b"Zo\xC3\xAB Ren\xC3\xA9\nZo\xEB", None).err().unwrap().starts_with("line 2:")
        );
        assert!(decode(b"Zo\xC3\xAB,Zo\xEB,Ren\xE9,Jos\xE9", None).unwrap().1.unwrap().is_unsure);
    }
}
