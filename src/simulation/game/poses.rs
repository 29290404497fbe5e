//! The fixed timestep and render interpolation: keeping pace with a game's frames, and drawing between ticks.

use glam::Vec2;

use crate::simulation::{AgentId, Simulation};
use crate::space::maths::unit;

/// After a stall, `update` catches up by at most this many seconds.
const CATCH_UP: f64 = 0.25;
/// A frame that is meant to be one tick long may fall short by this share of one, through rounding.
const ROUNDING: f64 = 1e-4;

/// Where to draw one agent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The agent.
    pub id: AgentId,
    /// In world units.
    pub position: [f32; 2],
    /// As in the latest tick.
    pub velocity: [f32; 2],
    /// A unit vector.
    pub heading: [f32; 2],
}

impl Simulation {
    /// Lets a frame's seconds pass, and runs the ticks that fall due. It returns how many. After a stall it catches up
    /// by at most a quarter of a second. A game with a fixed step of its own calls [`step`](Self::step) instead.
    pub fn update(&mut self, seconds: f64) -> u32 {
        let most = (CATCH_UP * self.tick_rate()).max(1.0);
        let owed = self.run.previous.owed + (seconds.max(0.0) * self.tick_rate()).min(most);
        let ticks = (owed + ROUNDING) as u32;
        self.run.previous.owed = owed - f64::from(ticks);
        self.run.previous.is_wanted.set(true);
        (0..ticks).for_each(|_| self.step());
        ticks
    }

    /// The share of a tick that [`update`](Self::update) has left over, to give to [`poses`](Self::poses).
    pub fn tick_fraction(&self) -> f32 {
        self.run.previous.owed.max(0.0) as f32
    }

    /// Every living agent, in id order, this share of the way through the latest tick: 1 is where they are now.
    ///
    /// An agent that has just been spawned or placed is not interpolated, and none is until the tick after this is
    /// first called. An agent that has crossed a wrapped edge goes the short way.
    pub fn poses(&self, fraction: f32) -> impl ExactSizeIterator<Item = Pose> {
        let (agents, before, bounds) = (&self.run.world.agents, &self.run.previous, self.run.terrain.bounds);
        before.is_wanted.set(true);
        let (left, mut nth) = (1.0 - fraction.clamp(0.0, 1.0), 0);
        let columns = agents.id.iter().zip(&agents.position).zip(&agents.velocity).zip(&agents.heading);
        columns.map(move |(((&id, &(mut position)), velocity), &(mut heading))| {
            while before.ids.get(nth).is_some_and(|known| *known < id) {
                nth += 1;
            }
            if left > 0.0 && before.ids.get(nth) == Some(&id) && !before.positions[nth].x.is_nan() {
                position = bounds.wrap(position + bounds.offset(position, before.positions[nth]) * left);
                let between = unit(heading + (before.headings[nth] - heading) * left);
                heading = if between == Vec2::ZERO { heading } else { between };
            }
            Pose { id: AgentId(id), position: position.into(), velocity: velocity.to_array(), heading: heading.into() }
        })
    }
}
