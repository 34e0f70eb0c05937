//! Resellers, services, the ledger, brands and banners.

pub mod banners;
pub mod brands;
pub mod ledger;
pub mod ledger_lists;
mod reseller_moves;
pub mod resellers;
pub mod retail_prices;
pub mod services;
pub mod statements;
