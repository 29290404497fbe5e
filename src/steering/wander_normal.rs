//! Wander by normally distributed turns.

use super::prelude::*;
use crate::space::maths;

pub(super) const SPEC: Spec = Spec {
    name: "wander_normal",
    rule: "Every `every` seconds, turns by a normally distributed angle. The track is jagged and ant-like. \
           `me.sharp_turn` is true after a turn of two sigma or more.",
    example: "wander_normal { sigma = 20 }",
    activity: Activity::Drift("wandering"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("sigma", 22.5, "degrees", "The standard deviation of each turn."),
        Key::number("every", 1.0 / 60.0, "s", "The time between turns.").positive(),
    ],
    build: |options| {
        let (sigma, every) = (options.number("sigma")?, options.number("every")?);
        Ok(Box::new(WanderNormal { sigma, every, cells: options.cells(2), salt: options.salt() }))
    },
};

struct WanderNormal {
    sigma: Number,
    every: Number,
    cells: Cell,
    salt: u64,
}

impl Behaviour for WanderNormal {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (clock, every) = (me.view.world.clock, f64::from(me.number(self.every)));
        // `every` has been rounded to an `f32`, which must not make a turn come a tick late.
        let turns_by = |tick: u32| (f64::from(tick) / clock.rate / every * (1.0 + 1e-7)).floor();
        let turns = (turns_by(clock.tick + 1) - turns_by(clock.tick)) as f32;
        let draw = random::normal(&mut me.random(self.salt));
        me.signals |= if turns > 0.0 && draw.abs() >= 2.0 { signal::SHARP_TURN } else { 0 };
        turn_course(me, node, self.cells, draw * me.number(self.sigma) * turns.sqrt())
    }
}

/// Turns a course that is kept in two cells, and heads along it. After a break it starts again from the heading.
pub(super) fn turn_course(me: &mut SteeringContext, node: &Node, cells: Cell, degrees: f32) -> Option<Vec2> {
    let course = if me.is_resuming(cells + 1) { me.row.get(cells) } else { maths::angle(me.heading) };
    me.row.set(cells, (course + degrees) % 360.0);
    let course = direction(course + degrees);
    me.mark(course * 30.0 * me.body.scale, Colour::BLUE);
    me.head(course, node)
}
