//! Prioritised force budget: shares out `max_force` among its children in order.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "budget",
    rule: "Evaluates its children in order. Each may use what is left of `max_force`.",
    example: r#"budget { separate "sheep", seek "pond" }"#,
    activity: Activity::None,
    takes: Takes::Children,
    has_speed: false,
    ending: Ending::WithAChild,
    keys: &[],
    build: |_| Ok(Box::new(Budget)),
};

struct Budget;

impl Behaviour for Budget {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (mut sum, mut left) = (None, me.body.max_force);
        for child in &node.children {
            if let Some(force) = child.evaluate(me) {
                sum = Some(sum.unwrap_or(Vec2::ZERO) + limit(force, left));
                left -= length(force);
                if left <= 0.0 {
                    break;
                }
            }
        }
        me.wanted = None;
        sum
    }
}
