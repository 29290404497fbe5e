//! Range, field of view and occlusion.

use glam::Vec2;

use super::{Eye, Nearby};
use crate::space::Grid;
use crate::space::maths::lesser;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    pub agent: usize,
    pub offset: Vec2,
    pub squared: f32,
}

impl Seen {
    /// Nearest first, and the older of two that are equally near.
    pub fn order(&self) -> (u32, usize) {
        (self.squared.to_bits(), self.agent)
    }
}

fn is_nearer(seen: Seen, best: Option<Seen>) -> bool {
    best.is_none_or(|best| seen.order() < best.order())
}

/// In a crowd the nearest is close, so it looks close first.
#[inline(always)]
pub(super) fn first_reach(grid: &Grid, most: f32) -> f32 {
    lesser(grid.spacing, most)
}

impl Eye<'_> {
    /// Half of its field of view, in degrees.
    pub fn half_view(&self) -> f32 {
        libm::acosf(self.body.view_cosine.clamp(-1.0, 1.0)).to_degrees()
    }

    #[inline(always)]
    pub fn faces(&self, offset: Vec2, squared: f32) -> bool {
        let cosine = self.body.view_cosine;
        cosine <= -1.0 || {
            // Signed squares compare as the cosines do, with no square root.
            let ahead = self.gaze().dot(offset);
            ahead * ahead.abs() >= cosine * cosine.abs() * squared
        }
    }

    #[inline(always)]
    pub fn is_hidden(&self, agent: usize, offset: Vec2) -> bool {
        let obstacles = &self.view.terrain.obstacles;
        self.view.world.is_being_removed(agent) || (!obstacles.is_empty() && obstacles.hide(self.position, offset))
    }

    /// The other agent, if it is perceived within `radius`.
    pub fn look_at(&self, agent: usize, radius: f32) -> Option<Seen> {
        let (seen, radius) = (self.seen(agent), radius.min(self.body.sight));
        (agent != self.me && seen.squared <= radius * radius && self.perceives(seen)).then_some(seen)
    }

    /// Visits the others within `radius`, perceived or not.
    #[inline(always)]
    pub fn around(&self, kinds: &[u16], radius: f32, mut visit: impl FnMut(Seen)) {
        for &kind in kinds {
            let grid = &self.view.index.grids[kind as usize];
            grid.within(self.position, radius, &self.view.terrain.bounds, |slot, offset, squared| {
                let agent = grid.agents()[slot] as usize;
                if agent != self.me {
                    visit(Seen { agent, offset, squared });
                }
            });
        }
    }

    /// Visits the others that are in plain sight within `radius`, whether it has noticed them or not.
    #[inline]
    pub fn each_in_sight(&self, kinds: &[u16], radius: f32, mut visit: impl FnMut(Seen)) {
        self.around(kinds, radius.min(self.body.sight), |seen| {
            if self.faces(seen.offset, seen.squared) && !self.is_hidden(seen.agent, seen.offset) {
                visit(seen);
            }
        });
    }

    #[inline(always)]
    fn perceives(&self, other: Seen) -> bool {
        self.faces(other.offset, other.squared)
            && self.is_aware_of(other.agent)
            && !self.is_hidden(other.agent, other.offset)
    }

    /// Visits the others that are perceived within `radius`.
    #[inline]
    pub fn each_seen(&self, kinds: &[u16], radius: f32, mut visit: impl FnMut(Seen)) {
        self.around(kinds, radius.min(self.body.sight), |seen| {
            if self.perceives(seen) {
                visit(seen);
            }
        });
    }

    /// Adds all that it perceives of some kinds, none of which it is slow to notice.
    pub fn gather_seen(&self, kinds: &[u16], nearby: &mut Nearby) {
        kinds.iter().for_each(|&kind| self.gather_ahead(kind, nearby));
        let (world, obstacles) = (self.view.world, &self.view.terrain.obstacles);
        if !world.pending.removals.is_empty() || obstacles.may_have_near(self.position, self.body.sight) {
            nearby.retain(|agent| !self.is_hidden(agent, self.seen(agent).offset));
        }
    }

    /// Where another is, whether it is perceived or not.
    #[inline(always)]
    pub fn seen(&self, agent: usize) -> Seen {
        let offset = self.view.terrain.bounds.offset(self.position, self.view.world.agents.position[agent]);
        Seen { agent, offset, squared: offset.length_squared() }
    }

    #[inline(always)]
    pub fn nearest(&self, kinds: &[u16], radius: f32) -> Option<Seen> {
        let (mut best, radius) = (None::<Seen>, lesser(radius, self.body.sight));
        for &kind in kinds {
            let grid = &self.view.index.grids[kind as usize];
            if grid.may_have_within(self.position, radius, &self.view.terrain.bounds) {
                let most = best.map_or(radius, |best| lesser(best.squared.sqrt() * 1.0001, radius));
                self.look_on(kind, self.nearest_ahead(grid, first_reach(grid, most)), most, &mut best);
            }
        }
        best
    }

    /// Goes on from what `nearest_ahead` has found within the first reach, as far as it must.
    #[inline(always)]
    pub(super) fn look_on(&self, kind: u16, mut ahead: Option<usize>, most: f32, best: &mut Option<Seen>) {
        let grid = &self.view.index.grids[kind as usize];
        let mut reach = first_reach(grid, most);
        loop {
            if let Some(slot) = ahead {
                let offset = self.view.terrain.bounds.offset(self.position, grid.position(slot));
                let first = Seen { agent: grid.indices[slot] as usize, offset, squared: offset.length_squared() };
                self.keep_the_nearer(kind, first, reach, best);
            }
            if reach >= most || best.is_some_and(|best| best.squared <= reach * reach) {
                return;
            }
            reach = lesser(reach * 2.5 + 1e-3, most);
            ahead = self.nearest_ahead(grid, reach);
        }
    }

    /// `first` is the nearest of its kind that is ahead. If it is hidden, the rest within `reach` are tried.
    #[inline(always)]
    fn keep_the_nearer(&self, kind: u16, first: Seen, reach: f32, best: &mut Option<Seen>) {
        if !is_nearer(first, *best) {
            return;
        }
        if self.is_aware_of(first.agent) && !self.is_hidden(first.agent, first.offset) {
            return *best = Some(first);
        }
        self.look_past(kind, first.agent, reach, best);
    }

    #[inline(never)]
    fn look_past(&self, kind: u16, hidden: usize, reach: f32, best: &mut Option<Seen>) {
        self.around(&[kind], reach, |seen| {
            if seen.agent != hidden && is_nearer(seen, *best) && self.perceives(seen) {
                *best = Some(seen);
            }
        });
    }
}
