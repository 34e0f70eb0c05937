//! The end of the audit chain, which a transaction remembers between its writes.

use diesel::prelude::*;

use super::schema::panel;

/// The end of the chain. It is sealed, so that cutting off the newest entries shows.
#[derive(Clone, Queryable, Selectable, AsChangeset)]
#[diesel(table_name = panel)]
pub struct Head {
    pub audit_length: i64,
    pub audit_hash: String,
    pub audit_seal: String,
}
