//! What an operator meets: backups, upgrades, several nodes, faults, limits and logs.
//!
//! A test whose name ends in `on_postgres` needs that server whatever the others run on. It is
//! ignored unless asked for, and then fails without `PORTREEVE_TEST_POSTGRES`.

mod backups;
mod cluster;
mod contents;
mod doctor;
mod encryption;
mod limits;
mod logs;
mod nodes;
mod outages;
mod postgres;
mod relay;
pub mod released;
mod requests;
mod shop;
#[cfg(unix)]
mod stopping;
#[path = "../../../src/domain/tests/typing.rs"]
mod typing;
mod upgrades;
