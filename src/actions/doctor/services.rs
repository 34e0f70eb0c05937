//! Checks the set-up of mail, single sign-on and RADIUS.

use super::{Findings, Serving};
use crate::access::Actor;
use crate::access::needs::RADIUS_SERVE;
use crate::actions::auth::sso;
use crate::actions::network::nas;
use crate::actions::policy::who_can::WhoCan;
use crate::actions::reader::Reader;
use crate::actions::{Panel, Result, settings};
use crate::clients::oidc::Failure;
use crate::domain::settings::{NAS_RANGES, SSO_ROLE_MAPPING, role_mapping};
use crate::domain::{reserved, text};
use crate::store;

pub(super) fn check(findings: &mut Findings, panel: &Panel, serving: &Serving) -> Result<()> {
    let actor = Actor { rules: panel.rules()?, ..Actor::system(reserved::COMMAND_LINE) };
    check_mail(findings, panel, &actor, serving);
    check_sso(findings, panel, &actor, serving);
    panel.read_as(&actor, |reader| check_radius(findings, reader))
}

fn check_mail(findings: &mut Findings, panel: &Panel, actor: &Actor, serving: &Serving) {
    const SUBJECT: &str = "mail";
    let Some(mailer) = settings::mailer(panel, &actor.rules.settings, &serving.public_url, true)
    else {
        return findings
            .fine(SUBJECT, "Not set up. Invitations and reset links are shown to copy.");
    };
    if mailer.sender_address.is_empty() {
        return findings.problem(SUBJECT, "There is no sender.", "Set email.from.");
    }
    match mailer.check() {
        Ok(()) => findings.fine(SUBJECT, format!("{} lets the panel in.", mailer.host)),
        Err(cause) => findings.problem(SUBJECT, format!("{}:{}: {cause}", mailer.host, mailer.port), "Check email.host, port, security, username and password. For a private CA, set SSL_CERT_FILE."),
    }
}

fn check_sso(findings: &mut Findings, panel: &Panel, actor: &Actor, serving: &Serving) {
    const SUBJECT: &str = "single sign-on";
    let (rules, redirect) = (&actor.rules, &serving.sso_redirect_url);
    let Some(provider) = settings::provider(panel, &rules.settings, redirect.clone()) else {
        return findings.fine(SUBJECT, "Not set up.");
    };
    if provider.client_id.is_empty() {
        findings.problem(SUBJECT, "There is no client ID.", "Set sso.client_id.");
    }
    match provider.begin() {
        Ok(_) => findings.fine(SUBJECT, format!("The provider answers. It must allow the redirect URL {redirect}.")),
        Err(Failure::Unreachable(cause) | Failure::Rejected(cause)) => findings.problem(SUBJECT, format!("Discovery failed: {cause}"), "Set sso.issuer exactly as the provider names itself. For a private CA, set SSL_CERT_FILE."),
    }
    for (_, role) in role_mapping(rules.settings.get(SSO_ROLE_MAPPING)).unwrap_or_default() {
        if let Err(cause) = sso::mappable(rules, role) {
            findings.problem(SUBJECT, cause, "Correct sso.role_mapping.");
        }
    }
}

fn check_radius(findings: &mut Findings, reader: &mut Reader<'_>) -> Result<()> {
    const SUBJECT: &str = "RADIUS";
    let (actor, heard) = (reader.actor, nas::last_heard(reader)?);
    let silent: Vec<&str> =
        nas::seen_by(actor).filter(|it| !heard.contains_key(&it.id)).map(|it| &*it.name).collect();
    if !nas::is_in_use(actor) {
        findings.fine(SUBJECT, "Not set up: there is no router.");
        return Ok(());
    }
    if nas::awaits_default(&actor.rules) {
        findings.problem(
            SUBJECT,
            "No subscriber may connect, since network.connect has no default yet.",
            "Run `portreeve permissions accept-new`.",
        );
    }
    if !has_radius_token(reader)? {
        findings.problem(SUBJECT, "No token holds radius.serve, so FreeRADIUS cannot ask the panel.", "Run `portreeve token create root --name freeradius --scope radius.serve`, and give it to FreeRADIUS as PORTREEVE_RADIUS_TOKEN.");
    }
    if actor.rules.settings.ranges(NAS_RANGES).is_empty() {
        findings.warning(
            SUBJECT,
            "No Disconnect is sent, so a customer who is deactivated stays online.",
            "List your routers' addresses in network.nas_ranges.",
        );
    }
    match silent.len() {
        0 => findings.fine(SUBJECT, "Every router has been heard from."),
        count => findings.warning(SUBJECT, format!("Never heard from: {}.", text::some_of(&silent, count)), "Check that FreeRADIUS runs, and that the router has the address and the secret that its page shows."),
    }
    Ok(())
}

fn has_radius_token(reader: &mut Reader<'_>) -> Result<bool> {
    let actor = reader.actor;
    let Some(permission) = actor.rules.catalog.of_panel(RADIUS_SERVE) else { return Ok(false) };
    for holder in (WhoCan { permission, source: None, at: actor.now }).all(reader)? {
        let tokens = store::auth::tokens::of(reader.db, actor.scope(), holder.id)?;
        if tokens.iter().any(|it| {
            it.covers(&permission.code) && it.expires_at.is_none_or(|end| end > actor.now)
        }) {
            return Ok(true);
        }
    }
    Ok(false)
}
