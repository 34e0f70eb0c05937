//! Credentials, sessions, tokens, SSO identities and failed sign-ins.

pub mod credentials;
pub mod failures;
pub mod identities;
pub mod sessions;
pub mod tokens;
