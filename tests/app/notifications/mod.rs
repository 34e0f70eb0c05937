//! The outbox and all that feeds it. Every other service is a mock on loopback.

mod alerts;
pub mod company;
mod expiry;
mod mail;
pub mod mock;
mod outbox;
mod push;
mod settings;
mod wan;
mod whatsapp;
