//! A Bloom filter of each entry's text and places, stored bit by bit, so that a search reads only
//! the bits that it asks about. It may let too many entries through, but never too few.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::store::places::{EVERYWHERE, Placement};

/// For runs of bytes. A usual text sets under a third of them.
const RUN_BITS: usize = 512;
const TEXT_BITS: usize = RUN_BITS + 64;
const BITS: usize = TEXT_BITS + 128;
/// More of a search's bits would cost more to read than they rule out.
const RAREST_READ: usize = 6;

pub struct Sieve {
    /// For each bit, the entries that have it.
    having: Vec<FixedBitSet>,
    counts: Vec<usize>,
}

fn mix(value: u64, shift: u32) -> usize {
    (value.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
}

/// One bit for each byte and each run of two, and two for each run of three. So a text has every
/// bit that a part of it has.
fn for_each_bit(text: &str, mut visit: impl FnMut(usize)) {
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

fn bit_of_place(place: i64) -> Option<usize> {
    (place != EVERYWHERE).then(|| TEXT_BITS + mix(place as u64, 57))
}

impl Sieve {
    pub const BYTES_AN_ENTRY: usize = BITS / 8;

    pub fn of<'a>(entries: impl ExactSizeIterator<Item = (&'a str, Placement)>) -> Self {
        let mut having = vec![FixedBitSet::with_capacity(entries.len()); BITS];
        for (at, (text, placement)) in entries.enumerate() {
            for_each_bit(text, |bit| having[bit].insert(at));
            placement.holders().filter_map(bit_of_place).for_each(|bit| having[bit].insert(at));
        }
        Self { counts: having.iter().map(|it| it.count_ones(..)).collect(), having }
    }

    /// Those of these entries that may hold the text and be in the place.
    pub fn sift(&self, among: Range<usize>, text: &str, place: i64) -> FixedBitSet {
        let mut bits = Vec::new();
        for_each_bit(text, |bit| bits.push(bit));
        bits.sort_unstable_by_key(|&bit| (self.counts[bit], bit));
        bits.dedup();
        let mut likely = FixedBitSet::with_capacity(among.end);
        likely.insert_range(among);
        for bit in bits.into_iter().take(RAREST_READ).chain(bit_of_place(place)) {
            likely.intersect_with(&self.having[bit]);
        }
        likely
    }
}
