//! Notices about an account's grants that have no effect, each with the way to fix it.

use super::header::Powers;
use crate::access::{Evaluator, Fix, NoEffect};
use crate::actions::accounts::Record;
use crate::domain::SourceId;
use crate::web::pages::prelude::*;

const MOST_SHOWN: usize = 20;

#[derive(Template)]
#[template(path = "users/no_effect.html")]
pub struct Notices(Vec<Notice>);

impl HtmlSafe for Notices {}

pub struct Notice {
    pub text: String,
    /// The label and URL of the fix.
    pub fix: Option<(&'static str, String)>,
}

impl Notices {
    /// `is_wanted` is asked with each grant's source.
    pub fn of(
        viewer: &Viewer,
        record: &Record,
        is_wanted: impl Fn(Option<SourceId>) -> bool,
    ) -> Self {
        let account = record.account();
        let evaluator = Evaluator::new(viewer.rules(), &account, viewer.actor.now);
        let of_roles = account
            .assignments
            .iter()
            .filter(|it| is_wanted(it.source))
            .filter_map(|it| evaluator.no_effect_of_role(it));
        let of_overrides = account
            .overrides
            .iter()
            .filter(|it| is_wanted(it.source))
            .filter_map(|it| evaluator.no_effect_of_override(it));
        Self(
            of_roles
                .chain(of_overrides)
                .take(MOST_SHOWN)
                .map(|it| Notice::of(viewer, record, it))
                .collect(),
        )
    }

    pub fn texts(self) -> Vec<String> {
        self.0.into_iter().map(|it| it.text).collect()
    }
}

impl Notice {
    pub fn of(viewer: &Viewer, record: &Record, found: NoEffect) -> Self {
        let (rules, id) = (viewer.rules(), record.profile.id);
        let may_grant = Powers::of(viewer).buttons(&record.profile).grant;
        let fix = found.fix.filter(|_| may_grant).map(|fix| match fix {
            Fix::SetLevel(source) => (
                "Choose its level there",
                link_by(format!("/users/{id}/sources"), "q", rules.sources.name(source)),
            ),
            Fix::AllowPage { page, source, expires } => {
                let expires =
                    expires.map(|it| it.as_typed(rules.settings.zone)).unwrap_or_default();
                let values = [
                    ("permission", rules.catalog.code(page)),
                    ("source", rules.sources.name(source)),
                    ("expires", &expires),
                ];
                ("Allow its page too", link(&format!("/users/{id}/permissions/new"), &values))
            }
        });
        Self { text: found.text, fix }
    }
}
