//! The signed-in user, and the layout around the pages that they see.

use std::ops::Deref;
use std::sync::Arc;

use askama::Template;
use chrono::NaiveDate;

use crate::access::{Rules, Scope};
use crate::actions::billing::banners::Banner;
use crate::actions::billing::brands;
use crate::actions::billing::brands::Brand;
use crate::actions::{Actor, Change, Reader, Result};
use crate::domain::settings::COMPANY;
use crate::domain::{Money, Timestamp};
use crate::web::http::context::{RequestContext, local_path};
use crate::web::http::menu::MenuEntry;
use crate::web::http::reply::{Reply, html_of_page};

pub struct Viewer {
    pub context: RequestContext,
    pub actor: Actor,
    /// The rules without other chains' apps, so that no page can show them.
    rules: Arc<Rules>,
}

impl Deref for Viewer {
    type Target = RequestContext;

    fn deref(&self) -> &RequestContext {
        &self.context
    }
}

/// The name, logo and colour that a page is branded with.
pub struct Look {
    pub name: String,
    pub brand: Option<Brand>,
}

impl Look {
    pub fn new(rules: &Rules, brand: Option<Brand>) -> Self {
        let name = brand
            .as_ref()
            .map_or(rules.settings.get(COMPANY), |it| rules.resellers.name(it.reseller_id));
        Self { name: if name.is_empty() { "Portreeve" } else { name }.into(), brand }
    }

    pub fn logo(&self) -> String {
        match self.brand.as_ref().filter(|brand| brand.logo_type.is_some()) {
            Some(brand) => format!("/brand/{}/logo", brand.handle),
            None => crate::web::http::assets::url("logo.svg").into(),
        }
    }

    fn stylesheet(&self) -> Option<String> {
        let brand = self.brand.as_ref().filter(|brand| !brand.colour.is_empty())?;
        Some(format!("/brand/{}/theme.css", brand.handle))
    }
}

#[derive(Template)]
#[template(path = "layouts/shell.html")]
struct Shell<'a> {
    title: &'a str,
    look: Look,
    viewer: &'a Viewer,
    menu: Vec<&'a MenuEntry>,
    current: &'static str,
    banners: Vec<&'a Banner>,
    body: String,
}

impl Shell<'_> {
    fn menu_groups(&self) -> impl Iterator<Item = &[&MenuEntry]> {
        self.menu.chunk_by(|one, other| one.group == other.group)
    }
}

#[derive(Template)]
#[template(path = "layouts/_dialog.html")]
struct Dialog {
    body: String,
}

/// A page with no sidebar, for those who are not signed in.
#[derive(Template)]
#[template(path = "layouts/plain.html")]
pub struct Plain<'a> {
    title: &'a str,
    look: Look,
    notice: Option<&'a str>,
    /// The CSRF token of a session whose sign-in is incomplete, so that it can sign out.
    held: Option<&'a str>,
    body: String,
}

impl<'a> Plain<'a> {
    pub fn unbranded(title: &'a str, body: String) -> Self {
        Self { title, look: Look::new(&Rules::default(), None), notice: None, held: None, body }
    }
}

impl RequestContext {
    /// Renders a page with no sidebar, branded according to the request's host name.
    pub fn plain_page(&self, title: &str, body: &impl Template) -> Result<Reply> {
        let brand =
            self.host.as_deref().map(|host| brands::at_domain(self.panel(), host)).transpose()?;
        let look = Look::new(&*self.panel().rules()?, brand.flatten());
        let notice = self.flash.as_ref().map(|flash| flash.text.as_str());
        let held = self
            .ticket
            .as_ref()
            .map(|ticket| ticket.csrf.as_str())
            .filter(|&csrf| csrf == self.csrf);
        let page = Reply::page(&Plain { title, look, notice, held, body: html_of_page(body) });
        // Browsers apply the CSP's `form-action` to the redirect after a form, so allow the app.
        Ok(match self.app_url(self.query.get("next"))? {
            Some(app) => page.with_header(
                "content-security-policy",
                crate::web::http::content_policy::policy_with_forms_to(&app),
            ),
            None => page,
        })
    }
}

impl Viewer {
    pub fn new(context: RequestContext, actor: Actor) -> Self {
        Self { context, rules: actor.visible_rules(), actor }
    }

    /// Renders the body as a whole page, or inside a dialog when JavaScript requested one.
    pub fn page(&self, title: &str, body: &impl Template) -> Result<Reply> {
        self.frame(title, html_of_page(body))
    }

    fn frame(&self, title: &str, body: String) -> Result<Reply> {
        if self.in_dialog {
            return Ok(Reply::fragment(&Dialog { body }));
        }
        let frame = brands::frame(self.panel(), &self.actor)?;
        let banners = frame.iter().flat_map(|it| it.banners(self.actor.now)).collect();
        let menu = self.site.menu_of(&self.actor);
        let holds_page = |entry: &&str| {
            self.path
                .strip_prefix(entry)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let current = menu
            .iter()
            .map(|entry| entry.path)
            .filter(holds_page)
            .max_by_key(|path| path.len())
            .unwrap_or_default();
        Ok(Reply::page(&Shell {
            title,
            look: Look::new(self.rules(), frame.as_ref().and_then(|it| it.brand.clone())),
            viewer: self,
            menu,
            current,
            banners,
            body,
        }))
    }

    pub fn read<T>(&self, work: impl FnOnce(&mut Reader<'_>) -> Result<T>) -> Result<T> {
        self.panel().read_as(&self.actor, work)
    }

    pub fn change<T>(&self, work: impl FnOnce(&mut Change<'_>) -> Result<T>) -> Result<T> {
        self.panel().change(&self.actor, work)
    }

    /// Audits a refusal that a page makes before it attempts any change.
    pub fn audited<T>(&self, result: Result<T>) -> Result<T> {
        self.panel().audit_if_refused(&self.actor, result)
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub fn scope(&self) -> Scope {
        self.actor.scope()
    }

    /// Takes a code because templates cannot name a type. The assertion catches typos in tests.
    pub fn can(&self, code: &str) -> bool {
        debug_assert!(self.rules().catalog.of_panel(code).is_some(), "no permission {code}");
        self.actor.can_code(code)
    }

    /// The URL to go to after a form: the `back` parameter if there is one, or else `otherwise`.
    pub fn back_or(&self, otherwise: String) -> String {
        self.query.filled("back").map_or(otherwise, |back| local_path(back).into())
    }

    pub fn today(&self) -> NaiveDate {
        self.actor.today()
    }

    pub fn time(&self, at: &Timestamp) -> String {
        at.local(self.rules().settings.zone)
    }

    /// For when something last happened: relative if it is recent.
    pub fn ago(&self, at: &Timestamp) -> String {
        at.relative_to(self.actor.now).unwrap_or_else(|| self.time(at))
    }

    /// Says how long a grant lasts, such as "Until 2031-03-01 18:00 UTC, in 6 days".
    pub fn lasting(&self, end: &Option<Timestamp>) -> String {
        let Some(end) = end else { return "Permanent".into() };
        let relative = end.relative_to(self.actor.now).map(|it| format!(", {it}"));
        format!("Until {}{}", self.expiry(end), relative.unwrap_or_default())
    }

    pub fn expiry(&self, at: &Timestamp) -> String {
        at.as_expiry(self.rules().settings.zone)
    }

    pub fn expiry_hint(&self) -> String {
        format!("It holds through the end of that day in {}.", self.rules().settings.zone)
    }

    /// Formats what a subscriber owes, using words if the due is zero or negative.
    pub fn due(&self, due: &Money) -> String {
        match due.0.signum() {
            1 => self.money(due),
            0 => "Nothing".into(),
            _ => format!("Nothing; {} paid in advance", self.money(&due.negated())),
        }
    }

    pub fn money(&self, amount: &Money) -> String {
        self.rules().settings.currency.show(*amount)
    }
}
