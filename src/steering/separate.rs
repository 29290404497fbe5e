//! Flocking separation: keeps away from neighbours.

use super::fade::FADE;
use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "separate",
    rule: "Flocking separation. The desired velocity is `s * unit(sum((p - pj) / dj^2))`.",
    example: r#"separate { "sheep", radius = 60 }"#,
    activity: Activity::Correction("keeping its distance from others"),
    takes: Takes::Company,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::optional("radius", "units", "Uses perceived agents within this radius; four body radii if not given."),
        FADE,
    ],
    build: |options| super::flocking::build(options, Rule::Separate),
};
