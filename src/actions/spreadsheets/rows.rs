//! Applies one row of a file to its account, with the same checks as the forms.

use foldhash::HashMap;

use super::columns::{Column, Sheet};
use super::file::{Count, ImportFile};
use super::roles;
use super::values::Entry;
use crate::access::{Account, Actor, Evaluator};
use crate::actions::accounts::{AccountInput, Batch};
use crate::actions::change::Change;
use crate::actions::change::escalation::Gains;
use crate::actions::error::{Error, OnField, Result};
use crate::domain::{AccountType, fold, phone, text};
use crate::store::accounts::Record;

pub(super) struct Rows<'a> {
    file: &'a ImportFile,
    /// The line on which each folded username first appeared.
    lines: HashMap<String, usize>,
    undialable_phones: Count,
    kept_passwords: Count,
}

impl<'a> Rows<'a> {
    pub fn of(file: &'a ImportFile) -> Self {
        let (undialable_phones, kept_passwords) = Default::default();
        Self { file, lines: HashMap::default(), undialable_phones, kept_passwords }
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let phones = self.undialable_phones.told("row").map(|rows| format!(
            "The phone number cannot be dialled in {rows}. It is saved as written. A number with no country code needs the country in the settings."
        ));
        let passwords = self
            .kept_passwords
            .told("row")
            .map(|rows| format!("The account keeps the password that it has in {rows}."));
        phones.into_iter().chain(passwords)
    }

    /// Returns the account and whether it is new, or `None` if the row changes nothing.
    pub fn apply(
        &mut self,
        change: &mut Change<'_>,
        gains: &mut Gains,
        batch: &mut Batch,
        stored: &HashMap<String, Record>,
        line: usize,
        mut entry: Entry,
    ) -> Result<Option<(Account, bool)>> {
        let key = fold(&entry.username);
        let (before, is_nameless) = (stored.get(&key), key.is_empty());
        let first = *self.lines.entry(key).or_insert(line);
        if first != line && !is_nameless {
            let name = text::quoted(&entry.username);
            return Err(Error::invalid("username", format!("{name} is on line {first} too.")));
        }
        let hash = entry.password_hash.take();
        let mut after = match before {
            None => Some(batch.create(change, &self.input(&change.actor, entry, true)?)?),
            Some(before) if is_as_exported(change, before, &entry)? => None,
            Some(before) => {
                require_own_scope(&change.actor, before)?;
                batch.update(change, before, &self.input(&change.actor, entry, false)?)?
            }
        };
        if let Some((hash, owner)) = hash.zip(after.as_ref().or(before)) {
            match batch.import_hash(change, &owner.profile, before.is_none(), hash)? {
                true => after = after.or_else(|| before.cloned()),
                false => self.kept_passwords.add(line),
            }
        }
        let Some(after) = after else { return Ok(None) };
        let (actor, number) = (&change.actor, &after.profile.phone);
        if before.is_none_or(|it| it.profile.phone != *number)
            && phone::warning(number, actor.rules.settings.country()).is_some()
        {
            self.undialable_phones.add(line);
        }
        // The pre-commit check would also refuse this, but could not report the line.
        let (before, after) = (before.map(Record::account), after.into_account());
        let evaluator = |account| Evaluator::new(&actor.rules, account, actor.now);
        gains.refuse(before.as_ref().map(evaluator), evaluator(&after), None)?;
        Ok(Some((after, before.is_none())))
    }

    /// Builds a row's input. The username identifies an existing account and never renames it.
    fn input(&self, actor: &Actor, mut entry: Entry, is_new: bool) -> Result<AccountInput> {
        if is_new {
            entry.fill_in(&self.file.reader.defaults);
        }
        let is_tied = actor.account.reseller.is_some();
        let mut input = AccountInput {
            username: is_new.then_some(entry.username),
            kind: (self.file.sheet == Sheet::Subscribers)
                .then(|| AccountType::Subscriber.to_string()),
            ..AccountInput::default()
        };
        for (column, value) in entry.values {
            match column {
                Column::Username | Column::PasswordHash => {}
                Column::FullName | Column::FirstName | Column::LastName => {
                    input.full_name = Some(value)
                }
                Column::Email => input.email = Some(value),
                Column::Phone => input.phone = Some(value),
                Column::Type => input.kind = Some(value),
                // For a reseller's staff, an empty cell means their own reseller, as for a new row.
                Column::Reseller if value.is_empty() && is_tied => {}
                Column::Reseller => input.reseller = Some(value),
                Column::Roles => input.roles = Some(roles::parse(&value).on_field("roles")?),
                Column::Service => input.service = Some(value),
                Column::PaidUntil => input.paid_until = Some(value),
                Column::NetworkPassword => input.network_password = Some(value),
                Column::Address => input.address = Some(value),
                Column::Notes => input.notes = Some(value),
                Column::Active | Column::Inactive => input.active = Some(value == "true"),
            }
        }
        Ok(input)
    }
}

fn is_as_exported(change: &mut Change<'_>, record: &Record, entry: &Entry) -> Result<bool> {
    for (column, value) in &entry.values {
        if column.of(record, &mut change.tx, &mut change.known)? != *value {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `view_all` widens what can be exported, but not what can be changed.
fn require_own_scope(actor: &Actor, record: &Record) -> Result<()> {
    let it = &record.profile;
    match actor.scope().holds(&actor.rules, it.position()) {
        true => Ok(()),
        false => Err(Error::refused(format!("{} is outside your scope.", it.username))),
    }
}
