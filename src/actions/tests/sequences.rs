//! Each step is checked against the rights that the actor held before it. The actor is checked too
//! and so never gains any, which extends the result to the whole sequence.

use std::collections::{BTreeMap, BTreeSet};

use super::dice::Dice;
use super::moves::{KINDS, Moves};
use super::snapshot::{Snapshot, scope_of};
use super::{company, oracle};
use crate::actions::{Error, Panel};
use crate::store::Listing;
use crate::store::accounts::Filter;

const STEPS: usize = 150;

#[derive(Debug, Default)]
struct Tally {
    /// Counts by kind of move, including only moves that changed something.
    accepted: BTreeMap<&'static str, usize>,
    refused: usize,
    refused_as_gains: usize,
}

impl Tally {
    fn of(actor: &str, seeds: std::ops::Range<u64>) -> Self {
        let mut tally = Self::default();
        seeds.for_each(|seed| play(actor, seed, &mut tally));
        tally
    }

    /// A run in which almost every move is accepted, or almost none, proves nothing.
    #[track_caller]
    fn assert_telling(&self) {
        let accepted: usize = self.accepted.values().sum();
        assert!(accepted >= 40 && self.refused >= 40 && self.refused_as_gains >= 5, "{self:?}");
    }
}

fn play(name: &str, seed: u64, tally: &mut Tally) {
    let dice = Dice::new(seed);
    let install = company::found(&dice, name);
    // `actor` is never refreshed, because a change must reload the actor and the rules itself.
    let (panel, second, actor) = (&install.panel, install.open_again(), install.actor(name));
    let mut before = Snapshot::of(panel);
    for step in 0..STEPS {
        let moves = Moves { dice: &dice, now: &before, actor: before.named(name) };
        let kind = moves.kind();
        let outcome = panel.change(&actor, |change| {
            moves.make(kind, change)?;
            Ok(change.so_far().0)
        });
        let (after, at) = (Snapshot::of(panel), format!("seed {seed}, step {step}, {kind}"));
        match outcome {
            Ok(_) if after.is_same_as(&before) => {}
            Ok(notes) => {
                assert!(after.audit_length > before.audit_length, "{at}: not audited");
                let to_sources = matches!(kind, "delete source" | "create or rename source");
                let mut judged = oracle::check_rights(&before, &after, moves.actor, to_sources);
                if kind != "delete source" {
                    judged = judged.and(oracle::check_reach(&before, &after, moves.actor));
                }
                judged.unwrap_or_else(|fault| panic!("{at}: {fault}\n{notes:#?}"));
                *tally.accepted.entry(kind).or_default() += 1;
            }
            Err(Error::Unavailable(error)) => panic!("{at}: {error}"),
            Err(error) => {
                assert!(after.is_same_as(&before), "{at}: changed, despite: {error}");
                if let Error::Refused(refusal) = error {
                    tally.refused += 1;
                    tally.refused_as_gains += usize::from(refusal.message.contains("would gain"));
                } else {
                    assert_eq!(after.audit_length, before.audit_length, "{at}: {error}");
                }
            }
        }
        // At random intervals, so that the second panel catches up on one change or on several.
        if dice.chance(15) {
            assert!(Snapshot::of(&second).is_same_as(&after), "{at}: a second panel differs");
        }
        if step % 50 == 49 {
            check_scopes(panel, &after, &at);
        }
        before = after;
    }
    assert!(Snapshot::of(&install.open_again()).is_same_as(&before), "a new panel differs");
}

fn check_scopes(panel: &Panel, now: &Snapshot, at: &str) {
    let all = Listing::first(1000);
    for viewer in now.accounts.values() {
        let (scope, name) = (scope_of(viewer), &viewer.profile.username);
        let rows = panel.database.list_accounts(scope, Filter::default(), &all);
        let listed: BTreeSet<_> = rows.unwrap().items.iter().map(|it| it.profile.id).collect();
        for (id, other) in &now.accounts {
            let found = (listed.contains(id), scope.holds(&now.rules, other.profile.position()));
            let expected = oracle::in_scope(now, viewer, other);
            assert_eq!(found, (expected, expected), "{at}: {name}, {}", other.profile.username);
        }
    }
}

#[test]
fn an_admin_gives_only_what_it_holds() {
    let tally = Tally::of("ann", 0..5);
    tally.assert_telling();
    for (kind, _) in KINDS {
        assert!(tally.accepted.contains_key(kind), "{kind} was never accepted: {tally:?}");
    }
}

#[test]
fn a_reseller_gives_only_what_it_holds() {
    Tally::of("acme", 10..13).assert_telling();
}

#[test]
fn a_reseller_with_a_group_gives_only_what_it_holds() {
    Tally::of("bolt", 20..23).assert_telling();
}

#[test]
fn a_sub_reseller_gives_only_what_it_holds() {
    Tally::of("twig", 30..33).assert_telling();
}

#[test]
fn roots_own_staff_give_only_what_they_hold() {
    Tally::of("house-support", 40..43).assert_telling();
}

#[test]
fn a_chains_staff_give_only_what_they_hold() {
    Tally::of("ann-support", 50..55).assert_telling();
}

#[test]
fn tied_staff_give_only_what_they_hold() {
    Tally::of("acme-collector", 60..63).assert_telling();
}

#[test]
fn readers_and_subscribers_change_nothing() {
    for (actor, seed) in [("twig-reader", 70), ("acme-customer", 71)] {
        let tally = Tally::of(actor, seed..seed + 1);
        assert!(tally.accepted.is_empty() && tally.refused >= 40, "{tally:?}");
    }
}
