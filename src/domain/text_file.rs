//! The one place where a user's file becomes text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Parsed;

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. A legacy code page is refused,
/// because guessing it would silently store other names than were meant.
pub fn decode(bytes: &[u8]) -> Parsed<String> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, _, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let body = &bytes[mark_length..];
    let (text, malformed) = encoding.decode_without_bom_handling(body);
    if malformed {
        let line = text.split('\u{FFFD}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(format!(
            "line {line}: this is not {} text. Save the file as UTF-8 and try again.",
            encoding.name()
        ));
    }
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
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
}
