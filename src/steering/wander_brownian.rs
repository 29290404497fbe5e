//! Brownian wander: turns by the sine of a random walk.

use super::prelude::*;
use super::wander_normal::turn_course;

pub(super) const SPEC: Spec = Spec {
    name: "wander_brownian",
    rule: "Turns by `turn * sin(a)` per second, where `a` is a random walk. The agent holds a curve for a while, then \
           leaves it.",
    example: "wander_brownian()",
    activity: Activity::Drift("wandering"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("jitter", 120.0, "degrees", "The standard deviation of `a` after one second."),
        Key::number("turn", 150.0, "degrees/s", "The maximum turn rate."),
    ],
    build: |options| {
        let (jitter, turn) = (options.number("jitter")?, options.number("turn")?);
        Ok(Box::new(WanderBrownian { jitter, turn, cells: options.cells(3), salt: options.salt() }))
    },
};

struct WanderBrownian {
    jitter: Number,
    turn: Number,
    /// Its course, and then the accumulator.
    cells: Cell,
    salt: u64,
}

impl Behaviour for WanderBrownian {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let step = me.number(self.jitter) * me.dt.sqrt() * random::normal(&mut me.random(self.salt));
        let accumulator = (me.row.get(self.cells + 2) + step) % 360.0;
        me.row.set(self.cells + 2, accumulator);
        turn_course(me, node, self.cells, me.number(self.turn) * direction(accumulator).y * me.dt)
    }
}
