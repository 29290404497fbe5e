//! One tick's view of the crowd, and the questions that every rule asks of it.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::{Index, IndexMut};

use glam::Vec2;
use smallvec::SmallVec;

use super::courses::Layout;
use super::ground::{Ground, Surfaces};
use super::intent::{HOMEWARD, Intent};
use super::lattice::{Found, Lattice, Problem, Start};
use crate::sense::{Kinds, View};
use crate::space::maths::{length, unit};
use crate::space::{Bounds, Grid, least_radius};
use crate::world::{Agents, Approach, Course, Member, Reason, Stance, signal};

/// Each member is reviewed this often, in seconds. Reviews are staggered.
pub(super) const REVIEW: f64 = 0.2;
/// An agent that has made no progress for this many seconds is overdue, and no longer lets others go first.
pub(super) const PATIENCE: f32 = 6.0;
/// An agent deals with what it will reach within this many seconds.
const NEAR_SECONDS: f32 = 1.5;
/// A body is in the way within this fraction of touching. Local avoidance slides past the rest.
pub(super) const IN_THE_WAY: f32 = 0.9;
/// The same once the agent is held up, and until a body that has stepped aside may go back.
pub(super) const CLEAR: f32 = 1.15;
/// A body is clear of a fixed one by this fraction of its radius.
const BERTH: f32 = 0.1;
pub(super) const NO_SLOT: u32 = u32::MAX;

/// An agent whose steering used the crowd on the last tick.
pub(crate) struct Entrant {
    pub agent: usize,
    pub intent: Intent,
    /// Whom it keeps clear of, unless that is everyone.
    pub avoid: Option<Kinds>,
}

/// Some of the agents, by position.
#[derive(Default)]
pub(super) struct Bodies {
    pub agents: Vec<u32>,
    grid: Grid,
    widest: f32,
}

impl Bodies {
    pub fn index(&mut self, agents: &Agents, cell: f32, bounds: &Bounds) {
        self.grid.fill(&self.agents, &agents.position, &agents.velocity, cell, bounds);
        self.widest = self.agents.iter().map(|&it| agents.body[it as usize].radius).fold(0.0, f32::max);
    }

    /// Visits at least those whose surfaces are within `reach`, with the offset to each.
    pub fn near(&self, at: Vec2, reach: f32, bounds: &Bounds, mut visit: impl FnMut(usize, Vec2)) {
        let agents = self.grid.agents();
        self.grid.within(bounds.wrap(at), reach + self.widest, bounds, |slot, to, _| visit(agents[slot] as usize, to));
    }
}

/// Agents are named by their index in the world's columns. Indexing gives an agent's `Member`.
pub(super) struct Coordination<'a> {
    /// Its world has no crowd while the members are lent out.
    pub view: View<'a>,
    pub agents: &'a Agents,
    pub bounds: Bounds,
    pub members: &'a mut [Member],
    /// For each agent, its place among the members and among the entrants.
    pub slots: &'a [[u32; 2]],
    pub entrants: &'a [Entrant],
    pub is_player: &'a dyn Fn(usize) -> bool,
    /// Those that stood still when the tick began.
    pub standing: &'a Bodies,
    /// Those that are moving and give way to nobody: players, and agents outside the crowd.
    pub outsiders: &'a Bodies,
    /// Indexed when it is first needed.
    pub everyone: OnceCell<Bodies>,
    pub spare: Cell<Bodies>,
    pub cell: f32,
    pub lattice: &'a RefCell<Lattice>,
    /// The lattice points that searches may still look at in this tick.
    pub budget: Cell<usize>,
    /// The last agent that asked whether its goal is taken, and the answer. A search asks many times.
    pub taken: Cell<Option<(usize, bool)>>,
    /// Agents to review in this tick.
    pub due: Vec<usize>,
}

impl Index<usize> for Coordination<'_> {
    type Output = Member;

    fn index(&self, agent: usize) -> &Member {
        &self.members[self.slots[agent][0] as usize]
    }
}

impl IndexMut<usize> for Coordination<'_> {
    fn index_mut(&mut self, agent: usize) -> &mut Member {
        &mut self.members[self.slots[agent][0] as usize]
    }
}

impl<'a> Coordination<'a> {
    /// An agent's record, even if it is absent from the crowd at present.
    pub fn record(&self, agent: usize) -> Option<&Member> {
        self.members.get(self.slots[agent][0] as usize)
    }

    pub fn member(&self, agent: usize) -> Option<&Member> {
        self.record(agent).filter(|it| it.stance != Stance::Absent)
    }

    /// Only for a member.
    pub fn intent(&self, agent: usize) -> &'a Intent {
        &self.entrants[self.slots[agent][1] as usize].intent
    }

    pub fn everyone(&self) -> &Bodies {
        self.everyone.get_or_init(|| {
            let mut bodies = self.spare.take();
            bodies.agents.clear();
            bodies.agents.extend(0..self.agents.len() as u32);
            bodies.index(self.agents, self.cell, &self.bounds);
            bodies
        })
    }

    pub fn position(&self, agent: usize) -> Vec2 {
        self.agents.position[agent]
    }

    pub fn distance(&self, from: Vec2, to: Vec2) -> f32 {
        length(self.bounds.offset(from, to))
    }

    /// Never zero, since it is the unit of every length here.
    pub fn radius(&self, agent: usize) -> f32 {
        let body = &self.agents.body[agent];
        let radius = if body.radius > 0.0 { body.radius } else { body.scale };
        radius.max(least_radius(self.position(agent)))
    }

    /// The distance at which two bodies touch.
    pub fn reach(&self, a: usize, b: usize) -> f32 {
        self.radius(a) + self.agents.body[b].radius
    }

    /// The speed at which it travels when nothing is in its way. Never zero.
    pub fn speed(&self, agent: usize) -> f32 {
        let most = self.agents.body[agent].max_speed;
        let speed = match self.member(agent).map(|_| self.intent(agent)) {
            Some(intent) if intent.goal.is_some() => intent.speed.min(most),
            Some(intent) if !intent.is_idle => length(intent.desired),
            Some(_) => HOMEWARD * most,
            None => length(self.outsiders_velocity(agent)),
        };
        speed.max(0.2 * most).max(0.01 * self.radius(agent))
    }

    pub fn braking_distance(&self, agent: usize) -> f32 {
        let body = &self.agents.body[agent];
        let distance = self.agents.velocity[agent].length_squared() * body.mass / (2.0 * body.max_force);
        if distance > 0.0 { distance.min(30.0 * self.radius(agent)) } else { 0.0 }
    }

    /// How far ahead it deals with others.
    pub fn near_range(&self, agent: usize) -> f32 {
        let radius = self.radius(agent);
        (NEAR_SECONDS * self.speed(agent)).clamp(6.0 * radius, 16.0 * radius) + self.braking_distance(agent)
    }

    /// Whether another agent is of a sort that a member keeps clear of.
    fn heeds(&self, me: usize, other: usize) -> bool {
        let (avoid, body) = (&self.entrants[self.slots[me][1] as usize].avoid, &self.agents.body[other]);
        other != me
            && (body.radius > 0.0 || self.member(other).is_some())
            && !(self[me].treading > 0.0 && body.is_litter_to(&self.agents.body[me]))
            && avoid.as_ref().is_none_or(|kinds| self.view.is_among(kinds, other))
    }

    /// Whether a member keeps clear of another agent now.
    pub fn avoids(&self, me: usize, other: usize) -> bool {
        self.heeds(me, other) && self.intent(me).target != self.agents.id[other]
    }

    /// Whether an agent can be asked to give way to another at all.
    pub fn may_ask(&self, me: usize, other: usize) -> bool {
        // One that has walked up to this agent lets it go only once it is holding it up.
        let is_held_up = || match self.member(me) {
            Some(it) => it.held > 0.5 || it.delay > 1.0 || it.is_clearing(),
            None => self.agents.signals[me] & signal::BLOCKED != 0 && self.outsiders_velocity(me) != Vec2::ZERO,
        };
        let is_done_visiting = |it: &Member| {
            it.gives_way_to(self.agents.id[me]).is_some()
                || it.goal.is_some()
                    && is_held_up()
                    && self.distance(it.at, self.position(me)) < self.intent(other).within + 2.0 * self.reach(me, other)
        };
        self.member(other)
            .is_some_and(|it| !it.is_in_a_link && (it.target != self.agents.id[me] || is_done_visiting(it)))
            && self.agents.body[other].max_speed > 0.0
            && !(self.is_player)(other)
            && self.heeds(other, me)
            && (self.member(me).is_none() || self.intent(me).leader != self.agents.id[other])
    }

    /// Whether a standing body counts as a wall to a member. One of higher priority moves only as a last resort.
    pub fn stands_fast(&self, me: usize, other: usize) -> bool {
        let is_above = || self[other].rank.priority > self.rank(me).priority && self[me].delay < 0.5 * PATIENCE;
        !self.may_ask(me, other) || self[other].cornered > 0.0 || is_above() && self.avoids(me, other)
    }

    /// The standing bodies that a member keeps clear of, and whose surfaces are within `reach` of a point.
    pub fn standing_near(&self, me: usize, at: Vec2, reach: f32, mut visit: impl FnMut(usize, Vec2)) {
        self.standing.near(at, reach, &self.bounds, |other, offset| {
            let reach = reach + self.agents.body[other].radius;
            if offset.length_squared() < reach * reach && self.is_standing(other) && self.avoids(me, other) {
                visit(other, offset);
            }
        });
    }

    pub fn is_standing(&self, agent: usize) -> bool {
        self.member(agent).is_none_or(Member::is_standing)
    }

    pub fn bare_ground(&self, agent: usize) -> Ground<'a> {
        Ground::bare(&self.view.terrain.obstacles, self.view.index.fences.of(agent))
    }

    /// Lends the ground as it is for a member, to whom some standing bodies are walls.
    pub fn with_ground<T>(&self, me: usize, is_a_wall: impl Fn(usize) -> bool, work: impl FnOnce(Ground) -> T) -> T {
        self.with_walls_among(self.standing, me, |other| self.is_standing(other) && is_a_wall(other), work)
    }

    /// The same for any bodies.
    pub fn with_walls_among<T>(
        &self,
        among: &Bodies,
        me: usize,
        is_a_wall: impl Fn(usize) -> bool,
        work: impl FnOnce(Ground) -> T,
    ) -> T {
        let berth = BERTH * self.radius(me);
        let bodies = |at: Vec2, reach: f32, surfaces: &mut Surfaces| {
            among.near(at, reach, &self.bounds, |other, offset| {
                let clearance = length(offset) - self.agents.body[other].radius - berth;
                if clearance < reach && other != me && is_a_wall(other) {
                    surfaces.push((clearance, -unit(offset)));
                }
            });
        };
        work(Ground { bodies: (!among.agents.is_empty()).then_some(&bodies), ..self.bare_ground(me) })
    }

    pub fn is_a_wall(&self, me: usize, other: usize) -> bool {
        self.avoids(me, other) && self.stands_fast(me, other)
    }

    /// Whether this tick can afford a search. If not, the agent is reviewed again on the next.
    pub fn may_search(&mut self, me: usize) -> bool {
        self[me].is_due |= self.budget.get() == 0;
        self.budget.get() > 0
    }

    /// Searches the lattice from where the agent could stop.
    pub fn search(&self, me: usize, ground: Ground, axis: Vec2, most: usize, problem: &dyn Problem) -> Option<Found> {
        let (radius, velocity) = (self.radius(me), self.agents.velocity[me]);
        let momentum = velocity / self.speed(me).max(length(velocity));
        let axis = if axis == Vec2::ZERO { Vec2::X } else { axis };
        let coasted = ground.walk(self.position(me), unit(velocity) * self.braking_distance(me), radius);
        let is_free = || ground.gap(coasted, radius).clearance >= 0.9 * radius && problem.rate(coasted) < 2.0;
        let at = if self.braking_distance(me) > 0.3 * radius && is_free() { coasted } else { self.position(me) };
        let mut lattice = self.lattice.borrow_mut();
        let found = lattice.search(ground, &Start { at, axis, momentum, radius, most_nodes: most }, problem);
        self.budget.set(self.budget.get().saturating_sub(lattice.effort()));
        found
    }

    /// A course from where the agent is, through some corners.
    pub fn lay_out<'g>(&self, me: usize, ground: Ground<'g>, corners: &[Vec2]) -> Layout<'g> {
        let mut layout = Layout::new(ground, self.radius(me), self.position(me), f32::INFINITY);
        corners.iter().for_each(|&corner| layout.line_to(corner));
        layout
    }

    /// The velocity of an agent that is outside the crowd, or the one that it wants if something holds it back.
    pub fn outsiders_velocity(&self, agent: usize) -> Vec2 {
        let (agents, movement) = (self.agents, self.view.world.controls.movement());
        let (velocity, half) = (agents.velocity[agent], 0.5 * agents.body[agent].max_speed);
        match agents.signals[agent] & (signal::BLOCKED | signal::CONTROLLED) {
            signal::BLOCKED if movement != Vec2::ZERO && (self.is_player)(agent) => {
                movement * length(velocity).max(half)
            }
            signal::BLOCKED if agents.stuck[agent] > 0.0 => agents.heading[agent] * half,
            _ => velocity,
        }
    }

    /// The course that others should keep off: the one it is taking, or the one it has waited too long to take.
    pub fn asserted(&self, agent: usize) -> Option<Course> {
        let Some(member) = self.member(agent) else {
            let (velocity, radius) = (self.outsiders_velocity(agent), self.radius(agent));
            let reach = NEAR_SECONDS * length(velocity) + 3.0 * radius;
            let mut layout = Layout::new(self.bare_ground(agent), radius, self.position(agent), reach);
            return (length(velocity) > 0.05 * self.agents.body[agent].max_speed).then(|| {
                layout.head(unit(velocity));
                layout.finish(false, 0.0)
            });
        };
        let awaits_its_turn = member.is_giving_way() && member.yields.iter().all(|it| it.reason != Reason::InTheWay);
        let is_overdue = member.stance == Stance::Moving && awaits_its_turn && member.delay > PATIENCE;
        member.claim().or(is_overdue.then_some(&member.course)).filter(|_| !self.is_blocked(agent)).cloned()
    }

    /// The standing bodies on a course, within a range, nearest first. `fit` scales the distance at which bodies touch.
    pub fn obstructions(&self, me: usize, course: &Course, range: f32, fit: f32) -> SmallVec<[(usize, Approach); 8]> {
        let (mut found, radius) = (SmallVec::<[(usize, Approach); 8]>::new(), self.radius(me));
        for point in course.points().iter().step_by(2).take_while(|it| course.ahead(it) <= range) {
            self.standing.near(point.at, 3.0 * radius, &self.bounds, |other, offset| {
                let reach = fit * self.reach(me, other);
                if length(offset) < reach + 2.0 * radius
                    && other != me
                    && self.is_standing(other)
                    && found.iter().all(|it| it.0 != other)
                    && let Some(approach) = course.nearest(self.position(other), reach, &self.bounds)
                    && approach.ahead > 0.0
                    && (self.avoids(me, other) || self.is_pushy(me, other))
                {
                    found.push((other, approach));
                }
            });
        }
        found.sort_by(|a, b| a.1.ahead.total_cmp(&b.1.ahead));
        found
    }

    /// Whether a member goes straight at another, which has to get out of the way.
    pub fn is_pushy(&self, me: usize, other: usize) -> bool {
        !self.avoids(me, other) && self.intent(me).target != self.agents.id[other] && self.may_ask(me, other)
    }
}
