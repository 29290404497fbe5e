//! Flocking cohesion: heads for the centre of the neighbours.

use super::fade::FADE;
use super::plan::Rule;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "cohere",
    rule: "Flocking cohesion. The desired velocity is `s * unit(sum(pj - p))`.",
    example: r#"cohere "sheep""#,
    activity: Activity::Drift("flocking"),
    takes: Takes::Company,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::optional("radius", "units", "Uses perceived agents within this radius; the sight range if not given."),
        FADE,
    ],
    build: |options| super::flocking::build(options, Rule::Cohere),
};
