//! Batched steering: one thread's share of a kind, in runs of agents that have the same state and so the same plan.

use std::sync::{Mutex, PoisonError};

use glam::Vec2;
use smallvec::SmallVec;

use super::profile::{BatchTimes, Lap};
use super::workers::BATCH;
use crate::mind::KindRegistry;
use crate::sense::View;
use crate::space::maths::limit;
use crate::steering::{DeferredCommand, RUN, SteeringContext, Timer};
use crate::world::{Motion, Slide, drive, integrate, signal};

/// Added to the state of an agent that a routine holds, which is steered by another plan.
const HELD: u16 = 1 << 15;

/// The commands that steering has deferred, from all threads.
#[derive(Default)]
pub(super) struct CommandQueue(Mutex<Vec<(usize, DeferredCommand)>>);

impl CommandQueue {
    #[cold]
    fn take_from(&self, context: &mut SteeringContext) {
        let (me, mut all) = (context.me, self.0.lock().unwrap_or_else(PoisonError::into_inner));
        // An agent that a game moves keeps its path, but opens no door and takes no off-mesh link.
        let is_driven = context.view.world.agents.signals[me] & signal::CONTROLLED != 0;
        all.extend(
            context
                .commands
                .drain(..)
                .filter(|command| {
                    !is_driven || matches!(command, DeferredCommand::Keep(..) | DeferredCommand::Slide(_))
                })
                .map(|command| (me, command)),
        );
    }

    pub fn in_order(&mut self) -> Vec<(usize, DeferredCommand)> {
        let mut all = std::mem::take(self.0.get_mut().unwrap_or_else(PoisonError::into_inner));
        all.sort_by_key(|command| command.0);
        all
    }
}

/// Each state with its place in the batch, so that equal states are together.
fn grouped(states: impl Iterator<Item = u16>) -> SmallVec<[(u16, u16); BATCH]> {
    let mut order: SmallVec<[(u16, u16); BATCH]> = states.zip(0..BATCH as u16).collect();
    // Most of a crowd is usually in one state, and then only the rest need sorting.
    let (mut common, usual) = (0, order[0].0);
    for at in 0..order.len() {
        if order[at].0 == usual {
            order.swap(at, common);
            common += 1;
        }
    }
    order[common..].sort_unstable();
    order
}

/// The agents are those from `first` on in the kind's grid.
pub(super) fn steer_batch(
    view: View,
    registry: &KindRegistry,
    (kind, first): (usize, usize),
    moves: &mut [Motion],
    commands: &CommandQueue,
    mut times: Option<&mut BatchTimes>,
) {
    let (timer, mut lap) = (times.is_some().then(Timer::default), Lap::start(&times));
    let (agents, grid, kind) = (&view.world.agents, &view.index.grids[kind], &registry.kinds[kind]);
    grid.prefetch_around(first..first + moves.len());
    let are_any_held = !view.world.routines.holds().is_empty() || !view.world.routines.stopping.is_empty();
    let order = grouped(grid.agents()[first..][..moves.len()].iter().map(|&me| {
        let is_held = are_any_held && view.world.routines.steers(agents.id[me as usize]);
        agents.state[me as usize] | if is_held { HELD } else { 0 }
    }));
    let (own, has_rows) = (&grid.agents()[first..], !kind.layout.is_empty());
    let mut turns = SmallVec::<[u32; 2 * BATCH]>::new();
    let is_in_order = order[0].0 == order[order.len() - 1].0;
    if !is_in_order {
        turns.extend(order.iter().map(|&(_, nth)| own[nth as usize]));
        turns.extend(own[moves.len()..].iter().copied().take(RUN));
    }
    let mut later = if is_in_order { own } else { &turns[..] };
    agents.prefetch_first(later, has_rows);
    let has_slides = !view.world.slides.is_empty();
    let mut contexts = SmallVec::<[SteeringContext; RUN]>::new();
    for alike in order.chunk_by(|a, b| a.0 == b.0).flat_map(|alike| alike.chunks(RUN)) {
        let (state, is_held) = (alike[0].0 & !HELD, alike[0].0 & HELD != 0);
        let plan = kind.plan(state, is_held);
        let has_tasks = is_held || kind.task_flags.is_some() && kind.state(state).steers;
        for (seat, slot) in alike.iter().map(|&(_, nth)| first + nth as usize).enumerate() {
            later = &later[1..];
            if has_rows {
                agents.prefetch_with_rows(later);
            } else {
                agents.prefetch(later);
            }
            if has_tasks {
                agents.prefetch_tasks(later);
            }
            if let Some(context) = contexts.get_mut(seat) {
                context.switch_to(grid, slot, plan);
            } else {
                contexts.push(SteeringContext::new(
                    view.eye(grid.agents()[slot] as usize),
                    grid.velocity(slot),
                    plan,
                    kind.recall,
                ));
                contexts[seat].timer = timer.as_ref();
            }
        }
        let (run, forces) = (&mut contexts[..alike.len()], &mut [None; RUN][..alike.len()]);
        SteeringContext::run(run, forces);
        for (force, context) in forces.iter_mut().zip(&mut *run) {
            // Nested weights can overflow.
            *force = context
                .or_stop(*force)
                .filter(|force| force.is_finite())
                .map(|force| limit(force, context.body.max_force));
        }
        if let Some(rest_speed) = plan.rest_speed {
            run.iter_mut().zip(&*forces).for_each(|(context, force)| context.hold_heading(rest_speed, *force));
        }
        for ((context, force), &(_, nth)) in run.iter_mut().zip(&*forces).zip(alike) {
            advance(context, force.unwrap_or_default(), &mut moves[nth as usize]);
            if has_slides {
                slide(context, *force, &mut moves[nth as usize]);
            }
            if !context.commands.is_empty() {
                commands.take_from(context);
            }
        }
        times.iter_mut().for_each(|times| times.states.push((state, lap.take())));
    }
    times.into_iter().zip(&timer).for_each(|(times, timer)| times.nodes.extend(timer.times.take()));
}

#[inline(always)]
fn motion_of(context: &SteeringContext) -> Motion {
    let (agents, me) = (&context.view.world.agents, context.me);
    let signals = agents.signals[me] & !(signal::ARRIVED | signal::NO_PATH | signal::SHARP_TURN);
    let (position, velocity, heading) = (context.position, context.velocity, context.heading);
    Motion { position, velocity, heading, stuck: agents.stuck[me], signals }
}

#[inline(always)]
fn advance(context: &SteeringContext, force: Vec2, next: &mut Motion) {
    let (mut now, obstacles) = (motion_of(context), &context.view.terrain.obstacles);
    if now.signals & signal::CONTROLLED != 0 {
        return *next = drive(now, context.body, context.dt, obstacles);
    }
    now.signals |= context.signals;
    *next = integrate(now, force, context.facing, context.body, context.dt, obstacles);
}

/// Replaces the move of an agent that is sliding.
#[inline(never)]
fn slide(context: &mut SteeringContext, force: Option<Vec2>, next: &mut Motion) {
    let (world, obstacles, now) = (context.view.world, &context.view.terrain.obstacles, motion_of(context));
    let Some(slide) = world.slides.get(&world.agents.id[context.me]) else { return };
    let left;
    (*next, left) = if now.signals & signal::CONTROLLED != 0 {
        slide.drive(now, context.body, context.dt, obstacles)
    } else {
        let now = Motion { signals: now.signals | context.signals, ..now };
        slide.step(now, force, context.facing, context.body, context.dt, obstacles)
    };
    // A smoothed force that had built up against the push would make the body rebound.
    if let (Some(smoothing), Slide::Pushed(_)) = (context.plan.smoothing, slide) {
        smoothing.release(context.row);
    }
    context.commands.push(DeferredCommand::Slide(left));
}
