//! Giving way: asking an agent to, waiting while it does, and letting it go on afterwards.

use glam::Vec2;
use smallvec::SmallVec;

use super::coordination::{CLEAR, Coordination, IN_THE_WAY, PATIENCE};
use crate::space::maths::length;
use crate::world::{Course, Delay, Reason, Stance, Wait, Yield};

/// An agent gives way to at most this many at once, and has at most this many give way to it.
const MOST_YIELDS: usize = 6;
const MOST_ASKED: usize = 48;
/// The longest that an agent gives way to end a standstill, in seconds.
const JAMMED: f32 = 4.0;

impl Coordination<'_> {
    pub(super) fn are_related(&self, a: usize, b: usize) -> bool {
        let yields = |a: usize, b: usize| self.member(a).is_some_and(|it| it.gives_way_to(self.agents.id[b]).is_some());
        yields(a, b) || yields(b, a)
    }

    pub(super) fn is_blocked(&self, me: usize) -> bool {
        self[me].wait.is_some_and(|it| it.delay == Delay::Blocked)
    }

    /// Has `me` give way to `other`, starting in this tick.
    pub(super) fn give_way(&mut self, me: usize, other: usize, reason: Reason, spot: Vec2) {
        let (id, to) = (self.agents.id[me], self.agents.id[other]);
        // One that is waiting for an oncoming agent may be in its way too.
        let is_known = |it: &Yield| it.to == to && (it.reason, reason) != (Reason::Oncoming, Reason::Bystander);
        if self[me].yields.len() < MOST_YIELDS + 2 * usize::from(reason != Reason::Oncoming)
            && !self[me].yields.iter().any(is_known)
        {
            if !self[me].is_giving_way() {
                let (last, times) = self[me].repeats;
                self[me].repeats = (to, if last == to { times.saturating_add(1) } else { 0 });
            }
            self[me].yields.push(Yield { to, reason, spot, seconds: 0.0 });
            if self.member(other).is_some_and(|it| !it.asked.contains(&id) && it.asked.len() < MOST_ASKED) {
                self[other].asked.push(id);
            }
        }
    }

    pub(super) fn ask(&mut self, other: usize, me: usize, reason: Reason, spot: Vec2) {
        self.give_way(other, me, reason, spot);
        self.due.push(other);
    }

    /// The course to keep off. An agent that is letting this one out will take its own again afterwards.
    pub(super) fn course_to_keep_off(&self, me: usize, other: usize) -> Option<Course> {
        match self.member(other) {
            Some(it) if it.gives_way_to(self[me].id).is_some() => Some(it.course.clone()),
            // Overdue agents must not wait for each other in a ring.
            Some(it) if it.claim().is_none() && self[me].delay > PATIENCE && self.outranks(me, other) => None,
            _ => self.asserted(other),
        }
    }

    fn is_still_needed(&self, me: usize, it: &Yield) -> bool {
        let Some(other) = self.agents.find(it.to).filter(|&other| self.may_ask(other, me)) else { return false };
        if it.reason == Reason::LettingOut {
            return self.member(other).is_some_and(|it| it.is_clearing() && it.gives_way_to(self[me].id).is_some());
        }
        let Some(course) = self.course_to_keep_off(me, other) else { return false };
        let passes =
            |at: Vec2| course.nearest(at, CLEAR * self.reach(me, other), &self.bounds).is_some_and(|it| it.ahead > 0.0);
        let would_meet = || {
            self.head_on([me, other], [&self[me].course, &course], 1).is_some()
                || self[me].is_clearing() && passes(self.position(me))
        };
        match it.reason {
            Reason::Oncoming => would_meet(),
            Reason::InTheWay => passes(it.spot) || would_meet(),
            Reason::Jammed => it.seconds < JAMMED && passes(it.spot),
            _ => passes(it.spot),
        }
    }

    /// Stops giving way to those who have gone by.
    pub(super) fn release(&mut self, me: usize) {
        let mut yields = self[me].yields.clone();
        yields.retain(|it| self.is_still_needed(me, it));
        if yields.iter().all(|it| it.reason == Reason::Bystander) {
            yields.clear();
        }
        self[me].yields = yields;
    }

    /// Gives way to players, and to others who will not.
    pub(super) fn notice_outsiders(&mut self, me: usize) {
        let (at, mut near) = (self.position(me), SmallVec::<[(u32, usize); 8]>::new());
        self.outsiders.near(at, 2.0 * self.near_range(me) + 20.0 * self.radius(me), &self.bounds, |other, offset| {
            let distance = length(offset);
            let is_near = distance < self.near_range(other) + self[me].course.length() + self.reach(me, other);
            near.extend((is_near && self.may_ask(other, me)).then_some((distance.to_bits(), other)));
        });
        near.sort_unstable();
        for (_, other) in near.into_iter().take(4) {
            let Some(course) = self.asserted(other).filter(|_| !self.are_related(me, other)) else { continue };
            let reach = self.reach(me, other);
            let is_in_the_way = |at: Vec2| {
                course.nearest(at, reach, &self.bounds).is_some_and(|it| {
                    let range = if it.waypoint.is_narrow() { 1.0 } else { 0.6 } * self.near_range(other);
                    it.ahead > 0.0 && it.ahead < range + reach
                })
            };
            let is_slow = self[me].is_standing() || self[me].held > 0.3 || self[me].wait.is_some();
            let is_leader = self.intent(me).leader == self.agents.id[other];
            if self
                .head_on([me, other], [&self[me].course, &course], 0)
                .is_some_and(|it| self.is_imminent(me, it.spans[0]))
            {
                self.give_way(me, other, Reason::Oncoming, at);
            } else if let Some(home) = self[me].home.filter(|it| is_in_the_way(it.at)) {
                self.give_way(me, other, Reason::InTheWay, home.at);
            } else if (is_slow || is_leader) && is_in_the_way(at) {
                self.give_way(me, other, Reason::InTheWay, at);
            }
        }
    }

    /// Asks those who stand on its course to step aside.
    pub(super) fn clear_the_way(&mut self, me: usize) {
        let Some(course) = self[me].claim().filter(|_| !(self.is_player)(me)).cloned() else { return };
        // Someone in single file needs time to walk out of it.
        let narrows = course.points().iter().filter(|it| it.is_narrow()).map(|it| it.leg).sum::<f32>();
        let (near, is_held) = (self.near_range(me), self[me].held > 0.6);
        for (other, approach) in self.obstructions(me, &course, near + narrows.min(24.0 * self.radius(me)), CLEAR) {
            let reach = self.reach(me, other);
            let is_pressed = is_held && approach.ahead < 1.5 * reach && approach.ahead < course.length() - 0.1 * reach;
            if self.stands_fast(me, other) {
                if approach.distance < IN_THE_WAY * reach {
                    break;
                }
            } else if (approach.distance < IN_THE_WAY * reach || is_pressed)
                && (approach.ahead < near || approach.waypoint.is_narrow())
                && (self[me].is_clearing() || !self.is_at_the_goal(me, other) || self[other].is_giving_way())
                && self[me].gives_way_to(self[other].id).is_none()
            {
                let is_passing = self[other].is_giving_way() || self[other].stance == Stance::Moving;
                let reason = if is_passing { Reason::Bystander } else { Reason::InTheWay };
                self[other].manoeuvre.take_if(|it| it.is_done && it.seconds > 0.4);
                self.ask(other, me, reason, self.position(other));
            }
        }
    }

    /// Stops short of any place that those who are giving way have yet to cross.
    pub(super) fn wait_for_yielders(&mut self, me: usize) {
        let (id, mut asked) = (self[me].id, std::mem::take(&mut self[me].asked));
        let yielder = |other: u32| {
            self.agents.find(other).filter(|&it| self.member(it).is_some_and(|it| it.gives_way_to(id).is_some()))
        };
        asked.retain(|&other| yielder(other).is_some());
        let wait = |other: usize| {
            let course = self[me].claim().filter(|_| self[me].gives_way_to(self[other].id).is_none())?;
            let reach = self.reach(me, other);
            let ahead = |at: Vec2| course.nearest(at, 1.05 * reach, &self.bounds).map(|it| it.ahead);
            let path = &self[other].manoeuvre.as_ref().filter(|it| !it.is_done)?.path;
            let crossing = path.points().iter().skip(1).filter_map(|it| ahead(it.at)).reduce(f32::min)?;
            let is_coming_nearer = ahead(self.position(other)).is_none_or(|now| crossing < now - 0.5 * reach);
            let distance = (crossing - 1.4 * reach).max(0.0);
            is_coming_nearer.then_some(Wait { other: self[other].id, delay: Delay::Clearing, distance })
        };
        let waits = asked.iter().filter_map(|&other| wait(yielder(other)?));
        let blocked = self[me].wait.filter(|it| it.delay == Delay::Blocked && !self[me].is_giving_way());
        self[me].wait = waits.chain(blocked).min_by(|a, b| a.distance.total_cmp(&b.distance));
        self[me].asked = asked;
    }
}
