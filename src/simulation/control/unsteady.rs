//! Jitter and circling detection: finding agents that turn to and fro, or go round a target that they mean to reach.

use glam::Vec2;

use crate::diagnostic::plain;
use crate::limits;
use crate::simulation::run::Run;
use crate::steering::{Diagnosis, SteeringTrace, Symptoms};
use crate::world::{Turning, Unsteadiness, Unsteady, World, signal};

/// In a larger scene, agents take turns to be watched, for this many seconds each.
const SHIFT: f64 = 20.0;
/// The seconds for which the steering of a jittering agent is traced, to see what switches.
const EXAMINATION: f64 = 0.4;
/// It is circling after one lap, and then this many quarters round the same target.
const QUARTERS: u8 = 6;

/// What a viewer sees turn: the heading, or the velocity of a body that is moving fast while it faces elsewhere.
fn direction_of(world: &World, me: usize) -> Vec2 {
    let agents = &world.agents;
    let (velocity, heading) = (agents.velocity[me], agents.heading[me]);
    let is_fast = velocity.length_squared() > (0.25 * agents.body[me].max_speed).powi(2);
    if is_fast && velocity.dot(heading).powi(2) < 0.99 * velocity.length_squared() && !world.is_pushed(me) {
        velocity.normalize_or(heading)
    } else {
        heading
    }
}

impl Turning {
    pub fn is_circling(&self) -> bool {
        self.centre.is_some_and(|(.., quarters)| quarters >= QUARTERS)
    }
}

impl Run {
    /// Call it at the end of each tick.
    pub fn look_for_unsteadiness(&mut self) {
        let (clock, mut all) = (self.world.clock, std::mem::take(&mut self.world.findings.turnings));
        if all.is_empty() || clock.tick.is_multiple_of(clock.ticks(0.5).max(1)) {
            all = self.choose_whom_to_watch(&all);
        }
        for turning in &mut all {
            let Some(me) = self.world.agents.find(turning.id) else { continue };
            if turning.follow(direction_of(&self.world, me), clock.dt) {
                self.examine_lap(me, turning);
            }
            if turning.examination.is_some() || turning.is_jittering() {
                self.examine_jitter(me, turning);
            }
        }
        self.world.findings.turnings = all;
    }

    fn choose_whom_to_watch(&self, before: &[Turning]) -> Vec<Turning> {
        let (agents, clock) = (&self.world.agents, self.world.clock);
        let shifts = agents.len().div_ceil(limits::WATCHED).next_power_of_two() as u64;
        let shift = u64::from(clock.tick / clock.ticks(SHIFT).max(1)) % shifts;
        let is_watched = |&me: &usize| {
            crate::hash::mix(agents.id[me].into()) % shifts == shift
                && agents.signals[me] & signal::CONTROLLED == 0
                && !self.world.kinematic.contains_key(&agents.id[me])
        };
        let record = |me: usize| match before.binary_search_by_key(&agents.id[me], |it| it.id) {
            Ok(nth) => before[nth],
            Err(_) => Turning::new(agents.id[me], direction_of(&self.world, me)),
        };
        (0..agents.len()).filter(is_watched).map(record).collect()
    }

    fn trace_of(&mut self, me: usize) -> SteeringTrace {
        self.refresh_senses();
        self.agent_at(me).trace(false)
    }

    fn examine_lap(&mut self, me: usize, turning: &mut Turning) {
        let trace = self.trace_of(me);
        let (agents, bounds) = (&self.world.agents, self.terrain.bounds);
        let Some((_, target)) = trace.goal() else { return turning.forget_laps() };
        let (distance, radius) = (bounds.offset(agents.position[me], target).length(), agents.body[me].radius);
        // A patrol's target moves on, and a spiral gets there in the end.
        let stays = |&(was, first, _): &(Vec2, f32, u8)| {
            bounds.offset(was, target).length() <= 0.3 * distance && distance > 0.4 * first && distance > 0.5 * radius
        };
        let centre =
            turning.centre.filter(stays).map(|(_, first, quarters)| (target, first, quarters.saturating_add(1)));
        turning.centre = centre.or(Some((target, distance, 0)));
        if turning.is_circling() && self.has_room_for(Unsteadiness::Circling, me) {
            let diagnosis = trace.diagnose_circling(agents.body[me].turn_rate.is_finite());
            diagnosis.into_iter().for_each(|it| self.note_unsteady(Unsteadiness::Circling, me, it));
        }
    }

    fn examine_jitter(&mut self, me: usize, turning: &mut Turning) {
        if turning.examination.is_none() && !self.has_room_for(Unsteadiness::Jittering, me) {
            // Asking on every tick would be slow in a large scene.
            return turning.start_counting_again();
        }
        let trace = self.trace_of(me);
        if trace.is_erratic_on_purpose() {
            return turning.excuse();
        }
        let (agents, clock, [has, lacks]) = (&self.world.agents, self.world.clock, trace.opinions());
        // The nodes of another state are numbered differently.
        let before = turning.examination.filter(|_| clock.tick.wrapping_sub(agents.entered[me]) > 1);
        let ticks = turning.examination.map_or(0, |it| it.0).saturating_add(1);
        let [has, lacks] = before.map_or([has, lacks], |(_, masks)| [masks[0] | has, masks[1] | lacks]);
        turning.examination = (u32::from(ticks) < clock.ticks(EXAMINATION).max(4)).then_some((ticks, [has, lacks]));
        if turning.examination.is_none() {
            let (body, speed) = (&agents.body[me], agents.velocity[me].length());
            let diagnosis = trace.diagnose_jitter(&Symptoms {
                switching: has & lacks,
                position: agents.position[me],
                reach: 2.0 * body.radius + 0.2 * speed + body.scale,
                is_jostled: agents.signals[me] & signal::BLOCKED != 0,
                is_nearly_still: speed < 0.25 * body.max_speed,
            });
            match diagnosis {
                Some(diagnosis) => self.note_unsteady(Unsteadiness::Jittering, me, diagnosis),
                None => turning.excuse(),
            }
        }
    }

    fn has_room_for(&self, sort: Unsteadiness, me: usize) -> bool {
        let kind = &self.program.registry.kinds[self.world.agents.kind[me] as usize];
        self.world.findings.has_room_for(sort, self.world.agents.id[me], &kind.name)
    }

    fn note_unsteady(&mut self, sort: Unsteadiness, me: usize, Diagnosis { cause, cure, place }: Diagnosis) {
        let agents = &self.world.agents;
        let (id, kind) = (agents.id[me], &self.program.registry.kinds[agents.kind[me] as usize]);
        let finding = Unsteady {
            sort,
            id,
            kind: kind.name.clone(),
            who: self.who(id),
            state: self.agent_at(me).state().map(Into::into),
            at: agents.position[me],
            time: self.time(),
            cause: plain(&cause),
            cure: cure.into(),
            place,
        };
        if self.has_room_for(sort, me) {
            self.world.findings.unsteady.push(finding);
        }
    }
}
