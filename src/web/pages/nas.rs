//! The list of network access servers, each one's page, and their forms.

use foldhash::HashMap;

use super::choices;
use super::prelude::*;
use crate::access::Nas;
use crate::actions::network::nas;
use crate::actions::network::nas::{NasInput, USUAL_DISCONNECT_PORT};
use crate::domain::network::{NasKind, random_password};
use crate::domain::settings::{INTERIM_SECONDS, RADIUS_ADDRESS};
use crate::domain::{NasId, Timestamp};

pub fn routes() -> Vec<Route> {
    vec![
        get("/nas", list).in_menu("Network", "Routers (NAS)", "nas").listed_only_for(|actor| {
            actor.can::<needs::nas::Create>() || nas::list(actor).next().is_some()
        }),
        form("/nas/new", create),
        get("/nas/{id}", |guard: &Guard<needs::nas::View>| detail(guard, find(guard)?, None)),
        form("/nas/{id}/edit", update),
        form("/nas/{id}/delete", delete),
    ]
}

#[derive(Template)]
#[template(path = "nas/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<&'a Nas>,
    last_heard: HashMap<NasId, Timestamp>,
}

fn list(guard: &Guard<needs::nas::View>) -> Result<Reply> {
    let wanted = guard.search();
    let found = nas::list(&guard.actor)
        .filter(|it| wanted.finds(&it.name) || wanted.finds(&it.address.to_string()));
    let rows = guard.listing().page_of(found.collect());
    guard.page("Routers", &List { viewer: guard, rows, last_heard: guard.read(nas::last_heard)? })
}

#[derive(Template)]
#[template(path = "nas/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: &'a Nas,
    owner: String,
    last_heard: Option<Timestamp>,
    has_new_secret: bool,
    setup: Setup<'a>,
}

/// The lines to paste into the router.
#[derive(Template)]
#[template(path = "nas/setup.txt", whitespace = "preserve")]
struct Setup<'a> {
    it: &'a Nas,
    server: &'a str,
    secret: &'a str,
    interim_seconds: i64,
}

impl Setup<'_> {
    fn family(&self) -> &'static str {
        if self.server.contains(':') { "ipv6" } else { "ipv4" }
    }
}

fn find(viewer: &Viewer) -> Result<Nas> {
    nas::find(&viewer.actor, viewer.id()?)
}

/// `new_secret` is one that has just been generated, and is shown only now.
fn detail(viewer: &Viewer, it: Nas, new_secret: Option<&str>) -> Result<Reply> {
    let settings = &viewer.rules().settings;
    let setup = Setup {
        it: &it,
        server: Some(settings.get(RADIUS_ADDRESS))
            .filter(|it| !it.is_empty())
            .unwrap_or("RADIUS-ADDRESS"),
        secret: new_secret.unwrap_or("SECRET"),
        interim_seconds: settings.number(INTERIM_SECONDS),
    };
    let page = Detail {
        viewer,
        it: &it,
        owner: choices::owner(viewer, it.tenant)?,
        last_heard: viewer.read(nas::last_heard)?.remove(&it.id),
        has_new_secret: new_secret.is_some(),
        setup,
    };
    viewer.page(&it.name, &page)
}

fn edit(viewer: &Viewer, mut form: Form<'_>, stored: Option<&Nas>) -> Result<Reply> {
    let typed = form.values.filled("secret").map(String::from);
    let wants_secret = stored.is_none() || form.values.switch("new_secret") == Some(true);
    let generated = (typed.is_none() && wants_secret).then(random_password::<32>);
    let saved = form.submit(|values| {
        let input = NasInput {
            name: values.given("name"),
            address: values.given("address"),
            secret: typed.or(generated.clone()),
            kind: values.given("kind"),
            source: values.given("source"),
            disconnect_port: values.given("disconnect_port"),
            expired_pool: values.given("expired_pool"),
            require_message_authenticator: values.switch("require_message_authenticator"),
            owner: values.given("owner"),
            version: values.version(),
        };
        viewer.change(|change| match stored {
            Some(nas) => nas::update(change, nas.id, &input),
            None => nas::create(change, &input),
        })
    })?;
    match (saved, generated) {
        (Some(nas), Some(secret)) => return detail(viewer, nas, Some(&secret)),
        (Some(nas), None) => {
            return Ok(
                Reply::redirect(format!("/nas/{}", nas.id)).saying(format!("Saved {}.", nas.name))
            );
        }
        (None, _) => {}
    }
    let (title, back, if_empty) = match stored {
        Some(nas) => {
            (format!("Edit {}", nas.name), format!("/nas/{}", nas.id), "to keep the present one")
        }
        None => ("Add a router".into(), "/nas".into(), "to have one made"),
    };
    let kinds = NasKind::ALL.map(|it| Choice::new(it.name(), it.title()));
    form.page(title, "Save router")
        .field(form.text("name", "Name").required())
        .field(
            form.text("address", "IP address")
                .hint("The address that its RADIUS packets come from.")
                .required(),
        )
        .field(form.select("kind", "Kind", kinds))
        .field(
            form.new_password("secret", "Shared secret")
                .hint(format!("Leave it empty {if_empty}.")),
        )
        .field(stored.map(|_| form.switch("new_secret", "Make a new secret")))
        .field(
            form.switch("require_message_authenticator", "Require Message-Authenticator")
                .hint("Switch this off only for a router that is too old to send it."),
        )
        .field(form.number("disconnect_port", "Disconnect port").required())
        .field(form.text("expired_pool", "Pool for the expired").hint(
            "The name of an address pool on the router. With none, unpaid subscribers are refused.",
        ))
        .field(
            form.select("source", "Source", choices::sources(viewer))
                .or_none("None: no staff logins")
                .hint("Staff who hold a router login on this source can log in to the router."),
        )
        .field(
            choices::owner_field(viewer, &form)?.map(|it| {
                it.hint("It serves the subscribers of its owner. Root's serves everyone.")
            }),
        )
        .show(viewer, back)
}

fn create(guard: &Guard<needs::nas::Create>) -> Result<Reply> {
    let form = guard.form([
        ("disconnect_port", USUAL_DISCONNECT_PORT.to_string()),
        ("require_message_authenticator", "true".into()),
    ]);
    edit(guard, form, None)
}

fn update(guard: &Guard<needs::nas::Edit>) -> Result<Reply> {
    let it = find(guard)?;
    let form = guard.form([
        ("version", it.version.to_string()),
        ("name", it.name.clone()),
        ("address", it.address.to_string()),
        ("kind", it.kind.name().into()),
        ("source", guard.rules().sources.name(it.source).into()),
        ("disconnect_port", it.disconnect_port.to_string()),
        ("expired_pool", it.expired_pool.clone()),
        ("require_message_authenticator", it.requires_authenticator.to_string()),
        ("owner", choices::owner(guard, it.tenant)?),
    ]);
    edit(guard, form, Some(&it))
}

fn delete(guard: &Guard<needs::nas::Delete>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| nas::delete(change, it.id)))?.is_some() {
        return Ok(Reply::redirect("/nas").saying(format!("Deleted {}.", it.name)));
    }
    form.deletion(&it.name, "Its logins get no answer from now on, and its connections are forgotten. Whoever is online stays online until the router ends the session.")
        .show(guard, format!("/nas/{}", it.id))
}
