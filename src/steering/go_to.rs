//! Finds a way round obstacles.

use super::arrive::{NORMAL_EFFORT, come_to_rest, stopping_speed};
use super::prelude::*;
use crate::space::Search;
use crate::world::Row;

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

/// The route, and then the goal that it is for.
pub(super) const ROUTE_CELLS: u32 = 3;

#[derive(Clone, Copy)]
enum Route {
    Unplanned,
    NoWay,
    /// With the corner that it is making for.
    Following(u32),
}

impl Route {
    fn read(row: &Row, cells: Cell, goal: Vec2) -> Self {
        match row.bits(cells) {
            _ if row.vector(cells + 1) != goal => Self::Unplanned,
            0 => Self::Unplanned,
            1 => Self::NoWay,
            bits => Self::Following(bits - 2),
        }
    }

    fn write(self, row: &Row, cells: Cell, goal: Vec2) {
        row.set_vector(cells + 1, goal);
        row.set_bits(
            cells,
            match self {
                Self::Unplanned => 0,
                Self::NoWay => 1,
                Self::Following(corner) => corner + 2,
            },
        );
    }
}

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
    let (obstacles, body) = (&me.view.terrain.obstacles, me.body.radius);
    let asked = obstacles.bounds.wrap(me.position + offset);
    let goal = obstacles.eject(asked, body);
    if length(obstacles.bounds.offset(asked, goal)) <= body * 1.5 + 0.01 {
        if is_clear(me, goal) {
            Route::Unplanned.write(me.row, cells, goal);
            return come_to_rest(me, obstacles.bounds.offset(me.position, goal), speed, NORMAL_EFFORT);
        }
        let goal = shared_goal(me, goal);
        let search = me.view.terrain.routes.search(obstacles, body, goal);
        if let Some(corner) = next_corner(me, &search, goal, cells) {
            return follow(me, || search.corners_from(corner).map(|(_, at)| at).chain([goal]), speed);
        }
    }
    me.signals |= signal::NO_WAY;
    None
}

/// A body that is touching a wall must still count as able to leave along it.
fn is_clear(me: &Pilot, to: Vec2) -> bool {
    let obstacles = &me.view.terrain.obstacles;
    obstacles.is_clear(me.position, obstacles.bounds.offset(me.position, to), me.body.radius * 0.98)
}

fn shared_goal(me: &Pilot, goal: Vec2) -> Vec2 {
    let (obstacles, body, rounded) =
        (&me.view.terrain.obstacles, me.body.radius, (goal / GOAL_STEP).round() * GOAL_STEP);
    if obstacles.is_free(rounded, body + 0.5) && obstacles.is_clear(goal, rounded - goal, body) {
        rounded
    } else {
        goal
    }
}

/// Keeps to its route while it can, and cuts a corner once the one after is in reach.
fn next_corner(me: &Pilot, search: &Search, goal: Vec2, cells: Cell) -> Option<u32> {
    let clock = me.view.world.clock;
    let is_due = (clock.tick + me.view.world.agents.id[me.me] % 1024).is_multiple_of(clock.ticks(RETHINK).max(1));
    let is_in_reach = |corner: u32| search.corners_from(corner).next().is_some_and(|(_, at)| is_clear(me, at));
    let first = match if is_due { Route::Unplanned } else { Route::read(me.row, cells, goal) } {
        Route::NoWay => None,
        Route::Following(corner) if is_in_reach(corner) => Some(corner),
        _ => search.first_corner(&me.view.terrain.obstacles, me.position, me.body.radius * 0.98),
    };
    let next = first.and_then(|first| search.corners_from(first).take(2).filter(|(_, at)| is_clear(me, *at)).last());
    next.map_or(Route::NoWay, |(corner, _)| Route::Following(corner)).write(me.row, cells, goal);
    next.map(|(corner, _)| corner)
}

/// It slows for a corner as much as the turn is sharp, or the stop after it is near.
fn follow<I: Iterator<Item = Vec2>>(me: &mut Pilot, way: impl Fn() -> I, speed: f32) -> Option<Vec2> {
    let colour = Colour::GREEN.faded(0.7);
    me.sketch(|at| [Shape::Polyline { points: [at].into_iter().chain(way()).collect(), width: 1.5, colour }]);
    let (bounds, corner) = (me.view.terrain.bounds, way().next()?);
    let (leg, next_leg) = (bounds.offset(me.position, corner), bounds.offset(corner, way().nth(1)?));
    let for_the_turn = speed * (0.6 + 0.4 * unit(leg).dot(unit(next_leg)));
    let at_corner = for_the_turn.min(stopping_speed(me, length(next_leg) + me.body.radius, 1.0));
    let most = (at_corner * at_corner + me.acceleration() * length(leg)).sqrt();
    me.want(unit(leg) * speed.min(most))
}
