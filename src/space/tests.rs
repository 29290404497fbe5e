//! The grid, rays and occlusion against brute force.

use glam::Vec2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn point() -> impl Strategy<Value = Vec2> {
    (0.0..400.0_f32, 0.0..300.0_f32).prop_map(Vec2::from)
}

fn figure() -> impl Strategy<Value = Figure> {
    prop_oneof![
        (point(), 2.0..40.0_f32).prop_map(|(at, radius)| Figure::Circle { at, radius }),
        (point(), point()).prop_map(|(at, size)| Figure::Rect { at, size: size * 0.2 + 1.0 }),
        (point(), point()).prop_map(|(from, to)| Figure::Wall { from, to }),
        (point(), point(), point())
            .prop_map(|(a, b, c)| Figure::Polygon { points: vec![a, a + b * 0.2, a - c.perp() * 0.2] }),
    ]
}

/// The distance to the nearest outline, over every copy of every obstacle.
fn clearance(figures: &[Figure], bounds: Bounds, at: Vec2) -> f32 {
    let laps = if bounds.wraps() { -1..=1 } else { 0..=0 };
    let copies = laps
        .clone()
        .flat_map(|x| laps.clone().map(move |y| bounds.wrap(at) + Vec2::new(x as f32, y as f32) * bounds.size));
    copies.flat_map(|at| figures.iter().map(move |figure| -figure.depth(at))).fold(f32::INFINITY, f32::min)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_grid_finds_each_neighbour_once(
        points in prop::collection::vec(point(), 1..300),
        cell in 0.5..200.0_f32,
        radius in 0.0..500.0_f32,
        wraps: bool,
        vastness in 0..3,
        stray in 1.0..9.0_f32,
    ) {
        let bounds = Bounds { origin: Vec2::ZERO,
            size: Vec2::new(400.0, 300.0) * 100_f32.powi(vastness),
            edges: if wraps { Edges::Wrap } else { Edges::Open },
        };
        let points: Vec<Vec2> = points.iter().map(|at| bounds.wrap((*at - 100.0) * stray)).collect();
        let (mut grid, everyone) = (Grid::default(), Vec::from_iter(0..points.len() as u32));
        grid.fill(&everyone, &points, &points, cell, &bounds);
        for &from in points.iter().take(10) {
            let mut found = Vec::new();
            grid.within(from, radius, &bounds, |slot, _, _| found.push(grid.agents()[slot]));
            found.sort_unstable();
            let is_near =
                |other: &&u32| bounds.offset(from, points[**other as usize]).length_squared() <= radius * radius;
            prop_assert_eq!(found, everyone.iter().filter(is_near).copied().collect::<Vec<_>>());
            let beside = bounds.wrap(from + Vec2::X * radius * 0.9);
            prop_assert!(radius < 9.0 || grid.may_have_within(beside, radius, &bounds));
        }
    }

    #[test]
    fn a_cast_stops_where_marching_does(
        figures in prop::collection::vec(figure(), 1..20),
        from in point(),
        degrees in 0.0..360.0_f32,
        radius in 0.0..9.0_f32,
        wraps: bool,
    ) {
        let bounds = Bounds { origin: Vec2::ZERO, size: Vec2::new(400.0, 300.0), edges: if wraps { Edges::Wrap } else { Edges::Open } };
        let (along, gap) = (maths::direction(degrees), |at: Vec2| clearance(&figures, bounds, at) - radius);
        prop_assume!(gap(from) > 0.1);
        let mut marched = 0.0;
        while marched < 140.0 && gap(from + along * marched) > 1e-3 {
            marched += gap(from + along * marched);
        }
        let obstacles = Obstacles::plain(bounds, figures.clone());
        let hit = obstacles.raycast(from, along, 140.0, radius);
        prop_assert!(
            (hit.map_or(140.0, |hit| hit.distance) - marched.min(140.0)).abs() < 0.2,
            "{:?} and {}",
            hit,
            marched
        );
        prop_assert_eq!(obstacles.hide(from, along * 140.0), obstacles.raycast(from, along, 140.0, 0.0).is_some());
    }

    #[test]
    fn a_fan_of_rays_meets_what_each_ray_does(
        figures in prop::collection::vec(figure(), 0..20),
        from in point(),
        reach in 1.0..200.0_f32,
        radius in 0.0..9.0_f32,
        edges in prop::sample::select(&[Edges::Wrap, Edges::Walls, Edges::Open][..]),
    ) {
        let obstacles = Obstacles::plain(Bounds { origin: Vec2::ZERO, size: Vec2::new(400.0, 300.0), edges }, figures);
        let (directions, mut found) = (std::array::from_fn::<_, 24, _>(|nth| maths::direction(15.0 * nth as f32)), [f32::MAX; 24]);
        obstacles.raycast_fan(from, || directions, reach, radius, |nth, distance| found[nth] = found[nth].min(distance));
        prop_assert_eq!(found, directions.map(|along| obstacles.raycast(from, along, reach, radius).map_or(f32::MAX, |hit| hit.distance)));
    }

    #[test]
    fn boxes_give_each_item_that_a_box_meets_and_the_nearest(
        corners in prop::collection::vec((point(), point()), 0..700),
        low in point(),
        size in point(),
        scale in 0.0..1.0_f32,
    ) {
        let all: Vec<(Vec2, Vec2, usize)> = corners.iter().zip(0..).map(|((at, size), nth)| (*at, *at + *size * 0.02, nth)).collect();
        let (boxes, high, mut found) = (Boxes::new(all.clone()), low + size * scale * scale, Vec::new());
        boxes.touching(low, high, |nth| found.push(*nth));
        found.sort_unstable();
        let met = all.iter().filter(|(a, b, _)| a.cmple(high).all() && b.cmpge(low).all());
        prop_assert_eq!(found, met.map(|item| item.2).collect::<Vec<_>>());
        let how_far = |nth: &usize| maths::length(all[*nth].0 - low);
        prop_assert_eq!(boxes.nearest(low, how_far).map(how_far), (0..all.len()).map(|nth| how_far(&nth)).reduce(f32::min));
    }

    #[test]
    fn no_step_ends_inside_an_obstacle(
        figures in prop::collection::vec(figure(), 1..8),
        start in point(),
        steps in prop::collection::vec(point(), 20),
    ) {
        let obstacles = Obstacles::plain(Bounds { origin: Vec2::ZERO, size: Vec2::new(400.0, 300.0), edges: Edges::Walls }, figures.clone());
        let mut at = obstacles.eject(start, 5.0);
        for step in steps {
            at = obstacles.slide(at, step - Vec2::new(200.0, 150.0), Vec2::ZERO, 5.0).position;
            prop_assert!(clearance(&figures, obstacles.bounds, at) > 4.9);
        }
    }
}
