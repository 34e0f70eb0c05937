//! Properties that must hold in every generated world.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

use super::build::Built;
use super::generate::INSTANTS;
use super::world::{Ask, Name, World};
use super::{generate, model};
use crate::access::Evaluator;
use crate::domain::{SourceId, Timestamp};

/// Each reason, with the phrases that a trace uses for it.
const REASONS: [(Name, &[&str]); 21] = [
    ("unknown_user", &["no such account"]),
    ("unknown_permission", &["there is no permission", "is retired"]),
    ("source_required", &["name one"]),
    ("unknown_source", &["there is no source"]),
    ("unknown_owner", &["no known account"]),
    ("inactive", &["is inactive", "anonymous access is off"]),
    ("root", &["is root"]),
    ("ceiling", &["only for", "never hold a write"]),
    ("unpaid", &["needs paid time"]),
    ("source_blocked", &["is blocked from"]),
    ("source_read_only", &["limited to reading"]),
    ("override_allow", &["override says allow"]),
    ("override_deny", &["override says deny"]),
    ("reseller_cap", &["does not include it"]),
    ("role_deny", &["denies it"]),
    ("role_allow", &["allows it"]),
    ("default", &["by default"]),
    ("no_grant", &["no role of"]),
    ("page_denied", &["its page"]),
    ("out_of_scope", &["outside the scope"]),
    ("widened", &["widens it"]),
];

/// The seeds are fixed, so that a failure can be repeated.
const SEEDS: [u8; 4] = [7, 42, 101, 233];

/// The cases are shared equally among the seeds.
fn in_worlds(cases: u32, check: impl Fn(&World, &Built) -> TestCaseResult) {
    let cases = cases.div_ceil(SEEDS.len() as u32);
    for seed in SEEDS {
        let config = Config { cases, failure_persistence: None, ..Config::default() };
        let seeded = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let outcome = TestRunner::new_with_rng(config, seeded)
            .run(&generate::world(), |world| check(&world, &Built::from(&world)));
        outcome.unwrap_or_else(|failure| panic!("with seed {seed}: {failure}"));
    }
}

/// Every combination of account, code and source, including unknown ones. Owners and times are
/// cycled through rather than combined.
fn questions(world: &World) -> Vec<Ask> {
    let users: Vec<Name> = world.users.iter().map(|it| it.name).chain(["nobody"]).collect();
    let mut questions = Vec::new();
    let mut owners = users.iter().copied().chain([""; 5]).cycle();
    for &user in &users {
        for code in world.permissions.iter().map(|it| it.code).chain(["nothing"]) {
            for source in ["", "nowhere", "north", "north", "south", "south"] {
                let at = INSTANTS[questions.len() % INSTANTS.len()];
                questions.push(Ask { user, code, source, owner: owners.next().unwrap(), at });
            }
        }
    }
    questions
}

#[test]
fn the_engine_gives_the_models_reason() {
    let seen = RefCell::new(BTreeMap::<Name, usize>::new());
    in_worlds(600, |world, built| {
        for ask in questions(world) {
            let expected = model::decide(world, ask);
            let reason = built.question(ask).reason(&built.rules);
            prop_assert_eq!(reason.name(), expected, "{:?}", ask);
            prop_assert_eq!(reason.allows(), model::allows(expected), "{:?}", ask);
            *seen.borrow_mut().entry(expected).or_default() += 1;
        }
        Ok(())
    });
    let seen = seen.into_inner();
    for (reason, _) in REASONS {
        assert!(seen.get(reason).is_some_and(|&times| times >= 200), "{reason} is rare: {seen:?}");
    }
}

#[test]
fn a_trace_ends_with_the_answer_and_its_reason() {
    in_worlds(200, |world, built| {
        for ask in questions(world) {
            let answer = built.question(ask).answer(&built.rules);
            let last = &answer.trace.last().unwrap().text;
            let verdict = if answer.reason.allows() { "Allowed: " } else { "Denied: " };
            let (_, words) = REASONS.iter().find(|it| it.0 == answer.reason.name()).unwrap();
            let agrees = last.starts_with(verdict) && words.iter().any(|it| last.contains(it));
            prop_assert!(agrees, "{:?} is {:?}, but: {}", ask, answer.reason, last);
        }
        Ok(())
    });
}

#[test]
fn candidates_include_all_that_is_ever_allowed() {
    in_worlds(300, |_, Built { rules, accounts }| {
        let sources: Vec<_> = rules.sources.iter().map(|it| it.id).chain([SourceId(999)]).collect();
        for account in accounts {
            let evaluator = Evaluator::new(rules, account, Timestamp(INSTANTS[2]));
            let candidates = evaluator.candidates();
            for permission in rules.catalog.even_retired().filter(|it| !candidates.contains(it.id))
            {
                let judges = INSTANTS.map(|at| evaluator.at(Timestamp(at)));
                for evaluator in
                    judges.into_iter().flat_map(|it| [it, it.as_if_active().reviving_retired(true)])
                {
                    let allowed = sources.iter().any(|&on| evaluator.allows(permission, Some(on)));
                    prop_assert!(!allowed, "{} holds {}", account.name, permission.code);
                }
            }
        }
        Ok(())
    });
}
