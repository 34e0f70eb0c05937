use crate::{
    access::{
        Account, Judge,
        needs::{AnyOf, resellers, users},
    },
    actions::{
        Actor, Change, Error, Result,
        audit::{Action, Target, Values},
    },
    domain::{AccountId, AccountType},
    store,
};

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
    match Judge::new(&actor.rules, target, actor.now).inactive() {
        Some(_) => Err(Error::refused(format!("{} is inactive.", target.name))),
        None => Ok(()),
    }
}

/// Asked on every request: since it began, the one may have lost a right or the other gained one.
pub(in crate::actions) fn check_still_allowed(actor: &Actor) -> Result<()> {
    let Some(real) = actor.real.clone() else { return Ok(()) };
    check(&Actor { account: real, real: None, ..actor.clone() }, &actor.account)
}

/// Returns the name of the account that the actor's session may now act as.
pub fn start(change: &mut Change<'_>, id: AccountId) -> Result<String> {
    let found = store::accounts::find(&mut change.tx, change.actor.scope(), id)?;
    let account = found.ok_or(Error::NotFound)?.into_account();
    check(&change.actor, &account)?;
    let target = Target::account(&account.name, account.place(), &change.actor.rules);
    change.note(Action::Impersonate, target, Values::new(), Values::new());
    Ok(account.name)
}

/// The actor is the real person.
pub fn stop(change: &mut Change<'_>, id: AccountId) -> Result<()> {
    let target = match store::accounts::find(&mut change.tx, change.actor.scope(), id)? {
        Some(it) => Target::account(&it.profile.username, it.profile.place(), &change.actor.rules),
        None => change.own_target(),
    };
    change.note(Action::StopImpersonating, target, Values::new(), Values::new());
    Ok(())
}
