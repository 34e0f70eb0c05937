//! Who may impersonate whom. Every request and every change checks it again.

use crate::access::needs::{AnyOf, resellers, users};
use crate::access::{Account, Actor, Evaluator};
use crate::actions::error::{Error, Result};
use crate::domain::AccountType;

pub fn check(actor: &Actor, target: &Account) -> Result<()> {
    actor.require_own_sign_in("impersonate someone else")?;
    match target.kind {
        AccountType::Reseller => {
            actor.require::<AnyOf<resellers::Impersonate, users::Impersonate>>()?
        }
        _ => actor.require::<users::Impersonate>()?,
    };
    if target.id == actor.account.id || target.kind == AccountType::Anonymous {
        return Err(Error::refused("This account cannot be impersonated."));
    }
    actor.require_no_takeover(target)?;
    match Evaluator::new(&actor.rules, target, actor.now).inactive() {
        Some(_) => Err(Error::refused(format!("{} is inactive.", target.name))),
        None => Ok(()),
    }
}

/// Runs on every request, because the impersonator may have lost a permission, or the target gained
/// one, since the impersonation began.
pub(in crate::actions) fn check_still_allowed(actor: &Actor) -> Result<()> {
    let Some(real) = actor.real.clone() else { return Ok(()) };
    check(&Actor { account: real, real: None, ..actor.clone() }, &actor.account)
}
