//! Keeps its distance.

use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "separate",
    rule: "Wants `s * unit(sum((p - pj) / dj^2))`.",
    example: r#"separate { "sheep", radius = 60 }"#,
    takes: Takes::Company,
    has_speed: true,
    keys: &[Key::optional("radius", "units", "It acts on those perceived within this; four body radii if not given.")],
    build: |options| Ok(Box::new(Separate { pass: options.pass(Rule::Separate)? })),
};

struct Separate {
    pass: usize,
}

impl Behaviour for Separate {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let sum = me.flock(self.pass, Rule::Separate)?;
        me.head(sum, node)
    }

    fn alarm(&self) -> f32 {
        0.5
    }
}
