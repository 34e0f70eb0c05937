//! Creates and updates many accounts in a few statements, with the same checks as for one. On
//! PostgreSQL, a round trip per row would take longer than the work itself.

use foldhash::HashMap;

use super::commands::{draft, warn_of_kept_role};
use super::credentials::store_password;
use super::input::AccountInput;
use super::lookup::target;
use super::writes::{check, note_changed, note_created, store_changes, write};
use crate::access::Scope;
use crate::actions::change::{Change, Permit, invariants};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountId, AccountType, fold};
use crate::store;
use crate::store::Db;
use crate::store::accounts::{Profile, Record};

/// Storing this many accounts counts as a bulk load, since it can outdate the table statistics.
const MANY: usize = 100;

pub struct Batch {
    /// The account that has each of the batch's usernames, keyed by the folded name.
    holders: HashMap<String, AccountId>,
    new: Vec<Record>,
    changed: Vec<(Record, Record)>,
    /// The imported password hashes of new accounts.
    hashes: Vec<(AccountId, String)>,
    is_rehearsal: bool,
    /// The permit from checking the rows that are not stored yet.
    permit: Option<Permit>,
}

/// Each input is paired with its path, such as `users[3]`, which is prefixed to its errors.
pub fn create_all(change: &mut Change<'_>, inputs: &[(String, AccountInput)]) -> Result<()> {
    let names: Vec<&str> =
        inputs.iter().filter_map(|(_, input)| input.username.as_deref()).collect();
    let mut batch = Batch::of(change, &names)?;
    for (place, input) in inputs {
        batch.create(change, input).map_err(|error| error.within(place))?;
    }
    batch.store(change)
}

impl Batch {
    /// Starts a batch, which may only be used for accounts with these names.
    pub fn of(change: &mut Change<'_>, names: &[&str]) -> Result<Self> {
        let holders = store::accounts::ids_named(&mut change.tx, names)?;
        Ok(Self {
            holders,
            new: Vec::new(),
            changed: Vec::new(),
            hashes: Vec::new(),
            is_rehearsal: false,
            permit: None,
        })
    }

    /// Marks the batch as a dry run, which stores only the rows that later checks depend on.
    pub fn only_rehearse(&mut self) {
        self.is_rehearsal = true;
    }

    /// Loads the existing accounts with these names within `scope`, keyed by folded name.
    pub fn stored(
        &self,
        db: &mut Db,
        scope: Scope,
        names: &[&str],
    ) -> Result<HashMap<String, Record>> {
        let ids = names.iter().filter_map(|name| self.holders.get(&fold(name)));
        let ids = store::accounts::holders::distinct(ids.copied().collect());
        let records = store::accounts::find_all(db, scope, &ids)?;
        Ok(records.into_iter().map(|record| (fold(&record.profile.username), record)).collect())
    }

    pub fn create(&mut self, change: &mut Change<'_>, input: &AccountInput) -> Result<Record> {
        let (mut record, permit) = draft(change, input)?;
        self.permit = Some(permit);
        self.check(change, None, &record)?;
        record.profile.version += 1;
        self.holders.insert(fold(&record.profile.username), record.profile.id);
        note_created(change, &record)?;
        if !self.is_rehearsal || invariants::may_depend_on(None, &record.profile) {
            self.new.push(record.clone());
        }
        Ok(record)
    }

    /// Returns `None` if the input changes nothing. That case skips the rank check, because an
    /// exported list includes the actor's own account.
    pub fn update(
        &mut self,
        change: &mut Change<'_>,
        before: &Record,
        input: &AccountInput,
    ) -> Result<Option<Record>> {
        let after = input.applied_to(change, before);
        if after.as_ref().is_ok_and(|after| after == before) {
            return Ok(None);
        }
        change.actor.require_rank_over(&change.tx.rules, &before.account())?;
        let mut after = after?;
        warn_of_kept_role(change, before, &after);
        let permit = self.check(change, Some(before), &after)?;
        self.permit = Some(permit);
        if invariants::may_depend_on(Some(&before.profile), &after.profile) {
            return write(change, permit, Some(before), after).map(Some);
        }
        after.profile.version += 1;
        note_changed(change, before, &after)?;
        if !self.is_rehearsal {
            self.changed.push((before.clone(), after.clone()));
        }
        Ok(Some(after))
    }

    /// Gives an account an imported password hash. Returns false if it has a password already,
    /// because a second import of a file must not undo a change of password.
    pub fn import_hash(
        &mut self,
        change: &mut Change<'_>,
        owner: &Profile,
        is_new: bool,
        hash: String,
    ) -> Result<bool> {
        let permit = change.actor.require_root("import password hashes")?;
        if owner.kind == AccountType::Anonymous {
            return Err(Error::invalid(
                "password_hash",
                "Nobody signs in as the anonymous account.",
            ));
        }
        if is_new {
            self.hashes.extend((!self.is_rehearsal).then_some((owner.id, hash)));
            if let Some(creation) = change.notes.last_mut() {
                creation.new.insert("password".into(), "(imported)".into());
            }
        } else if store::auth::credentials::of(&mut change.tx, change.actor.scope(), owner.id)?
            .has_password()
        {
            return Ok(false);
        } else {
            store_password(change, permit, owner.id, hash)?;
            change.note_event(target(change, owner), "password", "(imported)");
        }
        Ok(true)
    }

    /// Writes the accounts that were created or changed since the last call.
    pub fn store(&mut self, change: &mut Change<'_>) -> Result<()> {
        let Some(permit) = self.permit.take() else { return Ok(()) };
        let (new, changed) = (std::mem::take(&mut self.new), std::mem::take(&mut self.changed));
        if new.len() + changed.len() >= MANY {
            change.tx.write(permit).begin_bulk_load()?;
        }
        store_changes(change, permit, &Vec::from_iter(changed.iter().map(|it| (&it.0, &it.1))))?;
        store::accounts::insert_all(change.tx.write(permit), &new)?;
        let hashes = std::mem::take(&mut self.hashes);
        Ok(store::auth::credentials::insert_hashes(change.tx.write(permit), hashes)?)
    }

    fn check(
        &self,
        change: &mut Change<'_>,
        before: Option<&Record>,
        after: &Record,
    ) -> Result<Permit> {
        check(change, before, after, false, |_, name| Ok(self.holders.get(&fold(name)).copied()))
    }
}
