//! Generates almost valid input, which reaches far deeper into a parser than random text does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const AWKWARD: &[&str] = &[
    "",
    " ",
    "\t",
    "\n",
    "\r\n",
    "\0",
    "\u{7F}",
    "\u{85}",
    "\u{A0}",
    "\u{200B}",
    "\u{200D}",
    "\u{202E}",
    "\u{FEFF}",
    "\u{301}",
    "\u{3164}",
    "é",
    "ß",
    "İ",
    "ǅ",
    "ﬃ",
    "語",
    "٣",
    "１",
    "😀",
    "−",
    "-",
    "+",
    ".",
    "..",
    ",",
    ";",
    ":",
    "/",
    "//",
    "\\",
    "?",
    "#",
    "@",
    "&",
    "=",
    "*",
    "**",
    "_",
    "%",
    "%00",
    "%2e",
    "%2F",
    "%ff",
    "'",
    "\"",
    "`",
    "<",
    "{",
    "}",
    "[",
    "]",
    "0",
    "9",
    "000",
    "-1",
    "1e9",
    "65536",
    "4294967296",
    "9223372036854775807",
    "99999999999999999999",
    "null",
    "true",
];

/// Generates one of `examples` with a few typos, or occasionally random text.
pub fn near(examples: &'static [&'static str]) -> impl Strategy<Value = String> {
    let inserted = prop_oneof![
        12 => select(AWKWARD).prop_map(String::from),
        3 => any::<char>().prop_map(String::from),
        2 => select(examples).prop_map(String::from),
        1 => select(AWKWARD).prop_map(|piece| piece.repeat(300)),
    ];
    let slips = vec((any::<Index>(), 0..3usize, inserted), 0..4);
    let mistyped = (select(examples), slips).prop_map(|(example, slips)| {
        let mut letters: Vec<char> = example.chars().collect();
        for (place, removed, inserted) in slips {
            let start = place.index(letters.len() + 1);
            letters.splice(start..letters.len().min(start + removed), inserted.chars());
        }
        letters.into_iter().collect()
    });
    prop_oneof![9 => mistyped, 1 => vec(any::<char>(), 0..12).prop_map(String::from_iter)]
}
