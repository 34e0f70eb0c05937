//! Posts, removes, dismisses and lists banners.

use crate::access::Tenant;
use crate::access::needs::banners;
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::{Timestamp, text};
use crate::store;
pub use crate::store::billing::banners::Banner;

pub const LEVELS: [&str; 3] = ["info", "warning", "critical"];

pub struct BannerInput<'a> {
    /// Empty to show the banner to everyone in the actor's scope.
    pub reseller: &'a str,
    pub level: &'a str,
    pub message: &'a str,
    pub ends: &'a str,
}

pub fn post(change: &mut Change<'_>, input: &BannerInput<'_>) -> Result<()> {
    let permit = change.require::<banners::Edit>()?;
    let (mut problems, rules, actor) = (Problems::default(), change.rules(), change.actor.clone());
    let mut banner = Banner {
        id: change.tx.next_id(),
        tenant: actor.position().tenant(),
        level: String::new(),
        message: String::new(),
        ends_at: actor.now,
        created_by: actor.account.name.clone(),
    };
    let given = |typed: &str| Some(typed.to_owned());
    problems.set(
        "reseller",
        &mut banner.tenant,
        &given(input.reseller).filter(|it| !it.is_empty()),
        |name| {
            let found = rules
                .resellers
                .find_among("reseller", name, |it| actor.scope().holds_reseller(&rules, it.id));
            Ok(Tenant::Reseller(found?.id))
        },
    );
    problems.set("level", &mut banner.level, &given(input.level), |it| {
        Ok(text::one_of("level", it, LEVELS, |it| it)?.into())
    });
    problems.set("message", &mut banner.message, &given(input.message), |typed| {
        Some(text::paragraph(typed, 500)?)
            .filter(|it| !it.is_empty())
            .ok_or("Enter a message.".into())
    });
    problems.set("ends", &mut banner.ends_at, &given(input.ends), |typed| {
        Some(Timestamp::parse(typed, rules.settings.zone)?)
            .filter(|&end| end > actor.now)
            .ok_or("This time has passed already.".into())
    });
    problems.into_result()?;
    store::billing::banners::insert(change.tx.write(permit), &banner)?;
    change.note_saved(target(change, &banner), None, describe(&banner));
    Ok(())
}

pub fn take_down(change: &mut Change<'_>, id: i64) -> Result<()> {
    let permit = change.require::<banners::Edit>()?;
    let in_scope = store::billing::banners::list(&mut change.tx, change.actor.scope())?;
    let banner = in_scope.into_iter().find(|banner| banner.id == id).ok_or(Error::NotFound)?;
    if !change.actor.position().may_change(&change.tx.rules, banner.tenant) {
        change.actor.require_root("take down a banner of root's")?;
    }
    remove(change, permit, &banner)
}

/// For callers that have checked their own permission.
pub(in crate::actions) fn remove(
    change: &mut Change<'_>,
    permit: Permit,
    banner: &Banner,
) -> Result<()> {
    store::billing::banners::delete(change.tx.write(permit), banner.id)?;
    change.note_deleted(target(change, banner), describe(banner));
    Ok(())
}

/// Hides the banner for the actor only. Does nothing if the actor is not shown it.
pub fn dismiss(change: &mut Change<'_>, id: i64) -> Result<()> {
    let permit = change.actor.require_own_sign_in("dismiss a banner")?;
    let shown = store::billing::banners::shown_to(&mut change.tx, &change.actor)?;
    if let Some(banner) = shown.into_iter().find(|banner| banner.id == id) {
        store::billing::banners::dismiss(change.tx.write(permit), change.actor.account.id, id)?;
        change.note_event(change.own_target(), "dismissed banner", banner.message);
    }
    Ok(())
}

fn target(change: &Change<'_>, banner: &Banner) -> Target {
    let rules = &change.tx.rules;
    let audience =
        banner.tenant.reseller().map_or("everyone in scope", |id| rules.resellers.name(id));
    Target::at("banner", audience, banner.tenant, rules)
}

fn describe(banner: &Banner) -> Values {
    values([
        ("level", banner.level.clone()),
        ("message", banner.message.clone()),
        ("ends", banner.ends_at.rfc3339()),
    ])
}

pub fn list(reader: &mut Reader<'_>) -> Result<Vec<Banner>> {
    let mut banners = store::billing::banners::list(reader.db, reader.actor.scope())?;
    for banner in &mut banners {
        crate::actions::redaction::maker_name(reader.db, reader.actor, &mut banner.created_by)?;
    }
    Ok(banners)
}
