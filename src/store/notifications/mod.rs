//! The inbox, the outbox, destinations, reminders, WhatsApp and WAN checks.

pub mod alert_choices;
pub mod destinations;
pub mod inbox;
pub mod outages;
pub mod outbox;
pub mod reminders;
pub mod routers;
pub mod whatsapp;
