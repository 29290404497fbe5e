//! Waypoint following: visits a list of points in order.

use super::arrive::{NORMAL_EFFORT, come_to_rest, precision};
use super::prelude::*;
use super::route::{Course, Route};
use super::{Hook, Indexed, Options, points_in};
use crate::diagnostic::Result;
use crate::limits;
use crate::space::maths::nearest_on_segment;
use crate::value::Value;
use crate::world::World;
use std::sync::Arc;

pub(super) const SPEC: Spec = Spec {
    name: "follow_path",
    rule: "Visits waypoints in order, slowing where a turn would otherwise miss one. An open path ends at rest on its \
           last point, and sets `me.arrived`. Progress is per agent and only forward. The path is a name in the scene, \
           a list of vecs, or a function that returns a list; a different list starts from the beginning. If an \
           obstacle blocks the next waypoint, the agent uses pathfinding, as `go_to` does.",
    example: r#"follow_path "patrol""#,
    activity: Activity::Purpose("following the path {}"),
    takes: Takes::Points,
    has_speed: true,
    ending: Ending::When("the agent is at the end of an open path; on a looped path it never does"),
    keys: &[
        Key::number("reach", 45.0, "units", "A waypoint counts as reached within this distance."),
        Key::choice(
            "mode",
            &["waypoints", "corridor"],
            "`corridor` corrects only when the predicted position leaves it.",
        ),
        Key::number("width", 40.0, "units", "The width of the corridor."),
        Key::flag("looped", false, "Repeats the path. A path from the scene also has its own setting."),
    ],
    build,
};

struct FollowPath {
    points: Points,
    looped: bool,
    reach: Number,
    /// The width, in corridor mode.
    corridor: Option<Number>,
    /// How many waypoints it has reached.
    progress: Cell,
    route: Route,
}

enum Points {
    Fixed(Arc<[Vec2]>),
    /// The key of a script function's latest result.
    Scripted(u64),
}

fn build(options: &mut Options) -> Result<Box<dyn Behaviour>> {
    let mut looped = options.fields.flag("looped")?;
    // Keyed by name, so that another path starts from its beginning.
    let progress =
        options.builder.cells(&format!("follow_path {}", options.argument(0).text().map_or("", |name| name)), 1);
    options.builder.progress.push(progress);
    let listed = |list: &[Value]| points_in(list).map(Arc::from);
    let points = match options.argument(0) {
        Value::Text(_) if options.fields.table.list.len() == 1 => {
            let path = options.named("path", options.builder.around.terrain.landmarks.paths.iter())?;
            looped |= path.is_some_and(|path| path.looped);
            Some(Points::Fixed(path.map(|path| path.points.clone()).unwrap_or_default()))
        }
        Value::Function(handle, place) => {
            let (function, key) = (options.builder.function(handle, &place, "follow_path.points"), options.salt());
            options.builder.hooks.push(Hook::Points { function, key, progress });
            Some(Points::Scripted(key))
        }
        Value::Table(table) => listed(&table.list).map(Points::Fixed),
        Value::Nil => None,
        _ => listed(&options.fields.table.list).map(Points::Fixed),
    };
    let points = points.ok_or_else(|| options.misused("needs a path's name, a list of vecs or a function"))?;
    if let Points::Fixed(points) = &points
        && points.len() <= limits::MATCHED_ITEMS
    {
        points.iter().for_each(|&point| options.builder.add_point("waypoint", point));
        options.builder.note_indexed(Indexed::Waypoints { cell: progress, is_looped: looped });
    }
    options.is_endless = looped && !matches!(&points, Points::Fixed(points) if points.len() == 1);
    let corridor =
        Some(options.number("width")?).filter(|_| options.fields.choice("mode").is_ok_and(|mode| mode == "corridor"));
    options.fields.choice("mode")?;
    Ok(Box::new(FollowPath {
        points,
        looped,
        reach: options.number("reach")?,
        corridor,
        progress,
        route: Route::new(options),
    }))
}

impl FollowPath {
    fn points<'a>(&'a self, world: &'a World, me: usize) -> Option<&'a [Vec2]> {
        let points = match &self.points {
            Points::Fixed(points) => points,
            Points::Scripted(key) => &world.agents.extras(me)?.routes.iter().find(|route| route.0 == *key)?.1,
        };
        Some(&**points).filter(|points| !points.is_empty())
    }

    /// A waypoint with no path to it counts as reached from anywhere near it.
    fn is_behind_a_wall(&self, me: &SteeringContext, waypoint: Vec2, offset: Vec2) -> bool {
        me.view.terrain.obstacles.divide(me.position, offset) && !self.route.has_no_path(me, waypoint)
    }

    /// The waypoint at index `reached`.
    fn waypoint(&self, points: &[Vec2], reached: usize) -> Vec2 {
        points[if self.looped { reached % points.len() } else { reached.min(points.len() - 1) }]
    }
}

impl Behaviour for FollowPath {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let Some(points) = self.points(me.view.world, me.me) else {
            me.lacks_a_target.set(true);
            return None;
        };
        let bounds = me.view.terrain.bounds;
        let reach = me.number(self.reach).max(length(me.velocity) * me.dt).max(precision(me));
        let is_last = |reached: usize| points.len() == 1 || (!self.looped && reached + 1 >= points.len());
        let mut reached = me.row.bits(self.progress) as usize;
        for _ in 0..points.len() {
            let offset = bounds.offset(me.position, self.waypoint(points, reached));
            // A corridor may be wider than the reach.
            let is_passed = self.corridor.is_some_and(|width| reached > 0 && length(offset) <= me.number(width) * 0.5);
            let is_taken = me.aim_at(offset, 0.0);
            let is_near = !is_last(reached) && (length(offset) <= reach || is_passed || is_taken);
            if !is_near || !is_taken && self.is_behind_a_wall(me, self.waypoint(points, reached), offset) {
                break;
            }
            reached += 1;
        }
        me.row.set_bits(self.progress, reached as u32);
        let (waypoint, speed) = (self.waypoint(points, reached), me.speed(node));
        let offset = bounds.offset(me.position, waypoint);
        me.mark(offset, Colour::GREEN);
        me.aim_at(offset, speed);
        me.intent.within = if is_last(reached) { 0.0 } else { 0.8 * reach };
        me.sketch(|at| [Shape::Ring { at: at + offset, radius: reach, colour: Colour::GREEN.faded(0.3) }]);
        if !me.view.terrain.obstacles.is_empty() || self.route.has_costs(me) {
            let signals = me.signals;
            if let Course::Roundabout(force) = self.route.course(me, waypoint, speed) {
                me.signals = if is_last(reached) { me.signals } else { signals };
                return force;
            }
        }
        match self.corridor {
            Some(width)
                if reached > 0 && (!is_last(reached) || length(offset) > reach + me.braking_distance() * 1.5) =>
            {
                let start = offset + bounds.offset(waypoint, self.waypoint(points, reached - 1));
                keep_to_corridor(me, (start, offset), me.number(width), speed)
            }
            _ if is_last(reached) => come_to_rest(me, offset, speed, NORMAL_EFFORT),
            _ => me.want(unit(offset) * speed.min(cornering_speed(me, offset, reach))),
        }
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let waypoint = self.waypoint(self.points(me.view.world, me.me)?, me.row.bits(self.progress) as usize);
        Some(self.route.next_corner(me).unwrap_or_else(|| me.view.terrain.bounds.offset(me.position, waypoint)))
    }
}

/// The fastest speed at which its turning circle still comes within `reach` of the waypoint.
fn cornering_speed(me: &SteeringContext, offset: Vec2, reach: f32) -> f32 {
    let aside = me.heading.perp_dot(offset).abs() - reach * 0.5;
    if aside <= 0.0 {
        return f32::INFINITY;
    }
    let radius = (offset.length_squared() - reach * reach * 0.25) / (2.0 * aside);
    (me.acceleration() * radius).sqrt().min(me.body.turn_rate.to_radians() * radius)
}

/// The ends are offsets from the agent.
fn keep_to_corridor(me: &mut SteeringContext, (start, end): (Vec2, Vec2), width: f32, speed: f32) -> Option<Vec2> {
    let (along, predicted) = (unit(end - start), me.velocity * 0.5);
    let on_line = nearest_on_segment(start, end, predicted);
    let (side, colour) = (along.perp() * width * 0.5, Colour::GREEN.faded(0.4));
    me.sketch(|at| {
        [side, -side].map(|side| Shape::Line { from: at + start + side, to: at + end + side, width: 1.0, colour })
    });
    if length(on_line - predicted) > width * 0.5 {
        return me.want(unit(nearest_on_segment(start, end, on_line + along * width * 0.5)) * speed);
    }
    // Inside the corridor, the agent is corrected only if it has lost its direction or its speed.
    if me.velocity.dot(along) < 0.7 * speed.min(me.body.max_speed) { me.want(along * speed) } else { None }
}
