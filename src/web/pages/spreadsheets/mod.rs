//! Importing accounts, and exporting the lists.

mod choices;
mod export;
mod import;
mod invite;

use super::prelude::*;
use super::{audit, subscribers, transactions, users};
use crate::actions::spreadsheets::invitations::{InvitesSubscribers, InvitesUsers};
use crate::actions::spreadsheets::uploads::{ImportsSubscribers, ImportsUsers};
use crate::actions::spreadsheets::{Selection, Sheet};
use crate::web::auth::guard::Uploader;

/// Register these before the routes that would parse `import` or `export` as an id.
pub fn routes() -> Vec<Route> {
    vec![
        form("/users/import", |it: &Uploader<ImportsUsers>| import::preview(it, Sheet::Users)),
        post("/users/import/confirm", |it: &Uploader<ImportsUsers>| {
            import::confirm(it, Sheet::Users)
        }),
        get("/users/import/example", |it: &Guard<ImportsUsers>| export::example(it, Sheet::Users)),
        form("/subscribers/import", |it: &Uploader<ImportsSubscribers>| {
            import::preview(it, Sheet::Subscribers)
        }),
        post("/subscribers/import/confirm", |it: &Uploader<ImportsSubscribers>| {
            import::confirm(it, Sheet::Subscribers)
        }),
        get("/subscribers/import/example", |it: &Guard<ImportsSubscribers>| {
            export::example(it, Sheet::Subscribers)
        }),
        form("/users/import/invite", |it: &Guard<InvitesUsers>| invite::page(it, Sheet::Users)),
        form("/subscribers/import/invite", |it: &Guard<InvitesSubscribers>| {
            invite::page(it, Sheet::Subscribers)
        }),
        get("/users/export", |it: &Guard<needs::users::View>| {
            export::download(it, Selection::Accounts(Sheet::Users, users::filter(it)?))
        }),
        get("/subscribers/export", |it: &Guard<needs::subscribers::View>| {
            export::download(it, Selection::Accounts(Sheet::Subscribers, subscribers::filter(it)?))
        }),
        get("/transactions/export", |it: &Guard<needs::transactions::View>| {
            export::download(it, Selection::Transactions(transactions::filter(it)?))
        }),
        get("/audit/export", |it: &Guard<needs::audit::View>| {
            export::download(it, Selection::Audit(audit::filter(it)?))
        }),
    ]
}

/// The import and export buttons in a list's heading.
#[derive(Template)]
#[template(path = "spreadsheets/buttons.html")]
pub struct Buttons {
    import: Option<String>,
    export: String,
}

impl HtmlSafe for Buttons {}

impl Viewer {
    pub fn spreadsheet_buttons(&self) -> Buttons {
        let may_import = match self.path.as_str() {
            "/users" => self.actor.can::<ImportsUsers>(),
            "/subscribers" => self.actor.can::<ImportsSubscribers>(),
            _ => false,
        };
        Buttons {
            import: may_import.then(|| format!("{}/import", self.path)),
            export: export::filters(self).link(&format!("{}/export", self.path)),
        }
    }
}
