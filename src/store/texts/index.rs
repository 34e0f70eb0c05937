//! Accounts' searched texts in the order of their names, with a filter that rules most of them out.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use crate::{
    access::{Assignment, Home},
    domain::{AccountId, AccountType},
};

/// An account's Bloom filter has bits for runs of bytes, of which a usual text sets under a third,
/// and others for single bytes.
const RUN_BITS: usize = 512;
const BITS: usize = RUN_BITS + 64;

/// What scopes and filters ask about an account. Many accounts share each.
#[derive(PartialEq, Eq, Hash)]
pub struct Group {
    pub kind: AccountType,
    pub home: Home,
    pub active: bool,
    pub assignments: Vec<Assignment>,
}

struct Entry {
    id: AccountId,
    text: Range<u32>,
}

#[derive(Default)]
pub struct Builder {
    entries: Vec<Entry>,
    texts: String,
    group_of: Vec<u32>,
    groups: HashMap<Group, u32>,
    bytes_of_groups: usize,
}

pub struct Index {
    entries: Vec<Entry>,
    texts: String,
    /// Apart from the entries, so that a small scope passes over the rest quickly.
    group_of: Vec<u32>,
    groups: Vec<Group>,
    /// For each bit of the filter, the entries that have it.
    having: Vec<FixedBitSet>,
}

/// Every text is folded.
pub struct Search<'a> {
    pub text: &'a str,
    /// The name that comes before the first match, in the order asked for.
    pub after: Option<&'a str>,
    pub descending: bool,
    pub admits: &'a dyn Fn(&Group) -> bool,
}

pub struct Match<'a> {
    pub id: AccountId,
    pub name: &'a str,
    pub group: &'a Group,
}

/// One bit for each byte and each run of two, and two for each run of three. So a text has every
/// bit that a part of it has.
fn for_each_bit(text: &str, mut visit: impl FnMut(usize)) {
    let mix = |run: u64, shift: u32| (run.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize;
    let mut run = 0;
    for (before, byte) in text.bytes().enumerate() {
        run = (run << 8 | u64::from(byte)) & 0xFF_FFFF;
        visit(RUN_BITS + usize::from(byte.is_ascii_lowercase()) * 32 + usize::from(byte % 32));
        if before >= 1 {
            visit(mix(run & 0xFFFF, 55));
        }
        if before >= 2 {
            visit(mix(run, 55));
            visit(mix(run, 40) % RUN_BITS);
        }
    }
}

impl Entry {
    fn text<'a>(&self, texts: &'a str) -> &'a str {
        &texts[self.text.start as usize..self.text.end as usize]
    }

    fn name<'a>(&self, texts: &'a str) -> &'a str {
        self.text(texts).split('\n').next().unwrap_or_default()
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
        self.group_of.push(group);
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        self.entries.push(Entry { id, text: start..self.texts.len() as u32 });
    }

    /// About what the index will take.
    pub fn bytes(&self) -> usize {
        self.entries.len() * Index::BYTES_BESIDE_TEXT + self.texts.len() + self.bytes_of_groups
    }

    pub fn finish(self) -> Index {
        let Self { mut entries, mut texts, group_of, groups, .. } = self;
        entries.shrink_to_fit();
        texts.shrink_to_fit();
        let mut groups = Vec::from_iter(groups);
        groups.sort_unstable_by_key(|&(_, number)| number);
        let groups = groups.into_iter().map(|(group, _)| group).collect();
        let mut having = vec![FixedBitSet::with_capacity(entries.len()); BITS];
        for (at, entry) in entries.iter().enumerate() {
            for_each_bit(entry.text(&texts), |bit| having[bit].insert(at));
        }
        Index { entries, texts, group_of, groups, having }
    }
}

impl Index {
    const BYTES_BESIDE_TEXT: usize = size_of::<Entry>() + size_of::<u32>() + BITS / 8;

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// In the order asked for.
    pub fn matches(&self, search: &Search<'_>) -> impl Iterator<Item = Match<'_>> {
        let mut likely = self.likely(search).into_ones();
        let ordered = std::iter::from_fn(move || match search.descending {
            true => likely.next_back(),
            false => likely.next(),
        });
        let mut admitted = vec![None; self.groups.len()];
        ordered.filter_map(move |at| {
            let (number, entry) = (self.group_of[at] as usize, &self.entries[at]);
            let group = &self.groups[number];
            let is_match = *admitted[number].get_or_insert_with(|| (search.admits)(group))
                && entry.text(&self.texts).contains(search.text);
            is_match.then(|| Match { id: entry.id, name: entry.name(&self.texts), group })
        })
    }

    /// The entries past the cursor whose filters have all of the search's bits.
    fn likely(&self, search: &Search<'_>) -> FixedBitSet {
        let mut likely = FixedBitSet::with_capacity(self.len());
        likely.insert_range(match search.after {
            Some(last) if search.descending => 0..self.count_while(|name| name < last),
            Some(last) => self.count_while(|name| name <= last)..self.len(),
            None => 0..self.len(),
        });
        let mut bits = FixedBitSet::with_capacity(BITS);
        for_each_bit(search.text, |bit| bits.insert(bit));
        bits.ones().for_each(|bit| likely.intersect_with(&self.having[bit]));
        likely
    }

    fn count_while(&self, is_before: impl Fn(&str) -> bool) -> usize {
        self.entries.partition_point(|entry| is_before(entry.name(&self.texts)))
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
        ) {
            let (mut builder, mut expected) = (Builder::default(), Vec::new());
            for ((name, rest), id) in accounts.iter().zip(0..) {
                let (whole, active) = (format!("{name}\n{rest}"), id % 3 > 0);
                let (kind, home) = (AccountType::Support, Home::Company);
                builder.push(AccountId(id), Group { kind, home, active, assignments: vec![] }, &whole);
                let is_past = |last| if descending { name < last } else { name > last };
                if active && whole.contains(&text) && after.as_ref().is_none_or(is_past) {
                    expected.push((AccountId(id), name.as_str()));
                }
            }
            if descending {
                expected.reverse();
            }
            let (index, after) = (builder.finish(), after.as_deref());
            let search = Search { text: &text, after, descending, admits: &|it| it.active };
            let found: Vec<_> = index.matches(&search).map(|it| (it.id, it.name)).collect();
            prop_assert_eq!(found, expected);
        }
    }
}
