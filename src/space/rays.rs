//! Rays and lines of sight among the obstacles and the world's walls.

use glam::Vec2;

use super::maths::{greater, length, lesser, set_bits, unit};
use super::obstacles::{BODIES, SIGHT, skin};
use super::solids::Group;
use super::{Edge, Edges, Hit, Obstacles};

/// A ray in a wrapped world gives up after this many half-worlds.
pub(super) const LAPS: usize = 64;

impl Obstacles {
    #[inline(always)]
    fn is_between(&self, what: u8, from: Vec2, offset: Vec2) -> bool {
        self.may_be_between(from, offset) && self.find_between(what, from, offset)
    }

    /// False means that nothing at all stands between `from` and `from + offset`. It takes constant time.
    #[inline(always)]
    fn may_be_between(&self, from: Vec2, offset: Vec2) -> bool {
        let to = from + offset;
        let low = Vec2::new(lesser(from.x, to.x), lesser(from.y, to.y));
        self.may_have_between(low, Vec2::new(greater(from.x, to.x), greater(from.y, to.y)))
    }

    #[inline(never)]
    fn find_between(&self, what: u8, from: Vec2, offset: Vec2) -> bool {
        let (low, high) = (from.min(from + offset), from.max(from + offset));
        let is_in_the_way = |(edge, group): &(Edge, Group)| self.stops(*group, what) && edge.hides(from, offset);
        self.shapes().any(|shapes| shapes.edges.any_touching(low, high, is_in_the_way))
    }

    /// Whether something that stops sight stands between `from` and `from + offset`.
    #[inline(always)]
    pub fn hide(&self, from: Vec2, offset: Vec2) -> bool {
        self.is_between(SIGHT, from, offset)
    }

    /// Whether something that stops bodies does.
    #[inline]
    pub fn divide(&self, from: Vec2, offset: Vec2) -> bool {
        self.is_between(BODIES, from, offset)
    }

    /// The first obstacle or wall that a body of this radius meets within `reach`. `along` is a unit vector.
    pub fn raycast(&self, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        self.raycast_at(BODIES, from, along, reach, radius)
    }

    /// `raycast`, in many directions. `meet` is given a direction's number and a distance for each thing that is met,
    /// of which the least is what `raycast` would give.
    pub fn raycast_fan<const N: usize>(
        &self,
        from: Vec2,
        directions: impl FnOnce() -> [Vec2; N],
        reach: f32,
        radius: f32,
        mut meet: impl FnMut(usize, f32),
    ) {
        if self.is_in_the_open(from, reach + radius) {
            return;
        }
        let (directions, slack) = (directions(), 16.0 * skin(from));
        if self.bounds.wraps() && reach >= self.bounds.size.min_element() * 0.5 {
            let hits = directions
                .iter()
                .enumerate()
                .filter_map(|(nth, &along)| Some((nth, self.raycast(from, along, reach, radius)?)));
            return hits.for_each(|(nth, hit)| meet(nth, hit.distance));
        }
        let mut offer = |nth: usize, hit: Option<Hit>| {
            hit.filter(|hit| hit.distance <= reach).into_iter().for_each(|hit| meet(nth, hit.distance));
        };
        if self.bounds.edges == Edges::Walls {
            (0..N).for_each(|nth| offer(nth, self.raycast_walls(from, directions[nth], radius)));
        }
        self.near(from, reach + radius + slack, |edge| {
            let (a, b, wide) = (edge.a - from, edge.b - from, (edge.radius + radius) * 1.01 + slack);
            let may_meet = (0..N).fold(0, |bits, nth| {
                let [(ahead_a, aside_a), (ahead_b, aside_b)] =
                    [a, b].map(|end| (directions[nth].dot(end), directions[nth].perp_dot(end)));
                let is_beside = (lesser(aside_a, aside_b) <= wide) & (greater(aside_a, aside_b) >= -wide);
                let is_ahead = (greater(ahead_a, ahead_b) >= -wide) & (lesser(ahead_a, ahead_b) <= reach + wide);
                bits | u32::from(is_beside & is_ahead) << nth
            });
            set_bits(may_meet).for_each(|nth| offer(nth, edge.raycast(from, directions[nth], radius)));
        });
    }

    /// Where a line of sight ends.
    pub fn look(&self, from: Vec2, along: Vec2, reach: f32) -> Option<Hit> {
        self.raycast_at(SIGHT, from, along, reach, 0.0)
    }

    #[inline]
    fn raycast_at(&self, what: u8, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        if !self.bounds.wraps() {
            let wall = self.raycast_walls(from, along, radius).filter(|hit| hit.distance <= reach);
            return self.raycast_edges(what, from, along, wall.map_or(reach, |hit| hit.distance), radius).or(wall);
        }
        let stride = self.bounds.size.min_element() * 0.5;
        if (0.0..stride).contains(&reach) {
            return self.raycast_edges(what, self.bounds.wrap(from), along, reach, radius);
        }
        let mut starts = (0..LAPS).map(|lap| lap as f32 * stride).take_while(|&gone| gone <= reach && !self.is_empty());
        starts.find_map(|gone| {
            let start = self.bounds.wrap(from + along * gone);
            let hit = self.raycast_edges(what, start, along, (reach - gone).min(stride), radius)?;
            Some(Hit { distance: hit.distance + gone, ..hit })
        })
    }

    /// Whether a body can go straight from `from` to `from + offset`.
    pub fn is_clear(&self, from: Vec2, offset: Vec2, radius: f32) -> bool {
        self.raycast(from, unit(offset), length(offset), radius).is_none()
    }

    fn raycast_edges(&self, what: u8, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        let to = from + along * reach;
        let mut first: Option<Hit> = None;
        self.beside(what, [from, to], radius, |edge| {
            let sooner = |hit: &Hit| hit.distance <= first.map_or(reach, |first| first.distance);
            first = edge.raycast(from, along, radius).filter(sooner).or(first);
        });
        first
    }

    pub(super) fn raycast_walls(&self, from: Vec2, along: Vec2, radius: f32) -> Option<Hit> {
        let on_axis = |axis: usize| {
            let margin = radius.min(self.bounds.size[axis] * 0.5);
            let wall =
                if along[axis] > 0.0 { self.bounds.end()[axis] - margin } else { self.bounds.origin[axis] + margin };
            let normal = Vec2::AXES[axis] * -along[axis].signum();
            Hit { distance: ((wall - from[axis]) / along[axis]).max(0.0), normal }
        };
        let axes = (0..2).filter(|&axis| self.bounds.edges == Edges::Walls && along[axis].abs() > 1e-6);
        axes.map(on_axis).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}
