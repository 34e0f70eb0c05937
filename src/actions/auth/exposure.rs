//! Finds an account's credentials that were set by someone who now has less access than it.
//!
//! The audit trail says who set each one, so this also covers accounts from before an upgrade.

use crate::access::needs::{subscribers, users};
use crate::access::{Actor, Rules, dangerously_unscoped};
use crate::actions::accounts::lookup::{find_in_scope, target};
use crate::actions::accounts::writes::write;
use crate::actions::accounts::{check_may_hand_over, credentials};
use crate::actions::auth;
use crate::actions::change::notes::{Action, Values, stored_values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::{AccountId, reserved};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Record;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Credential {
    Password,
    Email,
    Identity,
    RouterPassword,
}

pub struct Exposed {
    pub credential: Credential,
    /// Who set it, described without naming an account outside the viewer's scope.
    pub setter: String,
}

impl Credential {
    pub fn name(self) -> &'static str {
        match self {
            Self::Password => "password",
            Self::Email => "email address",
            Self::Identity => "SSO identity",
            Self::RouterPassword => "router password",
        }
    }
}

impl Exposed {
    pub fn warning(&self, account: &str) -> String {
        format!(
            "The {} of {account} was set by {}, who now holds less than {account} and may still \
             be able to sign in with it.",
            self.credential.name(),
            self.setter
        )
    }
}

/// Who set each credential. `None` means the command line or the panel itself.
#[derive(Default)]
struct Setters {
    password: Option<AccountId>,
    email: Option<AccountId>,
    identity: Option<AccountId>,
    link: Option<AccountId>,
    router_password: Option<AccountId>,
}

impl Setters {
    /// Applies one audit entry. Anyone with one credential can set the others, so a password or
    /// identity that the account set itself is attributed to whoever set its earlier credential.
    fn follow(
        &mut self,
        account: AccountId,
        actor: (Option<AccountId>, &str),
        is_new: bool,
        new: &Values,
    ) {
        let (by, is_own) = (actor.0, actor.0 == Some(account));
        if new.contains_key("email") {
            self.email = by;
        }
        if new.contains_key("invitation") || new.contains_key("reset link") {
            self.link = if actor == (None, reserved::FORGOT_PASSWORD) { self.email } else { by };
        }
        match new.get("password").map(String::as_str) {
            Some(auth::links::PASSWORD_SET) => self.password = self.link,
            Some(_) if is_own => self.password = self.password.or(self.identity),
            Some(_) => self.password = by,
            None if is_new => self.password = by,
            None => {}
        }
        if new.contains_key("identity") {
            self.identity = if is_own { self.password } else { by };
        }
        if new.contains_key(auth::links::INVITATION_USED) {
            self.identity = self.link;
        }
        if new.contains_key("router password") {
            self.router_password = if is_own { self.password.or(self.identity) } else { by };
        }
    }

    fn stored(db: &mut Db, account: AccountId) -> Result<Self> {
        let mut setters = Self::default();
        for entry in
            store::audit::about_account(db, dangerously_unscoped(), account, ["create", "modify"])?
        {
            let (is_new, new) =
                (entry.action == Action::Create.name(), stored_values(&entry.new_values));
            setters.follow(account, (entry.actor_id, &entry.actor_name), is_new, &new);
        }
        Ok(setters)
    }

    fn exposed(&self, db: &mut Db, viewer: &Actor, record: &Record) -> Result<Vec<Exposed>> {
        let (id, rules, mut exposed) = (record.profile.id, db.rules.clone(), Vec::new());
        for (credential, setter, is_set) in [
            (
                Credential::Password,
                self.password,
                store::auth::credentials::of(db, dangerously_unscoped(), id)?.has_password(),
            ),
            (Credential::Email, self.email, !record.profile.email.is_empty()),
            (
                Credential::Identity,
                self.identity,
                store::auth::identities::of(db, dangerously_unscoped(), id)?.is_some(),
            ),
            (
                Credential::RouterPassword,
                self.router_password,
                store::network::router_passwords::of(db, dangerously_unscoped(), id)?.is_some(),
            ),
        ] {
            let Some(setter) = setter.filter(|&setter| is_set && setter != id) else { continue };
            let found = store::accounts::find(db, dangerously_unscoped(), setter)?;
            let setter = found.map(|it| Actor::new(it.into_account(), rules.clone(), None));
            if setter.as_ref().is_none_or(|it| it.require_no_takeover(&record.account()).is_err()) {
                exposed.push(Exposed { credential, setter: describe(&rules, viewer, setter) });
            }
        }
        Ok(exposed)
    }
}

fn describe(rules: &Rules, viewer: &Actor, setter: Option<Actor>) -> String {
    match setter {
        Some(it) if viewer.position().sees(rules, it.position().tenant()) => it.account.name,
        Some(_) => "someone outside your scope".into(),
        None => "a deleted account".into(),
    }
}

/// Returns an empty list if the viewer is not allowed to clear the credentials.
pub fn exposed(reader: &mut Reader<'_>, record: &Record) -> Result<Vec<Exposed>> {
    let (db, viewer) = (&mut *reader.db, reader.actor);
    if check_may_clear(viewer, record).is_err() {
        return Ok(Vec::new());
    }
    Setters::stored(db, record.profile.id)?.exposed(db, viewer, record)
}

/// Like `exposed`, but includes the credentials that this uncommitted change has set.
pub(in crate::actions) fn exposed_in(
    change: &mut Change<'_>,
    record: &Record,
) -> Result<Vec<Exposed>> {
    let (id, actor) = (record.profile.id, &change.actor);
    let mut setters = Setters::stored(&mut change.tx, id)?;
    let by = actor.real.as_ref().map(|real| real.id).or(actor.stored_id());
    for note in change.notes.iter().filter(|note| note.target.is_account(id)) {
        setters.follow(id, (by, &actor.account.name), note.action == Action::Create, &note.new);
    }
    setters.exposed(&mut change.tx, actor, record)
}

fn check_may_clear(actor: &Actor, record: &Record) -> Result<Permit> {
    match record.profile.is_subscriber() {
        true => actor.require::<subscribers::ResetPassword>()?,
        false => actor.require::<users::ResetPassword>()?,
    };
    check_may_hand_over(actor, &record.account(), "clear a password")
}

/// Clears the exposed credentials, and ends the sessions, links and tokens they may have created.
pub fn clear_exposed(change: &mut Change<'_>, id: AccountId) -> Result<()> {
    let record = find_in_scope(change, id)?;
    let exposed = exposed_in(change, &record)?;
    if exposed.is_empty() {
        return Ok(());
    }
    let permit = check_may_clear(&change.actor, &record)?;
    for Exposed { credential, .. } in exposed {
        match credential {
            Credential::Password => {
                credentials::store_password(change, permit, id, String::new())?;
                change.note_event(target(change, &record.profile), "password", "cleared");
            }
            Credential::Email => {
                let mut after = record.clone();
                after.profile.email.clear();
                write(change, permit, Some(&record), after)?;
            }
            Credential::Identity => auth::sso::write(change, permit, &record, None)?,
            Credential::RouterPassword => {
                credentials::remove_router_password(change, permit, &record.profile)?;
            }
        }
    }
    credentials::start_afresh(change, permit, id, |_| {})?;
    credentials::remove_destinations(change, permit, &record.profile)?;
    credentials::revoke_tokens(change, permit, &record.profile)
}
