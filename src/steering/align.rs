//! Goes the way its neighbours go.

use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "align",
    rule: "Wants `s * unit(sum(vj))`.",
    example: r#"align "sheep""#,
    takes: Takes::Company,
    has_speed: true,
    keys: &[Key::optional("radius", "units", "It acts on those perceived within this; the sight range if not given.")],
    build: |options| super::flocking::build(options, Rule::Align),
};
