//! How subscribers reach their reseller, as the portal shows it.

use super::resellers;
use crate::access::{dangerously_unscoped, needs};
use crate::actions::change::Change;
use crate::actions::change::notes::{Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::{ResellerId, text};
use crate::store;

#[derive(Default)]
pub struct Contact {
    pub phone: String,
    pub email: String,
    pub address: String,
}

impl Contact {
    pub fn of(reseller: &resellers::Record) -> Self {
        Self {
            phone: reseller.contact_phone.clone(),
            email: reseller.contact_email.clone(),
            address: reseller.contact_address.clone(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.phone.is_empty() && self.email.is_empty() && self.address.is_empty()
    }

    fn describe(self) -> Values {
        values([
            ("contact phone", self.phone),
            ("contact email", self.email),
            ("contact address", self.address),
        ])
    }
}

/// A subscriber's scope includes no reseller, so this reads unscoped and returns only the contact
/// details of the subscriber's own reseller.
pub fn of_own_reseller(reader: &mut Reader<'_>) -> Result<Contact> {
    let Some(own) = reader.actor.account.reseller else { return Ok(Contact::default()) };
    let found = store::billing::resellers::find(reader.db, dangerously_unscoped(), own)?;
    Ok(found.as_ref().map(Contact::of).unwrap_or_default())
}

pub fn set(
    change: &mut Change<'_>,
    id: ResellerId,
    typed: Contact,
    version: Option<i64>,
) -> Result<()> {
    let permit = change.require::<needs::resellers::Branding>()?;
    let before = resellers::find_in_scope(change, id)?;
    check_version(version, before.version)?;
    let (mut problems, mut after) = (Problems::default(), before.clone());
    problems.set("phone", &mut after.contact_phone, &Some(typed.phone), |it| text::line(it, 40));
    problems.set("email", &mut after.contact_email, &Some(typed.email), text::email);
    problems.set("address", &mut after.contact_address, &Some(typed.address), |it| {
        text::paragraph(it, 500)
    });
    problems.into_result()?;
    if after != before {
        after.version += 1;
        store::billing::resellers::save(change.tx.write(permit), &after)?;
        let [old, new] = [&before, &after].map(|it| Contact::of(it).describe());
        change.note_saved(resellers::target(change, &after), Some(old), new);
    }
    Ok(())
}
