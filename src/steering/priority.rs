//! Priority arbitration: uses the first child with an opinion.

use super::plan::alone;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "priority",
    rule: "Uses the first child that has an opinion. The rest are not evaluated.",
    example: r#"priority { flee { "wolf", within = 120 }, seek "pond" }"#,
    takes: Takes::Children,
    has_speed: false,
    keys: &[],
    build: |_| Ok(Box::new(Priority)),
};

pub(super) struct Priority;

impl Behaviour for Priority {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        forces.fill(None);
        for child in &node.children {
            let mut start = 0;
            while start < run.len() {
                let end = start + forces[start..].iter().take_while(|force| force.is_none()).count();
                if end > start {
                    run[start..end].iter_mut().for_each(|me| me.wanted = None);
                    child.evaluate_run(&mut run[start..end], &mut forces[start..end]);
                }
                start = end + 1;
            }
        }
    }
}
