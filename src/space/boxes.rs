//! A tree of bounding boxes, so that a query costs the same among 200 obstacles as among 2,000.

use std::cell::Cell;

use glam::Vec2;
use smallvec::SmallVec;

use super::maths::length;
use super::occupancy::Occupancy;

const LEAF_ITEMS: usize = 4;
/// With more items than this, each half is left unsorted, which builds several times faster.
const MANY: usize = 20_000;

#[derive(Debug)]
struct Branch {
    low: Vec2,
    high: Vec2,
    /// The next branch that is not inside this one.
    skip: u32,
    /// Empty unless it is a leaf.
    items: std::ops::Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Boxes<T> {
    branches: Vec<Branch>,
    occupancy: Occupancy,
    items: Vec<(Vec2, Vec2, T)>,
}

impl<T> Boxes<T> {
    /// Each item comes with the least and greatest corner of its box.
    pub fn new(items: Vec<(Vec2, Vec2, T)>) -> Self {
        let occupancy = Occupancy::new(&items.iter().map(|item| (item.0, item.1)).collect::<Vec<_>>());
        let mut boxes = Self { branches: Vec::new(), occupancy, items };
        if !boxes.items.is_empty() {
            boxes.split(0, boxes.items.len());
        }
        boxes
    }

    fn split(&mut self, start: usize, end: usize) {
        let (has_many, items) = (self.items.len() > MANY, &mut self.items[start..end]);
        let (low, high) = items.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), item| (a.min(item.0), b.max(item.1)));
        let at = self.branches.len();
        self.branches.push(Branch { low, high, skip: 0, items: 0..0 });
        if items.len() <= LEAF_ITEMS {
            self.branches[at].items = start as u32..end as u32;
        } else {
            let axis = usize::from(high.y - low.y > high.x - low.x);
            let order = |a: &(Vec2, Vec2, T), b: &(Vec2, Vec2, T)| (a.0 + a.1)[axis].total_cmp(&(b.0 + b.1)[axis]);
            if has_many {
                items.select_nth_unstable_by(items.len() / 2, order);
            } else {
                items.sort_by(order);
            }
            self.split(start, start.midpoint(end));
            self.split(start.midpoint(end), end);
        }
        self.branches[at].skip = self.branches.len() as u32;
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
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

    #[inline(always)]
    fn search<'a>(&'a self, low: Vec2, high: Vec2, may: impl Fn(Vec2, Vec2) -> bool, mut visit: impl FnMut(&'a T)) {
        let meets = |a: Vec2, b: Vec2| (a.x <= high.x) & (a.y <= high.y) & (b.x >= low.x) & (b.y >= low.y);
        let mut at = if self.is_empty() || self.occupancy.is_clear(low, high) { usize::MAX } else { 0 };
        while let Some(branch) = self.branches.get(at) {
            if meets(branch.low, branch.high) && may(branch.low, branch.high) {
                let items = &self.items[branch.items.start as usize..branch.items.end as usize];
                items.iter().filter(|item| meets(item.0, item.1)).for_each(|item| visit(&item.2));
                at += 1;
            } else {
                at = branch.skip as usize;
            }
        }
    }

    /// The item that is least far from a point. None is nearer than its box.
    pub fn nearest(&self, point: Vec2, how_far: impl Fn(&T) -> f32) -> Option<&T> {
        let gap = |at: usize| length(point.clamp(self.branches[at].low, self.branches[at].high) - point);
        let (mut best, mut waiting) = ((f32::INFINITY, None), SmallVec::<[usize; 64]>::new());
        waiting.extend((!self.is_empty()).then_some(0));
        while let Some(at) = waiting.pop() {
            let items = &self.branches[at].items;
            if gap(at) >= best.0 {
                continue;
            }
            if items.is_empty() {
                let (first, second) = (at + 1, self.branches[at + 1].skip as usize);
                waiting.extend(if gap(first) < gap(second) { [second, first] } else { [first, second] });
            }
            for (_, _, item) in &self.items[items.start as usize..items.end as usize] {
                let far = how_far(item);
                best = if far < best.0 { (far, Some(item)) } else { best };
            }
        }
        best.1
    }
}
