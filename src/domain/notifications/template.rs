//! A reseller's message templates, with `{placeholders}`.

use crate::domain::{Parsed, text};

pub const INVOICE_FIELDS: &[&str] =
    &["name", "username", "reseller", "service", "amount", "paid_until"];
pub const RECEIPT_FIELDS: &[&str] =
    &["name", "username", "reseller", "service", "amount", "paid_until", "receipt"];

/// Splits a template into pairs of literal text and the placeholder that follows it.
fn pieces(template: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    template.split_inclusive('}').map(|piece| {
        let split = piece.strip_suffix('}').and_then(|piece| piece.rsplit_once('{'));
        split.map_or((piece, None), |(before, field)| (before, Some(field)))
    })
}

pub fn parse(typed: &str, fields: &[&str]) -> Parsed<String> {
    let template = crate::domain::notifications::lines(typed, 1500)?;
    let stray = pieces(&template).filter_map(|(_, field)| field).find(|it| !fields.contains(it));
    stray.map_or(Ok(()), |stray| Err(text::unknown("placeholder", stray, fields)))?;
    Ok(template)
}

/// Substitutes in one pass, so that a value that looks like a placeholder is not expanded.
pub fn fill(template: &str, values: &[(&str, String)]) -> String {
    let value = |field| values.iter().find(|(name, _)| Some(*name) == field).map_or("", |it| &it.1);
    pieces(template).flat_map(|(before, field)| [before, value(field)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_never_read_as_placeholders() {
        let values = [("name", "{amount}".into()), ("amount", "5".into())];
        assert_eq!(fill("} {name}: {amount} {", &values), "} {amount}: 5 {");
        assert!(parse("{nmae}", INVOICE_FIELDS).unwrap_err().contains("\"name\""));
    }
}
