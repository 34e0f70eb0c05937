//! A naive, step-by-step implementation of decisions and scopes. It shares no code with the engine.

use super::world::{Ask, Name, Permission, Reseller, SOURCES, User, World};

pub fn allows(reason: Name) -> bool {
    ["root", "override_allow", "role_allow", "default", "widened"].contains(&reason)
}

pub fn decide(world: &World, ask: Ask) -> Name {
    // Step 1.
    let Some(user) = world.user(ask.user) else { return "unknown_user" };
    let found = world.permissions.iter().find(|it| it.code == ask.code && !it.retired);
    let Some(permission) = found else { return "unknown_permission" };
    if permission.per_source && ask.source.is_empty() {
        return "source_required";
    }
    if permission.per_source && !SOURCES.contains(&ask.source) {
        return "unknown_source";
    }
    let owner = world.user(ask.owner);
    if !ask.owner.is_empty() && owner.is_none() {
        return "unknown_owner";
    }
    let source = if permission.per_source { ask.source } else { "" };
    let mut reason = first_answer(world, user, permission, source, ask.at);
    if reason == "root" {
        return reason;
    }
    // Step 9.
    let needs_page = !permission.page.is_empty() && !permission.independent;
    let about_page = Ask { code: permission.page, owner: "", ..ask };
    if allows(reason) && needs_page && !allows(decide(world, about_page)) {
        reason = "page_denied";
    }
    // Step 10.
    let outside = owner.is_some_and(|owner| !in_scope(world, user, owner));
    if allows(reason) && outside && permission.widens.is_empty() {
        reason = "out_of_scope";
    }
    // Step 11.
    let mut wideners = world.permissions.iter().filter(|it| it.widens == ask.code);
    if ["no_grant", "reseller_cap", "out_of_scope"].contains(&reason)
        && wideners.any(|it| allows(decide(world, Ask { code: it.code, ..ask })))
    {
        reason = "widened";
    }
    reason
}

/// Steps 2 to 8.
fn first_answer(world: &World, user: &User, it: &Permission, source: Name, at: i64) -> Name {
    let resellers = reseller_and_parent(world, user);
    let shut_out = user.kind == "anonymous" && !world.anonymous_access;
    if !user.active || shut_out || resellers.iter().any(|reseller| !reseller.active) {
        return "inactive";
    }
    if user.kind == "root" {
        return "root";
    }
    if (it.audience == "staff" && !is_staff(user))
        || (it.audience == "operators" && !(is_staff(user) && user.reseller.is_empty()))
        || (it.effect == "write" && ["readonly", "anonymous"].contains(&user.kind))
    {
        return "ceiling";
    }
    if it.paid_only
        && user.kind == "subscriber"
        && user.paid_until.is_none_or(|day| at >= (day + 1) * 86_400)
    {
        return "unpaid";
    }
    if user.blocks.contains(&source) {
        return "source_blocked";
    }
    if it.effect == "write" && user.read_only.contains(&source) {
        return "source_read_only";
    }
    let expired = |expiry: Option<i64>| expiry.is_some_and(|instant| at >= instant);
    for on in [source, ""] {
        match user.overrides.get(&(it.code, on)) {
            Some(&(true, expiry)) if !expired(expiry) => return "override_allow",
            Some(&(false, expiry)) if !expired(expiry) => return "override_deny",
            _ => {}
        }
    }
    let mut groups = resellers.iter().map(|it| it.group).filter(|group| !group.is_empty());
    if is_staff(user) && groups.any(|group| world.state(group, it.code) != "allow") {
        return "reseller_cap";
    }
    let mut held = Vec::new();
    for (&(role, on), &expiry) in &user.assignments {
        if !expired(expiry) && (on.is_empty() || on == source) {
            held.push(role);
        }
    }
    if user.kind == "reseller" && !resellers[0].group.is_empty() {
        held.push(resellers[0].group);
    }
    if held.iter().any(|role| world.state(role, it.code) == "deny") {
        "role_deny"
    } else if held.iter().any(|role| world.state(role, it.code) == "allow") {
        "role_allow"
    } else if held.iter().any(|role| it.default_for.contains(role)) {
        "default"
    } else {
        "no_grant"
    }
}

fn in_scope(world: &World, user: &User, other: &User) -> bool {
    let above_other = reseller_and_parent(world, other);
    let chain = if user.kind == "admin" { user.name } else { user.admin };
    if user.name == other.name {
        true
    } else if !is_staff(user) {
        false
    } else if !user.reseller.is_empty() {
        above_other.iter().any(|it| it.name == user.reseller)
    } else if !chain.is_empty() {
        other.name == chain
            || other.admin == chain
            || above_other.iter().any(|it| it.admin == chain)
    } else {
        true
    }
}

fn is_staff(user: &User) -> bool {
    !["subscriber", "anonymous"].contains(&user.kind)
}

fn reseller_and_parent<'a>(world: &'a World, user: &User) -> Vec<&'a Reseller> {
    let own = world.reseller(user.reseller);
    own.into_iter().chain(own.and_then(|own| world.reseller(own.parent))).collect()
}
