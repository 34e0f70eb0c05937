//! Seeded random choices. A proptest strategy would not do, because each move depends on the state
//! that earlier moves left.

use std::cell::Cell;

/// SplitMix64.
pub struct Dice(Cell<u64>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Cell::new(seed))
    }

    pub fn below(&self, bound: usize) -> usize {
        self.0.set(self.0.get().wrapping_add(0x9E37_79B9_7F4A_7C15));
        let mut bits = self.0.get();
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((bits ^ (bits >> 31)) % bound as u64) as usize
    }

    pub fn chance(&self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn maybe<T>(&self, percent: usize, make: impl FnOnce() -> T) -> Option<T> {
        self.chance(percent).then(make)
    }

    pub fn pick<T: Copy>(&self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn up_to<T>(&self, most: usize, make: impl Fn() -> T) -> Vec<T> {
        (0..self.below(most + 1)).map(|_| make()).collect()
    }

    /// Usually picks an item for which `likely` is true, and occasionally any item.
    pub fn favour<'a, T>(&self, items: &[&'a T], likely: impl Fn(&T) -> bool) -> Option<&'a T> {
        let favoured: Vec<&T> = items.iter().copied().filter(|it| likely(it)).collect();
        let pool = if favoured.is_empty() || self.chance(20) { items } else { &favoured };
        (!pool.is_empty()).then(|| self.pick(pool))
    }
}
