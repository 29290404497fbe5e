//! Flocking alignment: matches the neighbours' direction.

use super::fade::FADE;
use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "align",
    rule: "Flocking alignment. The desired velocity is `s * unit(sum(vj))`.",
    example: r#"align "sheep""#,
    activity: Activity::Drift("flocking"),
    takes: Takes::Company,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::optional("radius", "units", "Uses perceived agents within this radius; the sight range if not given."),
        FADE,
    ],
    build: |options| super::flocking::build(options, Rule::Align),
};
