//! Resellers as an API resource.

use super::prelude::*;
use crate::actions::accounts::AccountInput;
use crate::actions::billing::resellers;
use crate::actions::billing::resellers::{Record, ResellerInput};

pub struct Resellers;

#[derive(Serialize, JsonSchema)]
pub struct Reseller {
    name: String,
    parent: Option<String>,
    /// Shown to operators only.
    admin: Option<String>,
    group: Option<String>,
    active: bool,
    balance: String,
    credit: String,
    allowed_ips: Vec<String>,
}

body! {
    ResellerBody fills ResellerInput {
        name: String,
        active: bool,
        credit: Scalar => |credit| credit.0,
        allowed_ips: Vec<String> => |list| list.join(", "),
    }
    where null clears {
        parent: String,
        admin: String,
        group: String,
    }
    besides {
        /// The first account of a new reseller.
        login: Login,
        /// Ignored, so that what was read can be sent back. Only the ledger moves it.
        #[serde(rename = "balance")]
        _balance: Scalar,
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Login {
    username: String,
    email: Option<String>,
}

impl Resource for Resellers {
    const PATHS: [&str; 2] = ["/api/v1/resellers", "/api/v1/resellers/{name}"];
    const NOUN: &str = "reseller";
    const REQUIRED: &[&str] = &["name", "login"];
    type View = needs::resellers::View;
    type Create = needs::resellers::Create;
    type Edit = needs::resellers::Edit;
    type Delete = needs::resellers::Delete;
    type Stored = Record;
    type Shown = Reseller;
    type Body = ResellerBody;

    fn identity(record: &Record) -> (&str, i64, i64) {
        (&record.name, record.id.0, record.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Record>> {
        Ok(page_by_name(resellers::all(reader)?, listing, |record| &record.name))
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Record>> {
        let rules = &reader.actor.rules;
        let found = rules
            .resellers
            .find(name)
            .filter(|it| reader.actor.scope().holds_reseller(rules, it.id));
        found.map(|it| resellers::find(reader, it.id)).transpose()
    }

    fn show(reader: &mut Reader<'_>, it: Record) -> Result<Reseller> {
        let rules = reader.rules();
        Ok(Reseller {
            parent: named(rules.resellers.name(it.parent_id)),
            admin: named(&actions::accounts::name_of(reader, it.admin_id)?),
            group: named(rules.roles.name(it.group_id)),
            active: it.active,
            balance: rules.settings.currency.plain(it.balance),
            credit: rules.settings.currency.plain(it.credit),
            allowed_ips: rules
                .resellers
                .get(it.id)
                .map(|it| it.allowed_ips.entries())
                .unwrap_or_default(),
            name: it.name,
        })
    }

    fn create(change: &mut Change<'_>, mut body: ResellerBody) -> Result<Record> {
        let Login { username, email } = body
            .login
            .take()
            .ok_or_else(|| Error::invalid("login", "A new reseller needs its first account."))?;
        resellers::create(
            change,
            &body.into(),
            Some(&AccountInput { username: Some(username), email, ..AccountInput::default() }),
        )
    }

    fn update(change: &mut Change<'_>, stored: &Record, body: ResellerBody) -> Result<Record> {
        if body.login.is_some() {
            return Err(Error::invalid(
                "login",
                "Only a new reseller takes one. Create a user of type reseller instead.",
            ));
        }
        resellers::update(change, stored.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Record) -> Result<()> {
        resellers::delete(change, stored.id).map(drop)
    }
}
