//! Gaze: turns the field of view independently of the body.

use super::prelude::*;
use crate::sense::GazeCells;
use crate::value::Value;

pub(super) const TURN_RATE: f32 = 360.0;

pub(super) const SPEC: Spec = Spec {
    name: "gaze",
    rule: "Turns the field of view, but not the body, to the target or else straight ahead, plus `sweep * sin(360 * \
           age / period)` degrees. It adds no force, so blend it with a behaviour that moves the agent. Without \
           `gaze`, the view returns to the heading.",
    example: "blend { gaze { sweep = 60 }, cruise { speed = 40 } }",
    activity: Activity::Look("looking at {}", "looking about"),
    takes: Takes::Target,
    has_speed: false,
    ending: Ending::Never,
    keys: &[
        Key::number("sweep", 0.0, "degrees", "How far the gaze swings to each side.").between(0.0, 180.0),
        Key::number("period", 4.0, "s", "The time for a swing to both sides and back.").positive(),
        Key::number("turn_rate", TURN_RATE as f64, "degrees/s", "The maximum turn rate of the gaze.").positive(),
    ],
    build: |options| {
        Ok(Box::new(Gaze {
            target: (!matches!(options.argument(0), Value::Nil)).then(|| options.target(0)).transpose()?,
            sweep: options.number("sweep")?,
            period: options.number("period")?,
            turn_rate: options.number("turn_rate")?,
            cells: options.builder.gaze(),
        }))
    },
};

struct Gaze {
    target: Option<Target>,
    sweep: Number,
    period: Number,
    turn_rate: Number,
    cells: GazeCells,
}

impl Behaviour for Gaze {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let world = me.view.world;
        // A gaze with no target must not make a tree abort the movement beside it.
        let lacked_one = me.lacks_a_target.get();
        let offset = self.target.as_ref().and_then(|target| me.find(target)).map(|spot| spot.offset);
        me.lacks_a_target.set(lacked_one);
        let middle = offset.filter(|offset| *offset != Vec2::ZERO).map_or(me.heading, unit);
        let swings = world.clock.since(world.agents.born[me.me]) / f64::from(me.number(self.period));
        let towards = turned(middle, me.number(self.sweep) * direction(360.0 * swings.fract() as f32).y);
        me.mark(offset.unwrap_or(towards * me.body.sight.min(60.0 * me.body.scale)), Colour::YELLOW);
        self.cells.look_towards(me.row, towards, me.number(self.turn_rate));
        None
    }
}
