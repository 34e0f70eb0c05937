//! Subscribers, money, address lists, branding, banners and impersonation.

mod allowed_ips;
mod banners;
mod branding;
mod bulk;
pub mod company;
mod dashboard;
mod funds;
mod impersonation;
mod markers;
mod paging;
mod payments;
mod portal;
mod recipes;
mod renewals;
mod searching;
mod services;
mod subscribers;
mod time;
mod transfers;
