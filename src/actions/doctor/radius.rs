//! Checks the set-up of RADIUS.

use chrono::TimeDelta;

use super::Findings;
use crate::access::needs::RADIUS_SERVE;
use crate::access::{Nas, Token};
use crate::actions::Result;
use crate::actions::network::nas;
use crate::actions::policy::who_can::WhoCan;
use crate::actions::reader::Reader;
use crate::domain::text;
use crate::store;

const SUBJECT: &str = "RADIUS";
const MAKE_A_TOKEN: &str = "Run `portreeve token create ROOT --name freeradius --scope radius.serve` with a root \
    account's name, and give the token to FreeRADIUS as PORTREEVE_RADIUS_TOKEN.";

pub(super) fn check(findings: &mut Findings, reader: &mut Reader<'_>) -> Result<()> {
    let actor = reader.actor;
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
    let tokens = serving_tokens(reader)?;
    if tokens.is_empty() {
        let finding = "No token holds radius.serve, so FreeRADIUS cannot ask the panel.";
        findings.problem(SUBJECT, finding, MAKE_A_TOKEN);
    } else if tokens.iter().all(|it| it.scope.is_empty()) {
        let finding =
            "No token is limited to radius.serve, so FreeRADIUS's is revoked, or can do too much.";
        findings.warning(SUBJECT, finding, MAKE_A_TOKEN);
    }
    let routers = |fits: &dyn Fn(&Nas) -> bool| {
        let names: Vec<&str> =
            nas::seen_by(actor).filter(|it| fits(it)).map(|it| &*it.name).collect();
        (!names.is_empty()).then(|| text::some_of(&names, names.len()))
    };
    if let Some(outside) = routers(&|it| !it.is_in_range(&actor.rules.settings)) {
        findings.warning(
            SUBJECT,
            format!("No Disconnect is sent to {outside}, so a deactivated customer stays online."),
            "List your routers' addresses in network.nas_ranges.",
        );
    }
    let (heard, yesterday) = (nas::last_heard(reader)?, actor.now.plus(TimeDelta::days(-1)));
    match routers(&|it| heard.get(&it.id).is_none_or(|&at| at < yesterday)) {
        None => findings.fine(SUBJECT, "Every router has been heard from within a day."),
        Some(silent) => findings.warning(
            SUBJECT,
            format!("Not heard from within a day: {silent}."),
            "Check that FreeRADIUS runs, and that the router has the address and the secret that its page shows.",
        ),
    }
    Ok(())
}

/// The unexpired tokens with which FreeRADIUS could ask.
fn serving_tokens(reader: &mut Reader<'_>) -> Result<Vec<Token>> {
    let (actor, mut tokens) = (reader.actor, Vec::new());
    let Some(permission) = actor.rules.catalog.of_panel(RADIUS_SERVE) else { return Ok(tokens) };
    for holder in (WhoCan { permission, source: None, at: actor.now }).all(reader)? {
        tokens.extend(store::auth::tokens::of(reader.db, actor.scope(), holder.id)?);
    }
    tokens.retain(|it| it.covers(&permission.code) && it.is_live(actor.now));
    Ok(tokens)
}
