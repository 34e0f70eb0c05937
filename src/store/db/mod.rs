//! Connections, transactions, the schema and paging. It imports nothing else of the store.

pub mod schema;
pub mod scope;
pub mod types;
#[macro_use]
pub mod backend;
#[macro_use]
pub mod id_list;
pub mod bulk_load;
pub mod listing;
pub mod migrations;
pub mod statement_count;
pub mod write_behind;
pub mod writers;
