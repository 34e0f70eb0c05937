//! Second factors, single sign-on, links, guessing, tokens, sessions and settings.

mod anonymous;
mod cast;
mod guessing;
mod links;
mod mail;
mod passwords;
mod peers;
pub mod phone;
mod providers;
mod real_mail;
mod second_factor;
mod secrets;
mod sessions;
mod settings;
mod sso;
pub mod stored;
mod takeover;
mod tls;
mod tokens;
