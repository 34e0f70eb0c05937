//! Makes one delivery attempt: claim it, check that it is still allowed, send it, store the result.
//! No transaction is open while waiting for another service.

use chrono::TimeDelta;

use super::outbox::{Text, Unsent, worker};
use super::{destinations, receivers, whatsapp};
use crate::access::{Evaluator, dangerously_unscoped};
use crate::actions::error::Result;
use crate::actions::network::disconnects;
use crate::actions::panel::Panel;
use crate::actions::{accounts, settings};
use crate::clients::apprise::Apprise;
use crate::clients::mail::Mailer;
use crate::clients::push::{Pushed, Pusher, Subscription};
use crate::clients::whatsapp::Ultramsg;
use crate::domain::notifications::apprise;
use crate::domain::settings::PUSH_RANGES;
use crate::domain::{Channel, Timestamp, phone};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Profile;
use crate::store::notifications::outbox::{DROPPED, Delivery, FAILED, SENT, WAITING};

/// Seconds to wait after each failed attempt. When the list runs out, the delivery has failed.
const BACKOFF: [i64; 7] = [4, 15, 60, 300, 1800, 7200, 21_600];
/// How long a claim lasts if its node dies. A running node keeps extending its claims.
pub const CLAIM_LASTS: TimeDelta = TimeDelta::seconds(30);

enum Way {
    /// With the message's id and the address.
    Mail(Mailer, String, String),
    Apprise(Apprise, String),
    Push(Box<Pusher>, Subscription),
    WhatsApp(Ultramsg, String),
}

/// Claims up to `room(channel)` due messages per channel, so that no other node sends them.
pub fn claim(panel: &Panel, room: impl Fn(Channel) -> usize) -> Result<Vec<Delivery>> {
    let (now, mut due) = (Timestamp::now(), Vec::new());
    panel.read(|db| {
        for channel in Channel::ALL {
            due.extend(store::notifications::outbox::due(
                db,
                dangerously_unscoped(),
                channel,
                now,
                room(channel),
            )?);
        }
        Ok(())
    })?;
    if due.is_empty() {
        return Ok(due);
    }
    Ok(panel.database.write_unaudited(|db| {
        let until = Timestamp::now().plus(CLAIM_LASTS);
        due.into_iter()
            .filter_map(|it| store::notifications::outbox::claim(db, it, until).transpose())
            .collect()
    })?)
}

pub fn extend_claims(panel: &Panel, claimed: &[Delivery]) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| {
        let until = Timestamp::now().plus(CLAIM_LASTS);
        claimed.iter().try_for_each(|it| store::notifications::outbox::extend_claim(db, it, until))
    })?)
}

/// Returns the updated delivery, to be passed to `settle`. `site` is the public URL.
pub fn attempt(panel: &Panel, mut delivery: Delivery, site: &str) -> Delivery {
    let (sent, backoff) = match delivery.channel {
        // A Disconnect that arrived hours late would only surprise.
        Channel::Disconnect => (disconnects::send(panel, &delivery), &BACKOFF[..3]),
        _ => {
            let prepared = panel.database.read(|db| prepare(panel, db, &delivery, site));
            (prepared.and_then(|(way, text)| send(way, &text)).map(|()| ""), &BACKOFF[..])
        }
    };
    let asked = if let Err(Unsent::Deferred(_, seconds)) = sent { seconds } else { 0 };
    let wait = backoff.get(delivery.attempts as usize - 1).map(|&wait| wait.max(asked));
    let (state, error) = match sent {
        Ok(answer) => (SENT, answer.into()),
        Err(Unsent::Withdrawn(why)) => (DROPPED, why.into()),
        Err(Unsent::Failed(why) | Unsent::Deferred(why, _)) if wait.is_some() => (WAITING, why),
        Err(Unsent::Failed(why) | Unsent::Deferred(why, _) | Unsent::Blocked(why)) => (FAILED, why),
        Err(Unsent::SubscriptionEnded) => match remove_subscription(panel, &delivery) {
            Ok(()) => (DROPPED, "The browser's subscription has ended, and was removed.".into()),
            Err(_) => (FAILED, "The browser's subscription has ended.".into()),
        },
    };
    if [SENT, DROPPED].contains(&state) {
        delivery.sealed.clear();
    }
    Delivery {
        state: state.into(),
        // A remote error may contain any characters, and PostgreSQL cannot store NUL.
        error: error.chars().filter(|c| !c.is_control()).take(500).collect(),
        due_at: Timestamp::now().plus(TimeDelta::seconds(wait.unwrap_or(0))),
        ..delivery
    }
}

pub fn settle(panel: &Panel, attempted: &Delivery) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| store::notifications::outbox::settle(db, attempted))?)
}

fn prepare(
    panel: &Panel,
    db: &mut Db,
    delivery: &Delivery,
    site: &str,
) -> std::result::Result<(Way, Text), Unsent> {
    let (rules, now) = (db.rules.clone(), Timestamp::now());
    let record =
        delivery.account_id.map(|id| store::accounts::find(db, dangerously_unscoped(), id));
    let record = record.transpose()?.flatten().ok_or(Unsent::Withdrawn("The account is gone."))?;
    let mut text = Text::of(panel, delivery).ok_or(Unsent::Withdrawn("Its text is unreadable."))?;
    let account = record.account();
    let evaluator = Evaluator::new(&rules, &account, now);
    if let Some(source) = delivery.source_id {
        if !receivers::receives(evaluator, source) {
            return Err(Unsent::Withdrawn("The account no longer receives this source's alerts."));
        }
        if !store::notifications::alert_choices::of(db, dangerously_unscoped(), account.id)?
            .contains(&(source, delivery.channel))
        {
            return Err(Unsent::Withdrawn("The account no longer wants these alerts here."));
        }
        text.body =
            format!("{}\n\nSource: {}", text.body, rules.sources.name(source)).trim().into();
    }
    if let Some(hash) = &text.link_hash {
        // Changing the email address voids the link, so it is never sent to a different address.
        store::auth::credentials::live_link(db, hash, now)?
            .ok_or(Unsent::Withdrawn("The link was used, replaced or has expired."))?;
    } else if delivery.channel != Channel::WhatsApp && evaluator.inactive().is_some() {
        return Err(Unsent::Withdrawn("The account is inactive."));
    }
    Ok((way(panel, db, delivery, record.profile, site)?, text))
}

/// Picks the client and address from the current settings, so that a queued message is not sent
/// anywhere that an operator has since disallowed.
fn way(
    panel: &Panel,
    db: &mut Db,
    delivery: &Delivery,
    to: Profile,
    site: &str,
) -> std::result::Result<Way, Unsent> {
    let settings = db.rules.settings.clone();
    let blocked = |why: &str| Unsent::Blocked(why.into());
    let secret = store::notifications::destinations::of(db, dangerously_unscoped(), to.id)?
        .iter()
        .find(|it| Some(it.id) == delivery.destination_id)
        .and_then(|it| destinations::secret_of(&panel.key, it))
        .ok_or(Unsent::Withdrawn("The account has removed this destination."));
    match delivery.channel {
        Channel::Disconnect => Err(Unsent::Withdrawn("A Disconnect has no text.")),
        Channel::Mail if to.email.is_empty() => Err(blocked("The account has no email address.")),
        Channel::Mail => {
            let mailer = settings::mailer(panel, &settings, site, false);
            let id = format!("{}.{}", delivery.id, panel.instance());
            Ok(Way::Mail(mailer.ok_or_else(|| blocked("No mail server is set."))?, id, to.email))
        }
        Channel::Apprise => {
            let target = apprise::target(&secret?, &settings).map_err(Unsent::Blocked)?;
            let server = settings::apprise(panel, &settings);
            Ok(Way::Apprise(server.ok_or_else(|| blocked("No Apprise server is set."))?, target))
        }
        Channel::Push => {
            let subscription =
                serde_json::from_str(&secret?).map_err(|_| Unsent::SubscriptionEnded)?;
            let key = destinations::push_key(&panel.key, db).ok().flatten();
            let pusher = Pusher {
                key: key
                    .ok_or_else(|| Unsent::Failed("The VAPID key could not be read.".into()))?,
                contact: settings::push_contact(&settings, site),
                allowed: settings.ranges(PUSH_RANGES),
            };
            Ok(Way::Push(Box::new(pusher), subscription))
        }
        Channel::WhatsApp => {
            let reseller = to.reseller_id.filter(|&id| Some(id) == delivery.reseller_id);
            let reseller = reseller.ok_or(Unsent::Withdrawn("The subscriber was transferred."))?;
            let setup = store::notifications::whatsapp::of(db, dangerously_unscoped(), reseller)?
                .filter(|it| it.enabled);
            let client = setup.and_then(|setup| whatsapp::client(panel, &settings, &setup));
            let client = client.ok_or_else(|| blocked("WhatsApp is switched off."))?;
            let number = phone::dialable(&to.phone, settings.country()).map_err(Unsent::Blocked)?;
            Ok(Way::WhatsApp(client, number))
        }
    }
}

fn send(way: Way, Text { title, body, .. }: &Text) -> std::result::Result<(), Unsent> {
    let sent = match way {
        Way::Mail(mailer, id, address) => mailer.send(&id, &address, title, body),
        Way::Apprise(server, target) => server.notify(&target, title, body),
        Way::WhatsApp(client, phone) => client.send(&phone, body),
        Way::Push(pusher, subscription) => match pusher.send(&subscription, title, body) {
            Ok(Pushed::Gone) => return Err(Unsent::SubscriptionEnded),
            other => other.map(drop),
        },
    };
    Ok(sent?)
}

fn remove_subscription(panel: &Panel, delivery: &Delivery) -> Result<()> {
    panel.change(&worker(), |change| {
        let permit = change.actor.require_system()?;
        let Some(id) = delivery.account_id else { return Ok(()) };
        let owner = accounts::lookup::find_in_scope(change, id)?.profile;
        let all = store::notifications::destinations::of(
            &mut change.tx,
            dangerously_unscoped(),
            owner.id,
        )?;
        match all.iter().find(|it| Some(it.id) == delivery.destination_id) {
            Some(dead) => {
                destinations::delete(change, permit, accounts::lookup::target(change, &owner), dead)
            }
            None => Ok(()),
        }
    })
}
