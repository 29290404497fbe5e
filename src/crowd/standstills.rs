//! Standstills: two agents that are both trying to move, and hold each other up.

use smallvec::SmallVec;

use super::coordination::Coordination;
use crate::space::maths::{length, unit};
use crate::world::{Course, Reason};

/// The seconds for which an agent is held up before anyone gives way.
const JAMMED: f32 = 0.5;

impl Coordination<'_> {
    /// Breaks a standstill with another member that is also trying to move.
    pub(super) fn unjam(&mut self, me: usize) {
        let Some(course) = self[me].claim().filter(|_| self[me].held >= JAMMED).cloned() else { return };
        // Those who press round a goal that is taken will stop, one after another.
        if self[me].held < 2.0
            && self.is_goal_taken(me)
            && !self[me].is_giving_way()
            && course.length() < 2.0 * self.near_range(me)
        {
            return;
        }
        let (at, mut near) = (self.position(me), SmallVec::<[usize; 8]>::new());
        self.everyone().near(at, 1.6 * self.radius(me), &self.bounds, |other, offset| {
            near.extend((length(offset) < 1.3 * self.reach(me, other) && self.avoids(me, other)).then_some(other));
        });
        // An arch of bodies holds each other up from the side.
        let least = if self[me].held > 1.5 { -0.1 } else { 0.15 };
        let is_ahead = |a: usize, course: &Course, b: usize| {
            let along =
                course.aim(self.agents.position[a], self.agents.body[a].radius, &self.bounds).map(|it| unit(it.0));
            along.filter(|along| along.dot(unit(self.bounds.offset(self.position(a), self.position(b)))) > least)
        };
        let mut outcomes = SmallVec::<[(usize, usize, bool); 4]>::new();
        for other in near {
            let Some(theirs) = self.member(other).and_then(|it| it.claim()) else { continue };
            let Some(along) = is_ahead(me, &course, other) else { continue };
            if self.are_related(me, other) || length(self.agents.velocity[other]) > 0.4 * self.speed(other) {
                continue;
            }
            if is_ahead(other, theirs, me).is_some() {
                let to_gate = |agent: usize| self[agent].gate.map(|gate| self.distance(self.position(agent), gate));
                let by_gate = to_gate(me).zip(to_gate(other)).filter(|_| self[me].held < 2.0).map(|(a, b)| a < b);
                let is_first = self.precedence(me, other).or(by_gate).unwrap_or_else(|| self.outranks(me, other));
                outcomes.push(if is_first { (me, other, true) } else { (other, me, true) });
            } else if self.outranks(me, other) {
                let is_queueing = along.dot(unit(self.intent(other).preferred)) > 0.3;
                outcomes.push((me, other, self[me].held > if is_queueing { 3.0 } else { 1.2 }));
            }
        }
        for (winner, loser, must_move) in outcomes {
            if must_move && self.may_ask(winner, loser) {
                self.ask(loser, winner, Reason::Jammed, self.position(loser));
            } else if !must_move {
                self.promote(loser, winner);
            }
        }
    }
}
