//! Messages to accounts. Each is queued in the transaction that causes it, and sent by `jobs`.

pub mod alerts;
pub mod choices;
pub mod destinations;
pub mod expiry;
pub mod inbox;
pub mod outbox;
pub mod receivers;
pub mod sending;
pub(super) mod upkeep;
pub mod wan;
pub mod whatsapp;

pub use self::outbox::can_mail;
pub use self::upkeep::forget_old;
