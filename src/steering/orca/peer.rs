//! Compares the solver with the `dodgy_2d` crate, on random crowds among random walls.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions, Obstacle};

use super::*;

#[test]
fn the_safe_velocity_is_the_one_that_dodgy_finds() {
    let mut generator = random::generator(1, 1);
    let mut draw = move |most: f32| most * random::uniform(&mut generator);
    let (radius, speed, dt, mut changed) = (6.0, 100.0, 1.0 / 60.0, 0);
    for case in 0..20_000 {
        // On a lattice, lines are often exactly parallel and walls are seen end on.
        let grain = if case % 4 == 0 { 8.0 } else { 1e-3 };
        let (discs, walls, spread) = (draw(20.0) as usize, draw(4.0) as usize, 15.0 + draw(80.0));
        let mut vector = |most: f32| ((Vec2::new(draw(2.0), draw(2.0)) - 1.0) * most / grain).round() * grain;
        let (outlook, wish) = (Outlook { velocity: vector(speed), horizon: 1.0, dt }, vector(speed));
        let agent = |nth: usize| Agent {
            position: vector(spread) + 0.01,
            velocity: vector(speed),
            radius: (nth % 7) as f32,
            avoidance_responsibility: f32::from(!nth.is_multiple_of(5)),
        };
        let others: Vec<Cow<Agent>> = (0..discs).map(agent).map(Cow::Owned).collect();
        let ends: Vec<[Vec2; 2]> = (0..walls).map(|_| [vector(30.0), vector(30.0)]).filter(|[a, b]| a != b).collect();

        let facing = |&[a, b]: &[Vec2; 2]| if a.perp_dot(b) < 0.0 { vec![a, b] } else { vec![b, a] };
        let obstacles: Vec<_> = ends.iter().map(|it| Cow::Owned(Obstacle::Open { vertices: facing(it) })).collect();
        let options = AvoidanceOptions { obstacle_margin: 4.5, time_horizon: 1.0, obstacle_time_horizon: 0.2 };
        let own = Agent { position: Vec2::ZERO, velocity: outlook.velocity, radius, avoidance_responsibility: 1.0 };
        let expected = own.compute_avoiding_velocity(&others, &obstacles, wish, speed, dt, &options);

        let disc = |it: &Cow<Agent>| Disc {
            offset: it.position,
            velocity: it.velocity,
            reach: radius + it.radius,
            share: 1.0 / (1.0 + it.avoidance_responsibility),
        };
        let (discs, walls) = (others.iter().map(disc).collect(), ends.iter().map(|&[a, b]| Wall::new(a, b)).collect());
        let around = Surroundings { discs, walls, wall_margin: 4.5, wall_horizon: 0.2 };
        for level in [Level::new(), Level::fallback()] {
            assert_eq!(around.solver(level, outlook, speed, &mut Lines::new())(wish), expected, "case {case}");
        }
        changed += usize::from(expected != wish);
    }
    assert!(changed > 15_000);
}
