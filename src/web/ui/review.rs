//! The review page: a change is run and rolled back to show who would gain or lose access.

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

#[derive(Template)]
#[template(path = "components/review.html")]
pub struct Review<'a> {
    pub viewer: &'a Viewer,
    pub title: &'a str,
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
    for name in ["revise", CLEAR_CREDENTIALS] {
        context.posted.find(name).into_iter().for_each(|value| fields.set(name, value));
    }
    (context.posted, context.reviewed) = (fields, true);
    Ok(())
}

impl Viewer {
    /// Commits at once if nobody's access or rank is affected. Otherwise shows the review page
    /// first.
    pub fn change_after_review(
        &self,
        work: impl FnOnce(&mut Change<'_>) -> Result<Reply>,
    ) -> Result<Reply> {
        if self.reviewed {
            return self.change(|change| {
                let reply = work(change)?;
                if self.posted.switch(CLEAR_CREDENTIALS) == Some(true) {
                    promotions::clear_exposed_credentials(change)?;
                }
                Ok(reply)
            });
        }
        let needs_no_review = |impact: &Impact| impact.is_empty() && !impact.has_promotion;
        let tried = self.panel().attempt(&self.actor, needs_no_review, work)?;
        if tried.committed {
            return Ok(tried.value);
        }
        let (title, warnings, impact) = ("Review this change", tried.warnings, tried.impact);
        self.page(
            title,
            &Review {
                viewer: self,
                title,
                lists: Vec::new(),
                warnings,
                impact,
                fields: &self.posted,
            },
        )
    }
}
