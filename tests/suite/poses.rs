//! Keeping pace with frames, and drawing between ticks.

use std::collections::BTreeMap;

use ethogram::{AgentId, Simulation};

use crate::support::*;

fn drawn(simulation: &Simulation, fraction: f32) -> Vec<Vec2> {
    simulation.poses(fraction).map(|pose| pose.position.into()).collect()
}

#[test]
fn a_pose_is_on_the_line_between_two_ticks_through_births_deaths_and_pushes() {
    let scene = r#"(world: (size: (200, 200), edges: Walls), agents: [(kind: "a", count: 60)])"#;
    let script = "body = { solid = true }, steer = blend { wander(), seek(vec(100, 100)) }, think = function(me)
        if math.random() < 0.02 then me:remove() world:spawn 'a' end end";
    let mut simulation = world(scene, &[("a", script)]);
    for _ in 0..60 {
        let before: BTreeMap<_, _> = simulation.poses(1.0).map(|pose| (pose.id, pose)).collect();
        ticks(&mut simulation, 1);
        assert_eq!(drawn(&simulation, 1.0), positions(&simulation));
        for (pose, agent) in simulation.poses(0.25).zip(simulation.agents()) {
            let (now, then) = ([agent.position(), agent.heading()], before.get(&agent.id()));
            let then = then.map_or(now, |then| [then.position, then.heading]);
            let [position, heading] = [0, 1].map(|nth| Vec2::from(then[nth]).lerp(now[nth].into(), 0.25));
            assert_eq!((pose.id, pose.velocity), (agent.id(), agent.velocity()));
            assert_near(pose.position.into(), position, 1e-4);
            assert_near(pose.heading.into(), heading.normalize(), 1e-4);
        }
    }
    assert!(simulation.agents().last().unwrap().id().0 > 90);
}

#[test]
fn nobody_is_drawn_on_the_way_across_the_world_or_to_where_it_was_put() {
    let scene =
        r#"(world: (size: (100, 100), edges: Wrap), agents: [(kind: "a", at: (99.5, 50), velocity: (120, 0))])"#;
    let mut simulation = world(scene, &[("a", "body = { max_speed = 120 }")]);
    let start = simulation.snapshot();
    simulation.update(1.0 / 60.0);
    assert_near(drawn(&simulation, 0.1)[0], vec2(99.7, 50.0), 1e-3);
    assert_near(drawn(&simulation, 0.5)[0], vec2(0.5, 50.0), 1e-3);
    simulation.place(AgentId(1), [30.0, 30.0]).unwrap();
    assert_eq!(drawn(&simulation, 0.0), [vec2(30.0, 30.0)]);
    simulation.step();
    simulation.restore(&start).unwrap();
    assert_eq!([drawn(&simulation, 0.0), drawn(&simulation, f32::NAN)], [[vec2(99.5, 50.0)]; 2]);
}

#[test]
fn frames_of_any_length_show_steady_motion_one_tick_behind() {
    let scene = r#"(tick_rate: 10, world: (edges: Open), agents: [(kind: "a", at: (0, 0), velocity: (50, 0))])"#;
    let (mut simulation, mut dice, mut time) = (world(scene, &[("a", "")]), Dice(3), 0.0);
    for _ in 0..300 {
        let seconds = dice.share() * 0.2;
        time += seconds;
        simulation.update(seconds.into());
        assert_near(drawn(&simulation, simulation.tick_fraction())[0], vec2(50.0 * (time - 0.1).max(0.0), 0.0), 0.02);
    }
}

#[test]
fn a_stall_is_not_all_caught_up_and_a_frame_of_one_tick_always_runs_one() {
    let mut simulation = one("");
    assert!((0..1000).all(|_| simulation.update((1.0_f32 / 60.0).into()) == 1));
    assert_eq!([60.0, f64::INFINITY, -1.0, f64::NAN].map(|seconds| simulation.update(seconds)), [15, 15, 0, 0]);
}
