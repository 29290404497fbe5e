//! A crowd that hides.

use ethogram::{AgentId, Simulation};

use crate::support::*;

const ROCKS: [(f32, f32); 4] = [(400.0, 300.0), (430.0, 130.0), (430.0, 470.0), (600.0, 380.0)];

fn crowd(count: usize, obstacles: &str, script: &str) -> Simulation {
    let scene = format!(
        r#"(world: (size: (1000, 600), edges: Walls), obstacles: [{obstacles}], agents: [(kind: "wolf", name: "it", at: (100, 300)),
        (kind: "a", count: {count}, area: Circle(at: (300, 300), radius: 40))])"#
    );
    world(&scene, &[("a", script), ("wolf", "")])
}

fn rocks(count: usize) -> String {
    ROCKS[..count].iter().map(|at| format!("Circle(at: {at:?}, radius: 30),")).collect()
}

/// How many each rock is the first to hide. It checks that all are hidden, apart and still.
#[track_caller]
fn behind_each(simulation: &Simulation) -> [usize; 4] {
    let (all, mut counts) = (positions(simulation), [0; 4]);
    assert!(closest_pair(&all) >= 12.0);
    for (hider, id) in all[1..].iter().zip(2..) {
        let hides = |&rock: &(f32, f32)| {
            let (sight, rock) = (*hider - all[0], Vec2::from(rock) - all[0]);
            rock.distance(sight * (rock.dot(sight) / sight.length_squared()).clamp(0.0, 1.0)) < 30.0
        };
        counts[ROCKS.iter().position(hides).expect("it is hidden")] += 1;
        assert!(velocity(simulation, id).length() < 0.1);
    }
    counts
}

#[test]
fn a_crowd_spreads_over_the_cover_that_there_is_and_follows_a_moving_threat() {
    let mut simulation = crowd(16, &rocks(4), "steer = hide 'it'");
    seconds(&mut simulation, 8.0);
    assert!(behind_each(&simulation).iter().all(|count| (2..=6).contains(count)), "{:?}", behind_each(&simulation));
    for step in 0..240 {
        simulation.place(AgentId(1), [100.0 + step as f32 * 0.5, 300.0 - step as f32]).unwrap();
        ticks(&mut simulation, 1);
    }
    seconds(&mut simulation, 8.0);
    assert!(behind_each(&simulation).iter().all(|count| *count > 0));
}

#[test]
fn behind_one_rock_they_stand_in_rows_and_behind_a_wall_side_by_side() {
    let mut simulation = crowd(30, &rocks(1), "steer = hide 'it'");
    seconds(&mut simulation, 8.0);
    assert_eq!(behind_each(&simulation), [30, 0, 0, 0]);

    let mut simulation = crowd(9, "Wall(from: (400, 200), to: (400, 400))", "steer = hide 'it'");
    seconds(&mut simulation, 8.0);
    let all = positions(&simulation);
    assert!(closest_pair(&all) >= 12.0 && all[1..].iter().all(|at| (at.x - 418.0).abs() < 0.1), "{all:?}");
}

#[test]
fn a_spot_is_kept_while_its_holder_stands_there_and_is_free_once_it_has_walked_off() {
    for (afterwards, is_free) in [("stop()", false), ("go_to(vec(900, 500))", true)] {
        let script = format!(
            "steer = priority {{ when {{ function(me) return me.id == 2 and me.age < 4 or me.id == 3 and me.age > 6 end, hide 'it' }},
              when {{ function(me) return me.id == 2 end, {afterwards} }} }}"
        );
        let mut simulation = crowd(2, &rocks(1), &script);
        seconds(&mut simulation, 11.0);
        assert_eq!(at(&simulation, 3).distance(vec2(448.0, 300.0)) < 0.1, is_free);
    }
}
