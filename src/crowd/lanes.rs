//! Forming lines: merging into single file at a gap, and keeping right against oncoming traffic.

use glam::Vec2;

use super::coordination::Coordination;
use crate::space::maths::unit;
use crate::world::{Member, Purpose, Stance};

/// This many oncoming agents make a stream.
const STREAM: usize = 4;
/// The walls of a street are within this many radii.
const STREET: f32 = 20.0;

impl Coordination<'_> {
    /// Notes the single-file gap or the goal that it is coming to, where agents merge into one line.
    pub(super) fn find_gate(&mut self, me: usize) {
        let (member, radius) = (&self[me], self.radius(me));
        let is_free = member.wait.is_none() && member.manoeuvre.as_ref().is_none_or(|it| it.purpose == Purpose::Detour);
        let gate = member.claim().filter(|_| is_free).and_then(|course| {
            let range = self.near_range(me) + 2.0 * radius;
            let near = || course.points().iter().take_while(|it| course.ahead(it) < range);
            let link = near().find(|it| it.width == 0.0).map(|it| it.at);
            let mouth = near().skip_while(|it| it.is_narrow()).find(|it| it.is_narrow()).map(|it| {
                let sides = self.with_ground(
                    me,
                    |other| self.is_a_wall(me, other),
                    |ground| ground.gap(it.at, 3.5 * radius).sides,
                );
                it.at + sides.map_or(Vec2::ZERO, |[a, b]| a.midpoint(b))
            });
            link.or(mouth)
                .or(member.goal.filter(|_| course.is_whole && course.length() < range && self.intent(me).within == 0.0))
        });
        self[me].gate = gate;
    }

    pub(super) fn notice_queue(&mut self, me: usize) {
        let mut is_queueing = false;
        if self[me].delay > 0.5 {
            self.everyone().near(self.position(me), 6.0 * self.radius(me), &self.bounds, |other, _| {
                is_queueing |= other != me && self.member(other).is_some_and(|it| it.stance == Stance::Moving);
            });
        }
        self[me].is_queueing = {
            let blocker = self[me].wait.filter(|_| self.is_blocked(me)).and_then(|it| self.agents.find(it.other));
            blocker.map_or(is_queueing, |it| self.may_ask(me, it))
        };
    }

    /// Lanes form only if those at the back keep to their side too, before they see who is coming.
    pub(super) fn notice_counterflow(&mut self, me: usize) {
        let (at, radius, bearing) = (self.position(me), self.radius(me), unit(self.intent(me).desired));
        let (range, mut oncoming) = (1.5 * self.near_range(me), 0);
        let is_straight = || self[me].course.points().iter().all(|it| it.along.dot(bearing) > 0.9);
        if self[me].stance == Stance::Moving && is_straight() {
            self.everyone().near(at + bearing * range, range, &self.bounds, |other, offset| {
                let is_oncoming =
                    |it: &Member| it.course.points().first().is_some_and(|it| it.along.dot(bearing) < -0.5);
                let is_in_line = bearing.perp_dot(offset).abs() < 7.0 * radius;
                oncoming += usize::from(oncoming < STREAM && is_in_line && self.member(other).is_some_and(is_oncoming));
            });
        }
        // In a street, it moves over to the right half.
        let is_on_the_left = |at: Vec2| {
            let sides =
                self.bare_ground(me).gap(at, STREET * radius).sides.map(|it| it.map(|side| bearing.perp_dot(side)));
            sides.is_some_and(|[a, b]| a * b < 0.0 && (a - b).abs() > 5.0 * radius && a + b > -2.0 * radius)
        };
        let moves_over =
            oncoming >= STREAM && self[me].gate.is_none() && is_on_the_left(at) && is_on_the_left(at + bearing * range);
        (self[me].is_in_counterflow, self[me].moves_over) = (oncoming >= 2, moves_over);
    }
}
