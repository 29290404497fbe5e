//! Formations: holds a slot in a leader's frame.

use smallvec::SmallVec;

use super::following::{drawn_in, go_to_station, heading_of, keep_ahead};
use super::prelude::*;
use super::route::Route;
use crate::sense::Spot;

pub(super) const SPEC: Spec = Spec {
    name: "formation",
    rule: "Keeps to a slot in the leader's frame, using pathfinding when an obstacle blocks the slot. A `shape`'s \
           slots are assigned in id order to the agents of one kind and state, and close up when an agent is lost. An \
           agent whose slot is cut off from the leader takes the nearest spare position.",
    example: r#"formation { "wolf", shape = "wedge" }"#,
    activity: Activity::Purpose("keeping formation with {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent is in place"),
    keys: &[
        Key::other("offset", "vec", "An explicit slot: x is ahead of the leader and y to its right."),
        Key::choice("shape", &["wedge", "line", "column", "ring"], "The layout of the slots, if there is no `offset`."),
        Key::number("spacing", 30.0, "units", "The distance between slots."),
    ],
    build: |options| {
        options.builder.uses_ranks = true;
        Ok(Box::new(Formation {
            target: options.target(0)?,
            offset: options.fields.point("offset")?,
            shape: options.fields.choice("shape")?,
            spacing: options.number("spacing")?,
            route: Route::new(options),
        }))
    },
};

/// Each follower computes the positions of all before it, so beyond this many, slots are only pulled inwards.
const REARRANGED: u32 = 64;

struct Formation {
    target: Target,
    offset: Option<Vec2>,
    shape: &'static str,
    spacing: Number,
    route: Route,
}

impl Formation {
    /// The agent's index among the followers, and their number.
    fn rank(me: &SteeringContext, leader: &Spot) -> (u32, u32) {
        let ranks = &me.view.index.ranks;
        let (mut rank, mut count) = (ranks[me.me].nth, ranks[me.me].count);
        let is_among_us = |&leader: &usize| ranks[leader].among == ranks[me.me].among;
        if let Some(leader) = leader.agent.filter(is_among_us) {
            (rank, count) = (rank.saturating_sub(u32::from(leader < me.me)), count.saturating_sub(1));
        }
        (rank, count)
    }

    fn slot(&self, me: &SteeringContext, rank: u32, count: u32) -> Vec2 {
        let (row, side) = ((rank / 2 + 1) as f32, if rank.is_multiple_of(2) { 1.0 } else { -1.0 });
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

impl Formation {
    /// Relative to the leader. Followers whose slots are cut off take, in turn, the nearest free positions.
    fn place(&self, me: &SteeringContext, leader: &Spot) -> Vec2 {
        let (forward, (rank, count)) = (heading_of(me, leader), Self::rank(me, leader));
        let slot = |rank: u32| forward.rotate(self.slot(me, rank, count));
        let own = self.offset.map_or_else(|| slot(rank), |offset| forward.rotate(offset));
        let Some(nearest) = drawn_in(me, leader, own) else { return unit(own) * length(own) };
        if self.offset.is_some() || rank >= REARRANGED {
            return nearest;
        }
        let slots: SmallVec<[_; REARRANGED as usize]> =
            (0..count.min(REARRANGED)).map(|rank| (slot(rank), drawn_in(me, leader, slot(rank)))).collect();
        let mut taken: SmallVec<[Vec2; 2 * REARRANGED as usize]> =
            slots.iter().filter(|it| it.1.is_none()).map(|it| it.0).chain([Vec2::ZERO]).collect();
        let gap = (2.2 * me.body.radius).max(0.6 * me.number(self.spacing));
        for nearest in slots.iter().take(rank as usize + 1).filter_map(|it| it.1) {
            let ring = |far: u32| {
                let step = move |nth: u32| direction(360.0 * nth as f32 / (8 * far) as f32) * (far as f32 * gap * 1.01);
                (0..8 * far).map(move |nth| nearest - forward.rotate(step(nth)))
            };
            let is_spare = |place: &Vec2| {
                taken.iter().all(|other| other.distance_squared(*place) >= gap * gap)
                    && (*place == nearest || drawn_in(me, leader, *place).is_none())
            };
            let spare = [nearest].into_iter().chain((1..=12).flat_map(ring)).find(is_spare);
            taken.push(spare.unwrap_or(nearest));
        }
        taken[taken.len() - 1]
    }
}

impl Behaviour for Formation {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let leader = me.find(&self.target).filter(|leader| leader.agent != Some(me.me))?;
        let (speed, spacing) = (me.speed(node), me.number(self.spacing));
        let place = self.place(me, &leader);
        // A slot that is ahead of the leader is already out of its way.
        let lead = if heading_of(me, &leader).dot(place) > spacing { 0.0 } else { spacing };
        keep_ahead(me, &leader, lead, speed)
            .or_else(|| go_to_station(me, &self.route, &leader, leader.offset + place, speed))
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}
