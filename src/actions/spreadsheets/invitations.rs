//! Mails an invitation to each account that an import added.

use super::columns::Sheet;
use crate::access::Actor;
use crate::access::needs::{AnyOf, subscribers, users};
use crate::actions::auth::links;
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::AccountId;
use crate::domain::settings::SMTP_HOST;
use crate::store;

/// Each batch is one transaction, so that other changes get their turn.
const AT_ONCE: usize = 200;

pub type InvitesUsers = AnyOf<users::Invite, users::ResetPassword>;
pub type InvitesSubscribers = subscribers::ResetPassword;

#[derive(Default)]
pub struct Invited {
    pub count: usize,
    pub left: usize,
    /// Why some were left.
    pub cause: String,
}

pub fn may_invite(actor: &Actor, sheet: Sheet) -> bool {
    match sheet {
        Sheet::Users => actor.can::<InvitesUsers>(),
        Sheet::Subscribers => actor.can::<InvitesSubscribers>(),
    }
}

pub fn can_be_mailed(actor: &Actor) -> bool {
    !actor.rules.settings.get(SMTP_HOST).is_empty()
}

/// The active accounts in this range of ids that have an email address, and no way to sign in yet.
pub fn waiting(
    panel: &Panel,
    actor: &Actor,
    sheet: Sheet,
    ids: (AccountId, AccountId),
) -> Result<Vec<AccountId>> {
    let only_subscribers = sheet == Sheet::Subscribers;
    panel.read(|db| {
        Ok(store::accounts::uninvited(db, actor.scope(), ids, only_subscribers, actor.now)?)
    })
}

/// Stops at the limit on mailed links, and passes over accounts that the actor may not invite.
pub fn send(
    panel: &Panel,
    actor: &Actor,
    sheet: Sheet,
    ids: (AccountId, AccountId),
    site: &str,
) -> Result<Invited> {
    if !can_be_mailed(actor) {
        return Err(Error::conflict("", "There is no mail server in the settings."));
    }
    let (waiting, mut invited) = (waiting(panel, actor, sheet, ids)?, Invited::default());
    for batch in waiting.chunks(AT_ONCE) {
        panel.database.let_other_writers_go_first();
        let is_throttled = panel.change(actor, |change| {
            for &id in batch {
                match links::invite_by_mail(change, id, site) {
                    Ok(is_sent) => invited.count += usize::from(is_sent),
                    Err(error @ Error::Throttled { .. }) => {
                        invited.cause = error.to_string();
                        return Ok(true);
                    }
                    Err(error @ (Error::Refused(_) | Error::NotFound)) => {
                        invited.cause = error.to_string()
                    }
                    Err(error) => return Err(error),
                }
            }
            Ok(false)
        })?;
        if is_throttled {
            break;
        }
    }
    Ok(Invited { left: waiting.len() - invited.count, ..invited })
}
