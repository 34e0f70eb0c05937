//! Resellers, services, the ledger, brands and banners.

pub mod banners;
pub mod brands;
pub mod ledger;
pub mod resellers;
pub mod services;
