//! A list of the agents that are near one, and putting it in order.

use std::cell::RefCell;

use fearless_simd::{Level, dispatch, prelude::*, u32x16};

use crate::space::{Eight, LANES};

/// Keys are ranked this many at a time.
const BLOCK: usize = 16;
/// More keys than this are quicker to sort than to rank.
const FEW_KEYS: usize = 96;

thread_local! {
    static NEARBY: RefCell<Nearby> = RefCell::default();
}

/// Those whom a scan has found. The columns only grow, and have room past `count` for a vector to be stored.
#[derive(Default)]
pub(crate) struct Nearby {
    count: usize,
    agents: Vec<u32>,
    squared: Vec<f32>,
    keys: Vec<u32>,
    order: Vec<u32>,
}

impl Nearby {
    /// Lends this thread's own, emptied.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        NEARBY.with_borrow_mut(|nearby| {
            nearby.count = 0;
            work(nearby)
        })
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(usize) -> bool) {
        for at in 0..std::mem::take(&mut self.count) {
            (self.agents[self.count], self.squared[self.count]) = (self.agents[at], self.squared[at]);
            self.count += usize::from(is_kept(self.agents[at] as usize));
        }
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, Eight { are_near, agents, squared, .. }: Eight<S>) {
        if self.count + LANES + BLOCK > self.agents.len() {
            self.grow();
        }
        agents.compress(are_near).store_slice(&mut self.agents[self.count..][..LANES]);
        squared.compress(are_near).store_slice(&mut self.squared[self.count..][..LANES]);
        self.count += are_near.to_bitmask().count_ones() as usize;
    }

    #[cold]
    fn grow(&mut self) {
        let room = (2 * self.agents.len()).max(256);
        [&mut self.agents, &mut self.keys, &mut self.order].into_iter().for_each(|column| column.resize(room, 0));
        self.squared.resize(room, 0.0);
    }

    /// The `most` with the least keys, in order. Of two with one key the nearer comes first, and then the older.
    /// `key` is given an agent and the square of its distance.
    #[inline]
    pub fn least(&mut self, simd: Level, most: usize, key: impl Fn(usize, f32) -> u32) -> &[u32] {
        let (count, most) = (self.count, most.min(self.count));
        if count <= 1 {
            return &self.agents[..most];
        }
        // Loops over whole eights have fewer lengths, which the processor guesses better.
        let (padded, first) = (count.next_multiple_of(LANES), self.agents[0]);
        self.agents[count..][..LANES].fill(first);
        let found = self.agents[..padded].iter().zip(&self.squared);
        self.keys.iter_mut().zip(found).for_each(|(slot, (&agent, &squared))| *slot = key(agent as usize, squared));
        self.keys[count..][..BLOCK].fill(u32::MAX);
        if count > FEW_KEYS || !dispatch!(simd, simd => self.rank(simd, padded)) {
            self.sort(most);
        }
        &self.order[..most]
    }

    /// Each one's place is the number of keys below its own, which takes no branch to count. False if two are equal.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, padded: usize) -> bool {
        let (count, mut sums) = (self.count, u32x16::splat(simd, 0));
        for first in (0..padded).step_by(BLOCK) {
            let (block, mut ranks) = (u32x16::from_slice(simd, &self.keys[first..][..BLOCK]), u32x16::splat(simd, 0));
            for eight in self.keys[..padded].as_chunks::<LANES>().0 {
                for &key in eight {
                    ranks = block.simd_gt(key).select(ranks + 1, ranks);
                }
            }
            sums += ranks;
            // The padding lands past the end.
            self.agents[first..][..BLOCK]
                .iter()
                .zip(ranks.to_array())
                .for_each(|(&it, rank)| self.order[rank as usize] = it);
        }
        sums.reduce_sum() as usize == count * (count - 1) / 2 + count * (padded.next_multiple_of(BLOCK) - count)
    }

    fn sort(&mut self, most: usize) {
        let Self { count, agents, squared, keys, order } = self;
        let key = |&at: &u32| (keys[at as usize], squared[at as usize].to_bits(), agents[at as usize]);
        let order = &mut order[..*count];
        order.iter_mut().zip(0..).for_each(|(slot, at)| *slot = at);
        if most < *count {
            order.select_nth_unstable_by_key(most, key);
        }
        order[..most].sort_unstable_by_key(key);
        order[..most].iter_mut().for_each(|slot| *slot = agents[*slot as usize]);
    }
}

#[cfg(test)]
#[test]
fn the_least_are_those_that_sorting_gives_whatever_the_count_and_the_ties() {
    use crate::hash::mix;
    let draw = |case: usize, nth: usize, below: u64| (mix((case * 1000 + nth) as u64) % below) as u32;
    for (case, level) in (0..600).flat_map(|case| [Level::new(), Level::fallback()].map(|level| (case, level))) {
        let (count, most, spread) = (case % 130, case % 17 * 9, [3, 500, 1 << 32][case % 3]);
        let key = |agent: usize, _| draw(case, agent, spread);
        let mut all: Vec<(u32, u32, u32)> =
            (0..count).rev().map(|it| (key(it, 0.0), draw(case + 1, it, 4), it as u32)).collect();
        let mut nearby = Nearby { count, ..Nearby::default() };
        nearby.grow();
        for (at, &(_, squared, agent)) in all.iter().enumerate() {
            (nearby.agents[at], nearby.squared[at]) = (agent, squared as f32);
        }
        all.sort_unstable();
        assert_eq!(nearby.least(level, most, key), Vec::from_iter(all.iter().take(most).map(|it| it.2)), "case {case}");
    }
}
