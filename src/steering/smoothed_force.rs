//! The state of a body's `smooth`: the force that the filter last applied.

use glam::Vec2;

use super::operand::Number;
use crate::space::maths::limit;
use crate::value::Value;
use crate::world::{Body, Cell, Row};

/// A state's `smooth`, and the kind's two cells for the force that was last applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothing {
    pub(super) seconds: Number,
    pub(super) force: Cell,
}

impl Smoothing {
    pub(super) fn applied(&self, row: &Row, body: &Body) -> Vec2 {
        let force = row.vector(self.force);
        if force.is_finite() { limit(force, body.max_force) } else { Vec2::ZERO }
    }

    /// The velocity that the body would settle at if its force were released now.
    pub fn settled_velocity(&self, row: &Row, body: &Body, params: &[Value], velocity: Vec2) -> Vec2 {
        velocity + self.applied(row, body) * (self.seconds.of_params(params) / body.mass)
    }

    /// For when something else has taken over from the smoothed force.
    pub fn release(&self, row: &Row) {
        row.set_vector(self.force, Vec2::ZERO);
    }
}
