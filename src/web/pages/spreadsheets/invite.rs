//! Invites the accounts that an import added, all at once.

use crate::access::Actor;
use crate::actions::Panel;
use crate::actions::spreadsheets::{Sheet, invitations};
use crate::domain::AccountId;
use crate::web::pages::prelude::*;

/// The label and URL of a link to the page, if there is anyone to invite.
pub fn offer(
    panel: &Panel,
    actor: &Actor,
    sheet: Sheet,
    ids: (AccountId, AccountId),
) -> Option<(String, String)> {
    let waiting = invitations::may_invite(actor, sheet)
        .then(|| invitations::waiting(panel, actor, sheet, ids))?;
    let count = waiting.ok().map(|it| it.len()).filter(|&count| count > 0)?;
    Some((format!("Invite {count} by email"), url(sheet, ids)))
}

fn url(sheet: Sheet, (first, last): (AccountId, AccountId)) -> String {
    format!("/{}/import/invite?first={first}&last={last}", sheet.name())
}

pub fn page(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    let end = |name| {
        viewer.posted.find(name).unwrap_or(viewer.query.get(name)).parse().unwrap_or(AccountId(0))
    };
    let (ids, panel, actor) = ((end("first"), end("last")), viewer.panel(), &viewer.actor);
    let mut form = viewer.form([("first", ids.0.to_string()), ("last", ids.1.to_string())]);
    let (site, list) = (viewer.site.config.public_url.join(""), format!("/{}", sheet.name()));
    if let Some(sent) = form.submit(|_| invitations::send(panel, actor, sheet, ids, &site))? {
        let told = format!("Invited {} by email.", text::count(sent.count, "account"));
        return Ok(match sent.left {
            0 => Reply::redirect(list).saying(told),
            left => Reply::redirect(url(sheet, ids))
                .saying(told)
                .warning(&[format!("{left} could not be invited. {}", sent.cause)]),
        });
    }
    let count = invitations::waiting(panel, actor, sheet, ids)?.len();
    let obstacle = match count {
        0 => Some("Nobody from this import is left to invite."),
        _ if invitations::can_be_mailed(actor) => None,
        _ => Some(
            "There is no mail server. Have one added in the settings, and then open this page again.",
        ),
    };
    form.page(format!("Invite {}?", text::count(count, "imported account")), "Send invitations")
        .note("Each gets an email with a link to choose a password. Those who are inactive, or have no address, or already have a password or a link, are left out.")
        .field(form.hidden("first"))
        .field(form.hidden("last"))
        .unless(obstacle.map(String::from))
        .show(viewer, list)
}
