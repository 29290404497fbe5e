//! Obstacle avoidance: sweeps the body ahead, and turns towards free space.

use super::directions::{ContextMap, DIRECTIONS, Directions};
use super::prelude::*;
use crate::space::maths::set_bits;

pub(super) const SPEC: Spec = Spec {
    name: "avoid_obstacles",
    rule: "Sweeps the body along its velocity. On a hit the agent seeks free space off the surface's normal, and \
           brakes in proportion inside the critical distance. It avoids `Walls` edges too, and ignores obstacles \
           beyond its destination. Put this behaviour first in a `priority`.",
    example: r#"priority { avoid_obstacles(), seek "pond" }"#,
    activity: Activity::Correction("avoiding an obstacle"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number(
            "look_ahead",
            0.6,
            "s",
            "The look-ahead at the current speed. It is never less than the stopping distance.",
        ),
        Key::optional(
            "critical",
            "units",
            "The agent brakes inside this distance; half of the look-ahead if not given.",
        ),
    ],
    build: |options| {
        let (look_ahead, critical) = (options.number("look_ahead")?, options.number("critical")?);
        Ok(Box::new(AvoidObstacles { look_ahead, critical, cells: options.cells(2) }))
    },
};

struct AvoidObstacles {
    look_ahead: Number,
    critical: Number,
    /// The side it is turning to, and the tick on which it last turned.
    cells: Cell,
}

/// It keeps to one side for this many seconds. Choosing afresh at each wall of a corner would lead it further in.
const RESOLVE: f64 = 0.6;

impl AvoidObstacles {
    #[inline]
    fn reach(&self, me: &SteeringContext) -> f32 {
        (length(me.velocity) * me.number(self.look_ahead)).max(me.braking_distance() * 1.2) + me.body.radius
    }
}

impl Behaviour for AvoidObstacles {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (obstacles, clock, radius) = (&me.view.terrain.obstacles, me.view.world.clock, me.body.radius);
        let (course, reach, from) = (me.course(), self.reach(me), me.position);
        let hit = obstacles.raycast(from, course, reach, radius * 1.1);
        let colour = if hit.is_some() { Colour::RED } else { Colour::GREY.faded(0.5) };
        let end = course * hit.map_or(reach, |hit| hit.distance);
        me.sketch(|at| {
            [Shape::Line { from: at, to: at + end, width: 1.0, colour }, Shape::Ring { at: at + end, radius, colour }]
        });
        let hit = hit?;
        let root = me.plan.root.as_ref()?;
        let goal = root.behaviour.destination(me, root);
        if goal.is_some_and(|goal| {
            length(goal) <= reach + radius && obstacles.is_clear(from, goal - limit(goal, radius), radius * 0.9)
        }) {
            return None;
        }
        let is_resolved = me.row.get(self.cells) != 0.0 && clock.since(me.row.bits(self.cells + 1)) < RESOLVE;
        // Dead ahead there is no better side, and it takes the right.
        let side = if is_resolved {
            me.row.get(self.cells)
        } else if course.perp_dot(hit.normal) < -1e-3 {
            -1.0
        } else {
            1.0
        };
        me.row.set(self.cells, side);
        me.row.set_bits(self.cells + 1, clock.tick);
        let along_surface = hit.normal.perp() * -side;
        let mut directions = (1..=8).map(|step| turned(along_surface, side * 22.5 * step as f32));
        let along = directions
            .find(|&along| obstacles.raycast(from, along, reach.max(4.0 * radius), radius).is_none())
            .unwrap_or(hit.normal);
        me.mark(along * reach, Colour::YELLOW);
        let room = (hit.distance / me.number_or(self.critical, reach * 0.5)).min(1.0);
        // Only the part of its speed that closes on the surface is a reason to brake.
        let closing = -course.dot(hit.normal) * (length(me.velocity) / me.body.max_speed).min(1.0);
        me.want(along * me.speed(node) * (1.0 - (1.0 - room) * closing.max(0.0)))
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        // Most agents are in the open, and one short loop finds the rest.
        let is_near_something = |me: &SteeringContext| {
            !me.view.terrain.obstacles.is_in_the_open(me.position, self.reach(me) + me.body.radius * 1.1)
        };
        let wary = run.iter().enumerate().fold(0, |bits, (seat, me)| bits | u32::from(is_near_something(me)) << seat);
        forces.fill(None);
        set_bits(wary).for_each(|seat| forces[seat] = self.force(&mut run[seat], node));
    }

    fn judges_directions(&self) -> bool {
        true
    }

    fn dangers(&self, me: &SteeringContext, directions: &Directions) -> ContextMap {
        let reach = self.reach(me).max(me.body.max_speed * me.number(self.look_ahead));
        let (obstacles, mut dangers) = (&me.view.terrain.obstacles, ContextMap::default());
        let directions = || std::array::from_fn::<_, DIRECTIONS, _>(|nth| directions.get(nth));
        obstacles.raycast_fan(me.position, directions, reach, me.body.radius * 1.1, |nth, distance| {
            dangers[nth] = dangers[nth].max(1.0 - distance / reach);
        });
        dangers
    }
}
