//! Adds its children up.

use super::plan::{RUN, alone};
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "blend",
    rule: "`limit(sum(weight * force), max_force)`. Opposing wishes cancel.",
    example: r#"blend { seek "pond", flee { "wolf", weight = 0.5 } }"#,
    takes: Takes::Children,
    has_speed: false,
    keys: &[],
    build: |_| Ok(Box::new(Blend)),
};

pub(super) struct Blend;

impl Behaviour for Blend {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, sums: &mut [Option<Vec2>]) {
        let (mut forces, mut wishes) = ([None; RUN], [(Vec2::ZERO, 0.0); RUN]);
        // Only `context` and `orca` ask what velocity is behind a force.
        let needs_wishes = run.first().is_some_and(|me| me.plan.needs_wishes);
        sums.fill(None);
        for child in &node.children {
            run.iter_mut().filter(|_| needs_wishes).for_each(|me| me.wanted = None);
            child.evaluate_run(run, &mut forces[..sums.len()]);
            for (sum, force) in sums.iter_mut().zip(&forces) {
                *sum = force.map(|force| sum.unwrap_or_default() + force).or(*sum);
            }
            for ((me, force), (wish, weights)) in run.iter().zip(&forces).zip(&mut wishes).filter(|_| needs_wishes) {
                let weight = force.map_or(0.0, |_| me.number(child.weight));
                (*wish, *weights) =
                    (*wish + me.wish_behind(force.unwrap_or_default()) * weight, *weights + weight.abs());
            }
        }
        for ((me, sum), (wish, weights)) in run.iter_mut().zip(sums).zip(wishes) {
            me.wanted = (weights > 0.0).then(|| wish / weights);
            *sum = sum.map(|sum| limit(sum, me.body.max_force));
        }
    }
}
