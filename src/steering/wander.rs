//! Reynolds's wander: seeks a point that drifts round a circle held ahead.

use super::plan::{RUN, alone};
use super::prelude::*;
use crate::space::maths;
use rand_pcg::Pcg32;
use smallvec::SmallVec;

pub(super) const SPEC: Spec = Spec {
    name: "wander",
    rule: "Seeks a point on a circle held ahead. The point's angle starts straight ahead and follows a random walk \
           that is independent of the tick rate. The result is smooth, wide loops.",
    example: "wander()",
    activity: Activity::Drift("wandering"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("radius", 40.0, "units", "The radius of the circle. Larger allows sharper turns."),
        Key::number("distance", 100.0, "units", "The distance to the centre of the circle. Larger is straighter."),
        Key::number("jitter", 77.0, "degrees", "The standard deviation of the point's angle after one second."),
        Key::choice("frame", &["heading", "world"], "Whether the angle is relative to the agent or to the world."),
        Key::number(
            "radius_jitter",
            0.0,
            "units",
            "Jitter for the radius, which varies between 5 and `distance - radius`.",
        ),
    ],
    build: |options| {
        Ok(Box::new(Wander {
            radius: options.number("radius")?,
            distance: options.number("distance")?,
            jitter: options.number("jitter")?,
            radius_jitter: options.number("radius_jitter")?,
            is_in_world_frame: options.fields.choice("frame")? == "world",
            cells: options.cells(3),
            salt: options.salt(),
        }))
    },
};

struct Wander {
    radius: Number,
    distance: Number,
    jitter: Number,
    radius_jitter: Number,
    is_in_world_frame: bool,
    /// The angle, how far the radius has walked, and whether it has begun.
    cells: Cell,
    salt: u64,
}

const SMALLEST_RADIUS: f32 = 5.0;

impl Wander {
    /// Moves the point on, and gives the offset to it.
    #[inline(always)]
    fn drift(&self, me: &mut SteeringContext, (mut generator, first): (Pcg32, f32)) -> Vec2 {
        let (mut radius, distance) = (me.number(self.radius), me.number(self.distance));
        let step = |jitter: Number, draw: f32| me.number(jitter) * me.dt.sqrt() * draw;
        let mut angle = maths::within_a_turn(me.row.get(self.cells) + step(self.jitter, first));
        if me.row.bits(self.cells + 2) == 0 {
            me.row.set_bits(self.cells + 2, 1);
            angle += if self.is_in_world_frame { maths::angle(me.heading) } else { 0.0 };
        }
        me.row.set(self.cells, angle);
        if me.number(self.radius_jitter) > 0.0 {
            let walked = radius + me.row.get(self.cells + 1) + step(self.radius_jitter, random::normal(&mut generator));
            let walked = walked.min(distance - radius).max(SMALLEST_RADIUS);
            me.row.set(self.cells + 1, walked - radius);
            radius = walked;
        }
        let centre = me.heading * distance;
        let point = centre + turned(if self.is_in_world_frame { Vec2::X } else { me.heading }, angle) * radius;
        let colour = Colour::BLUE.faded(0.6);
        me.sketch(|at| {
            [
                Shape::Line { from: at, to: at + centre, width: 1.0, colour },
                Shape::Ring { at: at + centre, radius, colour },
                Shape::Disc { at: at + point, radius: 3.0, colour: Colour::BLUE },
            ]
        });
        point
    }
}

impl Behaviour for Wander {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        // Short loops let the processor work on several agents at once.
        let mut draws: SmallVec<[(Pcg32, f32); RUN]> = run.iter().map(|me| (me.random(self.salt), 0.0)).collect();
        draws.iter_mut().for_each(|(generator, draw)| *draw = random::normal(generator));
        for ((me, force), draw) in run.iter_mut().zip(&mut *forces).zip(&draws) {
            *force = Some(self.drift(me, draw.clone()));
        }
        SteeringContext::head_together(run, node, forces);
    }
}
