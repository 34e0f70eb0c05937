//! Sign-in requirements that a manager can set on an account: a new password or a second factor.

use super::lookup::{find_managed, target};
use crate::access::needs::{subscribers, users};
use crate::actions::auth::second_factor;
use crate::actions::change::Change;
use crate::actions::change::notes::{Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::error::Result;
use crate::domain::AccountId;
use crate::store;
use crate::store::auth::credentials::Credentials;

/// A field that is `None` is left unchanged.
pub struct Demands {
    pub new_password: Option<bool>,
    pub second_factor: Option<bool>,
    pub version: Option<i64>,
}

/// Encodes the two flags as a number, which serves as the version for detecting concurrent edits.
pub fn demands_version(credentials: &Credentials) -> i64 {
    i64::from(credentials.must_change_password) + 2 * i64::from(credentials.mfa_required)
}

pub fn set_demands(change: &mut Change<'_>, id: AccountId, demands: &Demands) -> Result<()> {
    let owner = find_managed(change, id)?.profile;
    let before = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?;
    check_version(demands.version, demands_version(&before))?;
    let after = Credentials {
        must_change_password: demands.new_password.unwrap_or(before.must_change_password),
        mfa_required: demands.second_factor.unwrap_or(before.mfa_required),
        ..before.clone()
    };
    let permit = change.actor.require_own_sign_in("change how an account signs in")?;
    if after.must_change_password != before.must_change_password {
        match owner.is_subscriber() {
            true => change.require::<subscribers::ResetPassword>()?,
            false => change.require::<users::ResetPassword>()?,
        };
    }
    if after.mfa_required != before.mfa_required {
        second_factor::check_may_manage(&change.actor, owner.kind)?;
    }
    store::auth::credentials::save(change.tx.write(permit), id, &after)?;
    change.note_saved(target(change, &owner), Some(describe(&before)), describe(&after));
    Ok(())
}

fn describe(it: &Credentials) -> Values {
    values([
        ("must change password", it.must_change_password.to_string()),
        ("second factor required", it.mfa_required.to_string()),
    ])
}
