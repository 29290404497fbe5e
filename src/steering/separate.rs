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
    build: |options| super::flocking::build(options, Rule::Separate),
};
