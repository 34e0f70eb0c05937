//! Invitations and password resets: links that work once, expire, and are stored only as hashes.

use chrono::TimeDelta;

use super::admission::admit;
use super::client::{Client, Ticket, check_address};
use super::throttle;
use super::throttle::Throttle;
use crate::access::needs::{AnyOf, subscribers, users};
use crate::access::{Actor, dangerously_unscoped};
use crate::actions::accounts::credentials::store_password;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::notifications::outbox;
use crate::actions::notifications::outbox::{Envelope, Text};
use crate::actions::panel::Panel;
use crate::actions::{accounts, notifications};
use crate::domain::settings::COMPANY;
use crate::domain::{AccountId, AccountType, Channel, Timestamp, reserved, secret, text};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Profile;
use crate::store::auth::credentials::Link;

const INVITATION_LASTS: TimeDelta = TimeDelta::days(7);
const RESET_LASTS: TimeDelta = TimeDelta::hours(24);
const FORGOTTEN_LASTS: TimeDelta = TimeDelta::hours(1);
/// Rate limit that keeps a stranger from flooding someone's mailbox.
const FORGOTTEN_AT_MOST_EVERY: TimeDelta = TimeDelta::minutes(5);

/// The audit trail's value for a password that was set through a link.
pub(in crate::actions) const PASSWORD_SET: &str = "set by a link";

/// The audit trail's field for an invitation that linked an identity.
pub(in crate::actions) const INVITATION_USED: &str = "invitation used";

pub struct Issued {
    pub owner: Profile,
    pub expires: Timestamp,
    pub is_invitation: bool,
    pub is_mailed: bool,
    /// The permit for creating the link, which also covers mailing it.
    permit: Permit,
    token: String,
}

impl Issued {
    /// `site` is the public URL.
    pub fn url(&self, site: &str) -> String {
        format!("{site}/login/link?token={}", self.token)
    }

    /// Queues an email with the link, if a mail server is configured and the owner has an address.
    pub fn mailed(self, change: &mut Change<'_>, site: &str) -> Result<Self> {
        if !notifications::can_mail(&change.tx.rules.settings, &self.owner) {
            return Ok(self);
        }
        throttle::count_mail(change, self.permit)?;
        self.queued(change, site)
    }

    fn queued(mut self, change: &mut Change<'_>, site: &str) -> Result<Self> {
        let (settings, permit) = (change.tx.rules.settings.clone(), self.permit);
        let (company, name) = (settings.get(COMPANY), text::name_in_message(&self.owner.username));
        let (subject, opening) = match self.is_invitation {
            true => (
                format!("Your invitation to {company}"),
                format!("You have been given the account {name} at {company}."),
            ),
            false => (
                format!("A new password for {company}"),
                format!("A new password was asked for your account {name} at {company}."),
            ),
        };
        let body = format!(
            "{opening}\n\nChoose your password here:\n{}\n\nThe link works once, until {}. If you did not expect it, ignore it.\n",
            self.url(site),
            self.expires.local(settings.zone)
        );
        let topic = if self.is_invitation { "Invitation" } else { "Reset link" };
        let text =
            Text { link_hash: Some(secret::digest(&self.token)), ..Text::new(subject, body) };
        outbox::queue(change, permit, Envelope::to(self.owner.id, Channel::Mail, topic), &text)?;
        self.is_mailed = true;
        Ok(self)
    }
}

/// Checks that the actor may issue an invitation (if the account has no password) or a reset link.
pub fn check_may_issue(
    actor: &Actor,
    owner: &store::accounts::Record,
    has_password: bool,
) -> Result<Permit> {
    match owner.profile.kind {
        AccountType::Subscriber => actor.require::<subscribers::ResetPassword>()?,
        _ if has_password => actor.require::<users::ResetPassword>()?,
        _ => actor.require::<AnyOf<users::Invite, users::ResetPassword>>()?,
    };
    accounts::check_may_hand_over(actor, &owner.account(), "make a link that sets a password")
}

pub fn issue(change: &mut Change<'_>, id: AccountId, revoke_tokens: bool) -> Result<Issued> {
    let owner = accounts::lookup::find_in_scope(change, id)?;
    let has_password =
        store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?.has_password();
    let permit = check_may_issue(&change.actor, &owner, has_password)?;
    if revoke_tokens {
        crate::actions::accounts::credentials::revoke_tokens(change, permit, &owner.profile)?;
    }
    write(
        change,
        permit,
        owner.profile,
        !has_password,
        if has_password { RESET_LASTS } else { INVITATION_LASTS },
    )
}

/// Returns false if the account has a password or a live link by now. Every check comes before the
/// first write, so a caller may go on after a refusal.
pub(in crate::actions) fn invite_by_mail(
    change: &mut Change<'_>,
    id: AccountId,
    site: &str,
) -> Result<bool> {
    let owner = accounts::lookup::find_in_scope(change, id)?;
    let permit = check_may_issue(&change.actor, &owner, false)?;
    let (scope, now) = (change.actor.scope(), change.actor.now);
    if store::accounts::uninvited(&mut change.tx, scope, (id, id), false, now)?.is_empty() {
        return Ok(false);
    }
    throttle::count_mail(change, permit)?;
    write(change, permit, owner.profile, true, INVITATION_LASTS)?.queued(change, site).map(|_| true)
}

fn write(
    change: &mut Change<'_>,
    permit: Permit,
    owner: Profile,
    is_invitation: bool,
    lasts: TimeDelta,
) -> Result<Issued> {
    let (token, now) = (secret::random_token(), change.actor.now);
    let link = Link {
        account_id: owner.id,
        hash: secret::digest(&token),
        created_at: now,
        expires_at: now.plus(lasts),
        maker_id: change.actor.stored_id(),
    };
    store::auth::credentials::save_link(change.tx.write(permit), &link)?;
    let kind = if is_invitation { "invitation" } else { "reset link" };
    change.note_event(
        accounts::lookup::target(change, &owner),
        kind,
        format!("until {}", link.expires_at.rfc3339()),
    );
    Ok(Issued { owner, expires: link.expires_at, is_invitation, is_mailed: false, permit, token })
}

/// Rate-limits "Forgot password" by address. This is the only part that the visitor waits for, and
/// it does not look at the name.
pub fn allow_forgotten(panel: &Panel, client: &Client) -> Result<()> {
    Throttle::of_address("reminders", client).settle(panel, false)
}

/// Mails the "Forgot password" link. It runs after the response is sent, so neither the response
/// nor its timing reveals which accounts exist. Root must use the command line instead, and
/// SSO-only users their provider.
pub fn mail_forgotten(
    panel: &Panel,
    client: &Client,
    name_or_email: &str,
    site: &str,
) -> Result<()> {
    let found = panel.read(|db| {
        let named = store::accounts::id_named(db, name_or_email)?;
        Ok(named
            .map_or_else(|| store::accounts::with_email(db, name_or_email), |id| Ok(vec![id]))?)
    })?;
    for id in found {
        panel.change(&client.system(reserved::FORGOT_PASSWORD), |change| {
            let permit = change.actor.require_system()?;
            let (db, now) = (&mut change.tx, change.actor.now);
            let owner =
                store::accounts::find(db, dangerously_unscoped(), id)?.ok_or(Error::NotFound)?;
            let is_served =
                !matches!(owner.profile.kind, AccountType::Root | AccountType::Anonymous)
                    && !owner.profile.email.is_empty()
                    && crate::access::Evaluator::new(&db.rules, &owner.account(), now)
                        .inactive()
                        .is_none()
                    && (store::auth::credentials::of(db, dangerously_unscoped(), id)?
                        .has_password()
                        || store::auth::identities::of(db, dangerously_unscoped(), id)?.is_none())
                    && store::auth::credentials::link_of(db, dangerously_unscoped(), id)?
                        .is_none_or(|link| link.created_at.plus(FORGOTTEN_AT_MOST_EVERY) <= now);
            if is_served {
                write(change, permit, owner.profile, false, FORGOTTEN_LASTS)?
                    .mailed(change, site)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// Returns the link if it is still valid and its creator would still be allowed to issue it. The
/// creator may have kept a copy.
fn usable_link(db: &mut Db, token: &str, now: Timestamp) -> Result<Option<Link>> {
    let Some(link) = store::auth::credentials::live_link(db, &secret::digest(token), now)? else {
        return Ok(None);
    };
    let Some(maker) = link.maker_id else { return Ok(Some(link)) };
    let Some(maker) = Client::default().actor(db, maker)? else { return Ok(None) };
    let owner = store::accounts::find(db, maker.scope(), link.account_id)?;
    let has_password =
        store::auth::credentials::of(db, dangerously_unscoped(), link.account_id)?.has_password();
    let is_allowed = maker.evaluator().inactive().is_none()
        && owner.is_some_and(|owner| check_may_issue(&maker, &owner, has_password).is_ok());
    Ok(is_allowed.then_some(link))
}

/// Returns the link's owner, or `None` if the link is not usable.
pub fn owner(panel: &Panel, client: &Client, token: &str) -> Result<Option<Actor>> {
    panel.read(|db| match usable_link(db, token, Timestamp::now())? {
        Some(link) => client.actor(db, link.account_id),
        None => Ok(None),
    })
}

/// Checks, under the write lock, that the actor may still use this link.
pub(super) fn check_use(change: &mut Change<'_>, token: &str) -> Result<Permit> {
    let permit = change.actor.require_own_sign_in("use a link")?;
    check_address(&change.actor)?;
    let link = usable_link(&mut change.tx, token, change.actor.now)?;
    link.filter(|link| link.account_id == change.actor.account.id)
        .map(|_| permit)
        .ok_or(Error::NotFound)
}

/// Sets the password and signs the owner in. Any second factor is still required afterwards.
pub fn redeem(
    panel: &Panel,
    client: &Client,
    owner: &Actor,
    token: &str,
    password: &str,
) -> Result<Ticket> {
    let (id, hash) = (owner.account.id, NewPassword::hash(password)?.0.on_field("password")?);
    let epoch = panel.change(owner, |change| {
        let permit = check_use(change, token)?;
        change.note_event(change.own_target(), "password", PASSWORD_SET);
        store_password(change, permit, id, hash)
    })?;
    admit(panel, client, id, epoch, "link")
}
