//! The head of the audit log's hash chain, which a transaction caches between its writes.

use diesel::prelude::*;

use super::schema::panel;

/// The chain's length and last hash. They are signed, so removing the newest entries is detected.
#[derive(Clone, Queryable, Selectable, AsChangeset)]
#[diesel(table_name = panel)]
pub struct Head {
    pub audit_length: i64,
    pub audit_hash: String,
    pub audit_seal: String,
}
