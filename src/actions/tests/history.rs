//! Makes random changes of every kind, notes the answers after each, and gets them all again as of then.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, SecondsFormat};

use super::company;
use super::dice::Dice;
use super::install::Install;
use super::moves::{KINDS, Moves};
use super::snapshot::Snapshot;
use crate::access::{Account, Question, Rules};
use crate::actions::accounts::AccountInput;
use crate::actions::governance::past::Past;
use crate::actions::policy::catalog::{self, AppInput};
use crate::actions::policy::who_can::{Holder, WhoCan};
use crate::actions::policy_file::presets;
use crate::actions::{Actor, Change, Reader, Result, accounts, settings};
use crate::domain::settings::{ANONYMOUS_ACCESS, TIME_ZONE};
use crate::domain::{Moment, Timestamp};

const STEPS: usize = 130;
const MORE_KINDS: [&str; 7] =
    ["rename", "pay", "setting", "manifest", "add app", "remove app", "in batches"];

fn make_more(kind: &str, dice: &Dice, now: &Snapshot, change: &mut Change<'_>) -> Result<()> {
    let all = Vec::from_iter(now.accounts.values());
    let mut update = |subscriber: bool, input: AccountInput| {
        let target = dice.favour(&all, |it| it.profile.is_subscriber() == subscriber).unwrap();
        accounts::update(change, target.profile.id, &input)?;
        if kind == "in batches" { change.settle() } else { Ok(()) }
    };
    let renamed = || AccountInput {
        username: Some(format!("spare{}", dice.below(4))),
        ..AccountInput::default()
    };
    let paid = || AccountInput {
        paid_until: Some(dice.pick(&["2001-01-01", "2090-01-01"]).into()),
        ..AccountInput::default()
    };
    match kind {
        "rename" => update(false, renamed()),
        "pay" => update(true, paid()),
        "in batches" => (0..4).try_for_each(|_| update(true, paid())),
        "setting" => {
            let (zone, is_on) =
                (dice.pick(&["Asia/Tokyo", "America/Lima"]), dice.pick(&["true", "false"]));
            settings::set(change, &[(TIME_ZONE, zone), (ANONYMOUS_ACCESS, is_on)]).map(drop)
        }
        "add app" => presets::add(change, "mesh").map(drop),
        "remove app" => catalog::remove(change, "mesh").map(drop),
        _ => {
            let stored = change.rules().catalog.clone();
            let mut manifest = AppInput::of(&stored, stored.app("noc").unwrap(), None);
            let permissions = manifest.permissions.as_mut().unwrap();
            permissions.truncate(permissions.len().max(3) - 1);
            catalog::load(change, std::slice::from_ref(&manifest)).map(drop)
        }
    }
}

/// What was asked after one step, and the answers.
struct Noted {
    moment: Moment,
    names: Vec<String>,
    questions: Vec<(String, Option<String>)>,
    answers: Vec<String>,
}

impl Noted {
    fn answers_of(
        &self,
        rules: &Rules,
        at: Timestamp,
        accounts: &[Option<Account>],
    ) -> Vec<String> {
        let mut answers = Vec::new();
        for (index, account) in accounts.iter().enumerate() {
            answers.push(format!("{account:?}"));
            for (permission, source) in &self.questions {
                let owner =
                    (index % 2 == 0).then(|| accounts[index / 2].as_ref().map(Account::position));
                let answer = Question {
                    account: account.as_ref(),
                    permission,
                    source: source.as_deref(),
                    owner,
                    at,
                }
                .answer(rules);
                answers.push(format!(
                    "{:?} {:?}",
                    answer.reason,
                    Vec::from_iter(answer.trace.iter().map(|it| &it.text))
                ));
            }
        }
        answers
    }

    fn ask(&self, reader: &mut Reader<'_>, past: Option<&Past>) -> Result<Vec<String>> {
        let (rules, at) = past
            .map_or_else(|| (reader.rules(), self.moment.second()), |it| (it.rules.clone(), it.at));
        let find = |name: &String| match past {
            Some(past) => past.named(reader, name),
            None => Ok(accounts::find_named(reader, name)?.map(|it| it.into_account())),
        };
        let found = self.names.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut answers = self.answers_of(&rules, at, &found);
        for (code, source) in &self.questions {
            let Some(permission) = rules.catalog.find(code) else { continue };
            let source = source.as_ref().and_then(|name| rules.sources.find(name)).map(|it| it.id);
            let holders: Vec<Holder> = match past {
                Some(past) => past.holders(reader, permission, source)?,
                None => WhoCan { permission, source, at }.all(reader)?,
            };
            answers.push(format!(
                "{code}: {:?}",
                Vec::from_iter(holders.iter().map(|it| (&it.name, &it.how.text)))
            ));
        }
        Ok(answers)
    }

    fn check(&self, install: &Install, at: &str) {
        let typed = DateTime::from_timestamp_micros(self.moment.0)
            .unwrap()
            .to_rfc3339_opts(SecondsFormat::Micros, true);
        let again = install.panel.read_as(&Actor::system("test"), |reader| {
            let past = Past::at(reader, "as_of", &typed)?;
            self.ask(reader, Some(&past))
        });
        let again = again.unwrap();
        assert_eq!(again.len(), self.answers.len(), "{at}");
        again.iter().zip(&self.answers).for_each(|(again, noted)| assert_eq!(again, noted, "{at}"));
    }
}

fn play(seed: u64, accepted: &mut BTreeMap<&'static str, usize>) {
    let dice = Dice::new(seed);
    let install = company::found(&dice, "ann");
    let (mut names, mut codes, mut steps) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for _ in 0..STEPS {
        let now = Snapshot::of(&install.panel);
        names.extend(now.accounts.values().map(|it| it.profile.username.clone()));
        codes.extend(now.rules.catalog.listed().map(|it| it.code.clone()));
        let root = now.accounts.values().find(|it| it.account().is_root()).unwrap();
        let moves = Moves { dice: &dice, now: &now, actor: root };
        let kind = if dice.chance(25) { dice.pick(&MORE_KINDS) } else { dice.pick(&KINDS).0 };
        // Several tries, because most random inputs of some kinds are invalid.
        let is_made = (0..8).any(|_| {
            let made = install.as_root(|change| match MORE_KINDS.contains(&kind) {
                true => make_more(kind, &dice, &now, change),
                false => moves.make(kind, change),
            });
            made.is_ok()
        });
        *accepted.entry(kind).or_default() += usize::from(is_made);

        let any_code = || dice.pick(&Vec::from_iter(&codes)).clone();
        let asked = [
            any_code(),
            any_code(),
            any_code(),
            "network.connect".into(),
            "subscribers.view".into(),
        ];
        let questions = asked.map(|code| (code, dice.maybe(90, || moves.source_name()))).into();
        let mut noted = Noted {
            moment: Moment::now(),
            names: Vec::from_iter(names.clone()),
            questions,
            answers: Vec::new(),
        };
        noted.answers = install
            .panel
            .read_as(&Actor::system("test"), |reader| noted.ask(reader, None))
            .unwrap();
        steps.push((kind, noted));
    }
    for (install, place) in [(&install, "at first"), (&install.restored(), "restored")] {
        for (step, (kind, noted)) in steps.iter().enumerate() {
            noted.check(install, &format!("seed {seed}, step {step}, {kind}, {place}"));
        }
    }
}

#[test]
fn every_answer_is_given_again_as_of_its_instant_and_after_a_restore() {
    let mut accepted = BTreeMap::new();
    (0..2).for_each(|seed| play(seed, &mut accepted));
    for kind in KINDS.map(|it| it.0).into_iter().chain(MORE_KINDS) {
        assert!(
            accepted.get(kind).is_some_and(|&count| count > 0),
            "{kind} was never accepted: {accepted:?}"
        );
    }
}
