//! Holds a slot in a leader's frame.

use super::arrive::keep_station;
use super::follow_leader::heading_of;
use super::go_to::{ROUTE_CELLS, navigate};
use super::prelude::*;
use crate::sense::Spot;

pub(super) const SPEC: Spec = Spec {
    name: "formation",
    rule: "Keeps to a slot in the leader's frame, and finds its own way round an obstacle that comes between. A \
           `shape`'s slots go in id order to the agents of one kind and state, and close up when one is lost.",
    example: r#"formation { "wolf", shape = "wedge" }"#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[
        Key::other("offset", "vec", "A slot of its own: x is ahead of the leader and y to its right."),
        Key::choice("shape", &["wedge", "line", "column", "ring"], "The slots, if there is no `offset`."),
        Key::number("spacing", 30.0, "units", "Between slots."),
    ],
    build: |options| {
        options.builder.uses_ranks = true;
        Ok(Box::new(Formation {
            target: options.target(0)?,
            offset: options.fields.point("offset")?,
            shape: options.fields.choice("shape")?,
            spacing: options.number("spacing")?,
            cells: options.cells(ROUTE_CELLS),
        }))
    },
};

struct Formation {
    target: Target,
    offset: Option<Vec2>,
    shape: &'static str,
    spacing: Number,
    cells: Cell,
}

impl Formation {
    fn slot(&self, me: &Pilot, leader: &Spot) -> Vec2 {
        let agents = &me.view.world.agents;
        let (mut rank, mut count) = me.view.index.ranks[me.me];
        let is_among_us =
            |&leader: &usize| agents.kind[leader] == agents.kind[me.me] && agents.state[leader] == agents.state[me.me];
        if let Some(leader) = leader.agent.filter(is_among_us) {
            (rank, count) = (rank.saturating_sub(u32::from(leader < me.me)), count.saturating_sub(1));
        }
        let (row, side) = ((rank / 2 + 1) as f32, if rank % 2 == 0 { 1.0 } else { -1.0 });
        me.number(self.spacing)
            * match self.shape {
                "line" => Vec2::new(0.0, row * side),
                "column" => Vec2::new(-(rank as f32) - 1.0, 0.0),
                "ring" => {
                    direction(360.0 * rank as f32 / count.max(1) as f32)
                        * (count as f32 / std::f32::consts::TAU).max(1.0)
                }
                _ => Vec2::new(-row, row * side) * std::f32::consts::FRAC_1_SQRT_2,
            }
    }
}

impl Behaviour for Formation {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let leader = me.find(&self.target).filter(|leader| leader.agent != Some(me.me))?;
        let (obstacles, radius) = (&me.view.terrain.obstacles, me.body.radius);
        let out = heading_of(me, &leader).rotate(self.offset.unwrap_or_else(|| self.slot(me, &leader)));
        // A slot that an obstacle cuts off from the leader is drawn in.
        let room = obstacles
            .cast(leader.position, unit(out), length(out), radius * 1.5)
            .map_or(length(out), |hit| hit.distance);
        let station = leader.offset + unit(out) * room;
        me.mark(station, Colour::GREEN);
        if obstacles.is_clear(me.position, station, radius * 0.98) {
            keep_station(me, station, leader.velocity, me.speed(node))
        } else {
            navigate(me, station, me.speed(node), self.cells)
        }
    }

    fn destination(&self, me: &mut Pilot, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}
