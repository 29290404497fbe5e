//! Obstacle avoidance by feelers (whiskers): three raycast distances and no normals.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "avoid_by_feelers",
    rule: "Uses only the lengths of three raycasts: front, left and right. The agent turns to the clearer side, brakes \
           in proportion to the front ray, and steps sideways from nearby walls.",
    example: "priority { avoid_by_feelers(), cruise() }",
    activity: Activity::Correction("avoiding an obstacle"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("length", 70.0, "units", "The length of the front ray. The side rays are half as long.").positive(),
        Key::number("angle", 45.0, "degrees", "The angle between the front ray and each side ray.").between(1.0, 90.0),
    ],
    build: |options| {
        let (length, angle) = (options.number("length")?, options.number("angle")?);
        Ok(Box::new(AvoidByFeelers { length, angle, side: options.cells(1) }))
    },
};

struct AvoidByFeelers {
    length: Number,
    angle: Number,
    /// The side it is turning to, kept while the front is blocked so that it turns right out of a corner.
    side: Cell,
}

/// With less than this share of the front ray free, it stops and turns on the spot.
const CORNERED: f32 = 0.25;

impl Behaviour for AvoidByFeelers {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (reach, angle, heading) = (me.number(self.length), me.number(self.angle), me.heading);
        let [left, front, right] = [(-angle, 0.5), (0.0, 1.0), (angle, 0.5)].map(|(angle, share)| {
            let (along, reach) = (turned(heading, angle), reach * share);
            let hit = me.view.terrain.obstacles.raycast(me.position, along, reach, me.body.radius * 0.9);
            let (free, colour) = hit.map_or((reach, Colour::GREY), |hit| (hit.distance, Colour::RED));
            me.sketch(|at| [Shape::Line { from: at, to: at + along * free, width: 1.0, colour }]);
            free / reach
        });
        let freer = if left > right { -1.0 } else { 1.0 };
        let side =
            if front == 1.0 { 0.0 } else { Some(me.row.get(self.side)).filter(|side| *side != 0.0).unwrap_or(freer) };
        me.row.set(self.side, side);
        if left.min(front).min(right) == 1.0 {
            return None;
        }
        if front < CORNERED {
            me.facing = Some(turned(heading, side * 540.0 * me.dt));
            return me.want(Vec2::ZERO);
        }
        let sideways = side * (1.0 - front) + 0.5 * (right - left) * front;
        me.want(limit(heading * front + heading.perp() * sideways, 1.0) * me.speed(node))
    }
}
