//! Single file: seeing in advance that two agents would meet where they cannot pass, and having one wait.

use glam::Vec2;
use smallvec::SmallVec;

use super::coordination::{Coordination, IN_THE_WAY};
use super::courses::{Meeting, meeting};
use crate::space::maths::length;
use crate::world::{Approach, Course, Member, Purpose, Reason, Stance, Waypoint};

/// An agent considers at most this many others.
const MOST_RIVALS: usize = 48;
/// The seconds that must separate two agents' use of a single-file stretch: to begin giving way, and to go on.
const HEADWAY: [f32; 2] = [0.3, 0.6];
/// The delay of an agent whose queue is moving, in seconds.
const SERVED: f32 = 0.6;

impl Coordination<'_> {
    /// Where two would meet, if the first has to wait for the second. `phase` indexes `HEADWAY`.
    pub(super) fn head_on(&self, [a, b]: [usize; 2], courses: [&Course; 2], phase: usize) -> Option<Meeting> {
        let (reach, speeds) = (self.reach(a, b), [a, b].map(|it| self.speed(it)));
        let is_at_once = |Meeting { spans }: &Meeting| {
            let [own, other] =
                [0, 1].map(|nth| [spans[nth][0] - reach, spans[nth][1] + reach].map(|it| it / speeds[nth]));
            other[0] < own[1] + HEADWAY[phase] + phase as f32
                && (own[0] < other[1] + HEADWAY[phase] || self.is_queued(a))
        };
        meeting(courses, [a, b].map(|it| self.radius(it)), &self.view.terrain.obstacles, is_at_once)
    }

    /// Whether the agent is close behind one that is waiting to go the same way.
    fn is_queued(&self, me: usize) -> bool {
        let (course, radius) = (&self[me].course, self.radius(me));
        let is_waiting_ahead = |&(other, approach): &(usize, Approach)| {
            self.member(other).is_some_and(|it| {
                let onward = it.course.points().first().map_or(Vec2::ZERO, |first| first.along);
                it.yields.iter().any(|it| it.reason == Reason::Oncoming) && onward.dot(approach.waypoint.along) > 0.3
            })
        };
        self.obstructions(me, course, 4.0 * radius, 1.2).iter().any(is_waiting_ahead)
    }

    pub(super) fn is_imminent(&self, me: usize, span: [f32; 2]) -> bool {
        span[0] < 1.1 * self.near_range(me) || self.is_queued(me)
    }

    /// The members whose courses may cross a course of this one's, nearest first.
    fn rivals(&self, me: usize, course: &Course) -> SmallVec<[(u32, usize); 32]> {
        let (at, mut rivals) = (self.position(me), SmallVec::<[(u32, usize); 32]>::new());
        let extent = course.points().iter().map(|it| self.distance(at, it.at)).fold(0.0, f32::max);
        self.everyone().near(at, extent + 2.3 * self.near_range(me), &self.bounds, |other, offset| {
            let is_in_range = |it: &Member| {
                length(offset) < extent + it.claim().unwrap_or(&it.course).length() + 2.0 * self.reach(me, other)
            };
            let is_going = self
                .member(other)
                .is_some_and(|it| (it.stance == Stance::Moving || it.is_clearing()) && is_in_range(it));
            rivals.extend((is_going && other != me).then_some((length(offset).to_bits(), other)));
        });
        rivals.sort_unstable();
        rivals.truncate(MOST_RIVALS);
        rivals
    }

    /// Settles who goes first through single file, and keeps the agent from stopping in front of another.
    pub(super) fn contest(&mut self, me: usize) {
        let course = self[me].claim().unwrap_or(&self[me].course).clone();
        let is_resuming = self[me].manoeuvre_for(Purpose::Refuge).is_some_and(|it| it.is_done);
        let range = 2.0 * self.near_range(me);
        let has_a_gap =
            course.has_narrows && course.points().iter().any(|it| it.is_narrow() && course.ahead(it) < range);
        let is_stopping = course.is_whole && course.length() < self.near_range(me);
        let may_block = || course.end().is_some_and(|goal| self.is_among_others(me, goal));
        if !(has_a_gap || is_resuming || is_stopping && may_block()) || (self.is_player)(me) {
            return;
        }
        let asserts = self.asserted(me).is_some();
        let own = self[me].course.points();
        let gap = own.iter().skip_while(|it| it.is_narrow()).find(|it| it.is_narrow()).copied();
        for (_, other) in self.rivals(me, &course) {
            if gap.is_some_and(|gap| self.is_served_by(other, gap)) {
                self[me].delay = self[me].delay.min(SERVED);
            }
            let Some(theirs) = self.asserted(other).filter(|_| !self.are_related(me, other)) else { continue };
            if let Some(Meeting { spans }) = self.head_on([me, other], [&course, &theirs], 0) {
                if !self.goes_first([me, other], spans) {
                    if self.may_ask(other, me) && self.is_imminent(me, spans[0]) {
                        self.give_way(me, other, Reason::Oncoming, self.position(me));
                    }
                } else if asserts && self.may_ask(me, other) && self.is_imminent(other, spans[1]) {
                    self.ask(other, me, Reason::Oncoming, self.position(other));
                }
            } else if let Some(goal) = self.stop_in_the_way(me, other, &theirs, is_resuming) {
                self.give_way(me, other, Reason::InTheWay, goal);
            }
        }
    }

    /// Whether an agent is passing through a gap in the same direction, so that the queue for it is moving.
    fn is_served_by(&self, other: usize, gap: Waypoint) -> bool {
        self[other].delay < 0.5
            && !self[other].is_giving_way()
            && self.distance(self.position(other), gap.at) < 2.0 * self.radius(other)
            && self.agents.velocity[other].dot(gap.along) > 0.3 * self.speed(other)
    }

    /// The place where the agent is about to stop, if another would then have to ask it to move.
    fn stop_in_the_way(&self, me: usize, other: usize, theirs: &Course, is_resuming: bool) -> Option<Vec2> {
        let (course, reach) = (&self[me].course, self.reach(me, other));
        let goal = course.end().filter(|_| course.is_whole && !self[me].is_clearing() && self.may_ask(other, me))?;
        let near = theirs.nearest(goal, IN_THE_WAY * reach, &self.bounds)?;
        let is_first = course.length() / self.speed(me) < near.ahead / self.speed(other);
        let is_soon =
            near.ahead < self.near_range(other) + if near.waypoint.is_narrow() { course.length() * 2.0 } else { 0.0 };
        let goes_past = !theirs.is_whole || self[other].is_clearing() || theirs.length() > near.ahead + reach;
        let is_below = self.rank(me).priority <= self.rank(other).priority;
        (is_first
            && is_soon
            && goes_past
            && is_below
            && (near.waypoint.is_narrow() || is_resuming || self.is_among_others(me, goal)))
        .then_some(goal)
    }

    /// Whether bodies already stand so near a place that one more would be hard to walk round.
    fn is_among_others(&self, me: usize, at: Vec2) -> bool {
        let mut is_among = false;
        self.standing_near(me, at, 3.0 * self.radius(me), |_, _| is_among = true);
        is_among && !self.is_goal_taken(me)
    }
}
