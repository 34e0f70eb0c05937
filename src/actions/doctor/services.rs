//! Checks the set-up of mail, single sign-on and RADIUS.

use super::{Findings, Serving, radius};
use crate::access::Actor;
use crate::actions::auth::sso;
use crate::actions::{Panel, Result, settings};
use crate::clients::oidc::Failure;
use crate::domain::reserved;
use crate::domain::settings::{SSO_ROLE_MAPPING, role_mapping};

pub(super) fn check(findings: &mut Findings, panel: &Panel, serving: &Serving) -> Result<()> {
    let actor = Actor { rules: panel.rules()?, ..Actor::system(reserved::COMMAND_LINE) };
    check_mail(findings, panel, &actor, serving);
    check_sso(findings, panel, &actor, serving);
    panel.read_as(&actor, |reader| radius::check(findings, reader))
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
