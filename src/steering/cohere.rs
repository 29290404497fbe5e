//! Heads for the middle of its neighbours.

use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "cohere",
    rule: "Wants `s * unit(sum(pj - p))`.",
    example: r#"cohere "sheep""#,
    takes: Takes::Company,
    has_speed: true,
    keys: &[Key::optional("radius", "units", "It acts on those perceived within this; the sight range if not given.")],
    build: |options| Ok(Box::new(Cohere { pass: options.pass(Rule::Cohere)? })),
};

struct Cohere {
    pass: usize,
}

impl Behaviour for Cohere {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let sum = me.flock(self.pass, Rule::Cohere)?;
        me.head(sum, node)
    }
}
