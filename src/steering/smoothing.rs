//! Force smoothing: a body's `smooth`, as a first-order low-pass filter on the steering force.
//!
//! A filter alone would make every behaviour overshoot, because each corrects a velocity that is still changing. So
//! behaviours are shown the velocity that the body would settle at if the force were released now. That velocity
//! responds exactly as an unsmoothed body's does, and the real one trails it.

use super::plan::RUN;
use super::prelude::*;
use super::{Builder, Smoothing};
use crate::diagnostic::Place;

/// In seconds.
const LONGEST_DODGE_LAG: f32 = 0.2;

impl Smoothing {
    /// All the states of a kind share the force, so that a transition is smooth too.
    pub fn new(seconds: Number, builder: &mut Builder) -> Self {
        Self { seconds, force: builder.layout.reserve("smooth".into(), 2) }
    }

    /// Smooths a state's whole steering, if it has any.
    pub fn round(self, child: Option<Node>, place: &Place) -> Node {
        Node::plain("smooth", place, Box::new(self), child.into_iter().collect())
    }

    /// The next velocity of a body that a crowd is steering to `wanted`. It lags by less than its own steering does,
    /// since avoidance that came late would be no use.
    pub(super) fn eased(&self, me: &SteeringContext, wanted: Vec2) -> Vec2 {
        let lag = (0.5 * me.number(self.seconds)).min(LONGEST_DODGE_LAG);
        wanted.lerp(me.velocity, lag / (lag + me.dt))
    }
}

impl Behaviour for Smoothing {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        super::plan::alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        let mut velocities = [Vec2::ZERO; RUN];
        for (me, velocity) in run.iter_mut().zip(&mut velocities) {
            (*velocity, me.lag) = (me.velocity, me.number(self.seconds));
            me.velocity += self.applied(me.row, me.body) * (me.lag / me.body.mass);
        }
        match node.children.first() {
            Some(child) => child.evaluate_run(run, forces),
            None => forces.fill(None),
        }
        for ((me, force), velocity) in run.iter_mut().zip(forces).zip(velocities) {
            *force = me.or_stop(*force).filter(|force| force.is_finite());
            let (lag, wanted) = (std::mem::take(&mut me.lag), limit(force.unwrap_or_default(), me.body.max_force));
            me.velocity = velocity;
            if lag > 0.0 {
                let before = self.applied(me.row, me.body);
                let applied = wanted.lerp(before, lag / (lag + me.dt));
                let to_come = length(applied) * lag / me.body.mass;
                // The filter's tail never ends, so its last trace is applied at once.
                let is_spent = length(wanted) * me.dt / me.body.mass + to_come < 0.02 * me.body.scale;
                let last = wanted + before * (lag / me.dt);
                me.row.set_vector(self.force, if is_spent { Vec2::ZERO } else { applied });
                let applied = if is_spent { last } else { applied };
                *force = (force.is_some() || applied != Vec2::ZERO).then_some(applied);
            } else {
                self.release(me.row);
            }
        }
    }
}
