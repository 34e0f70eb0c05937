//! Users as an API resource.

use needs::{subscribers, users};

use super::prelude::*;
use crate::access::Evaluator;
use crate::actions::accounts::{AccountInput, Record};
use crate::actions::policy_file::{Held, OverrideEntry};
use crate::actions::{accounts, policy_file};

pub struct Users;

#[derive(Serialize, JsonSchema)]
pub struct User {
    username: String,
    #[serde(rename = "type")]
    kind: &'static str,
    full_name: String,
    email: String,
    phone: String,
    reseller: Option<String>,
    admin: Option<String>,
    active: bool,
    roles: Vec<Held>,
    overrides: Vec<OverrideEntry>,
    blocked_sources: Vec<String>,
    read_only_sources: Vec<String>,
    /// The grants that have no effect, and why.
    warnings: Vec<String>,
}

body! {
    UserBody fills AccountInput {
        username: String,
        #[serde(rename = "type")]
        kind: String,
        active: bool,
        roles: Vec<Held> => policy_file::inputs,
        overrides: Vec<OverrideEntry> => policy_file::inputs,
        blocked_sources: Vec<String>,
        read_only_sources: Vec<String>,
    }
    where null clears {
        full_name: String,
        email: String,
        phone: String,
        reseller: String,
        admin: String,
    }
    besides {
        /// Ignored, so that what was read can be sent back.
        #[serde(rename = "warnings")]
        _warnings: Vec<String>,
    }
}

impl Resource for Users {
    const PATHS: [&str; 2] = ["/api/v1/users", "/api/v1/users/{name}"];
    const NOUN: &str = "user";
    const REQUIRED: &[&str] = &["username", "type"];
    const LARGEST_BODY: usize = crate::web::http::limits::GRANTS_BODY;

    type View = users::View;
    type Create = users::Create;
    type Edit = AnyOf<users::Edit, users::AssignRoles, users::Override>;
    type Delete = AnyOf<users::Delete, subscribers::Delete>;
    type Stored = Record;
    type Shown = User;
    type Body = UserBody;

    fn identity(Record { profile, .. }: &Record) -> (&str, i64, i64) {
        (&profile.username, profile.id.0, profile.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Record>> {
        accounts::page(reader, listing)
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Record>> {
        accounts::find_named(reader, name)
    }

    fn show(reader: &mut Reader<'_>, record: Record) -> Result<User> {
        let (rules, account) = (reader.actor.visible_rules(), record.account());
        let without_effect =
            Evaluator::new(&rules, &account, reader.actor.now).grants_without_effect();
        let ((roles, overrides, [blocked_sources, read_only_sources]), it) =
            (policy_file::grant_entries(&rules, &record), record.profile);
        Ok(User {
            reseller: named(reader.actor.rules.resellers.name(it.reseller_id)),
            admin: named(&accounts::name_of(reader, it.admin_id)?),
            username: it.username,
            kind: it.kind.name(),
            full_name: it.full_name,
            email: it.email,
            phone: it.phone,
            active: it.active,
            roles,
            overrides,
            blocked_sources,
            read_only_sources,
            warnings: without_effect.map(|it| it.with_advice(&rules.catalog)).collect(),
        })
    }

    fn create(change: &mut Change<'_>, body: UserBody) -> Result<Record> {
        accounts::create(change, &body.into())
    }

    fn update(change: &mut Change<'_>, stored: &Record, body: UserBody) -> Result<Record> {
        accounts::update(change, stored.profile.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Record) -> Result<()> {
        accounts::delete(change, stored.profile.id).map(drop)
    }
}
