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
    build: |options| super::flocking::build(options, Rule::Cohere),
};
