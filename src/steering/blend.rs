//! Weighted blending: sums its children's forces.

use super::plan::{RUN, alone};
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "blend",
    rule: "A weighted sum: `limit(sum(weight * force), max_force)`. Opposing forces cancel.",
    example: r#"blend { seek "pond", flee { "wolf", weight = 0.5 } }"#,
    activity: Activity::None,
    takes: Takes::Children,
    has_speed: false,
    ending: Ending::WithAChild,
    keys: &[],
    build: |_| Ok(Box::new(Blend)),
};

pub(super) struct Blend;

impl Behaviour for Blend {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, sums: &mut [Option<Vec2>]) {
        let (mut forces, mut desired_velocities) = ([None; RUN], [(Vec2::ZERO, 0.0); RUN]);
        // Only `context` and `orca` need the desired velocity behind a force.
        let needs_desired_velocities = run.first().is_some_and(|me| me.plan.needs_desired_velocities);
        sums.fill(None);
        for child in &node.children {
            run.iter_mut().filter(|_| needs_desired_velocities).for_each(|me| me.wanted = None);
            child.evaluate_run(run, &mut forces[..sums.len()]);
            for (sum, force) in sums.iter_mut().zip(&forces) {
                *sum = force.map(|force| sum.unwrap_or_default() + force).or(*sum);
            }
            for ((me, force), (desired, weights)) in
                run.iter().zip(&forces).zip(&mut desired_velocities).filter(|_| needs_desired_velocities)
            {
                let weight = force.map_or(0.0, |_| me.number(child.weight));
                (*desired, *weights) =
                    (*desired + me.desired_velocity_for(force.unwrap_or_default()) * weight, *weights + weight.abs());
            }
        }
        for ((me, sum), (desired, weights)) in run.iter_mut().zip(sums).zip(desired_velocities) {
            me.wanted = (weights > 0.0).then(|| desired / weights);
            *sum = sum.map(|sum| limit(sum, me.body.max_force));
        }
    }
}
