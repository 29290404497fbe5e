//! The Lua API that moves a body or predicts a move: `place`, `push`, `speed_scale` and `intercept`.

use glam::{DVec2, Vec2};

use super::frame::{CallResult, Frame};
use crate::limits;
use crate::space::maths::is_usable;
use crate::value::Range;
use crate::world::Launch;

pub(super) fn place(frame: &mut Frame) -> CallResult {
    let (me, at, velocity) = (frame.me()?.1, frame.vector(2)?, frame.has(3).then(|| frame.vector(3)).transpose()?);
    let body = &frame.context()?.world.agents.body[me];
    let launch = velocity.is_some_and(|it| body.is_exceeded_by(it)).then(|| Launch::Script(frame.place()));
    let world = &mut *frame.context_to_change()?.world;
    if world.pending.placements.len() >= limits::AGENTS {
        return Err(format!("over {} agents were placed in one tick", limits::AGENTS));
    }
    world.pending.placements.push((world.agents.id[me], at, velocity));
    world.pending.placed_launches.extend(launch.map(|launch| (world.agents.id[me], launch)));
    Ok(0)
}

pub(super) fn push(frame: &mut Frame) -> CallResult {
    let (me, change) = (frame.me()?.1, frame.vector(2)?);
    let world = &mut *frame.context_to_change()?.world;
    *world.pending.pushes.entry(world.agents.id[me]).or_default() += change;
    Ok(0)
}

pub(super) fn set_speed_scale(frame: &mut Frame) -> CallResult {
    let (me, scale) = (frame.me()?.1, frame.has(3).then(|| frame.number_in(3, Range::NOT_NEGATIVE)).transpose()?);
    let context = frame.context_to_change()?;
    let (kind, agents) = (context.kind(me), &mut context.world.agents);
    if scale.unwrap_or(1.0) != agents.speed_scale(me) {
        agents.extras_mut(me).speed_scale = scale;
        agents.set_body(me, kind.body(agents.state[me], &agents.params[me]));
    }
    Ok(0)
}

/// The least `t` that is not negative, for which `|offset + velocity t| = speed t`.
fn time_to_meet(offset: DVec2, velocity: DVec2, speed: f64) -> Option<f64> {
    let (a, half_b, c) = (velocity.length_squared() - speed * speed, offset.dot(velocity), offset.length_squared());
    // This form of the root stays exact when the two speeds are equal.
    let divisor = (half_b * half_b - a * c).sqrt() - half_b;
    if c == 0.0 { Some(0.0) } else { (divisor > 0.0).then(|| c / divisor) }
}

pub(super) fn intercept(frame: &mut Frame) -> CallResult {
    if !frame.has(3) {
        return Err("`intercept` needs the speed of the shot\nwrite me:intercept(target, 300)".into());
    }
    let (speed, target) = (frame.number_in(3, Range::NOT_NEGATIVE)?, frame.spot()?);
    let (context, me) = frame.me()?;
    let point = target.and_then(|target| -> Option<Vec2> {
        let seconds = time_to_meet(target.offset.as_dvec2(), target.velocity.as_dvec2(), speed.into())?;
        // Across a wrapped edge, the point is on the agent's side of it.
        let near_side = context.world.agents.position[me] + target.offset;
        let start = if context.terrain.bounds.wraps() { near_side } else { target.position };
        Some((start.as_dvec2() + target.velocity.as_dvec2() * seconds).as_vec2()).filter(|it| is_usable(*it))
    });
    frame.give(point)
}
