//! Stuck detection: finding agents that are trying to go somewhere, and do not.

use glam::Vec2;

use crate::diagnostic::{Place, plain};
use crate::simulation::run::Run;
use crate::world::{Anchor, Body, Member, Stance, Stay, Stuck, signal};

/// One test for lack of progress. Agents are checked once a second.
struct StuckTest {
    /// The distance that counts as progress, in multiples of `leeway`.
    width: f32,
    /// How many checks read only the position. Finding what an agent is trying to do is expensive, and a slow crowd
    /// would pay for it.
    position_checks: u32,
    /// How many failed checks in a row make an agent stuck.
    strikes: u32,
}

/// Standing still, and dithering to and fro.
const STUCK_TESTS: [StuckTest; 2] = [
    StuckTest { width: 1.0, position_checks: 0, strikes: 3 },
    StuckTest { width: 2.5, position_checks: 3, strikes: 7 },
];
/// The share of its `max_force` with which an agent must be pulling.
const EFFORT: f32 = 0.05;

/// An agent that is waiting its turn is not stuck until it has got no nearer for this many seconds.
const LONGEST_TURN: f32 = 15.0;
/// In a crowd it may wait for this many, while others within this many radii are getting through.
const LONGEST_QUEUE: f32 = 60.0;
const QUEUE_RADII: f32 = 25.0;

/// How far a body may jitter and still have got nowhere. A free body would go further in the time, however sluggish.
fn leeway(body: &Body) -> f32 {
    (2.0 * body.radius).max(0.25 * body.max_speed).min(0.5 * body.max_speed).min(body.max_force / body.mass)
}

impl Run {
    /// Call it at the end of each tick.
    pub fn look_for_stuck(&mut self) {
        let period = self.world.clock.ticks(1.0).max(1);
        if !self.world.clock.tick.is_multiple_of(period) {
            return;
        }
        let mut before = std::mem::take(&mut self.world.findings.anchors).into_iter().peekable();
        let (mut anchors, mut is_looking) = (Vec::with_capacity(self.world.agents.len()), false);
        for me in 0..self.world.agents.len() {
            let agents = &self.world.agents;
            let (id, at, leeway) = (agents.id[me], agents.position[me], leeway(&agents.body[me]));
            while before.next_if(|it| it.id < id).is_some() {}
            let mut is_stuck = false;
            let (known, mut stays) = (before.next_if(|it| it.id == id), [Stay { at, strikes: 0 }; 2]);
            for ((stay, known), test) in stays.iter_mut().zip(known.iter().flat_map(|it| it.stays)).zip(&STUCK_TESTS) {
                let (strikes, reach) = (known.strikes.saturating_add(1), test.width * leeway);
                if self.terrain.bounds.offset(known.at, at).length() >= reach || !self.may_be_stuck(me) {
                    continue;
                }
                if strikes > test.position_checks {
                    if !std::mem::replace(&mut is_looking, true) {
                        self.refresh_senses();
                    }
                    let Some(attempt) = self.attempt_of(me, reach) else { continue };
                    // A line of walkers that is draining through a gap moves slowly, but does move.
                    let heading_of = |agent: usize| self.world.agents.heading[agent];
                    let is_taking_its_turn =
                        || strikes as f32 <= LONGEST_TURN && self.is_behind_another(me, heading_of);
                    if strikes >= test.strikes && !is_taking_its_turn() {
                        is_stuck = true;
                        let ticks = f64::from(strikes - test.position_checks) * f64::from(period);
                        self.note_stuck(me, ticks / self.tick_rate(), attempt);
                    }
                }
                *stay = Stay { strikes, ..known };
            }
            anchors.push(Anchor { id, stays, is_stuck });
        }
        self.world.findings.anchors = anchors;
    }

    /// Whether a member of a crowd is waiting its turn, or has only just set out or got nearer.
    fn is_excused(&self, member: &Member, radius: f32) -> bool {
        let is_getting_on = |it: &Member| it.stance == Stance::Moving && it.goal.is_some() && it.delay < 0.5;
        let is_near = |it: &&Member| self.terrain.bounds.offset(member.at, it.at).length() < QUEUE_RADII * radius;
        let is_draining = || self.world.crowd.members.iter().filter(is_near).any(is_getting_on);
        let is_in_time = member.delay <= LONGEST_TURN || member.delay <= LONGEST_QUEUE && is_draining();
        is_in_time && member.is_taking_turns() || member.goal.is_some() && member.delay < 0.5
    }

    fn may_be_stuck(&self, me: usize) -> bool {
        let agents = &self.world.agents;
        let kind = &self.program.registry.kinds[agents.kind[me] as usize];
        agents.signals[me] & (signal::ARRIVED | signal::CONTROLLED) == 0
            && !kind.is_controlled
            && !self.world.is_pushed(me)
            && agents.speed_scale(me) > 0.0
            && kind.state(agents.state[me]).plan.root.is_some()
            && self.world.crowd.find(agents.id[me]).is_none_or(|it| !self.is_excused(it, agents.body[me].radius))
    }

    /// Whether another agent that is still on its way is just ahead, and going the same way.
    fn is_behind_another(&self, me: usize, way_of: impl Fn(usize) -> Vec2) -> bool {
        let (eye, mine, mut is_behind) = (self.view().eye(me), way_of(me), false);
        eye.around(&self.program.registry.names.everyone, 5.0 * eye.body.radius, |other| {
            if !is_behind && self.may_be_stuck(other.agent) {
                let theirs = way_of(other.agent);
                is_behind = theirs.dot(mine) > 0.0 && (theirs + mine).dot(other.offset) > 0.0;
            }
        });
        is_behind
    }

    /// Whether another of its kind is getting through close by, as when two lines merge at a door.
    fn is_being_passed(&self, me: usize) -> bool {
        let (agents, eye, mut is_passed) = (&self.world.agents, self.view().eye(me), false);
        eye.around(&self.program.registry.names.everyone, 8.0 * eye.body.radius, |other| {
            let is_moving = agents.velocity[other.agent].length() > leeway(&agents.body[other.agent]);
            is_passed |= is_moving && agents.kind[other.agent] == agents.kind[me];
        });
        is_passed
    }

    /// The direction in which an agent pulls towards its goal. A body that is held still may face any way.
    fn pull_of(&self, agent: usize) -> Vec2 {
        let pull = self.agent_at(agent).trace(false).goal().and_then(|(node, _)| node.force?.try_normalize());
        pull.unwrap_or(self.world.agents.heading[agent])
    }

    /// What an agent is trying to do, if that is to go well beyond `reach`. Standing in a crowd's push and pull is not.
    fn attempt_of(&self, me: usize, reach: f32) -> Option<(String, Place)> {
        let (agents, trace) = (&self.world.agents, self.agent_at(me).trace(false));
        let (body, nodes) = (&agents.body[me], &trace.nodes);
        // If a queue is not moving, the one at its head is stuck, or is being served.
        (!trace.is_queueing()).then_some(())?;
        let is_waiting = || self.is_being_passed(me) || self.is_behind_another(me, |it| self.pull_of(it));
        (!(trace.has_a_queue() && is_waiting())).then_some(())?;
        // An agent that is already moving needs no force to keep on.
        let effort = if agents.velocity[me].length() > leeway(body) { 0.0 } else { EFFORT * body.max_force };
        let is_pulling = |at: &usize| {
            let far = |to| self.terrain.bounds.offset(agents.position[me], to).length() > 3.0 * reach;
            trace.is_source(*at)
                && nodes[*at].target.is_some_and(far)
                && nodes[*at].shortfall.is_none_or(|left| left > reach)
                && nodes[*at].force.is_some_and(|force| force.length() >= effort)
        };
        let member = self.world.crowd.find(agents.id[me]);
        let (at, trouble) = if agents.signals[me] & signal::NO_PATH != 0 {
            let has_failed = |it: &crate::steering::NodeTrace| it.target.is_some() && it.force.is_none();
            // A crowd only wraps the steering that failed.
            let outermost = usize::from(member.is_some() && nodes.len() > 1);
            (nodes.iter().position(has_failed).unwrap_or(outermost), "has no way".into())
        } else if let Some(wait) = member.and_then(|it| it.wait) {
            ((0..nodes.len()).find(is_pulling)?, format!("waits for {}", self.who(wait.other)))
        } else if agents.stuck[me] > 0.5 {
            (trace.winner()?, "pushes against something".into())
        } else {
            ((0..nodes.len()).find(is_pulling)?, "gets nowhere".into())
        };
        nodes.get(at).map(|it| (plain(&format!("{} {trouble}", it.title)), it.place.clone()))
    }

    fn note_stuck(&mut self, me: usize, seconds: f64, (cause, place): (String, Place)) {
        let agents = &self.world.agents;
        let (id, kind) = (agents.id[me], &self.program.registry.kinds[agents.kind[me] as usize]);
        self.world.findings.add_stuck(Stuck {
            id,
            kind: kind.name.clone(),
            who: self.who(id),
            state: self.agent_at(me).state().map(Into::into),
            at: agents.position[me],
            time: self.time() - seconds,
            seconds,
            cause,
            place,
        });
    }
}
