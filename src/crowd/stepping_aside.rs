//! Stepping aside: keeping a refuge up to date, and what to do when there is none.

use super::coordination::{Coordination, PATIENCE};
use super::refuge::{Claimant, Plan};
use crate::world::{Course, Manoeuvre, Purpose, Rank, Reason, Yield};

/// An agent that has failed to step aside for this many seconds leaves it to the other.
const HOPELESS: f32 = 4.0;
/// How long an agent counts as cornered, in seconds.
const CORNERED: f32 = 3.0;

impl Coordination<'_> {
    fn is_refuge_good(&self, me: usize, claimants: &[Claimant]) -> bool {
        let Some(refuge) = self[me].manoeuvre_for(Purpose::Refuge) else { return false };
        let Some(spot) = (if refuge.is_done { Some(self.position(me)) } else { refuge.path.end() }) else {
            return false;
        };
        let is_off = |it: &Claimant| {
            let Some(near) = it.course.nearest(spot, 0.98 * it.reach, &self.bounds) else { return true };
            let is_letting_out = self.member(it.agent).is_some_and(|other| other.gives_way_to(self[me].id).is_some());
            is_letting_out && !refuge.is_done || near.ahead > it.length - 0.5 * it.reach
        };
        refuge.seconds < 0.15 || (self[me].held < 0.8 || refuge.seconds < 0.8) && claimants.iter().all(is_off)
    }

    /// Call it for a member that is giving way.
    pub(super) fn take_refuge(&mut self, me: usize) {
        let mut claimants = self.claimants(me);
        let best = claimants.iter().map(|it| it.agent).reduce(|a, b| if self.outranks(b, a) { b } else { a });
        let inherited = best.map(|best| self.rank(best));
        self[me].inherited = inherited.map(|it| Rank { depth: it.depth.saturating_add(1), ..it });
        let fastest = claimants.iter().map(|it| 1.2 * self.speed(it.agent)).fold(self.speed(me), f32::max);
        let speed = fastest.min(self.agents.body[me].max_speed);
        self[me].manoeuvre.take_if(|it| it.purpose != Purpose::Refuge);
        self[me].manoeuvre.iter_mut().for_each(|it| it.speed = speed);
        let Some(newest) = claimants.last().map(|it| it.agent) else { return };
        if self[me].held > HOPELESS && self.may_ask(me, newest) {
            (self[me].held, self[me].manoeuvre) = (0.0, None);
            return self.reverse(me, newest, Reason::Jammed);
        }
        if self.is_refuge_good(me, &claimants) || !self.may_search(me) {
            return;
        }
        let path = match self.find_refuge(me, &claimants) {
            Some(Plan { through: None, wedged_by: Some(other), path, .. }) if self.may_ask(me, other) => {
                self.ask(other, me, Reason::LettingOut, self.position(other));
                Some(path)
            }
            Some(Plan { through: None, cost, path, .. }) => (!self.trade_places(me, newest, cost)).then_some(path),
            plan => self.get_past(me, plan.and_then(|it| it.through).unwrap_or(newest), &mut claimants),
        };
        let Some(path) = path else { return self[me].manoeuvre = None };
        let (is_done, other) = (path.length() < 0.1 * self.radius(me), self.agents.id[newest]);
        self[me].manoeuvre =
            Some(Manoeuvre { purpose: Purpose::Refuge, path, other, rest: 0.0, speed, seconds: 0.0, is_done });
        for other in claimants.iter().map(|it| it.agent) {
            if self.member(other).is_some() {
                self.wait_for_yielders(other);
            }
        }
    }

    /// Stops giving way to an agent, which gives way in its place.
    fn reverse(&mut self, me: usize, other: usize, reason: Reason) {
        let id = self.agents.id[other];
        self[me].yields.retain(|it| it.to != id);
        self.promote(me, other);
        self.give_way(other, me, reason, self.position(other));
        self.due.extend([me, other]);
    }

    /// When two have met, and the other has a much nearer refuge, it takes that instead.
    fn trade_places(&mut self, me: usize, other: usize, cost: f32) -> bool {
        let is_new = matches!(self[me].yields[..], [Yield { reason: Reason::Oncoming, seconds: 0.0, .. }]);
        let is_free =
            self.member(other).is_some_and(|it| !it.is_giving_way() && it.delay < PATIENCE && it.cornered == 0.0);
        if !(is_new && is_free && cost > 8.0 * self.radius(me) && self.precedence(me, other).is_none()) {
            return false;
        }
        let instead = self.find_refuge(other, &[self.claimant(other, me, Reason::Oncoming, self[me].course.clone())]);
        let is_better =
            instead.is_some_and(|it| it.through.is_none() && it.cost / self.speed(other) < 0.6 * cost / self.speed(me));
        if is_better {
            self.reverse(me, other, Reason::Oncoming);
        }
        is_better
    }

    /// For an agent that has no refuge on its own side of another. It gives the path to take, if there is one.
    fn get_past(&mut self, me: usize, other: usize, claimants: &mut [Claimant]) -> Option<Course> {
        let id = self.agents.id[other];
        let reason = self[me].gives_way_to(id)?.reason;
        let may_back_away = self.member(other).is_some() && self.may_ask(me, other) && reason != Reason::LettingOut;
        let was_cornered = std::mem::replace(&mut self[me].cornered, CORNERED) > 0.0;
        if may_back_away && reason == Reason::Oncoming && self[other].cornered == 0.0 && !self[me].course.is_empty() {
            self.promote_over_all(me);
            self.reverse(me, other, Reason::Oncoming);
            return None;
        }
        // One that is only looking for a refuge itself can look elsewhere.
        let can_look_elsewhere = may_back_away && self[other].is_clearing() && !was_cornered;
        if may_back_away && !can_look_elsewhere {
            if let Some(path) = self.find_passing_place(me, claimants.iter().find(|it| it.agent == other)?) {
                self.promote_over_all(me);
                self.ask(other, me, Reason::LettingOut, self.position(other));
                return Some(path);
            }
            // The other is in a dead end, so they will have to change places outside it, on the way back.
            claimants.iter_mut().for_each(|it| it.plug = None);
            if let Some(plan) = self.find_refuge(me, claimants).filter(|it| it.through.is_none()) {
                self[me].cornered = 0.0;
                return Some(plan.path);
            }
        }
        self[me].yields.retain(|it| it.to != id);
        if can_look_elsewhere {
            self[other].manoeuvre = None;
            self.due.push(other);
        }
        None
    }
}
