//! Decodes users' files into text. All such decoding happens here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Parsed;

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Legacy code pages are rejected,
/// because a wrong guess would silently store garbled names.
pub fn decode(bytes: &[u8]) -> Parsed<String> {
    let (encoding, mark_length) = declared(bytes).unwrap_or((UTF_8, 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if malformed {
        let line = text.split('\u{FFFD}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(format!(
            "line {line}: this is not {} text. Save the file as UTF-8 and try again.",
            encoding.name()
        ));
    }
    Ok(with_plain_line_ends(&text))
}

/// Decodes Windows-1252, in which Excel saves CSV, if the file is not Unicode and looks
/// Western European. A file does not declare its code page, so the caller must tell the
/// user it was assumed.
pub fn decode_windows_1252(bytes: &[u8]) -> Option<String> {
    let is_unicode = declared(bytes).is_some()
        || bytes.is_ascii()
        || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    // Western text has isolated accented letters, while in Cyrillic or Greek no letter is ASCII.
    let is_western = || bytes.split(u8::is_ascii).all(|run| run.len() < 4);
    (!is_unicode && is_western())
        .then(|| with_plain_line_ends(&WINDOWS_1252.decode_without_bom_handling(bytes).0))
}

/// Detects the encoding from the first bytes, and returns it with the byte-order mark's length.
fn declared(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [0, _, ..] => Some((UTF_16BE, 0)),
        [_, 0, ..] => Some((UTF_16LE, 0)),
        _ => None,
    })
}

fn with_plain_line_ends(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let (mut plain, mut pieces) = (String::with_capacity(text.len()), text.split('\r'));
    plain.extend(pieces.next());
    pieces.for_each(|piece| plain.extend(["\n", piece.strip_prefix('\n').unwrap_or(piece)]));
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_utf16_and_line_ends_make_no_difference() {
        let little: Vec<u8> = "a é\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{FEFF}a é\r".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [&little[..], &big[..], "\u{FEFF}a é\n".as_bytes()] {
            assert_eq!(decode(bytes).unwrap(), "a é\n");
        }
    }

    #[test]
    fn a_code_page_is_refused_by_line() {
        assert!(decode(b"one\ncaf\xE9\n").unwrap_err().starts_with("line 2:"));
    }

    #[test]
    fn windows_1252_is_assumed_only_for_what_looks_like_it() {
        assert_eq!(decode_windows_1252(b"Zo\xEB \x80\r\n").unwrap(), "Zoë €\n");
        let (cyrillic, mixed) = (b"\xC8\xE2\xE0\xED", b"Zo\xC3\xAB, Zo\xEB");
        for other in [&b"plain"[..], "Zoë".as_bytes(), b"\xFF\xFEa\0", cyrillic, mixed] {
            assert_eq!(decode_windows_1252(other), None, "{other:?}");
        }
    }
}
