//! Accounts' searched texts in the order of their names, behind a sieve that rules most of them out.

use std::ops::Range;

use foldhash::HashMap;

use super::sieve::Sieve;
use crate::{
    access::{Assignment, Home},
    domain::{AccountId, AccountType},
    store::places::Placement,
};

/// What scopes and filters ask about an account. Many accounts share each.
#[derive(PartialEq, Eq, Hash)]
pub struct Group {
    pub kind: AccountType,
    pub home: Home,
    pub placement: Placement,
    pub active: bool,
    pub assignments: Vec<Assignment>,
}

struct Entry {
    id: AccountId,
    group: u32,
    text: Range<u32>,
}

#[derive(Default)]
pub struct Builder {
    entries: Vec<Entry>,
    texts: String,
    groups: HashMap<Group, u32>,
    bytes_of_groups: usize,
}

pub struct Index {
    entries: Vec<Entry>,
    texts: String,
    groups: Vec<Group>,
    sieve: Sieve,
}

/// Every text is folded.
pub struct Search<'a> {
    pub text: &'a str,
    /// The name that comes before the first match, in the order asked for.
    pub after: Option<&'a str>,
    pub descending: bool,
    /// One that holds all whom it admits.
    pub place: i64,
    pub admits: &'a dyn Fn(&Group) -> bool,
}

pub struct Match<'a> {
    pub id: AccountId,
    pub group: &'a Group,
    text: &'a str,
}

impl Entry {
    fn text<'a>(&self, texts: &'a str) -> &'a str {
        &texts[self.text.start as usize..self.text.end as usize]
    }
}

fn name_in(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

impl Match<'_> {
    pub fn name(&self) -> &str {
        name_in(self.text)
    }
}

impl Builder {
    /// In the order of names. The text is the column `search`, whose first line is the name.
    pub fn push(&mut self, id: AccountId, group: Group, text: &str) {
        let next_group = self.groups.len() as u32;
        let group = *self.groups.entry(group).or_insert_with_key(|new| {
            self.bytes_of_groups += size_of_val(new) + size_of_val(&new.assignments[..]);
            next_group
        });
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        self.entries.push(Entry { id, group, text: start..self.texts.len() as u32 });
    }

    /// About what the index will take.
    pub fn bytes(&self) -> usize {
        self.entries.len() * Index::BYTES_BESIDE_TEXT + self.texts.len() + self.bytes_of_groups
    }

    pub fn finish(self) -> Index {
        let Self { mut entries, mut texts, groups, .. } = self;
        entries.shrink_to_fit();
        texts.shrink_to_fit();
        let mut groups = Vec::from_iter(groups);
        groups.sort_unstable_by_key(|&(_, number)| number);
        let groups: Vec<Group> = groups.into_iter().map(|(group, _)| group).collect();
        let placed = |it: &Entry| (it.text(&texts), groups[it.group as usize].placement);
        let sieve = Sieve::of(entries.iter().map(placed));
        Index { entries, texts, groups, sieve }
    }
}

impl Index {
    const BYTES_BESIDE_TEXT: usize = size_of::<Entry>() + Sieve::BYTES_AN_ENTRY;

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// In the order asked for.
    pub fn matches(&self, search: &Search<'_>) -> impl Iterator<Item = Match<'_>> {
        let past_cursor = match search.after {
            Some(last) if search.descending => 0..self.count_while(|name| name < last),
            Some(last) => self.count_while(|name| name <= last)..self.len(),
            None => 0..self.len(),
        };
        let mut likely = self.sieve.sift(past_cursor, search.text, search.place).into_ones();
        let ordered = std::iter::from_fn(move || match search.descending {
            true => likely.next_back(),
            false => likely.next(),
        });
        ordered.filter_map(|at| {
            let entry = &self.entries[at];
            let (group, text) = (&self.groups[entry.group as usize], entry.text(&self.texts));
            let is_match = text.contains(search.text) && (search.admits)(group);
            is_match.then_some(Match { id: entry.id, group, text })
        })
    }

    fn count_while(&self, is_before: impl Fn(&str) -> bool) -> usize {
        self.entries.partition_point(|entry| is_before(name_in(entry.text(&self.texts))))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_finds_what_reading_every_text_finds(
            accounts in prop::collection::btree_map("[ab.é]{1,4}", "[ab1 é王\n]{0,12}", 0..150),
            text in "[ab1 é王\n]{0,4}",
            after in prop::option::of("[ab.é]{0,4}"),
            descending: bool,
            place in 0..6_i64,
        ) {
            let (mut builder, mut expected) = (Builder::default(), Vec::new());
            for ((name, rest), id) in accounts.iter().zip(0..) {
                let (whole, active) = (format!("{name}\n{rest}"), id % 3 > 0);
                let placement = Placement { chain: id % 2, family: id % 5, reseller: id };
                let (kind, home) = (AccountType::Support, Home::Company);
                let group = Group { kind, home, placement, active, assignments: vec![] };
                builder.push(AccountId(id), group, &whole);
                let is_past = |last| if descending { name < last } else { name > last };
                let is_admitted = active && placement.holders().any(|it| it == place);
                if is_admitted && whole.contains(&text) && after.as_ref().is_none_or(is_past) {
                    expected.push((AccountId(id), name.as_str()));
                }
            }
            if descending {
                expected.reverse();
            }
            let (index, after) = (builder.finish(), after.as_deref());
            let admits = |it: &Group| it.active && it.placement.holders().any(|it| it == place);
            let search = Search { text: &text, after, descending, place, admits: &admits };
            let found: Vec<_> = index.matches(&search).map(|it| (it.id, name_in(it.text))).collect();
            prop_assert_eq!(found, expected);
        }
    }
}
