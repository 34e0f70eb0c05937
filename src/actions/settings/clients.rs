//! Builds the mail, Apprise and SSO clients from the settings, and runs operators' tests of them.

use url::Url;

use super::check_may_edit;
use crate::access::Actor;
use crate::actions::error::{Error, OnField, Result};
use crate::actions::panel::Panel;
use crate::clients::apprise::Apprise;
use crate::clients::mail::Mailer;
use crate::clients::oidc::Provider;
use crate::domain::settings::*;
use crate::domain::{secret, text};

fn secret_of(panel: &Panel, settings: &Settings, key: &str) -> String {
    String::from_utf8(panel.key.open(key, settings.get(key)).unwrap_or_default())
        .unwrap_or_default()
}

/// The host of the public URL, if it is a name that others could look up.
fn public_host(site: &str) -> Option<String> {
    let name = Url::parse(site).ok()?.domain()?.to_owned();
    (name.contains('.') && !name.ends_with(".localhost")).then_some(name)
}

/// Apple refuses a contact that is neither an email address nor a public https URL.
pub fn push_contact(settings: &Settings, site: &str) -> Option<String> {
    let address =
        |key| Some(settings.get(key)).filter(|it| !it.is_empty()).map(|it| format!("mailto:{it}"));
    let url =
        || (site.starts_with("https:") && public_host(site).is_some()).then(|| site.to_owned());
    address(PUSH_CONTACT).or_else(url).or_else(|| address(MAIL_FROM))
}

/// `site` is the public URL.
pub fn mailer(panel: &Panel, settings: &Settings, site: &str, is_awaited: bool) -> Option<Mailer> {
    Some(Mailer {
        host: Some(settings.get(SMTP_HOST)).filter(|host| !host.is_empty())?.into(),
        port: settings.number(SMTP_PORT) as u16,
        security: settings.get(SMTP_SECURITY).into(),
        username: settings.get(SMTP_USERNAME).into(),
        password: secret_of(panel, settings, SMTP_PASSWORD),
        sender_name: settings.get(COMPANY).into(),
        sender_address: settings.get(MAIL_FROM).into(),
        own_host: public_host(site),
        is_awaited,
    })
}

pub fn apprise(panel: &Panel, settings: &Settings) -> Option<Apprise> {
    Some(Apprise {
        base_url: Some(settings.get(APPRISE_URL)).filter(|url| !url.is_empty())?.into(),
        login: secret_of(panel, settings, APPRISE_LOGIN),
    })
}

pub fn test_apprise(panel: &Panel, actor: &Actor) -> Result<()> {
    check_may_edit(actor, "notifications")?;
    let server = apprise(panel, &actor.rules.settings)
        .ok_or_else(|| Error::invalid("", "Save an Apprise server first."))?;
    server.check_health().map_err(|failure| Error::Upstream(failure.why))
}

pub fn provider(panel: &Panel, settings: &Settings, redirect_url: String) -> Option<Provider> {
    Some(Provider {
        issuer: Some(settings.get(SSO_ISSUER)).filter(|issuer| !issuer.is_empty())?.into(),
        client_id: settings.get(SSO_CLIENT_ID).into(),
        client_secret: secret_of(panel, settings, SSO_CLIENT_SECRET),
        scopes: settings.get(SSO_SCOPES).into(),
        trusted_audiences: settings.get(SSO_AUDIENCES).into(),
        redirect_url,
    })
}

pub fn send_test_mail(panel: &Panel, actor: &Actor, site: &str, to: &str) -> Result<()> {
    check_may_edit(actor, "email")?;
    let mailer = mailer(panel, &actor.rules.settings, site, true)
        .ok_or_else(|| Error::invalid("", "Save an SMTP server first."))?;
    let sent = mailer.send(
        &secret::random_token(),
        &text::email(to).on_field("to")?,
        "A test message",
        "The panel's email settings work.\n",
    );
    sent.map_err(|cause| Error::Upstream(format!("The message was not sent: {cause}")))
}
