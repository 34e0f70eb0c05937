//! Subscribers as a resource of the API.

use needs::subscribers;
use needs::subscribers::{
    AddDays, ChangeService, Edit, Inactivate, Rename, ResetPassword, Transfer,
};

use super::prelude::*;
use super::users::Users;
use crate::actions::accounts;
use crate::actions::accounts::{AccountInput, Record};
use crate::domain::{AccountType, phone};

pub struct Subscribers;

#[derive(Serialize, JsonSchema)]
pub struct Subscriber {
    username: String,
    full_name: String,
    email: String,
    phone: String,
    reseller: String,
    /// What the next renewal buys.
    service: Option<String>,
    /// The one in force today. Null while the subscriber is not paid for.
    current_service: Option<String>,
    /// What it owes its reseller. Negative if it has paid in advance.
    due: String,
    address: String,
    notes: String,
    /// The subscriber's own price, if it has one.
    price: Option<String>,
    paid_until: Option<String>,
    active: bool,
    fixed_address: Option<String>,
    bind_mac: bool,
    /// Says so if the phone number cannot be dialled.
    warnings: Vec<String>,
}

body! {
    SubscriberBody fills AccountInput {
        username: String,
        reseller: String,
        active: bool,
        bind_mac: bool,
    }
    where null clears {
        full_name: String,
        email: String,
        phone: String,
        service: String,
        price: Scalar => |price| price.0,
        paid_until: String,
        address: String,
        notes: String,
        network_password: String,
        fixed_address: String,
    }
    besides {
        /// Ignored, so that what was read can be sent back.
        #[serde(rename = "current_service")]
        _current_service: String,
        /// Ignored too. Only the ledger moves it.
        #[serde(rename = "due")]
        _due: Scalar,
        /// Ignored too.
        #[serde(rename = "warnings")]
        _warnings: Vec<String>,
    }
}

impl Resource for Subscribers {
    const PATHS: [&str; 2] = ["/api/v1/subscribers", "/api/v1/subscribers/{name}"];
    const NOUN: &str = "subscriber";
    const REQUIRED: &[&str] = &["username"];
    type View = subscribers::View;
    type Create = subscribers::Create;
    type Edit =
        AnyOf<Edit, Rename, Inactivate, ChangeService, Transfer, AnyOf<AddDays, ResetPassword>>;
    type Delete = subscribers::Delete;
    type Stored = Record;
    type Shown = Subscriber;
    type Body = SubscriberBody;

    fn identity(record: &Record) -> (&str, i64, i64) {
        Users::identity(record)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Record>> {
        accounts::page_of_subscribers(reader, listing)
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Record>> {
        accounts::view_subscriber_named(reader, name)
    }

    fn show(reader: &mut Reader<'_>, Record { profile: it, .. }: Record) -> Result<Subscriber> {
        let subscription = actions::billing::subscriptions::of(reader, &it)?;
        Ok(Subscriber {
            reseller: reader.actor.rules.resellers.name(it.reseller_id).into(),
            current_service: subscription.current().map(String::from),
            service: subscription.next.map(|service| service.name),
            due: reader.actor.rules.settings.currency.plain(it.due),
            warnings: Vec::from_iter(phone::warning(
                &it.phone,
                reader.actor.rules.settings.country(),
            )),
            address: it.address,
            notes: it.notes,
            price: it.own_price.map(|price| reader.actor.rules.settings.currency.plain(price)),
            paid_until: it.paid_until.map(|day| day.to_string()),
            username: it.username,
            full_name: it.full_name,
            email: it.email,
            phone: it.phone,
            active: it.active,
            fixed_address: it.fixed_address,
            bind_mac: it.bind_mac,
        })
    }

    fn create(change: &mut Change<'_>, body: SubscriberBody) -> Result<Record> {
        let kind = Some(AccountType::Subscriber.name().into());
        accounts::create(change, &AccountInput { kind, ..body.into() })
    }

    fn update(change: &mut Change<'_>, stored: &Record, body: SubscriberBody) -> Result<Record> {
        accounts::update(change, stored.profile.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Record) -> Result<()> {
        Users::delete(change, stored)
    }
}
