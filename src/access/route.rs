//! The URLs of another app that a permission guards.

use crate::domain::{Parsed, text::quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    method: Option<String>,
    segments: Vec<Segment>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Segment {
    Literal(String),
    /// `{name}`
    Any,
    /// `{source}`
    Source,
    /// A final `**`
    Rest,
}

impl Route {
    /// `GET /maps/{id}`, `/tiles/**`.
    pub fn parse(typed: &str) -> Parsed<Self> {
        let bad = |why: &str| format!("{} is not a route: {why}.", quoted(typed));
        let words: Vec<&str> = typed.split(' ').filter(|word| !word.is_empty()).collect();
        let (method, path) = match words[..] {
            [path] => (None, path),
            [method, path] if method.chars().all(|c| c.is_ascii_alphabetic()) => {
                (Some(method.to_uppercase()), path)
            }
            _ => return Err(bad("write an optional method and a path, such as GET /maps/{id}")),
        };
        if !path.starts_with('/')
            || path.contains(['?', '#'])
            || path.contains(char::is_control)
            || path.len() > 1000
        {
            return Err(bad("its path starts with / and has no query"));
        }
        let parts: Vec<&str> = path[1..].split('/').collect();
        let parse = |(index, &part): (usize, &&str)| match (part, index + 1 == parts.len()) {
            ("**", true) => Ok(Segment::Rest),
            ("{source}", _) => Ok(Segment::Source),
            ("." | "..", _) | ("", false) => Err(bad("it has an empty or a dot segment")),
            _ if part.starts_with('{') && part.ends_with('}') => Ok(Segment::Any),
            _ if part.contains(['{', '}', '*']) => {
                Err(bad("{name} is a whole segment, and ** comes last"))
            }
            _ => Ok(Segment::Literal(part.into())),
        };
        Ok(Self { method, segments: parts.iter().enumerate().map(parse).collect::<Parsed<_>>()? })
    }
}
