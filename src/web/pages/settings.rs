//! The settings pages: one tab per section, generated from the table of settings.

use needs::{
    email_settings, general_settings, network_settings, notification_settings, security_settings,
    sso_settings,
};

use super::choices;
use super::prelude::*;
use super::sign_in::sso;
use crate::actions::settings;
use crate::clients::oidc::Failure;
use crate::domain::settings::{ALL, Kind, ROOTS_ALONE, Setting};
use crate::domain::{AccountType, settings as keys};

const SECTIONS: [(&str, &str); 6] = [
    ("general", "General"),
    ("security", "Security"),
    ("email", "Email"),
    ("sso", "Single sign-on"),
    ("notifications", "Notifications"),
    ("network", "Network"),
];

/// Subheadings for the long sections, each with the key of the setting that it precedes.
const PARTS: [(&str, &str); 7] = [
    (keys::SSO_CREATES, "New accounts"),
    (keys::SSO_GROUPS_CLAIM, "Roles"),
    (keys::APPRISE_URL, "Apprise"),
    (keys::PUSH_CONTACT, "Push"),
    (keys::ULTRAMSG_URL, "WhatsApp"),
    (keys::WAN_RANGES, "WAN check"),
    (keys::KEEP_DAYS, "History"),
];

pub fn routes() -> Vec<Route> {
    vec![
        get("/settings", first_section).in_menu("System", "Settings", "settings"),
        form("/settings/general", |guard: &Guard<general_settings::View>| {
            section(guard, "general")
        }),
        form("/settings/security", |guard: &Guard<security_settings::View>| {
            section(guard, "security")
        }),
        form("/settings/email", |guard: &Guard<email_settings::View>| section(guard, "email")),
        form("/settings/email/test", test_email),
        form("/settings/sso", |guard: &Guard<sso_settings::View>| section(guard, "sso")),
        form("/settings/sso/test", test_sso),
        form("/settings/notifications", |guard: &Guard<notification_settings::View>| {
            section(guard, "notifications")
        }),
        form("/settings/notifications/test", test_apprise),
        form("/settings/network", |guard: &Guard<network_settings::View>| {
            section(guard, "network")
        }),
    ]
}

pub(super) fn open_sections(viewer: &Viewer) -> impl Iterator<Item = (&'static str, &'static str)> {
    SECTIONS.into_iter().filter(|(name, _)| viewer.can(&format!("settings.{name}.view")))
}

fn first_section(
    guard: &Guard<
        AnyOf<
            general_settings::View,
            security_settings::View,
            email_settings::View,
            sso_settings::View,
            notification_settings::View,
            network_settings::View,
        >,
    >,
) -> Result<Reply> {
    section(guard, open_sections(guard).next().ok_or(Error::NotFound)?.0)
}

#[derive(Template)]
#[template(path = "settings/section.html")]
struct Section<'a> {
    viewer: &'a Viewer,
    name: &'a str,
    form: &'a Form<'a>,
    note: Option<String>,
    fields: Vec<Field>,
    editable: bool,
    reaches_out: bool,
}

fn section(viewer: &Viewer, name: &str) -> Result<Reply> {
    let (stored, members) =
        (&viewer.rules().settings, ALL.iter().filter(|setting| setting.section() == name));
    let mut initial: Params = members
        .clone()
        .map(|setting| (setting.key, setting.shown(stored.get(setting.key))))
        .collect();
    initial.set("version", settings::version(stored, name));
    let mut form = viewer.form_of(initial);
    let saved = form.submit(|values| {
        let typed: Vec<(&str, String)> =
            members.clone().filter_map(|it| Some((it.key, typed(values, it)?))).collect();
        let typed: Vec<(&str, &str)> =
            typed.iter().map(|(key, value)| (*key, value.as_str())).collect();
        viewer.change(|change| settings::set_section(change, name, &typed, values.version()))
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(&viewer.path).saying("Saved the settings."));
    }
    let editable = settings::check_may_edit(&viewer.actor, name).is_ok();
    let fields = members
        .flat_map(|setting| {
            let is_open =
                editable && (viewer.actor.is_root() || !ROOTS_ALONE.contains(&setting.key));
            let controls = fields(&form, setting, !stored.get(setting.key).is_empty());
            controls.into_iter().map(move |it| it.enabled_if(is_open))
        })
        .collect();
    let note = match name {
        "sso" => Some(format!(
            "Give the provider this redirect URL: {}",
            viewer.site.config.public_url.join(sso::CALLBACK)
        )),
        "notifications" => Some(
            "Only root changes the servers, schemes and ranges, since they decide where secrets go and which networks are reached.".into(),
        ),
        _ => None,
    };
    let reaches_out = ["email", "sso", "notifications"].contains(&name);
    form.answer(viewer.page(
        "Settings",
        &Section { viewer, name, form: &form, note, fields, editable, reaches_out },
    ))
}

/// Returns the submitted value. An empty secret field gives `None`, which keeps the stored secret.
fn typed(values: &Params, setting: &Setting) -> Option<String> {
    match setting.kind {
        Kind::Secret if values.switch(&format!("{}.remove", setting.key)) == Some(true) => {
            Some(String::new())
        }
        Kind::Secret => values.filled(setting.key).map(String::from),
        Kind::AccountTypes => values.find(setting.key).map(|_| values.list(setting.key).join(", ")),
        _ => values.given(setting.key),
    }
}

fn fields(
    form: &Form<'_>,
    Setting { key, label, kind, help, .. }: &Setting,
    is_set: bool,
) -> Vec<Field> {
    let field = match kind {
        Kind::Secret if is_set => {
            let field =
                form.new_password(key, label).hint("One is stored. Leave this empty to keep it.");
            return vec![field, form.switch(&format!("{key}.remove"), "Remove the stored one")];
        }
        Kind::Secret => form.new_password(key, label),
        Kind::Switch => form.switch(key, label),
        Kind::Number { .. } => form.number(key, label),
        Kind::TimeZone => form.select(key, label, chrono_tz::TZ_VARIANTS.map(Choice::named)),
        Kind::OneOf(choices) => form.select(key, label, choices.iter().map(Choice::named)),
        Kind::RoleMapping | Kind::Ranges => form.area(key, label),
        Kind::Email => form.email(key, label),

        Kind::AccountTypes => {
            let types = AccountType::ALL.into_iter().filter(|&it| it != AccountType::Anonymous);
            form.checks(
                key,
                label,
                [vec![Choice::new("everyone", "Everyone")], choices::types(types)].concat(),
            )
        }
        Kind::Text
        | Kind::CurrencyCode
        | Kind::Country
        | Kind::Issuer
        | Kind::BaseUrl
        | Kind::Address
        | Kind::Words => form.text(key, label),
    };
    let heading = PARTS.into_iter().find(|(first, _)| first == key).map_or("", |part| part.1);
    vec![field.hint(help).starting_part(heading)]
}

fn test_email(guard: &Guard<email_settings::View>) -> Result<Reply> {
    let mut form = guard.form([]);
    if form
        .submit(|it| {
            let site = guard.site.config.public_url.join("");
            guard.audited(settings::send_test_mail(
                guard.panel(),
                &guard.actor,
                &site,
                it.get("to"),
            ))
        })?
        .is_some()
    {
        return Ok(
            Reply::redirect("/settings/email").saying("The mail server took the test message.")
        );
    }
    form.page("Test the saved email settings", "Send a test message")
        .field(form.email("to", "Send it to").required())
        .show(guard, "/settings/email")
}

fn test_sso(guard: &Guard<sso_settings::View>) -> Result<Reply> {
    let mut form = guard.form([]);
    let found = form.submit(|_| {
        guard.audited(settings::check_may_edit(&guard.actor, "sso"))?;
        let provider =
            sso::provider(guard).map_err(|_| Error::invalid("", "Save an issuer first."))?;
        provider.begin().map_err(|(Failure::Unreachable(cause) | Failure::Rejected(cause))| {
            Error::Upstream(format!("Discovery failed: {cause}"))
        })
    })?;
    if found.is_some() {
        return Ok(Reply::redirect("/settings/sso")
            .saying("The provider answered with its endpoints and keys."));
    }
    form.page("Test the saved SSO settings", "Ask the provider")
        .note("This fetches the provider's endpoints and keys. Only a real sign-in tests the client ID and secret.")
        .show(guard, "/settings/sso")
}

fn test_apprise(guard: &Guard<notification_settings::View>) -> Result<Reply> {
    let (mut form, back) = (guard.form([]), "/settings/notifications");
    if form
        .submit(|_| guard.audited(settings::test_apprise(guard.panel(), &guard.actor)))?
        .is_some()
    {
        return Ok(Reply::redirect(back).saying("The Apprise server says that it is well."));
    }
    form.page("Test the saved Apprise server", "Ask the server")
        .note("This only checks the server's status. To test delivery, send yourself a test message from your account's Notifications page.")
        .show(guard, back)
}
