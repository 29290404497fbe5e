//! The crowd's stage of a tick: enrolling members, and reviewing each a few times a second.

use std::cell::{Cell, RefCell};

use super::coordination::{Bodies, Coordination, Entrant, NO_SLOT, REVIEW};
use super::lattice::Lattice;
use crate::sense::View;
use crate::space::Bounds;
use crate::space::maths::length;
use crate::world::{Agents, Crowd, Member, Purpose, Stance};

/// The lattice points that searches may look at in a second. A search that has begun is always finished.
const NODES_PER_SECOND: f32 = 120_000.0;
/// The reviews in one tick that other reviews may cause, beyond which they wait for the next.
const FOLLOW_UPS: usize = 64;

/// Scratch space, kept from tick to tick.
#[derive(Default)]
pub(crate) struct Coordinator {
    /// In order of agent. The caller fills it.
    pub entrants: Vec<Entrant>,
    slots: Vec<[u32; 2]>,
    standing: Bodies,
    outsiders: Bodies,
    everyone: Bodies,
    lattice: RefCell<Lattice>,
    due: Vec<usize>,
}

impl Coordinator {
    /// Makes a member of each entrant, and forgets whoever has left the crowd and is not standing where it arrived.
    fn enrol(&mut self, crowd: &mut Crowd, agents: &Agents, bounds: &Bounds) {
        self.slots.clear();
        self.slots.resize(agents.len(), [NO_SLOT; 2]);
        self.entrants.iter().zip(0..).for_each(|(entrant, nth)| self.slots[entrant.agent][1] = nth);
        let mut agent = 0;
        crowd.members.retain_mut(|member| {
            agent += agents.id[agent..].iter().take_while(|&&id| id < member.id).count();
            if agents.id.get(agent) != Some(&member.id) {
                return false;
            }
            if self.slots[agent][1] == NO_SLOT {
                let is_there =
                    |at| length(bounds.offset(agents.position[agent], at)) <= 2.0 * agents.body[agent].radius;
                let arrival = member.arrival.filter(|it| is_there(it.at));
                *member = Member { id: member.id, arrival, ..Member::default() };
            }
            let is_kept = self.slots[agent][1] != NO_SLOT || member.arrival.is_some();
            self.slots[agent][0] = if is_kept { 0 } else { NO_SLOT };
            is_kept
        });
        let known = crowd.members.len();
        for Entrant { agent, .. } in &self.entrants {
            if std::mem::replace(&mut self.slots[*agent][0], 0) == NO_SLOT {
                crowd.members.push(Member { id: agents.id[*agent], ..Member::default() });
            }
        }
        if crowd.members.len() > known {
            crowd.members.sort_by_key(|member| member.id);
        }
        self.slots.iter_mut().filter(|slot| slot[0] != NO_SLOT).zip(0..).for_each(|(slot, nth)| slot[0] = nth);
    }

    /// `crowd` has been taken out of the view's world.
    pub fn run(&mut self, crowd: &mut Crowd, view: View, is_player: &dyn Fn(usize) -> bool) {
        let (agents, bounds, clock) = (&view.world.agents, view.terrain.bounds, view.world.clock);
        self.enrol(crowd, agents, &view.terrain.bounds);
        if self.entrants.is_empty() {
            return;
        }
        let radii = self.entrants.iter().map(|it| agents.body[it.agent].radius.max(agents.body[it.agent].scale));
        let (cell, nobody) = (6.0 * radii.sum::<f32>() / self.entrants.len() as f32, Bodies::default());
        let mut all = Coordination {
            view,
            agents,
            bounds,
            members: &mut crowd.members,
            slots: &self.slots,
            entrants: &self.entrants,
            is_player,
            standing: &nobody,
            outsiders: &nobody,
            everyone: Default::default(),
            spare: Cell::new(std::mem::take(&mut self.everyone)),
            cell,
            lattice: &self.lattice,
            budget: Cell::new((NODES_PER_SECOND * clock.dt).max(500.0) as usize),
            taken: Cell::new(None),
            due: std::mem::take(&mut self.due),
        };
        self.entrants.iter().for_each(|entrant| all.track(entrant.agent));
        all.share_links();
        self.standing.agents.clear();
        self.outsiders.agents.clear();
        for agent in 0..agents.len() {
            let is_standing = match all.member(agent) {
                Some(member) => member.is_standing(),
                None => length(all.outsiders_velocity(agent)) <= 0.05 * agents.body[agent].max_speed,
            };
            if is_standing {
                self.standing.agents.push(agent as u32);
            } else if all.member(agent).is_none() || is_player(agent) {
                self.outsiders.agents.push(agent as u32);
            }
        }
        self.standing.index(agents, cell, &bounds);
        self.outsiders.index(agents, 3.0 * cell, &bounds);
        (all.standing, all.outsiders) = (&self.standing, &self.outsiders);
        all.review_those_due();
        self.everyone = all.everyone.take().unwrap_or_else(|| all.spare.take());
        self.due = all.due;
    }
}

impl Coordination<'_> {
    fn review_those_due(&mut self) {
        let (clock, entrants) = (self.view.world.clock, self.entrants);
        let period = clock.ticks(REVIEW).max(1);
        // Starting at a different member on each tick shares the budget fairly.
        let (earlier, later) =
            entrants.split_at((crate::hash::mix(clock.tick.into()) % entrants.len() as u64) as usize);
        let mut follow_ups = 0;
        for me in later.iter().chain(earlier).map(|it| it.agent) {
            let turn = clock.tick.wrapping_add(self[me].id);
            let is_its_turn =
                turn.is_multiple_of(period) && (turn.is_multiple_of(2 * period) || !self[me].is_untroubled());
            if self[me].is_due || is_its_turn {
                self.review(me);
            }
            while let Some(other) = self.due.pop() {
                self[other].is_due = true;
                if follow_ups < FOLLOW_UPS {
                    follow_ups += 1;
                    self.review(other);
                }
            }
        }
    }

    fn review(&mut self, me: usize) {
        // Its course is not known until it has replanned.
        if self[me].must_replan {
            return;
        }
        self[me].is_due = false;
        self.update_course(me);
        self.review_arrival(me);
        self.release(me);
        self.notice_outsiders(me);
        if self[me].stance == Stance::Moving || self[me].is_clearing() {
            self.contest(me);
        }
        if self[me].is_giving_way() {
            self.take_refuge(me);
        } else if self[me].manoeuvre_for(Purpose::Refuge).is_some() {
            return self[me].end_manoeuvre();
        } else {
            self.go_round(me);
        }
        self.clear_the_way(me);
        self.unjam(me);
        self.wait_for_yielders(me);
        self.review_jams(me);
        self.find_gate(me);
        self.notice_queue(me);
        self.notice_counterflow(me);
    }
}
