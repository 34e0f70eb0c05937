//! Decodes users' files into text. All such decoding happens here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Parsed;

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Legacy code pages are rejected,
/// because a wrong guess would silently store garbled names.
pub fn decode(bytes: &[u8]) -> Parsed<String> {
    decode_as(declared(bytes).unwrap_or(UTF_8), bytes)
}

/// A byte-order mark overrules `encoding`.
pub fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Parsed<String> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((encoding, 0));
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

/// The Unicode encoding that the first bytes show.
pub fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|it| it.0).or(match bytes {
        [0, _, ..] => Some(UTF_16BE),
        [_, 0, ..] => Some(UTF_16LE),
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
}
