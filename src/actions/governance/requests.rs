//! Staff ask for a permission or a role for a time, and someone of higher rank decides.

use chrono::TimeDelta;

use super::granting::Approval;
use crate::access::impact::Impact;
use crate::access::needs::{Need, approvals, requests as needs};
use crate::access::{
    Actor, Evaluator, Grant, Granted, Permission, Rules, Scope, dangerously_unscoped,
};
use crate::actions::accounts::{lookup, writes};
use crate::actions::change::notes::values;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::notifications::inbox;
use crate::actions::notifications::outbox::Text;
use crate::actions::policy::who_can;
use crate::actions::reader::Reader;
use crate::domain::text::name_in_notice;
use crate::domain::{AccountId, SourceId, Timestamp, text};
use crate::store;
use crate::store::accounts::Record;
use crate::store::governance::requests;
pub use crate::store::governance::requests::{
    APPROVED, OPEN, REJECTED, Request, STATES, WITHDRAWN,
};
use crate::store::{Listing, Rows};

pub const MOST_HOURS: u32 = 90 * 24;
const MOST_OPEN: usize = 10;
/// Withdrawing and asking again must not flood the approvers.
const MOST_A_DAY: usize = 50;
/// Leaves room for the request's number in an override's reason.
const LONGEST_TEXT: usize = 450;
const TOPIC: &str = "Access request";

/// Empty text means none.
#[derive(Default)]
pub struct RequestInput<'a> {
    pub permission: &'a str,
    pub role: &'a str,
    pub source: &'a str,
    pub hours: &'a str,
    pub reason: &'a str,
}

/// Whether to offer the actor a link for asking.
pub fn may_ask_for(actor: &Actor, permission: &Permission) -> bool {
    actor.real.is_none()
        && actor.token.is_none()
        && actor.can::<needs::Create>()
        && !permission.is_above(&actor.account)
}

fn parse(
    actor: &Actor,
    input: &RequestInput<'_>,
) -> Result<(Granted, Option<SourceId>, u32, String)> {
    let (rules, mut problems) = (actor.visible_rules(), Problems::default());
    let source = Some(input.source.trim()).filter(|it| !it.is_empty());
    let source = problems
        .check("source", source.map(|name| rules.source_named(name).map(|it| it.id)).transpose());
    let what = match (input.permission.trim(), input.role.trim()) {
        (code, "") if !code.is_empty() => {
            let found = problems.check("permission", rules.catalog.named(code));
            if let Some(it) = found.filter(|it| !it.per_source && source.flatten().is_some()) {
                problems.add(
                    "source",
                    format!("{} is the same on every source, so it takes none.", it.code),
                );
            }
            found.map(|it| Granted::Permission(it.id))
        }
        ("", name) if !name.is_empty() => {
            let found = rules.roles.find_among("role", name, |it| {
                !it.is_root() && actor.position().sees(&rules, it.tenant)
            });
            problems.check("role", found).map(|it| Granted::Role(it.id))
        }
        _ => problems.check("permission", Err("Choose either a permission or a role.".into())),
    };
    let hours = problems.check("hours", text::whole_number(input.hours, MOST_HOURS));
    let reason = text::paragraph(input.reason, LONGEST_TEXT).and_then(|it| {
        if it.is_empty() { Err("Say what you need it for.".into()) } else { Ok(it) }
    });
    let reason = problems.check("reason", reason);
    problems.into_result()?;
    (|| Some((what?, source?, hours?, reason?)))().ok_or(Error::NotFound)
}

fn check_in_person(actor: &Actor, to: &str) -> Result<()> {
    match actor.real {
        Some(_) => Err(Error::refused(format!("You cannot {to} while impersonating."))),
        None => Ok(()),
    }
}

pub fn create(change: &mut Change<'_>, input: &RequestInput<'_>) -> Result<Request> {
    let permit = change.require::<needs::Create>()?;
    check_in_person(&change.actor, "ask for access")?;
    if change.actor.is_root() {
        return Err(Error::conflict("", "Root holds everything already."));
    }
    let (what, source_id, hours, reason) = parse(&change.actor, input)?;
    let (own, now, rules) =
        (lookup::find_in_scope(change, change.actor.account.id)?, change.actor.now, change.rules());
    let request = Request {
        id: change.tx.next_id(),
        account_id: own.profile.id,
        permission_id: what.permission(),
        role_id: what.role(),
        source_id,
        hours: hours.into(),
        reason,
        state: OPEN.into(),
        created_at: now,
        decided_by: String::new(),
        decided_at: None,
        note: String::new(),
        granted_until: None,
    };
    let after = approval(&change.actor, &rules, &request, request.hours).applied_to(&own)?;
    let recent = requests::recent(&mut change.tx, change.actor.own_scope(), own.profile.id, now)?;
    if recent.iter().filter(|it| it.state == OPEN).count() >= MOST_OPEN {
        return Err(Error::conflict(
            "",
            format!("You have {MOST_OPEN} open requests. Withdraw one first."),
        ));
    }
    if recent.iter().filter(|it| it.created_at > now.plus(TimeDelta::days(-1))).count()
        >= MOST_A_DAY
    {
        return Err(Error::conflict(
            "",
            format!("You have made {MOST_A_DAY} requests within a day, which is the limit."),
        ));
    }
    requests::insert(change.tx.write(permit), &request)?;
    let asked = format!("the {} for {}", what.words(&rules, source_id), text::count(hours, "hour"));
    change.note_event(
        change.own_target(),
        &format!("request {}", request.id),
        format!("{asked}: {}", request.reason),
    );
    let title = format!("{} asks for {asked}", name_in_notice(&own.profile.username));
    let message = Text::new(
        title,
        format!(
            "{}\n\nDecide on request {} under Requests in the panel.",
            request.reason, request.id
        ),
    );
    for approver in approvers(change, &own, &after)? {
        inbox::tell(change, permit, &approver.profile, TOPIC, None, &message)?;
    }
    Ok(request)
}

fn approval<'a>(
    actor: &'a Actor,
    rules: &'a Rules,
    request: &'a Request,
    hours: i64,
) -> Approval<'a> {
    Approval {
        rules,
        request,
        by: &actor.account.name,
        now: actor.now,
        until: actor.now.plus(TimeDelta::hours(hours)),
    }
}

/// Those who could approve turning `before` into `after` now.
fn approvers(change: &mut Change<'_>, before: &Record, after: &Record) -> Result<Vec<Record>> {
    let (rules, now, [was, is]) =
        (change.rules(), change.actor.now, [before, after].map(Record::account));
    let permission =
        approvals::Approve::codes().into_iter().find_map(|code| rules.catalog.of_panel(code));
    let candidates = who_can::candidates_for(&mut change.tx, permission.ok_or(Error::NotFound)?)?;
    let mut found = store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &candidates)?;
    let [was, is] = [&was, &is].map(|it| Evaluator::new(&rules, it, now));
    found.retain(|record| {
        let it = Actor::new(record.account(), rules.clone(), None);
        it.can::<approvals::Approve>()
            && it.manages(before.profile.position())
            && it.grantor().missing_for_gain(Some(was), is, None).is_none()
    });
    Ok(found)
}

fn readable(actor: &Actor) -> Scope {
    if actor.can::<approvals::Approve>() { actor.scope() } else { actor.own_scope() }
}

/// Also returns the account that asked.
pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<(Request, Record)> {
    let scope = readable(reader.actor);
    let request = requests::find(reader.db, scope, id)?.ok_or(Error::NotFound)?;
    let asker =
        store::accounts::find(reader.db, scope, request.account_id)?.ok_or(Error::NotFound)?;
    Ok((request, asker))
}

pub fn list(
    reader: &mut Reader<'_>,
    state: Option<&str>,
    listing: &Listing,
) -> Result<Rows<(Request, String)>> {
    let state = state
        .map(|typed| text::one_of("state", typed, STATES, |it| it))
        .transpose()
        .on_field("state")?;
    Ok(requests::list(reader.db, readable(reader.actor), state, reader.actor.now, listing)?)
}

/// Who would gain and lose what, if the request were approved now.
pub fn impact(actor: &Actor, request: &Request, asker: &Record) -> Result<Impact> {
    let rules = actor.visible_rules();
    let approval = approval(actor, &rules, request, request.hours);
    Ok(approval.impact(asker, &approval.applied_to(asker)?))
}

pub fn check_may_decide(actor: &Actor, asker: &Record) -> Result<Permit> {
    actor.require::<approvals::Approve>()?;
    check_in_person(actor, "decide on a request")?;
    if asker.profile.id == actor.account.id {
        return Err(Error::refused("Nobody decides on their own request."));
    }
    actor.require_rank_over(&actor.rules, &asker.account())
}

fn check_open(request: &Request, now: Timestamp) -> Result<()> {
    match request.state_at(now) {
        OPEN => Ok(()),
        state => {
            Err(Error::conflict("", format!("This request is no longer open: it is {state}.")))
        }
    }
}

/// `hours` may be fewer than were asked for, or empty for all of them.
pub fn approve(change: &mut Change<'_>, id: i64, hours: &str, note: &str) -> Result<Request> {
    let (mut request, asker) = find(&mut change.reader(), id)?;
    let (permit, rules) = (check_may_decide(&change.actor, &asker)?, change.rules());
    check_open(&request, change.actor.now)?;
    let hours = match hours.trim() {
        "" => request.hours,
        typed => text::whole_number(typed, request.hours as u32).on_field("hours")?.into(),
    };
    if asker.account().is_root() {
        return Err(Error::conflict("", "Root holds everything already."));
    }
    let approval = approval(&change.actor, &rules, &request, hours);
    let (after, until) = (approval.applied_to(&asker).map_err(as_conflict)?, approval.until);
    if after != asker {
        writes::write(change, permit, Some(&asker), after)?;
    }
    request.granted_until = Some(until);
    settle(change, permit, request, &asker, APPROVED, note)
}

/// What was valid when it was asked for now conflicts with the account.
fn as_conflict(error: Error) -> Error {
    Error::conflict("", error.map_fields(|_| String::new()).to_string())
}

pub fn reject(change: &mut Change<'_>, id: i64, note: &str) -> Result<Request> {
    let (request, asker) = find(&mut change.reader(), id)?;
    let permit = check_may_decide(&change.actor, &asker)?;
    check_open(&request, change.actor.now)?;
    settle(change, permit, request, &asker, REJECTED, note)
}

pub fn withdraw(change: &mut Change<'_>, id: i64) -> Result<Request> {
    let (request, asker) = find(&mut change.reader(), id)?;
    let permit = change.actor.require_own_sign_in("withdraw a request")?;
    if asker.profile.id != change.actor.account.id {
        return Err(Error::refused("Only the account that asked can withdraw a request."));
    }
    check_open(&request, change.actor.now)?;
    settle(change, permit, request, &asker, WITHDRAWN, "")
}

fn settle(
    change: &mut Change<'_>,
    permit: Permit,
    request: Request,
    asker: &Record,
    state: &str,
    note: &str,
) -> Result<Request> {
    let (rules, decided_by) = (change.rules(), change.actor.account.name.clone());
    let note = text::paragraph(note, LONGEST_TEXT).on_field("note")?;
    let request = Request {
        state: state.into(),
        decided_by,
        decided_at: Some(change.actor.now),
        note,
        ..request
    };
    requests::update(change.tx.write(permit), &request)?;
    let (words, field) =
        (request.what().words(&rules, request.source_id), format!("request {}", request.id));
    let new =
        values([(field.as_str(), format!("{state}: the {words}")), ("note", request.note.clone())]);
    change.note_saved(
        lookup::target(change, &asker.profile),
        Some(values([(field.as_str(), OPEN.into())])),
        new,
    );
    if state != WITHDRAWN {
        let until =
            request.granted_until.map(|end| format!(" until {}", end.local(rules.settings.zone)));
        let body = format!(
            "{} has {state} it{}.\n\n{}",
            name_in_notice(&request.decided_by),
            until.unwrap_or_default(),
            request.note
        );
        let message =
            Text::new(format!("Your request for the {words} is {state}"), body.trim_end());
        inbox::tell(change, permit, &asker.profile, TOPIC, None, &message)?;
    }
    Ok(request)
}

/// The approved requests that still run. A role has no reason of its own, so its request is found here.
pub struct InForce(Vec<Request>);

impl InForce {
    pub fn load(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self(requests::in_force(reader.db, reader.actor.scope(), reader.actor.now)?))
    }

    pub fn reason_for(&self, account: AccountId, grant: Grant) -> Option<String> {
        let made = |it: &&Request| {
            it.account_id == account
                && grant
                    == Grant { what: it.what(), source: it.source_id, expires: it.granted_until }
        };
        self.0.iter().find(made).map(|it| format!("Request {}: {}", it.id, it.reason))
    }
}
