//! Optimal reciprocal collision avoidance.

mod discs;
#[cfg(test)]
mod peer;
mod solver;
mod walls;

use fearless_simd::{Level, dispatch};
use smallvec::SmallVec;

use super::prelude::*;
use crate::sense::{Kinds, Nearby};
use discs::{Disc, Outlook};
use solver::Lines;
use walls::Wall;

pub(super) const SPEC: Spec = Spec {
    name: "orca",
    rule: "Takes the child's wish as the preferred velocity, and returns the nearest one that is free of collisions \
           with agents in sight range and with obstacles. Each agent takes half of the avoiding, so give it to all of \
           them, with a `max_force` of ten times `max_speed` or more.",
    example: r#"orca { arrive "pond" }"#,
    takes: Takes::Child,
    has_speed: false,
    keys: &[
        Key::number("horizon", 1.0, "s", "How far ahead it keeps clear of agents. Higher is more timid.").positive(),
        Key::number("margin", 1.0, "units", "Added to each body's radius."),
        Key::number("neighbours", 12.0, "", "How many of the nearest it considers.").between(1.0, 64.0),
    ],
    build: |options| {
        if options.children.is_empty() {
            return Err(options.misused("needs a behaviour inside it"));
        }
        options.builder.needs_wishes = true;
        Ok(Box::new(Orca {
            everyone: options.builder.around.names.everyone.clone(),
            manners: if finds_ways(&options.children[0]) { ON_A_WAY } else { IN_THE_OPEN },
            horizon: options.number("horizon")?,
            margin: options.number("margin")?,
            neighbours: options.number("neighbours")?,
        }))
    },
};

struct Orca {
    everyone: Kinds,
    manners: Manners,
    horizon: Number,
    margin: Number,
    neighbours: Number,
}

#[derive(Clone, Copy)]
struct Manners {
    /// How far ahead it keeps clear of obstacles, in seconds. Any longer and it would dawdle through doors.
    obstacle_horizon: f32,
    /// In company everyone leans to the right, by up to this many degrees when held up. It breaks a perfect stand-off.
    lean: f32,
}

const IN_THE_OPEN: Manners = Manners { obstacle_horizon: 0.2, lean: 50.0 };
/// A way keeps off the walls already, and leaning far from it would miss the doorway.
const ON_A_WAY: Manners = Manners { obstacle_horizon: 0.05, lean: 10.0 };
/// Its lean at a standstill: a ring that is locked solid opens only to a wish that is past a right angle.
const STUCK_LEAN: f32 = 110.0;

fn finds_ways(node: &Node) -> bool {
    node.behaviour.finds_ways() || node.children.iter().any(finds_ways)
}

/// What an agent has to keep clear of.
struct Surroundings {
    discs: SmallVec<[Disc; 16]>,
    walls: SmallVec<[Wall; 16]>,
    /// How far off the walls it keeps, and for how many seconds.
    wall_margin: f32,
    wall_horizon: f32,
}

impl Surroundings {
    /// Adds the walls' lines, says how many those are, and adds the discs'.
    fn add_lines(&self, simd: Level, outlook: Outlook, at_walls: Vec2, lines: &mut Lines) -> usize {
        lines.extend(self.walls.iter().filter_map(|wall| wall.line(at_walls, self.wall_margin, self.wall_horizon)));
        let walls = lines.len();
        dispatch!(simd, simd => discs::add_lines(simd, outlook, &self.discs, lines));
        walls
    }

    /// A function from a wish to the nearest velocity that is safe.
    fn solver(&self, simd: Level, outlook: Outlook, speed: f32, lines: &mut Lines) -> impl Fn(Vec2) -> Vec2 {
        let walls = self.add_lines(simd, outlook, outlook.velocity, lines);
        move |wish| {
            solver::solve(lines, walls, speed, wish).unwrap_or_else(|_| {
                // The walls always let one that is standing still go on doing so.
                let mut lines = Lines::new();
                let walls = self.add_lines(simd, outlook, Vec2::ZERO, &mut lines);
                solver::solve(&lines, walls, speed, wish).unwrap_or_else(|partial| partial)
            })
        }
    }
}

/// A disc that would be exactly on the agent after one step gives no direction to part in, so it is moved a little.
#[inline(always)]
fn disc(me: &Pilot, mut offset: Vec2, velocity: Vec2, reach: f32, gives_way: bool) -> Disc {
    if length(me.velocity - velocity - offset / me.dt) < 1e-6 {
        offset += direction((me.view.world.agents.stream[me.me] % 360) as f32) * 0.01 * me.body.scale;
    }
    Disc { offset, velocity, reach, share: if gives_way { 0.5 } else { 1.0 } }
}

/// An integer that is ordered as the number is.
fn sort_key(number: f32) -> u32 {
    number.to_bits() ^ ((number.to_bits() as i32 >> 31) as u32 | 1 << 31)
}

impl Orca {
    /// Those whose bodies are nearest, nearest first.
    fn add_neighbours(&self, me: &Pilot, around: &mut Surroundings) {
        let (world, agents, index) = (me.view.world, &me.view.world.agents, me.view.index);
        let (horizon, margin) = (me.number(self.horizon), me.number(self.margin));
        let (radius, max_speed) = (me.body.radius + margin, me.body.max_speed);
        Nearby::with(|nearby| {
            for &kind in &*self.everyone {
                let most = index.extremes(agents, kind);
                let reach = ((max_speed + most.max_speed.max(max_speed)) * horizon + 4.0 * radius).min(me.body.sight);
                me.gather_around(kind, reach + (most.radius - me.body.radius).max(0.0), nearby);
            }
            let gap = |other: usize, squared: f32| sort_key(squared.sqrt() - agents.body[other].radius);
            around.discs.extend(nearby.least(index.simd, me.number(self.neighbours) as usize, gap).iter().map(
                |&other| {
                    let (other, body) = (other as usize, &agents.body[other as usize]);
                    let gives_way = agents.signals[other] & signal::CONTROLLED == 0
                        && body.max_speed > 0.0
                        && (world.carried.is_empty() || !world.carried.contains_key(&agents.id[other]));
                    disc(me, me.seen(other).offset, agents.velocity[other], radius + (body.radius + margin), gives_way)
                },
            ));
        });
    }

    fn add_obstacles(&self, me: &Pilot, around: &mut Surroundings) {
        let margin = me.number(self.margin);
        let radius = me.body.radius + margin;
        me.view.terrain.obstacles.near(me.position, radius + me.body.max_speed * around.wall_horizon, |edge| {
            let (a, b) = (edge.a - me.position, edge.b - me.position);
            if a == b {
                around.discs.push(disc(me, a, Vec2::ZERO, radius + (edge.radius - margin).max(0.0), false));
            } else {
                around.walls.push(Wall::new(a, b));
            }
        });
    }
}

impl Behaviour for Orca {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let wish = me.wish_of(&node.children[0]);
        let (max_speed, Manners { obstacle_horizon, lean }) = (me.body.max_speed, self.manners);
        let mut around = Surroundings {
            discs: SmallVec::new(),
            walls: SmallVec::new(),
            wall_margin: me.body.radius * 0.9,
            wall_horizon: obstacle_horizon,
        };
        self.add_neighbours(me, &mut around);
        let has_company = !around.discs.is_empty();
        self.add_obstacles(me, &mut around);
        if !has_company && (wish.is_none() || (around.discs.is_empty() && around.walls.is_empty())) {
            return wish.map(|(force, _)| force);
        }
        let preferred = limit(wish.map_or(me.velocity, |(_, wish)| wish), max_speed);
        let outlook = Outlook { velocity: me.velocity, horizon: me.number(self.horizon), dt: me.dt };
        let mut lines = Lines::new();
        let solve = around.solver(me.view.index.simd, outlook, max_speed, &mut lines);
        let mut safe = solve(preferred);
        if length(safe - preferred) < 1e-3 * me.body.scale {
            // Braking as late as the child asks is safe too, and keeps `arrive` exact.
            if length(me.velocity - preferred) < 0.05 * max_speed || wish.is_none() {
                return wish.map(|(force, _)| force);
            }
        } else if has_company {
            let held_up = 1.0 - (safe.dot(preferred) / preferred.length_squared().max(1e-9)).clamp(0.0, 1.0);
            safe = solve(turned(preferred, lean * held_up + (STUCK_LEAN - lean) * ((held_up - 0.9) * 10.0).max(0.0)));
        }
        me.sketch(|at| {
            [(preferred, Colour::GREY), (safe, Colour::GREEN)].map(|(velocity, colour)| Shape::Arrow {
                from: at,
                to: at + velocity * 0.5,
                colour,
            })
        });
        me.insist(if safe.is_finite() { safe } else { Vec2::ZERO })
    }
}
