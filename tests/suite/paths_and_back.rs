//! Paths between many pairs of points in seeded random levels. No grid is searched, so far more of them can be tried.
//!
//! Each must keep clear of everything, and cost little more than the path back, or than going by a third point.

use crate::random_levels::*;
use crate::support::*;

const POINTS: usize = 7;

/// Returns how many paths there were.
fn compare(seed: u64, family: Family) -> usize {
    let mut dice = Dice(seed);
    let level = Level::random(&mut dice, family);
    let (radius, scale) = (dice.pick(&[0.1, 0.7, 1.5, 3.0, 5.0]), dice.pick(&[1.0, 1.0, 8.0, 0.4, 8000.0]));
    let anywhere = (0..300).map(|_| vec2(dice.share(), dice.share()) * SIZE);
    let points = Vec::from_iter(anywhere.filter(|&at| level.clearance(at) > radius * 1.01).take(POINTS));
    compare_between(&points, seed, &level, family, [radius, scale])
}

/// Designers place agents at the centres of tiles, where the navmesh's own edges and vertices often lie.
fn compare_from_tile_centres(seed: u64, family: Family) -> usize {
    let mut dice = Dice(seed);
    let level = Level::random(&mut dice, family);
    let radius = dice.pick(&[3.0, 4.4, 4.7]);
    let centres = (0..300).map(|_| (vec2(dice.below(16) as f32, dice.below(12) as f32) + 0.5) * TILE);
    let points = Vec::from_iter(centres.filter(|&at| level.clearance(at) > radius).take(POINTS));
    compare_between(&points, seed, &level, family, [radius, 1.6])
}

fn compare_between(points: &[Vec2], seed: u64, level: &Level, family: Family, [radius, scale]: [f32; 2]) -> usize {
    let pairs = Vec::from_iter(points.iter().flat_map(|&from| points.iter().map(move |&to| [from, to])));
    let mut simulation = level.simulation(scale, radius, &pairs, "");
    ticks(&mut simulation, 1);
    let ways = Vec::from_iter((1..=pairs.len() as u32).map(|id| noted_path(&simulation, id, scale)));
    let case = |nth: usize| {
        let (edges, shapes, way) = (level.edges, &level.shapes, &ways[nth]);
        format!("seed {seed}, agent {}, radius {radius}, scale {scale}, {edges}\n{shapes:?}\n{way:?}\n", nth + 1)
    };
    let cost = |nth: usize| {
        let (cost, nearest) = ways[nth].as_ref().map_or((f32::INFINITY, radius), |way| level.judge(way));
        assert!(nearest >= radius * 0.95, "{}: its way comes within {nearest} of something", case(nth));
        cost
    };
    let (costs, count) = (Vec::from_iter((0..ways.len()).map(cost)), points.len());
    for (nth, cost) in costs.iter().enumerate() {
        let (from, to) = (nth / count, nth % count);
        let by_another = (0..count).map(|third| costs[from * count + third] + costs[third * count + to]);
        let least = by_another.fold(costs[to * count + from], f32::min);
        // Paths are chosen by what they cost a point, and a body pays its radius more for each radian that it turns.
        let legs = ways[nth].iter().flat_map(|way| way.windows(2)).map(|leg| level.offset(leg[0], leg[1]));
        let legs = Vec::from_iter(legs.filter_map(Vec2::try_normalize));
        let turns: f32 = legs.windows(2).map(|pair| pair[0].angle_to(pair[1]).abs()).sum();
        let most = least * family.slack + radius * (level.highest_cost() + turns);
        assert!(*cost <= most, "{}: its way costs {cost}, and another {least}", case(nth));
    }
    ways.iter().flatten().count()
}

/// The `hard` seeds are rare levels with something all but in line, or with a corner in a crack.
fn compare_many(first_seed: u64, hard: &[u64], family: Family) {
    compare_each(seeds(first_seed, 40).chain(hard.iter().copied()), family, compare);
}

fn compare_each(seeds: impl Iterator<Item = u64>, family: Family, compare: fn(u64, Family) -> usize) {
    let found: usize = on_each(seeds, family, compare).iter().sum();
    assert!(found > 1000, "only {found} ways were compared");
}

#[test]
fn among_walls() {
    compare_many(0, &[87, 162, 370, 1098], Family { shapes: 12, ..WALLS });
}

#[test]
fn among_doors_named_obstacles_and_barred_zones() {
    let hard = [115, 158, 257, 332, 535, 644, 645, 722, 879, 907, 1051, 1105, 1267].map(|nth| 100_000 + nth);
    compare_many(100_000, &hard, Family { shapes: 12, ..PIECES });
}

#[test]
fn over_expensive_ground() {
    let hard = [86, 97, 396, 400, 541, 760, 784, 838, 866].map(|nth| 200_000 + nth);
    compare_many(200_000, &hard, Family { shapes: 10, ..COSTS });
}

#[test]
fn among_tiles() {
    compare_many(400_000, &[], Family { shapes: 50, is_tiled: true, ..PIECES });
}

#[test]
fn between_the_centres_of_tiles() {
    let family = Family { shapes: 50, is_tiled: true, edges: &["Walls"], ..PIECES };
    compare_each(seeds(600_000, 40), family, compare_from_tile_centres);
}
