//! Reads how an account in the actor's scope signs in.

use super::second_factor;
use crate::actions::accounts::Profile;
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::settings::{SSO_ISSUER, SSO_LABEL};
use crate::store;
pub use crate::store::auth::credentials::Credentials;
pub use crate::store::auth::identities::Identity;

/// An account's sign-in methods, as shown to the account itself and to its manager.
pub struct Ways {
    pub credentials: Credentials,
    pub recovery_codes: i64,
    pub mfa_is_required: bool,
    pub identity: Option<Identity>,
    /// The SSO provider's label, or `None` if single sign-on is not configured.
    pub provider: Option<String>,
}

pub fn ways_of(reader: &mut Reader<'_>, owner: &Profile) -> Result<Ways> {
    let (db, scope) = (&mut *reader.db, reader.actor.scope());
    let (credentials, settings) =
        (store::auth::credentials::of(db, scope, owner.id)?, db.rules.settings.clone());
    Ok(Ways {
        recovery_codes: store::auth::credentials::recovery_codes_left(db, scope, owner.id)?,
        mfa_is_required: second_factor::is_required(&db.rules, owner.kind, &credentials),
        identity: store::auth::identities::of(db, scope, owner.id)?,
        provider: (!settings.get(SSO_ISSUER).is_empty()).then(|| settings.get(SSO_LABEL).into()),
        credentials,
    })
}

/// Whether the actor's own account has a password.
pub fn has_password(reader: &mut Reader<'_>) -> Result<bool> {
    let (scope, id) = (reader.actor.own_scope(), reader.actor.account.id);
    Ok(store::auth::credentials::of(reader.db, scope, id)?.has_password())
}
