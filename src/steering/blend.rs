//! Adds its children up.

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
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let (mut sum, mut wishes, mut weights) = (None, Vec2::ZERO, 0.0);
        for child in &node.children {
            if let Some((force, wish)) = me.wish_of(child) {
                let weight = me.number(child.weight);
                sum = Some(sum.unwrap_or(Vec2::ZERO) + force);
                (wishes, weights) = (wishes + wish * weight, weights + weight.abs());
            }
        }
        me.wanted = (weights > 0.0).then(|| wishes / weights);
        sum.map(|sum| limit(sum, me.body.max_force))
    }
}
