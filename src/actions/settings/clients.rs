//! Builds the mail, Apprise and SSO clients from the settings, and runs operators' tests of them.

use super::check_may_edit;
use crate::access::Actor;
use crate::actions::error::{Error, OnField, Result};
use crate::actions::panel::Panel;
use crate::clients::apprise::Apprise;
use crate::clients::mail::Mailer;
use crate::clients::oidc::Provider;
use crate::domain::settings::*;
use crate::domain::text;

fn secret_of(panel: &Panel, settings: &Settings, key: &str) -> String {
    String::from_utf8(panel.key.open(key, settings.get(key)).unwrap_or_default())
        .unwrap_or_default()
}

pub fn mailer(panel: &Panel, settings: &Settings) -> Option<Mailer> {
    Some(Mailer {
        host: Some(settings.get(SMTP_HOST)).filter(|host| !host.is_empty())?.into(),
        port: settings.number(SMTP_PORT) as u16,
        security: settings.get(SMTP_SECURITY).into(),
        username: settings.get(SMTP_USERNAME).into(),
        password: secret_of(panel, settings, SMTP_PASSWORD),
        sender_name: settings.get(COMPANY).into(),
        sender_address: settings.get(MAIL_FROM).into(),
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
    server.check_health().map_err(Error::Upstream)
}

pub fn provider(panel: &Panel, settings: &Settings, redirect_url: String) -> Option<Provider> {
    Some(Provider {
        issuer: Some(settings.get(SSO_ISSUER)).filter(|issuer| !issuer.is_empty())?.into(),
        client_id: settings.get(SSO_CLIENT_ID).into(),
        client_secret: secret_of(panel, settings, SSO_CLIENT_SECRET),
        scopes: settings.get(SSO_SCOPES).into(),
        redirect_url,
    })
}

pub fn send_test_mail(panel: &Panel, actor: &Actor, to: &str) -> Result<()> {
    check_may_edit(actor, "email")?;
    let mailer = mailer(panel, &actor.rules.settings)
        .ok_or_else(|| Error::invalid("", "Save an SMTP server first."))?;
    let sent = mailer.send(
        &text::email(to).on_field("to")?,
        "A test message",
        "The panel's email settings work.\n",
    );
    sent.map_err(|cause| Error::Upstream(format!("The message was not sent: {cause}")))
}
