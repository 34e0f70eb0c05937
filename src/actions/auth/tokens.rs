//! API tokens. A token can never do more than its owner currently can.

use std::sync::Arc;

use super::client::{Client, Resumed, check_address};
use super::password::Confirmed;
use super::sessions::check_may_revoke;
use crate::access::delegation::Grantor;
use crate::access::{Account, Actor, Rules, Token};
use crate::actions::accounts;
use crate::actions::accounts::credentials::{delete_token, describe_token};
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values};
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::domain::{AccountId, AccountType, Parsed, Timestamp, fold, parse_name, secret};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Profile;

/// Lets secret scanners and people recognise a token.
pub const PREFIX: &str = "prv_";
const MOST_TOKENS: usize = 100;

pub struct TokenInput<'a> {
    pub name: &'a str,
    pub scope: Vec<&'a str>,
    pub expires: &'a str,
}

/// Returns the token, which is shown only once. Only the command line can create one for another
/// account.
pub fn create(
    change: &mut Change<'_>,
    _: &Confirmed,
    id: AccountId,
    input: &TokenInput<'_>,
) -> Result<String> {
    let permit = change.actor.require_own_sign_in("make a token")?;
    if change.actor.stored_id().is_some_and(|own| own != id) {
        return Err(Error::refused("Each account makes its own tokens."));
    }
    let owner = accounts::lookup::find_in_scope(change, id)?;
    if !owner.profile.kind.is_staff() {
        return Err(Error::refused("Only staff have API tokens."));
    }
    let (mut problems, now, account) = (Problems::default(), change.actor.now, owner.account());
    let rules = change.rules().seen_from(account.position());
    let name = problems.check("name", parse_name(input.name)).unwrap_or_default();
    let expires_at = problems.check("expires", expiry(&rules, input.expires, now)).flatten();
    let mut scope = Vec::new();
    for code in &input.scope {
        if !problems.has_enough() {
            scope.extend(problems.check("scope", held(&rules, &account, now, code)));
        }
    }
    problems.into_result()?;
    let others = store::auth::tokens::of(&mut change.tx, change.actor.scope(), id)?;
    if others.iter().any(|other| fold(&other.name) == fold(&name)) {
        return Err(Error::name_taken("name", &name));
    }
    if others.len() >= MOST_TOKENS {
        return Err(Error::conflict(
            "",
            format!("An account has {MOST_TOKENS} tokens at most. Revoke one first."),
        ));
    }
    scope.sort_unstable();
    scope.dedup();
    let (secret, scope) = (format!("{PREFIX}{}", secret::random_token()), scope.join("\n"));
    let (hash, id) = (secret::digest(&secret), change.tx.next_id());
    let token = Token {
        id,
        account_id: account.id,
        name,
        hash,
        scope,
        created_at: now,
        expires_at,
        last_used_at: None,
        version: 1,
    };
    store::auth::tokens::save(change.tx.write(permit), &token)?;
    change.note(
        Action::Grant,
        accounts::lookup::target(change, &owner.profile),
        Values::new(),
        describe_token(&token),
    );
    Ok(secret)
}

fn held<'a>(rules: &'a Rules, owner: &Account, now: Timestamp, code: &str) -> Parsed<&'a str> {
    let permission = rules.catalog.find(code).ok_or_else(|| rules.catalog.unknown(code))?;
    match Grantor::new(rules, owner, now).holds_now_somewhere(permission) {
        true => Ok(&permission.code),
        false => Err(format!(
            "{} does not hold {code}, and a token cannot do more than its owner.",
            owner.name
        )),
    }
}

fn expiry(rules: &Rules, typed: &str, now: Timestamp) -> Parsed<Option<Timestamp>> {
    match Timestamp::parse_expiry(typed, rules.settings.zone)? {
        Some(end) if end <= now => Err("This time has passed already.".into()),
        end => Ok(end),
    }
}

/// Changes the expiry of one of the actor's own tokens. An empty string clears it.
pub fn set_expiry(
    change: &mut Change<'_>,
    _: &Confirmed,
    id: i64,
    typed: &str,
    version: Option<i64>,
) -> Result<()> {
    let permit = change.actor.require_own_sign_in("change a token")?;
    let (owner, before) = find(change, change.actor.account.id, id)?;
    check_version(version, before.version)?;
    if Timestamp::parse_expiry(typed, change.tx.rules.settings.zone) != Ok(before.expires_at) {
        let expires_at = expiry(&change.tx.rules, typed, change.actor.now).on_field("expires")?;
        let after = Token { expires_at, version: before.version + 1, ..before.clone() };
        store::auth::tokens::save(change.tx.write(permit), &after)?;
        change.note_saved(
            accounts::lookup::target(change, &owner),
            Some(describe_token(&before)),
            describe_token(&after),
        );
    }
    Ok(())
}

pub fn revoke(change: &mut Change<'_>, owner: AccountId, id: i64) -> Result<Token> {
    let (owner, token) = find(change, owner, id)?;
    let permit = check_may_revoke(&change.actor, &owner)?;
    delete_token(change, permit, &owner, &token)?;
    Ok(token)
}

fn find(change: &mut Change<'_>, owner: AccountId, id: i64) -> Result<(Profile, Token)> {
    let profile = accounts::lookup::find_in_scope(change, owner)?.profile;
    let token = store::auth::tokens::of(&mut change.tx, change.actor.scope(), owner)?
        .into_iter()
        .find(|token| token.id == id);
    Ok((profile, token.ok_or(Error::NotFound)?))
}

/// Whether the token is accepted now. An inactive owner's token works again on reactivation.
pub fn is_usable(rules: &Rules, token: &Token, owner: &Account, now: Timestamp) -> bool {
    token.is_live(now)
        && owner.kind.is_staff()
        && crate::access::Evaluator::new(rules, owner, now).inactive().is_none()
}

/// Resolves a token to its actor, as `auth::resume` does for a session.
pub fn resume(panel: &Panel, secret: &str, client: &Client) -> Result<Resumed> {
    panel.read(|db| resume_in(db, secret, client))
}

fn resume_in(db: &mut Db, secret: &str, client: &Client) -> Result<Resumed> {
    let Some(token) = store::auth::tokens::with_hash(db, &secret::digest(secret))? else {
        return Ok(Resumed::Ended);
    };
    let owner = client
        .actor(db, token.account_id)?
        .filter(|it| is_usable(&it.rules, &token, &it.account, it.now));
    let Some(owner) = owner else { return Ok(Resumed::Ended) };
    let actor = Actor { token: Some(Arc::new(token)), ..owner };
    Ok(match check_address(&actor) {
        Ok(()) => Resumed::Active(actor),
        Err(refusal) => Resumed::Refused(actor, refusal),
    })
}

/// Returns the actor for a visitor with no session or token, or `None` if anonymous access is off.
pub fn anonymous(panel: &Panel, client: &Client) -> Result<Option<Actor>> {
    let actor =
        panel.read(|db| match store::accounts::id_named(db, AccountType::Anonymous.name())? {
            Some(id) => client.actor(db, id),
            None => Ok(None),
        })?;
    Ok(actor.filter(|actor| actor.evaluator().inactive().is_none()))
}

pub fn of(reader: &mut Reader<'_>, owner: AccountId) -> Result<Vec<Token>> {
    Ok(store::auth::tokens::of(reader.db, reader.actor.scope(), owner)?)
}

pub fn note_use(panel: &Panel, id: i64, at: Timestamp) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| store::auth::tokens::note_use(db, id, at))?)
}
