//! URL patterns that other apps guard with permissions, and matching requests against them.

use percent_encoding::percent_decode_str;

use crate::domain::text::quoted;
use crate::domain::{Parsed, PermissionId};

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

/// A request's path, split into segments and percent-decoded once.
pub struct RequestPath(Vec<String>);

/// A permission that a request needs, and the source that its path names.
pub type Demand<'a> = (PermissionId, Option<&'a str>);

/// Why a request to another app is denied before any permission is checked.
#[derive(Clone, Copy, Debug)]
pub enum NoRoute {
    AmbiguousPath,
    NoMatch,
    SeveralApps,
}

impl NoRoute {
    pub fn name(self) -> &'static str {
        match self {
            Self::AmbiguousPath => "ambiguous_path",
            Self::NoMatch => "no_route",
            Self::SeveralApps => "ambiguous_app",
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::AmbiguousPath => {
                "Denied: the path is ambiguous. It has a dot segment, or an encoded or doubled slash."
            }
            Self::NoMatch => "Denied: no route of the app matches the request.",
            Self::SeveralApps => "Denied: several apps claim the path, and none was named.",
        }
    }
}

impl Route {
    /// Parses a route such as `GET /maps/{id}` or `/tiles/**`.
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
            _ => Ok(Segment::Literal(percent_decode_str(part).decode_utf8_lossy().into())),
        };
        Ok(Self { method, segments: parts.iter().enumerate().map(parse).collect::<Parsed<_>>()? })
    }

    /// Returns `None` if the route does not match, and otherwise the source in the path, if any.
    fn matches<'a>(
        &self,
        method: &str,
        path: &'a [String],
        loosely: bool,
    ) -> Option<Option<&'a str>> {
        let covers = |own: &String| {
            own.eq_ignore_ascii_case(method)
                || (own == "GET" && method.eq_ignore_ascii_case("HEAD"))
        };
        if !self.method.as_ref().is_none_or(covers) {
            return None;
        }
        let counts = |part: &str| !(loosely && part.is_empty());
        let (mut parts, mut source) =
            (path.iter().map(String::as_str).filter(|part| counts(part)), None);
        for segment in &self.segments {
            match segment {
                Segment::Rest => return Some(source),
                Segment::Literal(text) if !counts(text) => {}
                Segment::Literal(text) => {
                    let alike = |part: &str| {
                        part.split(';')
                            .next()
                            .is_some_and(|bare| bare.to_lowercase() == text.to_lowercase())
                    };
                    parts.next().filter(|&part| part == text || (loosely && alike(part)))?;
                }
                Segment::Any => {
                    parts.next().filter(|part| !part.is_empty())?;
                }
                Segment::Source => source = Some(parts.next().filter(|part| !part.is_empty())?),
            }
        }
        parts.next().is_none().then_some(source)
    }

    /// A sort key for routes. Comparing segments from the left, a literal beats `{name}`, which
    /// beats `**`. If they tie, a route with a method beats one without.
    fn specificity(&self, method: &str) -> (Vec<u8>, u8) {
        let rank = |segment: &Segment| match segment {
            Segment::Literal(_) => 3,
            Segment::Any | Segment::Source => 2,
            Segment::Rest => 0,
        };
        let by_method =
            self.method.as_ref().map_or(0, |own| 1 + u8::from(own.eq_ignore_ascii_case(method)));
        // The 1 marks the end, so that /tiles beats /tiles/**.
        (self.segments.iter().map(rank).chain([1]).collect(), by_method)
    }
}

impl RequestPath {
    /// Returns `None` for a path that a proxy and an app might interpret differently.
    pub fn parse(uri: &str) -> Option<Self> {
        let parts: Vec<&str> = uri
            .split('?')
            .next()?
            .strip_prefix('/')
            .filter(|path| !path.contains('#'))?
            .split('/')
            .collect();
        let decode = |(index, part): (usize, &&str)| {
            let decoded = percent_decode_str(part).decode_utf8().ok()?;
            let (bare, lower) = (decoded.split(';').next()?, decoded.to_lowercase());
            let is_ambiguous = [".", ".."].contains(&bare.trim())
                || (bare.is_empty() && index + 1 < parts.len())
                || decoded.contains(|c: char| c == '/' || c == '\\' || c.is_control())
                || ["%2e", "%2f", "%5c"].iter().any(|encoded_twice| lower.contains(encoded_twice));
            (!is_ambiguous).then(|| decoded.into_owned())
        };
        parts.iter().enumerate().map(decode).collect::<Option<_>>().map(Self)
    }

    /// Returns the permissions of the most specific matching route, or of all that tie. The result
    /// is empty if no route matches.
    ///
    /// Many apps serve `/ADMIN`, `/admin/` and `/admin;x` as `/admin`. When such a spelling matches
    /// only a broader route, the more specific route's permission is required as well.
    pub fn demands<'a>(
        &'a self,
        routes: &[(Route, PermissionId)],
        method: &str,
    ) -> Vec<Demand<'a>> {
        let best = |loosely: bool| {
            let found = |(route, id): &(Route, PermissionId)| {
                route
                    .matches(method, &self.0, loosely)
                    .map(|source| (route.specificity(method), (*id, source)))
            };
            let mut matching: Vec<_> = routes.iter().filter_map(found).collect();
            let most = matching.iter().map(|(specificity, _)| specificity.clone()).max();
            matching.retain(|(specificity, _)| Some(specificity) == most.as_ref());
            (most, matching.into_iter().map(|(_, demand)| demand).collect::<Vec<_>>())
        };
        let ((exact, mut demands), (loose, stricter)) = (best(false), best(true));
        if exact.is_some() && loose > exact {
            demands.extend(stricter);
        }
        demands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUTES: [&str; 7] = [
        "/**",
        "/admin",
        "GET /maps/{id}",
        "/maps/{id}",
        "/maps/new",
        "/net/{source}/**",
        "/admin/**",
    ];

    /// The routes that apply to the request, each with its source.
    fn deciding(method: &str, uri: &str) -> Vec<String> {
        let routes: Vec<_> = ROUTES
            .iter()
            .zip(0..)
            .map(|(route, id)| (Route::parse(route).unwrap(), PermissionId(id)))
            .collect();
        let told = |(id, source): Demand| {
            format!(
                "{}{}",
                ROUTES[id.bit()],
                source.map(|it| format!(" on {it}")).unwrap_or_default()
            )
        };
        RequestPath::parse(uri).unwrap().demands(&routes, method).into_iter().map(told).collect()
    }

    #[test]
    fn the_most_specific_route_wins() {
        assert_eq!(deciding("HEAD", "/maps/7?to=/admin"), ["GET /maps/{id}"]);
        assert_eq!(deciding("POST", "/maps/{id}"), ["/maps/{id}"]);
        assert_eq!(deciding("GET", "/maps/%6Eew"), ["/maps/new"]);
        assert_eq!(deciding("GET", "/admin"), ["/admin"]);
        assert_eq!(
            deciding("GET", "/net/north%20ridge/nodes/1"),
            ["/net/{source}/** on north ridge"]
        );
        assert_eq!(deciding("GET", "/"), ["/**"]);
    }

    #[test]
    fn another_spelling_does_not_escape_the_stricter_route() {
        assert_eq!(deciding("GET", "/ADMIN"), ["/**", "/admin"]);
        assert_eq!(deciding("GET", "/admin;x/users"), ["/**", "/admin/**"]);
        assert_eq!(deciding("GET", "/maps/new/"), ["/**", "/maps/new"]);
    }

    #[test]
    fn ambiguous_paths_are_refused() {
        for uri in [
            "",
            "maps",
            "//admin",
            "/a//b",
            "/a/../admin",
            "/a/./b",
            "/a/%2e%2E/b",
            "/a/..;/b",
            "/a%2Fb",
            "/a\\b",
            "/a/%252e%252e",
            "/a%00",
            "/%FF",
            "/a#b",
        ] {
            assert!(RequestPath::parse(uri).is_none(), "{uri}");
        }
    }
}
