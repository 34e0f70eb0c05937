//! Starts a review, with the grants that it covers at that moment.

use chrono::TimeDelta;

use super::lines::{compare, fingerprint};
use crate::access::needs::reviews::Edit;
use crate::access::{Account, Grant, Granted, Position, Rules, Tenant, dangerously_unscoped};
use crate::actions::accounts;
use crate::actions::change::Change;
use crate::actions::change::notes::{Target, values};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::policy::who_can;
use crate::domain::{AccountId, AccountType, RoleId, SourceId, fold, parse_date, text};
use crate::store;
use crate::store::accounts::{Filter, Record};
use crate::store::governance::reviews::{self, Item, Review};

const MOST_GRANTS: usize = 5000;
const MOST_A_DAY: usize = 20;

/// The last four narrow the review, unless they are empty.
#[derive(Default)]
pub struct ReviewInput<'a> {
    pub title: &'a str,
    pub due: &'a str,
    pub admin: &'a str,
    pub reseller: &'a str,
    pub role: &'a str,
    pub source: &'a str,
}

#[derive(Default)]
struct Cover {
    tenants: Vec<Tenant>,
    role: Option<RoleId>,
    source: Option<SourceId>,
    words: Vec<String>,
}

impl Cover {
    fn parse(
        change: &mut Change<'_>,
        input: &ReviewInput<'_>,
        problems: &mut Problems,
    ) -> Result<Self> {
        let (rules, viewer, mut cover) = (change.rules(), change.actor.position(), Self::default());
        let [admin, reseller, role, source] =
            [input.admin, input.reseller, input.role, input.source]
                .map(|it| Some(it.trim()).filter(|it| !it.is_empty()));
        if let Some(name) = admin {
            let found = accounts::find_named(&mut change.reader(), name)?
                .filter(|it| it.profile.kind == AccountType::Admin);
            if let Some(it) = problems
                .check("admin", found.ok_or(format!("There is no admin {}.", text::quoted(name))))
            {
                cover.tenants.push(Tenant::Chain(it.profile.id));
                cover.words.push(format!("under the admin {}", it.profile.username));
            }
        }
        let found = reseller.map(|name| {
            rules.resellers.find_among("reseller", name, |it| {
                change.actor.scope().holds_reseller(&rules, it.id)
            })
        });
        if let Some(it) = found.and_then(|it| problems.check("reseller", it)) {
            cover.tenants.push(Tenant::Reseller(it.id));
            cover.words.push(format!("at {} and its sub-resellers", it.name));
        }
        let found = role
            .map(|name| rules.roles.find_among("role", name, |it| viewer.sees(&rules, it.tenant)));
        if let Some(it) = found.and_then(|it| problems.check("role", it)) {
            cover.role = Some(it.id);
            cover.words.push(format!("of the role {}", it.name));
        }
        if let Some(it) = source.and_then(|name| problems.check("source", rules.source_named(name)))
        {
            cover.source = Some(it.id);
            cover.words.push(format!("that apply on {}", it.name));
        }
        Ok(cover)
    }

    fn accounts(&self, change: &mut Change<'_>) -> Result<Vec<Account>> {
        let (rules, scope) = (change.rules(), change.actor.scope());
        let is_covered = |account: Position| {
            self.tenants.iter().all(|tenant| tenant.reaches(&rules, account.tenant()))
        };
        let mut found = match (self.role, self.source) {
            (None, Some(source)) => who_can::who_is_on(&mut change.reader(), source)?,
            (role, _) => {
                let filter = Filter { role, staff_only: role.is_none(), ..Filter::default() };
                let ids = store::accounts::ids(&mut change.tx, scope, filter)?;
                let positions = store::accounts::positions(&mut change.tx, scope, &ids)?;
                let ids: Vec<AccountId> =
                    positions.into_iter().filter(|&it| is_covered(it)).map(|it| it.id).collect();
                check_size(ids.len() / 10)?;
                store::accounts::find_all(&mut change.tx, scope, &ids)?
                    .into_iter()
                    .map(Record::into_account)
                    .collect()
            }
        };
        found.retain(|it| is_covered(it.position()));
        found.sort_by_cached_key(|it| fold(&it.name));
        Ok(found)
    }

    /// A grant that names no source applies on each, if it gives anything that is decided there.
    fn includes(&self, rules: &Rules, grant: &Grant) -> bool {
        let applies_on = |source| match grant.source {
            Some(own) => own == source,
            None => !grant.what.gives(rules, Some(source)).is_empty(),
        };
        self.role.is_none_or(|role| grant.what == Granted::Role(role))
            && self.source.is_none_or(applies_on)
    }
}

fn check_size(grants: usize) -> Result<()> {
    if grants > MOST_GRANTS {
        return Err(Error::invalid(
            "",
            format!("A review takes at most {MOST_GRANTS} grants. Narrow this one."),
        ));
    }
    Ok(())
}

/// A review cannot be deleted, and writing its grants holds the lock that all tenants share.
fn check_daily_limit(change: &mut Change<'_>) -> Result<()> {
    let (actor, since) = (&change.actor, change.actor.now.plus(TimeDelta::days(-1)));
    let Some(&tenant) = actor.position().tenants(&actor.rules).first() else { return Ok(()) };
    let owners = reviews::owners_since(&mut change.tx, dangerously_unscoped(), since)?;
    if owners.iter().filter(|&&it| tenant.reaches(&actor.rules, it)).count() >= MOST_A_DAY {
        let cause = format!("{MOST_A_DAY} reviews were started within a day, which is the limit.");
        return Err(Error::conflict("", cause));
    }
    Ok(())
}

pub fn start(change: &mut Change<'_>, input: &ReviewInput<'_>) -> Result<Review> {
    let (permit, mut problems) = (change.require::<Edit>()?, Problems::default());
    change.actor.require_own_sign_in("start a review")?;
    check_daily_limit(change)?;
    let title = text::line(input.title, 100)
        .and_then(|it| if it.is_empty() { Err("Enter a title.".into()) } else { Ok(it) });
    let title = problems.check("title", title).unwrap_or_default();
    let today = change.actor.today();
    let due = parse_date(input.due).and_then(|day| {
        if day < today { Err("This day has passed already.".into()) } else { Ok(day) }
    });
    let due = problems.check("due", due).unwrap_or(today);
    let cover = Cover::parse(change, input, &mut problems)?;
    problems.into_result()?;

    let (id, now, rules, mut items) =
        (change.tx.next_id(), change.actor.now, change.rules(), Vec::new());
    let visible = change.actor.visible_rules();
    for account in cover.accounts(change)? {
        let is_shown =
            |it: &Grant| it.what.permission().is_none_or(|id| visible.catalog.get(id).is_some());
        for grant in account.grants(now).filter(|it| is_shown(it) && cover.includes(&rules, it)) {
            items.push(undecided(id, items.len(), &account, grant, fingerprint(&rules, grant)));
        }
        check_size(items.len())?;
    }
    if items.is_empty() {
        return Err(Error::invalid("", "No grant in your scope fits this choice."));
    }
    let owner = change.actor.position().tenant();
    let items: Vec<Item> =
        compare(&mut change.reader(), owner, items)?.into_iter().map(|line| line.item).collect();
    let whose =
        if cover.role.is_some() || cover.source.is_some() { "Grants" } else { "Staff's grants" };
    let review = Review {
        id,
        title,
        covers: format!("{whose} {}", cover.words.join(", ")).trim_end().into(),
        due,
        started_by: change.actor.account.name.clone(),
        started_at: now,
        closed_by: String::new(),
        closed_at: None,
    };
    reviews::insert(change.tx.write(permit), &review, owner, &items)?;
    let new = values([
        ("review", id.to_string()),
        ("covers", review.covers.clone()),
        ("due", due.to_string()),
        ("grants", items.len().to_string()),
    ]);
    change.note_saved(Target::at("review", &review.title, owner, &rules), None, new);
    Ok(review)
}

fn undecided(review_id: i64, index: usize, account: &Account, grant: Grant, found: String) -> Item {
    let [username, words, reason, decided_on, verdict, decided_by, outcome] = Default::default();
    Item {
        review_id,
        position: index as i64 + 1,
        account_id: account.id,
        permission_id: grant.what.permission(),
        role_id: grant.what.role(),
        source_id: grant.source,
        expires_at: grant.expires,
        last_used: None,
        ends_at: None,
        found,
        username,
        words,
        reason,
        decided_on,
        verdict,
        decided_by,
        outcome,
    }
}
