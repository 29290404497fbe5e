//! A tree of bounding boxes, so that a query costs the same among 200 obstacles as among 2,000.
//!
//! The items are halved again and again, and each fork holds three halvings, so that its boxes are tested together.

use std::cell::Cell;
use std::ops::Range;

use glam::{Vec2, Vec4};
use smallvec::SmallVec;

use super::maths::{length, set_bits};
use super::occupancy::Occupancy;

const LEAF_ITEMS: usize = 4;
const HALVINGS: usize = 3;
/// With more items than this, each half is left unsorted, which builds several times faster.
const MANY: usize = 20_000;

/// Four boxes, side by side. One that is not in use meets nothing.
#[derive(Clone, Copy, Debug)]
struct Four {
    low: [Vec4; 2],
    high: [Vec4; 2],
}

impl Four {
    const NONE: Self = Self { low: [Vec4::NAN; 2], high: [Vec4::NAN; 2] };

    fn set(&mut self, nth: usize, (low, high): (Vec2, Vec2)) {
        (0..2).for_each(|axis| (self.low[axis][nth], self.high[axis][nth]) = (low[axis], high[axis]));
    }

    #[inline(always)]
    fn get(&self, nth: usize) -> (Vec2, Vec2) {
        (Vec2::new(self.low[0][nth], self.low[1][nth]), Vec2::new(self.high[0][nth], self.high[1][nth]))
    }

    /// A bit for each that meets a box.
    #[inline(always)]
    fn meeting(&self, low: Vec2, high: Vec2) -> u32 {
        let on =
            |axis: usize| self.low[axis].cmple(Vec4::splat(high[axis])) & self.high[axis].cmpge(Vec4::splat(low[axis]));
        (on(0) & on(1)).bitmask()
    }
}

#[derive(Clone, Copy, Debug)]
enum Branch {
    Fork(u32),
    Leaf(u32),
}

#[derive(Debug)]
struct Fork {
    boxes: [Four; 2],
    branches: [Branch; 8],
}

impl Fork {
    #[inline(always)]
    fn box_of(&self, nth: usize) -> (Vec2, Vec2) {
        self.boxes[nth / 4 % 2].get(nth % 4)
    }
}

#[derive(Debug)]
struct Leaf {
    boxes: Four,
    items: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Boxes<T> {
    /// The first is the root.
    forks: Vec<Fork>,
    leaves: Vec<Leaf>,
    occupancy: Occupancy,
    items: Vec<T>,
}

fn box_round<T>(items: &[(Vec2, Vec2, T)]) -> (Vec2, Vec2) {
    items.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), item| (a.min(item.0), b.max(item.1)))
}

/// Halves a range of the items, across its longer side, and does so again to each half that is too large for a leaf.
fn halve<T>(all: &mut [(Vec2, Vec2, T)], range: Range<usize>, times: usize, parts: &mut SmallVec<[Range<usize>; 8]>) {
    if times == 0 || range.len() <= LEAF_ITEMS {
        return parts.push(range);
    }
    let (has_many, items, middle) = (all.len() > MANY, &mut all[range.clone()], range.start.midpoint(range.end));
    let (low, high) = box_round(items);
    let axis = usize::from(high.y - low.y > high.x - low.x);
    let order = |a: &(Vec2, Vec2, T), b: &(Vec2, Vec2, T)| (a.0 + a.1)[axis].total_cmp(&(b.0 + b.1)[axis]);
    if has_many {
        items.select_nth_unstable_by(items.len() / 2, order);
    } else {
        items.sort_by(order);
    }
    halve(all, range.start..middle, times - 1, parts);
    halve(all, middle..range.end, times - 1, parts);
}

impl<T> Boxes<T> {
    /// Each item comes with the least and greatest corner of its box.
    pub fn new(mut items: Vec<(Vec2, Vec2, T)>) -> Self {
        let occupancy = Occupancy::new(&items.iter().map(|item| (item.0, item.1)).collect::<Vec<_>>());
        let mut boxes = Self { forks: Vec::new(), leaves: Vec::new(), occupancy, items: Vec::new() };
        if let count @ 1.. = items.len() {
            // The root takes the odd halvings, so that the many forks at the bottom are full.
            let depth = count.div_ceil(LEAF_ITEMS).next_power_of_two().ilog2() as usize;
            boxes.fork(&mut items, 0..count, depth.saturating_sub(1) % HALVINGS + 1);
        }
        Self { items: items.into_iter().map(|item| item.2).collect(), ..boxes }
    }

    fn fork(&mut self, all: &mut [(Vec2, Vec2, T)], range: Range<usize>, halvings: usize) -> Branch {
        let (at, mut parts) = (self.forks.len(), SmallVec::new());
        self.forks.push(Fork { boxes: [Four::NONE; 2], branches: [Branch::Leaf(0); 8] });
        halve(all, range, halvings, &mut parts);
        for (nth, part) in parts.into_iter().enumerate() {
            self.forks[at].boxes[nth / 4].set(nth % 4, box_round(&all[part.clone()]));
            self.forks[at].branches[nth] =
                if part.len() > LEAF_ITEMS { self.fork(all, part, HALVINGS) } else { self.leaf(all, part) };
        }
        Branch::Fork(at as u32)
    }

    fn leaf(&mut self, all: &[(Vec2, Vec2, T)], range: Range<usize>) -> Branch {
        let mut boxes = Four::NONE;
        all[range.clone()].iter().enumerate().for_each(|(nth, item)| boxes.set(nth, (item.0, item.1)));
        self.leaves.push(Leaf { boxes, items: range.start as u32..range.end as u32 });
        Branch::Leaf(self.leaves.len() as u32 - 1)
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// False means that no item's box meets this one. It takes constant time.
    #[inline(always)]
    pub fn may_touch(&self, low: Vec2, high: Vec2) -> bool {
        !self.is_empty() && !self.occupancy.is_clear(low, high)
    }

    /// Visits every item whose box meets the given one.
    #[inline]
    pub fn touching<'a>(&'a self, low: Vec2, high: Vec2, visit: impl FnMut(&'a T)) {
        self.search(low, high, |_, _| true, visit);
    }

    /// Whether any of those passes a test. It looks no further than the leaf that has the first.
    #[inline]
    pub fn any_touching(&self, low: Vec2, high: Vec2, test: impl Fn(&T) -> bool) -> bool {
        let is_found = Cell::new(false);
        self.search(low, high, |_, _| !is_found.get(), |item| is_found.set(is_found.get() || test(item)));
        is_found.get()
    }

    /// Visits every item whose box may be within `reach` of a segment. A long slanted one passes most of its own box.
    #[inline]
    pub fn along<'a>(&'a self, from: Vec2, to: Vec2, reach: f32, visit: impl FnMut(&'a T)) {
        let across = (to - from).perp();
        let slack = reach + (from.abs() + to.abs()).max_element() * 1e-5;
        let is_beside = |low: Vec2, high: Vec2| {
            ((low + high) * 0.5 - from).dot(across).abs() <= ((high - low) * 0.501 + slack).dot(across.abs())
        };
        self.search(from.min(to) - reach, from.max(to) + reach, is_beside, visit);
    }

    /// Items are always visited in one order, which decides ties.
    #[inline(always)]
    fn search<'a>(&'a self, low: Vec2, high: Vec2, may: impl Fn(Vec2, Vec2) -> bool, mut visit: impl FnMut(&'a T)) {
        if self.may_touch(low, high) {
            self.search_in(&self.forks[0], low, high, &may, &mut visit);
        }
    }

    fn search_in<'a>(
        &'a self,
        fork: &Fork,
        low: Vec2,
        high: Vec2,
        may: &impl Fn(Vec2, Vec2) -> bool,
        visit: &mut impl FnMut(&'a T),
    ) {
        for nth in set_bits(fork.boxes[0].meeting(low, high) | fork.boxes[1].meeting(low, high) << 4) {
            let (its_low, its_high) = fork.box_of(nth);
            match fork.branches[nth] {
                _ if !may(its_low, its_high) => {}
                Branch::Fork(inner) => self.search_in(&self.forks[inner as usize], low, high, may, visit),
                Branch::Leaf(leaf) => {
                    let Leaf { boxes, items } = &self.leaves[leaf as usize];
                    set_bits(boxes.meeting(low, high)).for_each(|nth| visit(&self.items[items.start as usize + nth]));
                }
            }
        }
    }

    /// The item that is least far from a point. None is nearer than its box.
    pub fn nearest(&self, point: Vec2, how_far: impl Fn(&T) -> f32) -> Option<&T> {
        let (mut best, mut waiting) = ((f32::INFINITY, None), SmallVec::<[(f32, Branch); 64]>::new());
        waiting.extend((!self.is_empty()).then_some((0.0, Branch::Fork(0))));
        while let Some((gap, branch)) = waiting.pop() {
            match branch {
                _ if gap >= best.0 => {}
                Branch::Fork(fork) => {
                    let (fork, first) = (&self.forks[fork as usize], waiting.len());
                    let boxes = (0..8).map(|nth| fork.box_of(nth)).take_while(|(low, _)| !low.is_nan());
                    waiting.extend(boxes.map(|(low, high)| length(point.clamp(low, high) - point)).zip(fork.branches));
                    waiting[first..].sort_by(|a, b| b.0.total_cmp(&a.0));
                }
                Branch::Leaf(leaf) => {
                    let items = &self.leaves[leaf as usize].items;
                    for item in &self.items[items.start as usize..items.end as usize] {
                        let far = how_far(item);
                        best = if far < best.0 { (far, Some(item)) } else { best };
                    }
                }
            }
        }
        best.1
    }
}
