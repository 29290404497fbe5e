//! Finds a way round obstacles.

use super::arrive::{NORMAL_EFFORT, come_to_rest, stopping_speed};
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "go_to",
    rule: "Takes the shortest way that the body fits through, and arrives. It re-plans when the target moves or the \
           scene is edited, and agents with one goal share the search. Where there is no way it has no opinion, sets \
           `me.no_way` and sends the `no_way` event. It needs no `avoid_obstacles`.",
    example: r#"go_to "pond""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[],
    build: |options| Ok(Box::new(GoTo { target: options.target(0)?, cells: options.cells(ROUTE_CELLS) })),
};

struct GoTo {
    target: Target,
    cells: Cell,
}

/// Two more than the corner it is making for, with 1 for no way and 0 for no plan; then the goal.
pub(super) const ROUTE_CELLS: u32 = 3;
/// A moving goal is rounded to this many units, so that it is not searched for on every tick.
const GOAL_STEP: f32 = 8.0;
/// It looks for a better first corner this often, in seconds, in case it has been pushed off its way.
const RETHINK: f64 = 0.5;

impl Behaviour for GoTo {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let offset = me.find(&self.target)?.offset;
        me.mark(offset, Colour::GREEN);
        navigate(me, offset, me.speed(node), self.cells)
    }

    fn destination(&self, me: &mut Pilot, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}

/// Goes to `offset` by way of whatever corners it must, and stops there.
pub(super) fn navigate(me: &mut Pilot, offset: Vec2, speed: f32, cells: Cell) -> Option<Vec2> {
    let (terrain, body) = (me.view.terrain, me.body.radius);
    let (obstacles, bounds) = (&terrain.obstacles, terrain.bounds);
    // A body that is touching a wall must still count as able to leave along it.
    let is_clear = |to: Vec2| obstacles.is_clear(me.position, bounds.offset(me.position, to), body * 0.98);
    let asked = bounds.wrap(me.position + offset);
    let goal = obstacles.eject(asked, body);
    let mut way = None;
    if length(bounds.offset(asked, goal)) <= body * 1.5 + 0.01 {
        if is_clear(goal) {
            me.row.set_bits(cells, 0);
            return come_to_rest(me, bounds.offset(me.position, goal), speed, NORMAL_EFFORT);
        }
        let rounded = (goal / GOAL_STEP).round() * GOAL_STEP;
        let can_round = obstacles.is_free(rounded, body + 0.5) && obstacles.is_clear(goal, rounded - goal, body);
        let goal = if can_round { rounded } else { goal };
        let search = terrain.routes.search(obstacles, body, goal);
        let clock = me.view.world.clock;
        let is_due = (clock.tick + me.view.world.agents.id[me.me] % 1024).is_multiple_of(clock.ticks(RETHINK).max(1));
        let planned = if is_due || me.row.vector(cells + 1) != goal { 0 } else { me.row.bits(cells) };
        let kept = planned
            .checked_sub(2)
            .filter(|&corner| search.corners_from(corner).next().is_some_and(|(_, at)| is_clear(at)));
        let first =
            if planned == 1 { None } else { kept.or_else(|| search.first_corner(obstacles, me.position, body * 0.98)) };
        let next = first.and_then(|first| search.corners_from(first).take(2).filter(|(_, at)| is_clear(*at)).last());
        me.row.set_bits(cells, next.map_or(1, |(corner, _)| corner + 2));
        me.row.set_vector(cells + 1, goal);
        way = next.map(|(corner, at)| (search, corner, at));
    }
    let Some((search, corner, at)) = way else {
        me.signals |= signal::NO_WAY;
        return None;
    };
    let onward = || search.corners_from(corner).map(|(_, at)| at).chain([goal]);
    me.sketch(|at| {
        [Shape::Polyline {
            points: [at].into_iter().chain(onward()).collect(),
            width: 1.5,
            colour: Colour::GREEN.faded(0.7),
        }]
    });
    let (leg, next_leg) = (bounds.offset(me.position, at), bounds.offset(at, onward().nth(1)?));
    // It slows for a corner as much as the turn is sharp, or the stop after it is near.
    let at_corner =
        (speed * (0.6 + 0.4 * unit(leg).dot(unit(next_leg)))).min(stopping_speed(me, length(next_leg) + body, 1.0));
    let most = (at_corner * at_corner + me.acceleration() * length(leg)).sqrt();
    me.want(unit(leg) * speed.min(most))
}
