//! Roles as an API resource.

use needs::permissions;

use super::prelude::*;
use crate::access::Role;
use crate::actions::policy::roles;
use crate::actions::policy::roles::RoleInput;
use crate::actions::policy_file;

pub struct Roles;

#[derive(Serialize, JsonSchema)]
pub struct ShownRole {
    name: String,
    title: String,
    description: String,
    /// root, company, admin:NAME or reseller:NAME.
    owner: String,
    allow: Vec<String>,
    deny: Vec<String>,
    /// The allows that have no effect by themselves, and why.
    warnings: Vec<String>,
}

body! {
    RoleBody fills RoleInput {
        name: String,
        owner: String,
        allow: Vec<String>,
        deny: Vec<String>,
    }
    where null clears {
        title: String,
        description: String,
    }
    besides {
        /// Ignored, so that what was read can be sent back.
        #[serde(rename = "warnings")]
        _warnings: Vec<String>,
    }
}

impl Resource for Roles {
    const PATHS: [&str; 2] = ["/api/v1/roles", "/api/v1/roles/{name}"];
    const NOUN: &str = "role";
    const REQUIRED: &[&str] = &["name"];
    const LARGEST_BODY: usize = crate::web::http::limits::GRANTS_BODY;

    type View = permissions::View;
    type Create = permissions::Create;
    type Edit = permissions::Edit;
    type Delete = permissions::Delete;
    type Stored = Role;
    type Shown = ShownRole;
    type Body = RoleBody;

    fn identity(role: &Role) -> (&str, i64, i64) {
        (&role.name, role.id.0, role.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Role>> {
        let seen = reader
            .actor
            .rules
            .roles
            .sorted()
            .into_iter()
            .filter(|role| reader.actor.position().sees(&reader.actor.rules, role.tenant));
        Ok(page_by_name(seen.cloned(), listing, |role| &role.name))
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Role>> {
        Ok(reader
            .actor
            .rules
            .roles
            .find(name)
            .filter(|role| reader.actor.position().sees(&reader.actor.rules, role.tenant))
            .cloned())
    }

    fn show(reader: &mut Reader<'_>, role: Role) -> Result<ShownRole> {
        let [allow, deny] = [&role.allow, &role.deny]
            .map(|set| policy_file::listed_codes(&reader.actor.visible_rules(), set));
        Ok(ShownRole {
            warnings: role.allows_without_effect(&reader.actor.visible_rules().catalog).collect(),
            owner: actions::change::ownership::name_of(reader, role.tenant)?,
            name: role.name,
            title: role.title,
            description: role.description,
            allow,
            deny,
        })
    }

    fn create(change: &mut Change<'_>, body: RoleBody) -> Result<Role> {
        roles::create(change, &body.into(), None)
    }

    fn update(change: &mut Change<'_>, stored: &Role, body: RoleBody) -> Result<Role> {
        roles::update(change, stored.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Role) -> Result<()> {
        roles::delete(change, stored.id).map(drop)
    }
}
