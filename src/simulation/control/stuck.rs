//! Stuck detection: finding agents that are trying to go somewhere, and do not.

use crate::diagnostic::{Place, plain};
use crate::simulation::run::Run;
use crate::world::{Anchor, Body, Member, Stay, Stuck, signal};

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

/// An agent that is waiting its turn in a crowd is not stuck until it has got no nearer for this many seconds.
const LONGEST_TURN: f32 = 15.0;

/// How far a body may jitter and still have got nowhere. A free body would go further in the time, however sluggish.
fn leeway(body: &Body) -> f32 {
    (2.0 * body.radius).max(0.25 * body.max_speed).min(0.5 * body.max_speed).min(body.max_force / body.mass)
}

/// Whether a member of a crowd is waiting its turn, or has only just set out or got nearer.
fn is_excused(member: &Member) -> bool {
    member.delay <= LONGEST_TURN && member.is_taking_turns() || member.goal.is_some() && member.delay < 0.5
}

impl Anchor {
    pub fn is_stuck(&self) -> bool {
        self.stays.iter().zip(&STUCK_TESTS).any(|(stay, test)| stay.strikes >= test.strikes)
    }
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
                    if strikes >= test.strikes {
                        let ticks = f64::from(strikes - test.position_checks) * f64::from(period);
                        self.note_stuck(me, ticks / self.tick_rate(), attempt);
                    }
                }
                *stay = Stay { strikes, ..known };
            }
            anchors.push(Anchor { id, stays });
        }
        self.world.findings.anchors = anchors;
    }

    fn may_be_stuck(&self, me: usize) -> bool {
        let agents = &self.world.agents;
        let kind = &self.program.registry.kinds[agents.kind[me] as usize];
        agents.signals[me] & (signal::ARRIVED | signal::CONTROLLED) == 0
            && !kind.is_controlled
            && !self.world.is_pushed(me)
            && agents.speed_scale(me) > 0.0
            && kind.state(agents.state[me]).plan.root.is_some()
            && self.world.crowd.find(agents.id[me]).is_none_or(|it| !is_excused(it))
    }

    /// What an agent is trying to do, if that is to go well beyond `reach`. Standing in a crowd's push and pull is not.
    fn attempt_of(&self, me: usize, reach: f32) -> Option<(String, Place)> {
        let (agents, trace) = (&self.world.agents, self.agent_at(me).trace(false));
        let (body, nodes) = (&agents.body[me], &trace.nodes);
        // If a queue is not moving, the one at its head is stuck, or is being served.
        (!trace.is_queueing()).then_some(())?;
        // An agent that is already moving needs no force to keep on.
        let effort = if agents.velocity[me].length() > leeway(body) { 0.0 } else { EFFORT * body.max_force };
        let is_pulling = |at: &usize| {
            let far = |to| self.terrain.bounds.offset(agents.position[me], to).length() > 3.0 * reach;
            trace.is_source(*at)
                && nodes[*at].target.is_some_and(far)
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
            state: (agents.state[me] > 0).then(|| kind.state(agents.state[me]).name.clone()),
            at: agents.position[me],
            time: self.time() - seconds,
            seconds,
            cause,
            place,
        });
    }
}
