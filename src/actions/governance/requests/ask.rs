//! Makes a request, and tells those who could approve it.

use chrono::TimeDelta;

use super::decide::{LONGEST_TEXT, TOPIC, check_in_person};
use super::granting::{Approval, beyond_approver};
use crate::access::needs::{Need, approvals, requests as needs};
use crate::access::{Actor, Evaluator, Granted, Permission, dangerously_unscoped};
use crate::actions::accounts::lookup;
use crate::actions::change::Change;
use crate::actions::error::{Error, Problems, Result};
use crate::actions::notifications::inbox;
use crate::actions::notifications::outbox::Text;
use crate::actions::policy::who_can;
use crate::domain::text::name_in_notice;
use crate::domain::{SourceId, text};
use crate::store;
use crate::store::accounts::Record;
use crate::store::governance::requests;
use crate::store::governance::requests::{OPEN, Request};

pub const MOST_HOURS: u32 = 90 * 24;
const MOST_OPEN: usize = 10;
/// Withdrawing and asking again must not flood the approvers.
const MOST_A_DAY: usize = 50;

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
    let after = Approval::by(&change.actor, &rules, &request, request.hours).applied_to(&own)?;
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
    requests::insert(change.tx.write(permit), &request, own.profile.position().tenant())?;
    let duration = text::count(hours, "hour");
    change.note_event(
        change.own_target(),
        &format!("request {}", request.id),
        format!("the {} for {duration}: {}", what.words(&rules, source_id), request.reason),
    );
    let (asker, asked) =
        (name_in_notice(&own.profile.username), what.words_in_notice(&rules, source_id));
    let message = Text::new(
        format!("{asker} asks for the {asked} for {duration}"),
        format!(
            "Decide on request {} under Requests in the panel.\n\nThe reason that {asker} gave: {}",
            request.id,
            text::remark_in_message(&request.reason)
        ),
    );
    for approver in approvers(change, &own, &after)? {
        inbox::tell(change, permit, &approver.profile, TOPIC, None, &message)?;
    }
    Ok(request)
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
            && beyond_approver(&it, before, after).is_none()
    });
    Ok(found)
}
