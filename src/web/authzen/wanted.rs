//! Maps an AuthZEN action and resource to permission codes.

use super::request::Resource;
use crate::access::{NoRoute, Position, Question, RequestPath, Rules};

/// The permissions that an action on a resource requires.
pub enum Wanted<'a> {
    Code(&'a str, Option<&'a str>),
    /// A request to another app, which needs every one of these codes, each on its source.
    Route(Vec<(&'a str, Option<String>)>),
    Unmatched(NoRoute),
}

impl<'a> Wanted<'a> {
    /// Unless the request names the app, a chain's routes apply only to callers in that chain.
    /// Otherwise a tenant could grant its own accounts any path that root's gateway asks about.
    pub fn of(rules: &'a Rules, caller: Position, action: &'a str, resource: Resource<'a>) -> Self {
        let catalog = match resource.app {
            None if resource.kind == "route" => rules.catalog_of_tenant(caller),
            _ if caller.is_confined() => rules.catalog_of_tenant(caller),
            _ => &rules.catalog,
        };
        if resource.kind == "route" {
            let Some(path) = RequestPath::parse(resource.id) else {
                return Self::Unmatched(NoRoute::AmbiguousPath);
            };
            let named = |(id, source): (_, Option<&str>)| {
                (catalog.code(id), source.or(resource.source).map(String::from))
            };
            return catalog
                .demands(resource.app, action, &path)
                .map_or_else(Self::Unmatched, |all| {
                    Self::Route(all.into_iter().map(named).collect())
                });
        }
        let qualified =
            || catalog.find(&format!("{}.{action}", resource.kind)).map(|it| it.code.as_str());
        // A retired code still matches, so that it is not reinterpreted as `kind.action`.
        let code = if catalog.find_even_retired(action).is_some() {
            action
        } else {
            qualified().unwrap_or(action)
        };
        Self::Code(
            code,
            if resource.kind == "source" { Some(resource.id) } else { resource.source },
        )
    }

    /// Returns the question that determines the result: the first denied one, or else the last.
    pub fn deciding<'q>(
        &'q self,
        rules: &Rules,
        base: Question<'q>,
    ) -> Result<Question<'q>, NoRoute> {
        match self {
            &Self::Code(permission, source) => Ok(Question { permission, source, ..base }),
            Self::Route(demands) => {
                let mut questions = demands.iter().map(|(permission, source)| Question {
                    permission,
                    source: source.as_deref(),
                    ..base
                });
                questions
                    .clone()
                    .find(|it| !it.reason(rules).allows())
                    .or(questions.next_back())
                    .ok_or(NoRoute::NoMatch)
            }
            &Self::Unmatched(why) => Err(why),
        }
    }

    pub fn codes(&self) -> impl Iterator<Item = &str> {
        let (one, several) = match self {
            &Self::Code(code, _) => (Some(code), &[][..]),
            Self::Route(demands) => (None, &demands[..]),
            Self::Unmatched(_) => (None, &[][..]),
        };
        one.into_iter().chain(several.iter().map(|&(code, _)| code))
    }
}
