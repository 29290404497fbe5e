//! Local avoidance by optimal reciprocal collision avoidance (ORCA). The `dodgy_2d` crate solves it; this file chooses
//! what to avoid.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions, Obstacle};
use smallvec::SmallVec;

use super::prelude::*;
use crate::sense::{Kinds, Nearby};

pub(super) const SPEC: Spec = Spec {
    name: "orca",
    rule: "ORCA local avoidance. Takes the child's desired velocity, and returns the nearest velocity that avoids \
           collisions with obstacles and with agents in sight range. Each agent does half of the avoiding, so give \
           `orca` to all of them, with a `max_force` of at least ten times `max_speed`.",
    example: r#"orca { arrive "pond" }"#,
    takes: Takes::Child,
    has_speed: false,
    keys: &[
        Key::number("horizon", 1.0, "s", "The time horizon for avoiding agents. Higher is more cautious.").positive(),
        Key::number("margin", 1.0, "units", "Added to each body's radius."),
        Key::number("neighbours", 12.0, "", "How many of the nearest agents are considered.").between(1.0, 64.0),
    ],
    build: |options| {
        if options.children.is_empty() {
            return Err(options.misused("needs a behaviour inside it"));
        }
        options.builder.needs_desired_velocities = true;
        Ok(Box::new(Orca {
            everyone: options.builder.around.names.everyone.clone(),
            tuning: if finds_paths(&options.children[0]) { ON_A_PATH } else { IN_THE_OPEN },
            horizon: options.number("horizon")?,
            margin: options.number("margin")?,
            neighbours: options.number("neighbours")?,
        }))
    },
};

struct Orca {
    everyone: Kinds,
    tuning: Tuning,
    horizon: Number,
    margin: Number,
    neighbours: Number,
}

#[derive(Clone, Copy)]
struct Tuning {
    /// How far ahead it keeps clear of obstacles, in seconds. Any longer and it would dawdle through doors.
    obstacle_horizon: f32,
    /// Near others, every agent veers right, by up to this many degrees when held up. This breaks a symmetric deadlock.
    lean: f32,
}

const IN_THE_OPEN: Tuning = Tuning { obstacle_horizon: 0.2, lean: 50.0 };
/// A path already keeps off the walls, and veering far from it would miss the doorway.
const ON_A_PATH: Tuning = Tuning { obstacle_horizon: 0.05, lean: 10.0 };
/// The lean at a standstill: a deadlocked ring opens only if the desired velocity turns past a right angle.
const STUCK_LEAN: f32 = 110.0;

fn finds_paths(node: &Node) -> bool {
    node.behaviour.finds_paths() || node.children.iter().any(finds_paths)
}

/// What an agent has to keep clear of, with the agent at the origin.
#[derive(Default)]
struct Surroundings {
    /// Other agents and round obstacles.
    discs: SmallVec<[Cow<'static, Agent>; 16]>,
    walls: Vec<Cow<'static, Obstacle>>,
}

/// For a disc that would be exactly on the agent after one step, dodgy picks a direction with an unseeded generator.
/// Such a disc is moved a little, so that the run repeats.
fn disc(me: &SteeringContext, mut position: Vec2, velocity: Vec2, radius: f32, gives_way: bool) -> Cow<'static, Agent> {
    if length(me.velocity - velocity - position / me.dt) < 1e-6 {
        position += direction((me.view.world.agents.stream[me.me] % 360) as f32) * 0.01 * me.body.scale;
    }
    Cow::Owned(Agent { position, velocity, radius, avoidance_responsibility: f32::from(gives_way) })
}

/// An integer that is ordered as the number is.
fn sort_key(number: f32) -> u32 {
    number.to_bits() ^ ((number.to_bits() as i32 >> 31) as u32 | 1 << 31)
}

impl Orca {
    /// The agents whose bodies are nearest, nearest first.
    fn add_neighbours(&self, me: &SteeringContext, around: &mut Surroundings) {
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
                        && (world.kinematic.is_empty() || !world.kinematic.contains_key(&agents.id[other]));
                    disc(me, me.seen(other).offset, agents.velocity[other], body.radius + margin, gives_way)
                },
            ));
        });
    }

    fn add_obstacles(&self, me: &SteeringContext, around: &mut Surroundings) {
        let margin = me.number(self.margin);
        let radius = me.body.radius + margin;
        me.view.terrain.obstacles.near(
            me.position,
            radius + me.body.max_speed * self.tuning.obstacle_horizon,
            |edge| {
                let (a, b) = (edge.a - me.position, edge.b - me.position);
                if a == b {
                    around.discs.push(disc(me, a, Vec2::ZERO, (edge.radius - margin).max(0.0), false));
                } else {
                    // An open obstacle blocks from one side only, so it is wound to face the agent.
                    let vertices = if a.perp_dot(b) < 0.0 { vec![a, b] } else { vec![b, a] };
                    around.walls.push(Cow::Owned(Obstacle::Open { vertices }));
                }
            },
        );
    }
}

impl Behaviour for Orca {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let desired = me.desired_velocity_of(&node.children[0]);
        let (max_speed, Tuning { obstacle_horizon, lean }) = (me.body.max_speed, self.tuning);
        let mut around = Surroundings::default();
        self.add_neighbours(me, &mut around);
        let has_company = !around.discs.is_empty();
        self.add_obstacles(me, &mut around);
        if !has_company && (desired.is_none() || (around.discs.is_empty() && around.walls.is_empty())) {
            return desired.map(|(force, _)| force);
        }
        let preferred = limit(desired.map_or(me.velocity, |(_, desired)| desired), max_speed);
        let radius = me.body.radius + me.number(self.margin);
        let own = Agent { position: Vec2::ZERO, velocity: me.velocity, radius, avoidance_responsibility: 1.0 };
        let options = AvoidanceOptions {
            obstacle_margin: me.body.radius * 0.9,
            time_horizon: me.number(self.horizon),
            obstacle_time_horizon: obstacle_horizon,
        };
        let solve = |preferred: Vec2| {
            own.compute_avoiding_velocity(&around.discs, &around.walls, preferred, max_speed, me.dt, &options)
        };
        let mut safe = solve(preferred);
        if length(safe - preferred) < 1e-3 * me.body.scale {
            // Braking as late as the child asks is safe too, and keeps `arrive` exact.
            if length(me.velocity - preferred) < 0.05 * max_speed || desired.is_none() {
                return desired.map(|(force, _)| force);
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
        me.force_to_reach(if safe.is_finite() { safe } else { Vec2::ZERO })
    }
}
