//! Connections, transactions, the schema and paging. Imports no other part of the store.

pub mod schema;
pub mod scope;
pub mod types;
#[macro_use]
pub mod backend;
#[macro_use]
pub mod id_list;
pub mod bulk_load;
pub(super) mod counter_deltas;
pub(super) mod error;
pub(super) mod invalidation;
pub mod listing;
pub mod migrations;
pub(super) mod pool;
mod postgres;
pub(super) mod shared_rules;
pub mod statement_count;
pub(super) mod sums;
pub(super) mod transaction;
pub mod writers;
