//! Crowds in tight places, where a search on a grid has shown that everyone can arrive. The benchmark runs more seeds.

#[path = "../../benches/crowds/families.rs"]
mod families;
#[path = "../../benches/crowds/grid_plan.rs"]
mod grid_plan;
#[path = "../../benches/crowds/trial.rs"]
mod trial;

use crate::dice;
use trial::TWISTS;

/// Each twist has a seed of its own.
fn everyone_arrives_without_overlapping_or_shaking(twist: usize) {
    let (twist, seed) = (TWISTS[twist], twist as u64 + 1);
    for (name, family) in families::FAMILIES {
        let score = trial::run(&families::draw(family, seed), twist, seed);
        assert!(score.passes(), "{name}, {twist:?}: {score}");
    }
}

#[test]
fn under_orca() {
    everyone_arrives_without_overlapping_or_shaking(0);
}

#[test]
fn with_mixed_sizes_and_speeds() {
    everyone_arrives_without_overlapping_or_shaking(1);
}

#[test]
fn between_diagonal_walls() {
    everyone_arrives_without_overlapping_or_shaking(2);
}

#[test]
fn at_another_scale_and_tick_rate() {
    everyone_arrives_without_overlapping_or_shaking(3);
}

#[test]
fn after_a_player_has_walked_through_them() {
    everyone_arrives_without_overlapping_or_shaking(4);
}
