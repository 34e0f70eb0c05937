//! Generates valid worlds that are small enough for rules to conflict often.

use proptest::bool::weighted;
use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::world::{Name, Permission, Reseller, Role, SOURCES, User, World};

const CODES: [Name; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const BUILT_IN: [Name; 7] =
    ["admin", "reseller", "support", "collector", "readonly", "subscriber", "anonymous"];
const CUSTOM: [Name; 3] = ["sales", "night", "billing"];
/// Just before, at and after each expiry, and either side of the end of a paid day.
pub const INSTANTS: [i64; 7] = [9, 10, 19, 20, 21, 86_399, 86_400];

pub fn world() -> impl Strategy<Value = World> {
    let roles: Vec<_> = BUILT_IN.into_iter().chain(CUSTOM).map(role).collect();
    let resellers = vec![
        reseller("acme", &[""]),
        reseller("bolt", &[""]),
        reseller("twig", &["acme"]),
        reseller("leaf", &["acme", "bolt"]),
    ];
    let mut users = vec![
        user("owner", &["root"]),
        user("ann", &["admin"]),
        user("bob", &["admin"]),
        user("anonymous", &["anonymous"]),
    ];
    users.extend(["u1", "u2", "u3", "u4", "u5", "u6", "u7"].map(|it| user(it, &BUILT_IN[1..6])));
    (catalog(), roles, resellers, users, any::<bool>()).prop_map(
        |(permissions, roles, resellers, users, anonymous_access)| World {
            permissions,
            roles,
            resellers,
            users,
            anonymous_access,
        },
    )
}

fn catalog() -> impl Strategy<Value = Vec<Permission>> {
    Vec::from(CODES.map(permission)).prop_map(|drafts| {
        let mut catalog: Vec<Permission> = Vec::new();
        for mut it in drafts {
            // A manifest refers only to what it lists, so nothing live refers to a retired code.
            let earlier = |code| {
                catalog.iter().find(|other| other.code == code && (it.retired || !other.retired))
            };
            let page = earlier(it.page).filter(|page| page.page.is_empty());
            it.page = page.map_or("", |page| page.code);
            it.per_source = page.map_or(it.per_source, |page| page.per_source);
            let fits = |target: &&Permission| {
                target.effect == "read" && target.widens.is_empty() && !target.per_source
            };
            match earlier(it.widens).filter(fits) {
                Some(_) if !it.per_source => (it.effect, it.independent) = ("read", true),
                _ => it.widens = "",
            }
            catalog.push(it);
        }
        catalog
    })
}

fn permission(code: Name) -> impl Strategy<Value = Permission> {
    let other = || select(&["", "a", "a", "b", "c", "d"][..]);
    let effect = select(&["read", "read", "write"][..]);
    let audience = select(&["everyone", "everyone", "everyone", "staff", "operators"][..]);
    let flags = (weighted(0.2), weighted(0.3), weighted(0.1), weighted(0.3));
    (other(), other(), effect, audience, subsequence(&BUILT_IN[..], 0..=7), flags).prop_map(
        move |(
            page,
            widens,
            effect,
            audience,
            default_for,
            (independent, per_source, retired, paid_only),
        )| {
            Permission {
                code,
                page,
                widens,
                independent,
                effect,
                audience,
                per_source,
                paid_only,
                default_for,
                retired,
            }
        },
    )
}

fn role(name: Name) -> impl Strategy<Value = Role> {
    let states: &[Name] = match CUSTOM.contains(&name) {
        true => &["inherit", "inherit", "allow", "allow", "allow", "deny"],
        false => &["inherit", "inherit", "inherit", "inherit", "allow", "deny"],
    };
    vec(select(states), CODES.len())
        .prop_map(move |states| Role { name, states: CODES.into_iter().zip(states).collect() })
}

fn reseller(name: Name, parents: &'static [Name]) -> impl Strategy<Value = Reseller> {
    let group = option::weighted(0.4, select(&CUSTOM[..]));
    (select(parents), admin(), group, weighted(0.92)).prop_map(
        move |(parent, admin, group, active)| Reseller {
            name,
            parent,
            admin: if parent.is_empty() { admin } else { "" },
            group: group.unwrap_or_default(),
            active,
        },
    )
}

fn admin() -> impl Strategy<Value = Name> {
    select(&["", "ann", "bob"][..])
}

fn user(name: Name, kinds: &'static [Name]) -> impl Strategy<Value = User> {
    let source = || select(&["", "", "north", "south"][..]);
    let expiry = || select(&[None, None, Some(10), Some(20)][..]);
    let role = select([&BUILT_IN[..], &CUSTOM[..]].concat());
    let grants = (
        btree_map((role, source()), expiry(), 0..4),
        // An override may name a source even if its code is not per source, because a later
        // manifest can change that.
        btree_map((select(&CODES[..]), source()), (any::<bool>(), expiry()), 0..7),
        option::weighted(0.25, select(&SOURCES[..])),
        option::weighted(0.3, select(&SOURCES[..])),
    );
    let position = (select(&["acme", "bolt", "twig", "leaf"][..]), any::<bool>(), admin());
    let standing = (weighted(0.93), option::of(-1..2_i64));
    (select(kinds), position, standing, weighted(0.7), grants).prop_map(
        move |(kind, (reseller, tied, admin), (active, paid_until), has_own_role, grants)| {
            let (reseller, admin) = match kind {
                "root" | "admin" | "anonymous" => ("", ""),
                _ if tied || ["reseller", "subscriber"].contains(&kind) => (reseller, ""),
                _ => ("", admin),
            };
            let (mut assignments, overrides, block, limit) =
                if kind == "root" { Default::default() } else { grants };
            if has_own_role && kind != "root" {
                assignments.insert((kind, ""), None);
            }
            let (blocks, read_only) = (block.into_iter().collect(), limit.into_iter().collect());
            User {
                name,
                kind,
                reseller,
                admin,
                active,
                paid_until,
                assignments,
                overrides,
                blocks,
                read_only,
            }
        },
    )
}
