//! The second factor: an authenticator app, with single-use recovery codes as a fallback.

use super::admission::note_signed_in;
use super::client::{Client, Ticket};
use super::password::Confirmed;
use super::throttle::Throttle;
use crate::access::needs::{subscribers, users};
use crate::access::{Actor, Rules};
use crate::actions::accounts;
use crate::actions::accounts::credentials::start_afresh;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::secret::SecretKey;
use crate::domain::totp::TotpKey;
use crate::domain::{AccountId, AccountType, digits, secret};
use crate::store;
use crate::store::auth::credentials::Credentials;

const RECOVERY_CODES: usize = 10;

pub fn is_required(rules: &Rules, kind: AccountType, credentials: &Credentials) -> bool {
    credentials.mfa_required || rules.settings.requires_mfa_of(kind)
}

fn key_purpose(account: AccountId) -> String {
    format!("totp key of {account}")
}

/// Uses a keyed hash, because a code is short enough to brute-force from a plain one.
fn recovery_hash(key: &SecretKey, account: AccountId, typed: &str) -> String {
    let bare: String = digits::ascii(typed).chars().filter(char::is_ascii_alphanumeric).collect();
    key.sign("recovery code", &format!("{account} {}", bare.to_lowercase()))
}

/// Verifies a code. It is consumed under the write lock, so racing requests cannot both use it.
pub fn prove(
    panel: &Panel,
    client: &Client,
    actor: &Actor,
    ticket: &Ticket,
    typed: &str,
) -> Result<Ticket> {
    let (id, throttle) = (actor.account.id, Throttle::of_codes(actor.account.id, client));
    let is_right = panel.change(actor, |change| {
        let permit = change.actor.require_own_sign_in("enter a code")?;
        let method = spend(change, permit, id, typed)?;
        throttle.settle_in(change.tx.write(permit), method.is_some())?;
        if let Some(method) = method {
            note_signed_in(change, permit, client, &format!("{} and {method}", ticket.method))?;
        }
        Ok(method.is_some())
    })?;
    if !is_right {
        panel.metrics.count_login(false);
        panel.audit_refusal(actor, "A wrong or spent one-time code.");
        return Err(Error::invalid(
            "code",
            "This code is wrong, or was used already. Wait for the next one.",
        ));
    }
    Ok(Ticket { awaits_code: false, has_second_factor: true, ..ticket.clone() })
}

/// Consumes the code and returns its kind, or `None` if it is not valid.
fn spend(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    typed: &str,
) -> Result<Option<&'static str>> {
    let mut credentials = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?;
    let key = credentials
        .totp_key
        .as_deref()
        .and_then(|sealed| change.key.open(&key_purpose(id), sealed));
    if let Some(step) =
        key.and_then(|key| TotpKey(key).step_of(typed, change.actor.now, credentials.totp_step))
    {
        credentials.totp_step = step;
        store::auth::credentials::save(change.tx.write(permit), id, &credentials)?;
        return Ok(Some("one-time code"));
    }
    let hash = recovery_hash(change.key, id, typed);
    Ok(store::auth::credentials::spend_recovery_code(change.tx.write(permit), id, &hash)?
        .then_some("recovery code"))
}

/// Returns the recovery codes, which are shown only once, and the session's new ticket.
pub fn enrol(
    change: &mut Change<'_>,
    _: &Confirmed,
    ticket: &Ticket,
    key: &TotpKey,
    typed: &str,
) -> Result<(Vec<String>, Ticket)> {
    let permit = change.actor.require_own_sign_in("add a second factor")?;
    let id = change.actor.account.id;
    let mut credentials = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?;
    if credentials.totp_key.is_some() {
        return Err(Error::conflict("", "You have an authenticator already. Remove it first."));
    }
    let step = key.step_of(typed, change.actor.now, 0);
    credentials.totp_step = step.ok_or_else(|| {
        Error::invalid(
            "code",
            "This is not the app's code. Check the key, and the time on your phone.",
        )
    })?;
    credentials.totp_key = Some(change.key.seal(&key_purpose(id), &key.0));
    store::auth::credentials::save(change.tx.write(permit), id, &credentials)?;
    change.note_event(change.own_target(), "second factor", "authenticator");
    Ok((new_recovery_codes(change, permit)?, Ticket { has_second_factor: true, ..ticket.clone() }))
}

pub fn renew_recovery_codes(change: &mut Change<'_>, _: &Confirmed) -> Result<Vec<String>> {
    let permit = change.actor.require_own_sign_in("make recovery codes")?;
    if store::auth::credentials::of(&mut change.tx, change.actor.scope(), change.actor.account.id)?
        .totp_key
        .is_none()
    {
        return Err(Error::conflict("", "Set up an authenticator first."));
    }
    change.note_event(change.own_target(), "recovery codes", "replaced");
    new_recovery_codes(change, permit)
}

fn new_recovery_codes(change: &mut Change<'_>, permit: Permit) -> Result<Vec<String>> {
    let code = |_| {
        let digits = secret::digest(secret::random_token());
        [&digits[..4], &digits[4..8], &digits[8..12], &digits[12..16]].join("-")
    };
    let (id, codes) = (change.actor.account.id, (0..RECOVERY_CODES).map(code).collect::<Vec<_>>());
    let hashes: Vec<String> =
        codes.iter().map(|code| recovery_hash(change.key, id, code)).collect();
    store::auth::credentials::replace_recovery_codes(change.tx.write(permit), id, &hashes)?;
    Ok(codes)
}

/// Removes the actor's second factor. If one is required, the next page asks for a new one.
pub fn remove_own(change: &mut Change<'_>, _: &Confirmed, ticket: &Ticket) -> Result<Ticket> {
    let permit = change.actor.require_own_sign_in("remove a second factor")?;
    let epoch = remove(change, permit, change.actor.account.id)?;
    Ok(Ticket { epoch, has_second_factor: false, ..ticket.clone() })
}

/// Checks that the actor may reset or require a second factor for an account of this type.
pub fn check_may_manage(actor: &Actor, kind: AccountType) -> Result<()> {
    actor.require::<users::ResetMfa>()?;
    // The `users` permissions alone are not enough to change a subscriber.
    match kind {
        AccountType::Subscriber => actor.require::<subscribers::ResetPassword>().map(drop),
        _ => Ok(()),
    }
}

/// Removes the second factor of a user who has lost their device, and ends their sessions.
pub fn reset(change: &mut Change<'_>, id: AccountId) -> Result<()> {
    let target = accounts::lookup::find_in_scope(change, id)?.into_account();
    check_may_manage(&change.actor, target.kind)?;
    let permit = accounts::check_may_hand_over(&change.actor, &target, "reset a second factor")?;
    remove(change, permit, id).map(drop)
}

fn remove(change: &mut Change<'_>, permit: Permit, id: AccountId) -> Result<i64> {
    let owner = accounts::lookup::find_in_scope(change, id)?.profile;
    change.note_event(accounts::lookup::target(change, &owner), "second factor", "removed");
    store::auth::credentials::replace_recovery_codes(change.tx.write(permit), id, &[])?;
    start_afresh(change, permit, id, |credentials| credentials.totp_key = None)
}
