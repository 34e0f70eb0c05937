//! A page that shows a secret, ready to copy.

use askama::Template;

#[derive(Template)]
#[template(path = "components/shown_once.html")]
pub struct ShownOnce<'a> {
    pub title: &'a str,
    pub advice: &'a str,
    pub secrets: Vec<String>,
    pub next: &'a str,
}
