//! Gaze: the direction that an agent looks in, where that is not its heading.

use glam::Vec2;

use super::Eye;
use crate::space::maths::{angle, unit};
use crate::world::{Cell, Row, turn_towards};

/// The gaze, which is zero while it follows the heading; the gaze that a behaviour wants; and how fast it turns.
/// Steering writes only the requested gaze, so that what is seen does not change in the middle of a tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GazeCells(pub Cell);

fn direction_in(row: &Row, cell: Cell) -> Option<Vec2> {
    Some(row.vector(cell)).filter(|vector| (vector.length_squared() - 1.0).abs() < 0.1)
}

impl GazeCells {
    pub const COUNT: u32 = 5;

    /// `None` while it follows the heading.
    pub fn direction(self, row: &Row) -> Option<Vec2> {
        direction_in(row, self.0)
    }

    /// The first request of a tick is the one that counts.
    pub fn look_towards(self, row: &Row, towards: Vec2, degrees_a_second: f32) {
        if direction_in(row, self.0 + 2).is_none() {
            row.set_vector(self.0 + 2, unit(towards));
            row.set(self.0 + 4, degrees_a_second);
        }
    }

    /// Turns the gaze towards the request, if that is heeded, or else back to the heading.
    pub fn turn(self, row: &Row, heading: Vec2, heeds_the_request: bool, dt: f32) {
        let (now, requested) = (direction_in(row, self.0), direction_in(row, self.0 + 2).filter(|_| heeds_the_request));
        let next = turn_towards(now.unwrap_or(heading), requested.unwrap_or(heading), row.get(self.0 + 4) * dt);
        row.set_vector(
            self.0,
            if requested.is_none() && (now.is_none() || next == heading) { Vec2::ZERO } else { next },
        );
        row.set_vector(self.0 + 2, Vec2::ZERO);
    }
}

impl Eye<'_> {
    /// The middle of its field of view.
    #[inline(always)]
    pub fn gaze(&self) -> Vec2 {
        let cells = self.senses().and_then(|senses| senses.gaze);
        cells.and_then(|cells| cells.direction(&self.view.world.agents.row[self.me])).unwrap_or(self.heading)
    }

    /// In degrees, with a sign for the side.
    pub fn angle_from_gaze(&self, offset: Vec2) -> f32 {
        let gaze = self.gaze();
        angle(Vec2::new(gaze.dot(offset), gaze.perp_dot(offset)))
    }
}
