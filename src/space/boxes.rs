//! A tree of bounding boxes, so that a query costs the same among 200 obstacles as among 2,000.

use glam::Vec2;

use super::occupancy::Occupancy;

const LEAF_ITEMS: usize = 4;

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
        let items = &mut self.items[start..end];
        let (low, high) = items.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), item| (a.min(item.0), b.max(item.1)));
        let at = self.branches.len();
        self.branches.push(Branch { low, high, skip: 0, items: 0..0 });
        if items.len() <= LEAF_ITEMS {
            self.branches[at].items = start as u32..end as u32;
        } else {
            let axis = usize::from(high.y - low.y > high.x - low.x);
            items.sort_by(|a, b| (a.0 + a.1)[axis].total_cmp(&(b.0 + b.1)[axis]));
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
    pub fn touching<'a>(&'a self, low: Vec2, high: Vec2, mut visit: impl FnMut(&'a T)) {
        let meets = |a: Vec2, b: Vec2| (a.x <= high.x) & (a.y <= high.y) & (b.x >= low.x) & (b.y >= low.y);
        let mut at = if self.is_empty() || self.occupancy.is_clear(low, high) { usize::MAX } else { 0 };
        while let Some(branch) = self.branches.get(at) {
            if meets(branch.low, branch.high) {
                let items = &self.items[branch.items.start as usize..branch.items.end as usize];
                items.iter().filter(|item| meets(item.0, item.1)).for_each(|item| visit(&item.2));
                at += 1;
            } else {
                at = branch.skip as usize;
            }
        }
    }
}
