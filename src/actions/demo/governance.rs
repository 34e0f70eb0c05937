//! Sample requests, reviews and uses, and a past to ask about.

use chrono::{Days, TimeDelta};

use crate::access::{Actor, dangerously_unscoped};
use crate::actions::error::{Error, Result};
use crate::actions::governance::requests::{self, RequestInput};
use crate::actions::governance::reviews::{self, Decision, KEEP, ReviewInput};
use crate::actions::panel::Panel;
use crate::store;
use crate::store::governance::{history, uses};

const HISTORY: TimeDelta = TimeDelta::days(120);

/// Each with the number of days since its last use.
const USES: [(&str, &str, u64); 7] = [
    ("nadia", "dashboard.view", 1),
    ("nadia", "subscribers.view", 1),
    ("nadia", "subscribers.renew", 2),
    ("nadia", "subscribers.inactivate", 104),
    ("nadia", "nas.login_write", 6),
    ("alder", "subscribers.renew", 1),
    ("carlos", "transactions.record_payment", 3),
];

fn actor(panel: &Panel, name: &str) -> Result<Actor> {
    panel.read(|db| {
        let record = store::accounts::find_named(db, dangerously_unscoped(), name)?
            .ok_or(Error::NotFound)?;
        Ok(Actor::new(record.into_account(), db.rules.clone(), None))
    })
}

pub fn populate(panel: &Panel) -> Result<()> {
    let mut noted = Vec::new();
    for (name, code, days) in USES {
        let user = actor(panel, name)?;
        let permission = user.rules.catalog.find(code).ok_or(Error::NotFound)?;
        noted.push((user.account.id, permission.id, user.today() - Days::new(days)));
    }
    let mut tx = panel.database.write()?;
    history::backdate(&mut tx, HISTORY.num_seconds() * 1_000_000)?;
    uses::add_all(&mut tx, &noted)?;
    tx.commit()?;

    let ines = actor(panel, "ines")?;
    let ask =
        |name, input| panel.change(&actor(panel, name)?, |change| requests::create(change, &input));
    let (hours, reason) = ("12", "Covering the counter tonight");
    let granted = ask(
        "carlos",
        RequestInput { permission: "subscribers.renew", hours, reason, ..RequestInput::default() },
    )?;
    panel.change(&ines, |change| {
        requests::approve(change, granted.id, "8", "Until the counter shuts")
    })?;
    let (hours, reason) = ("72", "Credits for the harbour outage");
    ask(
        "nadia",
        RequestInput {
            permission: "subscribers.add_days",
            hours,
            reason,
            ..RequestInput::default()
        },
    )?;

    let due = (ines.today() + Days::new(14)).to_string();
    panel.change(&ines, |change| {
        let input = ReviewInput {
            title: "The harbour's access",
            due: &due,
            source: "harbour",
            ..ReviewInput::default()
        };
        let id = reviews::start(change, &input)?.id;
        for line in reviews::lines(&mut change.reader(), id)?.iter().filter(|it| it.may_decide) {
            let (position, version) = (line.item.position, &line.version());
            reviews::decide(
                change,
                id,
                &[Decision { position, version, verdict: KEEP, ends: "" }],
            )?;
        }
        reviews::close(change, id)?;
        reviews::start(
            change,
            &ReviewInput { title: "Quarterly review", due: &due, ..ReviewInput::default() },
        )
        .map(drop)
    })
}
