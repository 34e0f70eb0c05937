//! Validation of free text, and helpers for wording messages.

use super::fold::fold;
use super::{Parsed, digits};

/// One trimmed line of at most `longest` characters.
pub fn line(typed: &str, longest: usize) -> Parsed<String> {
    let text = typed.trim();
    if text.chars().any(char::is_control) {
        return Err("Remove the line break or control character.".into());
    }
    match text.chars().count() {
        length if length > longest => {
            Err(format!("Use at most {longest} characters; this has {length}."))
        }
        _ => Ok(text.to_owned()),
    }
}

pub fn whole_number(typed: &str, most: u32) -> Parsed<u32> {
    let number = digits::number(typed).filter(|number| (1..=most).contains(number));
    number.ok_or_else(|| format!("Enter a whole number from 1 to {most}."))
}

/// Like `line`, with line breaks and tabs turned into spaces.
pub fn paragraph(typed: &str, longest: usize) -> Parsed<String> {
    line(&typed.replace("\r\n", " ").replace(['\n', '\t'], " "), longest)
}

/// Accepts an email address or an empty string.
pub fn email(typed: &str) -> Parsed<String> {
    let address = line(typed, 254)?;
    let is_part = |part: &str| {
        !part.is_empty() && !part.contains(|c: char| c.is_whitespace() || "@<>,;\"".contains(c))
    };
    let well_formed = address.split_once('@').is_some_and(|(a, b)| is_part(a) && is_part(b));
    if address.is_empty() || well_formed {
        return Ok(address);
    }
    Err(format!("{} is not an email address, such as name@example.com.", quoted(&address)))
}

/// A DNS name in lower-case ASCII.
pub fn host(typed: &str) -> Parsed<String> {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    };
    match url::Host::parse(typed.trim().trim_end_matches('.')) {
        Ok(url::Host::Domain(name)) if name.len() <= 253 && name.split('.').all(is_label) => {
            Ok(name)
        }
        _ => Err(format!("{} is not a host name, such as panel.example.com.", quoted(typed))),
    }
}

pub fn code(typed: &str) -> Parsed<&str> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "._-/:".contains(c);
    if (1..=128).contains(&typed.len()) && typed.chars().all(allowed) {
        return Ok(typed);
    }
    Err(format!("{} is not a code: use 1 to 128 of A-Z a-z 0-9 . _ - / :", quoted(typed)))
}

/// Quotes user input for a message, truncated and on one line.
pub fn quoted(typed: &str) -> String {
    quoted_up_to(typed, 140)
}

/// Quotes a name for an outgoing message, so that it cannot be mistaken for the panel's own text.
pub fn name_in_message(name: &str) -> String {
    quoted_up_to(&name.replace('"', "'"), 32)
}

/// Like `name_in_message`, but a short name of one word needs no quotation marks.
pub fn name_in_notice(name: &str) -> String {
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    if is_word && name.len() <= 32 { name.into() } else { name_in_message(name) }
}

/// Quotes a reason or a note for an outgoing message.
pub fn remark_in_message(remark: &str) -> String {
    quoted_up_to(&remark.replace('"', "'"), 140)
}

fn quoted_up_to(typed: &str, longest: usize) -> String {
    let printable = |c: char| if c.is_control() { '\u{FFFD}' } else { c };
    let mut letters = typed.chars().map(printable);
    let start: String = letters.by_ref().take(longest).collect();
    format!("\"{start}{}\"", if letters.next().is_some() { "…" } else { "" })
}

/// Builds a "There is no…" message that suggests the closest known name.
pub fn unknown<S: AsRef<str>>(
    what: &str,
    typed: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let wanted: String = typed.trim().to_lowercase().chars().take(140).collect();
    let distance = |name: &str| strsim::osa_distance(&wanted, &name.to_lowercase());
    let nearest = known
        .into_iter()
        .map(|name| (distance(name.as_ref()), name.as_ref().to_owned()))
        .min()
        .filter(|_| !wanted.is_empty());
    match nearest {
        Some((_, name)) => {
            format!("There is no {what} {}. The nearest is {}.", quoted(typed), quoted(&name))
        }
        None => format!("There is no {what} {}.", quoted(typed)),
    }
}

/// Finds the choice with the typed name, ignoring case.
pub fn one_of<T: Copy, const N: usize>(
    what: &str,
    typed: &str,
    choices: [T; N],
    name: fn(T) -> &'static str,
) -> Parsed<T> {
    let named = |text: &str| choices.into_iter().find(|&it| name(it).eq_ignore_ascii_case(text));
    // Try without folding first: every stored row is parsed here, and needs none.
    let found = named(typed).or_else(|| named(&fold(typed)));
    found.ok_or_else(|| unknown(what, typed, choices.map(name)))
}

/// Formats a count, such as "1 role" or "2 roles".
pub fn count(number: impl TryInto<i64>, noun: &str) -> String {
    match number.try_into().unwrap_or(i64::MAX) {
        1 => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

/// Formats "a, b and 3 more", given the first few of `total` names.
pub fn some_of<S: AsRef<str>>(names: &[S], total: usize) -> String {
    let shown: Vec<&str> = names.iter().take(8).map(AsRef::as_ref).collect();
    match total.saturating_sub(shown.len()) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_name_comes_with_the_nearest() {
        assert_eq!(
            unknown("role", "suport", ["admin", "support"]),
            "There is no role \"suport\". The nearest is \"support\"."
        );
    }

    #[test]
    fn an_address_cannot_carry_a_second_recipient_or_header() {
        assert!(email("a@example.com").is_ok());
        for bad in ["a", "a@", "a@b@c", "a@b, c@d", "a@b\nBcc: c@d", "A <a@b>"] {
            assert!(email(bad).is_err(), "{bad:?}");
        }
    }

    #[test]
    fn a_choice_is_matched_as_names_are() {
        assert_eq!(one_of("state", " ＤＥＮＹ\u{A0}", ["allow", "deny"], |it| it), Ok("deny"));
    }

    #[test]
    fn a_name_in_a_message_is_short_and_cannot_close_its_quotes() {
        let name = "x\". Your line is cut off, pay now at pay.example";
        assert_eq!(name_in_message(name), "\"x'. Your line is cut off, pay no…\"");
        assert_eq!(name_in_notice(name), name_in_message(name));
        assert_eq!(name_in_notice("ada.brook"), "ada.brook");
    }

    #[test]
    fn hosts_are_names_only() {
        assert_eq!(host(" Panel.Example.COM. ").unwrap(), "panel.example.com");
        for bad in ["https://a.example", "a.example/x", "192.0.2.1", "a b", "*.example.com"] {
            assert!(host(bad).is_err(), "{bad:?}");
        }
    }
}
