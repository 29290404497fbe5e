//! Obeys the first child with an opinion.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "priority",
    rule: "The first child with an opinion. The rest are not asked.",
    example: r#"priority { flee { "wolf", within = 120 }, seek "pond" }"#,
    takes: Takes::Children,
    has_speed: false,
    keys: &[],
    build: |_| Ok(Box::new(Priority)),
};

pub(super) struct Priority;

impl Behaviour for Priority {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        node.children.iter().find_map(|child| child.evaluate(me))
    }
}
