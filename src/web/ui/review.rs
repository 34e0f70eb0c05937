//! The review page: a change is run and rolled back to show who would gain or lose access.

use std::cell::Cell;

use askama::Template;

use super::viewer::Viewer;
use crate::access::impact::Impact;
use crate::actions::auth::promotions;
use crate::actions::{Change, Error, Result};
use crate::web::http::context::RequestContext;
use crate::web::http::params::Params;
use crate::web::http::reply::Reply;

/// How many rows of gains, and of losses, are shown. The rest are only counted.
const ROWS_SHOWN: usize = 200;
/// The name of the checkbox shown when reviewing a promotion.
const CLEAR_CREDENTIALS: &str = "clear_credentials";
/// The field that is added to the form when the review's offer is taken.
pub const TAKES_OFFER: &str = "takes_offer";

#[derive(Template)]
#[template(path = "components/review.html")]
pub struct Review<'a> {
    pub viewer: &'a Viewer,
    pub title: &'a str,
    /// What the change does, where the title cannot say it all.
    pub steps: &'a [String],
    pub offer: Option<String>,
    /// Headings, each with the names under it.
    pub lists: Vec<(String, Vec<String>)>,
    pub warnings: Vec<String>,
    pub impact: Impact,
    /// The fields of the submitted form.
    pub fields: &'a Params,
}

impl Review<'_> {
    /// Encrypted, because the form may have held a password.
    fn sealed(&self) -> String {
        self.viewer
            .panel()
            .key
            .seal(&purpose(self.viewer), &serde_json::to_vec(self.fields).unwrap_or_default())
    }
}

fn purpose(context: &RequestContext) -> String {
    format!("review {} {}", context.csrf, context.path)
}

/// Restores the original form's fields from a submitted review page.
pub fn unseal(context: &mut RequestContext) -> Result<()> {
    let Some(sealed) = context.posted.find("reviewed") else { return Ok(()) };
    let opened = context.panel().key.open(&purpose(context), sealed);
    let fields = opened.and_then(|json| serde_json::from_slice::<Params>(&json).ok());
    let mut fields = fields
        .ok_or_else(|| Error::invalid("", "This review is damaged. Fill in the form again."))?;
    for name in ["revise", CLEAR_CREDENTIALS, TAKES_OFFER] {
        context.posted.find(name).into_iter().for_each(|value| fields.set(name, value));
    }
    // Taking the offer makes it another change, which needs a review of its own.
    context.reviewed = context.posted.find(TAKES_OFFER).is_none();
    context.posted = fields;
    Ok(())
}

/// What a page adds to the review of its change.
#[derive(Default)]
pub struct Prompt {
    /// Names a change that is not to accounts, roles or resellers.
    pub title: Option<String>,
    /// The label of a button that reviews the form again, with `TAKES_OFFER` added.
    pub offer: Option<String>,
    /// Shows the review even if nobody gains or loses anything.
    pub insists: bool,
}

impl Prompt {
    pub fn titled(title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..Self::default() }
    }
}

impl Viewer {
    /// Commits at once. The reply's message warns of any grant that is left without effect.
    pub fn change_grants(
        &self,
        work: impl FnOnce(&mut Change<'_>) -> Result<Reply>,
    ) -> Result<Reply> {
        self.change(|change| Ok(work(change)?.warning(&change.warn_of_grants_without_effect())))
    }

    pub fn change_after_review(
        &self,
        work: impl FnOnce(&mut Change<'_>) -> Result<Reply>,
    ) -> Result<Reply> {
        self.change_after(Prompt::default(), work)
    }

    /// Commits at once if nobody's access or rank is affected, and every grant has its effect.
    /// Otherwise shows the review page first.
    pub fn change_after(
        &self,
        prompt: Prompt,
        work: impl FnOnce(&mut Change<'_>) -> Result<Reply>,
    ) -> Result<Reply> {
        if self.reviewed {
            return self.change_grants(|change| {
                let reply = work(change)?;
                if self.posted.switch(CLEAR_CREDENTIALS) == Some(true) {
                    promotions::clear_exposed_credentials(change)?;
                }
                Ok(reply)
            });
        }
        let has_effect = Cell::new(true);
        let needs_no_review = |impact: &Impact| {
            impact.is_empty() && !impact.has_promotion && has_effect.get() && !prompt.insists
        };
        let tried = self.panel().attempt(&self.actor, needs_no_review, |change| {
            let reply = work(change)?;
            has_effect.set(change.warn_of_grants_without_effect().is_empty());
            Ok((reply, change.summary()))
        })?;
        let (reply, steps) = tried.value;
        if tried.committed {
            return Ok(reply);
        }
        let (title, steps) = match (&prompt.title, &steps[..]) {
            (Some(title), _) => (title.as_str(), &[][..]),
            (None, [first, others @ ..]) => (first.as_str(), others),
            (None, []) => ("Review this change", &[][..]),
        };
        let (warnings, impact, offer) = (tried.warnings, tried.impact, prompt.offer);
        self.page(
            title,
            &Review {
                viewer: self,
                title,
                steps,
                offer,
                lists: Vec::new(),
                warnings,
                impact,
                fields: &self.posted,
            },
        )
    }
}
