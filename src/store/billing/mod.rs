//! Resellers, services, the ledger, brands and banners.

pub mod banners;
pub mod brands;
pub mod ledger;
mod reseller_moves;
pub mod resellers;
pub mod services;
