//! Debugging perception: why one agent does not perceive another.

use glam::Vec2;

use super::Inspector;
use crate::diagnostic::plain;
use crate::sense::{Eye, Seen};
use crate::simulation::Agent;
use crate::space::maths::length;
use crate::space::{Edge, Occluder};
use crate::value::{Value, short};

/// An explanation lists at most this many.
const LISTED: usize = 6;

pub(crate) struct Unseen {
    /// Such as `thief 3`.
    pub who: String,
    pub reason: String,
    pub sketch: Sightline,
}

#[derive(Clone, Copy)]
pub(crate) struct Sightline {
    pub offset: Vec2,
    /// What is in the way, if that is the reason.
    pub wall: Option<Edge>,
}

fn behind(occluder: &Occluder) -> String {
    match &occluder.name {
        Some(name) => format!("behind the {} \"{name}\"", if occluder.is_a_door { "door" } else { "obstacle" }),
        None => format!("behind the wall at {}", Value::Point(occluder.point)),
    }
}

impl Inspector<'_> {
    fn why_unaware(&self, eye: Eye, seen: Seen) -> String {
        let (agents, other) = (&self.run.world.agents, seen.agent);
        let (own, of_zones) = (agents.visibility(other), self.run.terrain.visibility_at(agents.position[other]));
        let notice = self.run.program.registry.attention(agents, eye.me).notice;
        let awareness = eye.perception(other).map_or(0.0, |it| it.awareness);
        let wait = if notice == 0.0 { 0.0 } else { (1.0 - awareness) * notice / f64::from(eye.clarity(seen)) };
        let mut reason = match wait.is_finite() {
            true => format!("not yet aware: {awareness:.2}, and full in {wait:.1} s"),
            false => "invisible".into(),
        };
        for (factor, cause) in [(own, "its visibility is"), (of_zones, "the visibility there is")] {
            if factor != 1.0 {
                reason += &format!("; {cause} {}", short(factor.into()));
            }
        }
        reason
    }

    /// The first test that `other` fails, or `None` if it is perceived. It needs `inspect_senses`.
    pub fn why_unseen(&self, me: Agent, other: Agent) -> Option<Unseen> {
        let (me, other) = (me.index, other.index);
        let (eye, agents) = (self.run.view().eye(me), &self.run.world.agents);
        if other == me || eye.look_at(other, f32::INFINITY).is_some() {
            return None;
        }
        let (offset, sight, mut wall) = (eye.spot_of(other).offset, eye.body.sight, None);
        let seen = Seen { agent: other, offset, squared: offset.length_squared() };
        let reason = if seen.squared > sight * sight {
            format!("too far: {} away, and its sight is {}", short(length(offset).into()), short(sight.into()))
        } else if !eye.faces(offset, seen.squared) {
            let aside = eye.angle_from_gaze(offset).abs();
            format!("out of view: {aside:.0}° from its gaze, and it sees {:.0}° to each side", eye.half_view())
        } else if let Some(occluder) = self.run.terrain.obstacles.occluder_between(eye.position, offset) {
            wall = Some(occluder.edge);
            behind(&occluder)
        } else {
            self.why_unaware(eye, seen)
        };
        let who =
            format!("{} {}", self.run.program.registry.names.kinds[agents.kind[other] as usize], agents.id[other]);
        Some(Unseen { who: plain(&who), reason: plain(&reason), sketch: Sightline { offset, wall } })
    }

    /// The reasons for the agents that a designer is likeliest to ask about: the player, then other kinds, nearest
    /// first.
    pub(super) fn foremost_unseen(&self, me: usize) -> Vec<Unseen> {
        let (eye, agents) = (self.run.view().eye(me), &self.run.world.agents);
        let rank = |&other: &usize| {
            let is_played = self.run.program.registry.kinds[agents.kind[other] as usize].is_controlled
                || self.run.world.controls.taken == Some(agents.id[other]);
            (!is_played, agents.kind[other] == eye.kind, eye.spot_of(other).offset.length_squared().to_bits(), other)
        };
        let is_unseen = |&other: &usize| other != me && eye.look_at(other, f32::INFINITY).is_none();
        let mut others: Vec<usize> = (0..agents.len()).filter(is_unseen).collect();
        if others.len() > LISTED {
            others.select_nth_unstable_by_key(LISTED, rank);
            others.truncate(LISTED);
        }
        others.sort_by_key(rank);
        others
            .into_iter()
            .filter_map(|other| self.why_unseen(self.run.agent_at(me), self.run.agent_at(other)))
            .collect()
    }
}
