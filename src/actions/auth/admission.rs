//! The final step that all sign-in methods share.

use super::client::{Client, Ticket, check_address};
use super::throttle;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::{AccountId, secret};
use crate::store;

/// Signs in an account that has passed its first factor. The active flags, the IP allowlist and the
/// second factor apply to every method. `epoch` is the value read when that factor was checked.
pub(super) fn admit(
    panel: &Panel,
    client: &Client,
    id: AccountId,
    epoch: i64,
    method: &str,
) -> Result<Ticket> {
    let actor = panel.read(|db| client.actor(db, id))?.ok_or(Error::NotFound)?;
    let awaits_code = panel.change(&actor, |change| {
        let permit = change.actor.require_own_sign_in("sign in")?;
        check_address(&change.actor)?;
        let awaits_code = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?
            .totp_key
            .is_some();
        if !awaits_code {
            note_signed_in(change, permit, client, method)?;
        }
        Ok(awaits_code)
    })?;
    Ok(Ticket {
        account: id,
        epoch,
        acting_as: None,
        opened_at: actor.now,
        method: method.into(),
        awaits_code,
        has_second_factor: false,
        csrf: secret::random_token(),
        address: client.address.map(|address| address.to_string()).unwrap_or_default(),
        browser: client.browser.clone(),
    })
}

pub(super) fn note_signed_in(
    change: &mut Change<'_>,
    permit: Permit,
    client: &Client,
    method: &str,
) -> Result<()> {
    let (id, now) = (change.actor.account.id, change.actor.now);
    store::accounts::note_login(change.tx.write(permit), id, now)?;
    change.metrics.count_login(true);
    throttle::make_known(change.tx.write(permit), id, client, now)?;
    change.note(
        Action::SignIn,
        change.own_target(),
        Values::new(),
        values([("method", method.into())]),
    );
    Ok(())
}
