//! An account's roles in one cell: `support; admin on north until 2031-01-01T00:00:00Z`.

use crate::access::{Assignment, Rules};
use crate::actions::accounts::RoleInput;
use crate::domain::Parsed;
use crate::domain::text::quoted;

/// Means "no roles", because an empty cell leaves the roles unchanged.
const NONE: &str = "(none)";
const SEPARATORS: [char; 4] = [';', ',', '|', '\n'];
const KEYWORDS: [&str; 2] = ["on", "until"];

pub fn held(rules: &Rules, assignments: &[Assignment]) -> Vec<RoleInput> {
    let typed = |it: &Assignment| RoleInput {
        role: rules.roles.name(it.role).into(),
        source: rules.sources.name(it.source).into(),
        expires: it.expires.map(|end| end.rfc3339()).unwrap_or_default(),
    };
    assignments.iter().map(typed).collect()
}

pub fn write(roles: &[RoleInput]) -> String {
    let one = |it: &RoleInput| {
        let mut text = unmistakable(&it.role);
        if !it.source.is_empty() {
            text += &format!(" on {}", unmistakable(&it.source));
        }
        if !it.expires.is_empty() {
            text += &format!(" until {}", it.expires);
        }
        text
    };
    if roles.is_empty() {
        NONE.into()
    } else {
        roles.iter().map(one).collect::<Vec<_>>().join("; ")
    }
}

fn unmistakable(name: &str) -> String {
    let is_plain = !name.contains(SEPARATORS)
        && !name.contains('"')
        && !name.eq_ignore_ascii_case(NONE)
        && !name.split(' ').any(|word| KEYWORDS.iter().any(|it| it.eq_ignore_ascii_case(word)));
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

pub fn parse(cell: &str) -> Parsed<Vec<RoleInput>> {
    let (mut rest, mut roles) = (if cell.eq_ignore_ascii_case(NONE) { "" } else { cell }, vec![]);
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
        if rest.is_empty() {
            return Ok(roles);
        }
        let role = take_value(&mut rest)?;
        let [source, expires] = KEYWORDS.map(|keyword| match after_keyword(rest, keyword) {
            Some(value) => {
                rest = value;
                take_value(&mut rest)
            }
            None => Ok(String::new()),
        });
        roles.push(RoleInput { role, source: source?, expires: expires? });
        rest = rest.trim_start_matches(' ');
        if !(rest.is_empty() || rest.starts_with(SEPARATORS)) {
            return Err(format!(
                "{} is out of place. Write roles like: support; admin on north until 2031-03-01",
                quoted(rest)
            ));
        }
    }
}

fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (word, rest) = text.strip_prefix(' ')?.split_at_checked(keyword.len())?;
    rest.strip_prefix(' ').filter(|_| word.eq_ignore_ascii_case(keyword))
}

/// Takes the next value and rejects an empty one: a missing source or expiry would widen the grant.
fn take_value(rest: &mut &str) -> Parsed<String> {
    let text = rest.trim_start_matches(' ');
    let (value, after) = match text.strip_prefix('"') {
        Some(inside) => split_quoted(inside).ok_or("A quotation mark is never closed.")?,
        None => {
            let ends = |&at: &usize| {
                text[at..].starts_with(SEPARATORS)
                    || KEYWORDS.iter().any(|keyword| after_keyword(&text[at..], keyword).is_some())
            };
            let end = text.char_indices().map(|(at, _)| at).find(ends).unwrap_or(text.len());
            (text[..end].trim().into(), &text[end..])
        }
    };
    *rest = after;
    Some(value).filter(|it| !it.trim().is_empty()).ok_or("A name or a date is missing.".into())
}

/// A doubled quotation mark stands for one.
fn split_quoted(mut text: &str) -> Option<(String, &str)> {
    let mut value = String::new();
    loop {
        let (piece, after) = text.split_once('"')?;
        value.push_str(piece);
        let Some(more) = after.strip_prefix('"') else { return Some((value, after)) };
        value.push('"');
        text = more;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const NAME: &str = "(on|until|ON|\\(none\\)|[;,|\"é]|a|b c| on | until ){1,4}";

    #[test]
    fn roles_are_read_as_people_list_them() {
        let read =
            parse("support,Night shift  ON north until 2031-03-01 18:00 | \"a;b\";").unwrap();
        assert_eq!(write(&read), "support; Night shift on north until 2031-03-01 18:00; \"a;b\"");
        for bad in ["admin on ; support", "admin until 2031-03-01 on north", "\"a\" b", "\"a"] {
            assert!(parse(bad).is_err(), "{bad}");
        }
    }

    proptest! {
        #[test]
        fn any_names_read_back(
            parts in prop::collection::vec(
                (NAME, prop::option::of(NAME), "(2031-03-01T00:00:00Z)?"),
                0..4,
            )
        ) {
            let role = |(role, source, expires): (String, Option<String>, String)| RoleInput {
                role: role.trim().into(),
                source: source.unwrap_or_default().trim().into(),
                expires,
            };
            let roles: Vec<RoleInput> = parts.into_iter().map(role).collect();
            prop_assert!(parse(&write(&roles)) == Ok(roles.clone()), "{}", write(&roles));
        }

        #[test]
        fn no_cell_panics_or_yields_a_nameless_role(cell in "(on|until|[ ;,\"é\n]|\\PC){0,12}") {
            prop_assert!(parse(&cell).iter().flatten().all(|it| !it.role.is_empty()));
        }
    }
}
