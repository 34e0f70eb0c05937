//! API tokens. One never does more than its owner can at that moment.

use std::sync::Arc;

use super::{Client, Confirmed, Resumed, check_address, sessions::check_may_revoke};
use crate::{
    access::{Account, Rules, Token, delegation::Giver},
    actions::{
        Actor, Change, Error, OnField, Panel, Permit, Problems, Reader, Result, accounts,
        audit::{Action, Values, values},
        change::check_version,
    },
    domain::{AccountId, AccountType, Moment, Parsed, fold, parse_name, secret},
    store,
    store::{Db, accounts::Profile},
};

/// Lets secret scanners, and people, tell what the string is.
pub const PREFIX: &str = "prv_";
const MOST_TOKENS: usize = 100;

pub struct TokenInput<'a> {
    pub name: &'a str,
    pub scope: Vec<&'a str>,
    pub expires: &'a str,
}

/// Returns the token, which is shown this once. Only the command line makes one for someone else.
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
    let owner = accounts::find_in_scope(change, id)?;
    if !owner.profile.kind.is_staff() {
        return Err(Error::refused("Only staff have API tokens."));
    }
    let (mut problems, now, account) = (Problems::default(), change.actor.now, owner.account());
    let rules = change.rules().seen_from(account.place());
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
        accounts::target(change, &owner.profile),
        Values::new(),
        describe(&token),
    );
    Ok(secret)
}

fn held<'a>(rules: &'a Rules, owner: &Account, now: Moment, code: &str) -> Parsed<&'a str> {
    let permission = rules.catalog.find(code).ok_or_else(|| rules.catalog.unknown(code))?;
    match Giver::new(rules, owner, now).holds_now_somewhere(permission) {
        true => Ok(&permission.code),
        false => Err(format!(
            "{} does not hold {code}, and a token cannot do more than its owner.",
            owner.name
        )),
    }
}

fn expiry(rules: &Rules, typed: &str, now: Moment) -> Parsed<Option<Moment>> {
    match Moment::parse_expiry(typed, rules.settings.zone)? {
        Some(end) if end <= now => Err("This time has passed already.".into()),
        end => Ok(end),
    }
}

/// Of the actor's own token. An empty text clears the expiry.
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
    if Moment::parse_expiry(typed, change.tx.rules.settings.zone) != Ok(before.expires_at) {
        let expires_at = expiry(&change.tx.rules, typed, change.actor.now).on_field("expires")?;
        let after = Token { expires_at, version: before.version + 1, ..before.clone() };
        store::auth::tokens::save(change.tx.write(permit), &after)?;
        change.note_saved(
            accounts::target(change, &owner),
            Some(describe(&before)),
            describe(&after),
        );
    }
    Ok(())
}

pub fn revoke(change: &mut Change<'_>, owner: AccountId, id: i64) -> Result<Token> {
    let (owner, token) = find(change, owner, id)?;
    let permit = check_may_revoke(&change.actor, &owner)?;
    delete(change, permit, &owner, &token)?;
    Ok(token)
}

/// For callers that have checked their own permission.
pub(in crate::actions) fn revoke_all(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Profile,
) -> Result<()> {
    let tokens = store::auth::tokens::of(&mut change.tx, change.actor.scope(), owner.id)?;
    tokens.iter().try_for_each(|token| delete(change, permit, owner, token))
}

fn delete(change: &mut Change<'_>, permit: Permit, owner: &Profile, token: &Token) -> Result<()> {
    store::auth::tokens::delete(change.tx.write(permit), token)?;
    change.note(Action::Revoke, accounts::target(change, owner), describe(token), Values::new());
    Ok(())
}

fn find(change: &mut Change<'_>, owner: AccountId, id: i64) -> Result<(Profile, Token)> {
    let profile = accounts::find_in_scope(change, owner)?.profile;
    let token = store::auth::tokens::of(&mut change.tx, change.actor.scope(), owner)?
        .into_iter()
        .find(|token| token.id == id);
    Ok((profile, token.ok_or(Error::NotFound)?))
}

fn describe(token: &Token) -> Values {
    let scope = if token.scope.is_empty() {
        "all that its owner holds".into()
    } else {
        token.scope.replace('\n', ", ")
    };
    let until =
        token.expires_at.map_or("permanent".into(), |end| format!("until {}", end.rfc3339()));
    values([(&format!("token {}", token.name), format!("{until}: {scope}"))])
}

/// Whether the token opens anything now. It works again once an inactive owner is active again.
pub fn is_usable(rules: &Rules, token: &Token, owner: &Account, now: Moment) -> bool {
    token.is_live(now)
        && owner.kind.is_staff()
        && crate::access::Judge::new(rules, owner, now).inactive().is_none()
}

/// As `sign_in::resume` is for a session.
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

/// Who a visitor with neither session nor token is, while anonymous access is on.
pub fn anonymous(panel: &Panel, client: &Client) -> Result<Option<Actor>> {
    let actor =
        panel.read(|db| match store::accounts::id_named(db, AccountType::Anonymous.name())? {
            Some(id) => client.actor(db, id),
            None => Ok(None),
        })?;
    Ok(actor.filter(|actor| actor.judge().inactive().is_none()))
}

pub fn of(reader: &mut Reader<'_>, owner: AccountId) -> Result<Vec<Token>> {
    Ok(store::auth::tokens::of(reader.db, reader.actor.scope(), owner)?)
}

pub fn note_use(panel: &Panel, id: i64, at: Moment) -> Result<()> {
    Ok(panel.database.write_aside(|db| store::auth::tokens::note_use(db, id, at))?)
}
