//! Lasting jams: waiting behind a body that will not move, and telling pathfinding to look for another route.

use glam::Vec2;

use super::coordination::{Coordination, PATIENCE};
use crate::navigation::Toll;
use crate::space::maths::unit;
use crate::world::{Approach, Delay, Jam, Reason, Wait};

const MOST_JAMS: usize = 8;
/// A jam of traffic is forgotten after this many seconds.
const MEMORY: f32 = 30.0;
/// For each second that it has waited, an agent will walk this many more to avoid a body, and to avoid traffic.
const IMPATIENCE: [f32; 2] = [4.0, 0.6];

/// The seconds for which an agent ignores litter, once it has found no room to go round a piece.
const TREADING: f32 = 4.0;

impl Coordination<'_> {
    /// A line from wall to wall through a point, if there are walls on both sides of it.
    fn line_across(&self, me: usize, at: Vec2) -> Option<[Vec2; 2]> {
        let (ground, radius) = (self.bare_ground(me), self.radius(me));
        let [a, b] = [4.0, 12.0, 40.0].into_iter().find_map(|radii| ground.gap(at, radii * radius).sides)?;
        let more = unit(b - a) * 0.2 * radius;
        Some([a - more, b + more].map(|end| self.bounds.wrap(at) + end))
    }

    /// Records a jam, or raises its toll once that has doubled. Each change causes a path search.
    fn note_jam(&mut self, me: usize, at: Vec2, by: Option<u32>, cost: f32) {
        let is_same = |it: &Jam| it.by == by && (by.is_some() || self.distance(it.at, at) < 6.0 * self.radius(me));
        if let Some(nth) = self[me].jams.iter().position(is_same) {
            let jam = &mut self[me].jams[nth];
            if cost >= 2.0 * jam.toll.cost {
                (jam.toll.cost, jam.seconds) = (cost, 0.0);
            }
        } else if let Some(ends) = self.line_across(me, at).filter(|_| self.intent(me).route != 0) {
            let jams = &mut self[me].jams;
            jams.truncate(MOST_JAMS - 1);
            jams.insert(0, Jam { toll: Toll { ends, cost }, at, by, seconds: 0.0 });
        }
    }

    /// For a body that stands fast, with no room to go round it.
    pub(super) fn wait_behind(&mut self, me: usize, (other, approach): (usize, Approach), is_sure: bool) {
        let (at, id) = (self.position(other), self.agents.id[other]);
        if self.agents.body[other].is_litter_to(&self.agents.body[me]) {
            self[me].treading = TREADING;
            return;
        }
        let is_scenery = self.agents.body[other].max_speed == 0.0;
        let seconds = if is_scenery { 1e4 } else { IMPATIENCE[0] * self[me].delay.clamp(0.5, 1e3) };
        self.note_jam(me, at, Some(id), seconds * self.speed(me));
        // In the open it may only be too large a body to search round, and local avoidance slides past it.
        let (reach, radius) = (self.reach(me, other), self.radius(me));
        if is_sure
            || approach.waypoint.is_narrow()
            || self.bare_ground(me).gap(at, reach + 1.5 * radius).sides.is_some()
        {
            let distance = (approach.ahead - reach - radius).max(0.0);
            self[me].wait = Some(Wait { other: id, delay: Delay::Blocked, distance });
        }
    }

    pub(super) fn review_jams(&mut self, me: usize) {
        let mut jams = std::mem::take(&mut self[me].jams);
        jams.retain(|jam| match jam.by {
            Some(id) => {
                self.agents.find(id).is_some_and(|it| self.distance(self.position(it), jam.at) < self.reach(me, it))
            }
            None => jam.seconds < MEMORY,
        });
        self[me].jams = jams;
        let (delay, course) = (self[me].delay, &self[me].course);
        if delay < 1.5 * PATIENCE || self.is_blocked(me) {
            return;
        }
        let is_ahead = |ahead: f32| (2.0 * self.radius(me)..2.0 * self.near_range(me)).contains(&ahead);
        // Another route is no help to one that is waiting for its own place to be passed.
        let is_stopped = self[me].held > 0.0 || self[me].yields.iter().any(|it| it.reason == Reason::Oncoming);
        let gap = course.points().iter().find(|it| it.width > 0.0 && it.is_narrow() && is_ahead(course.ahead(it)));
        if let Some(gap) = gap.filter(|_| is_stopped) {
            self.note_jam(me, gap.at, None, IMPATIENCE[1] * delay.min(1e3) * self.speed(me));
        }
        if delay > 2.0 * PATIENCE {
            self.promote_over_all(me);
        }
    }
}
