//! What a game can read and draw of its agents' minds.

use ethogram::{AgentId, Loader, Overlay, Simulation};

use crate::support::*;

const SCENE: &str = r#"(world: (size: (400, 300), edges: Walls), obstacles: [Rect(at: (200, 100), size: (20, 200))],
    agents: [(kind: "a", at: (100, 50), heading: 0, personality: "keen"), (kind: "b", at: (140, 50))])"#;
const GUARD: &str = "body = { radius = 5 }, senses = { sight = 80, fov = 90, notice = 4, recall = 5 },
    personalities = { keen = {} }, start = 'patrol', states = { patrol = { steer = go_to(vec(300, 50)) } },
    think = function(me)
      me.label, me.memory.gaze, me.memory.aware = 'on duty', me.gaze, me:awareness 'b'
      draw.line(vec(1, 2), vec(3, 4), '#102030') draw.text(vec(5, 6), 'here') end";

fn has_line(overlay: &Overlay, from: Vec2, to: Vec2) -> bool {
    overlay.lines.iter().any(|line| from.distance(line.from.into()) + to.distance(line.to.into()) < 0.01)
}

#[test]
fn the_overlay_has_the_path_the_cone_the_state_and_what_scripts_draw() {
    let mut simulation = world(SCENE, &[("a", GUARD), ("b", "")]);
    ticks(&mut simulation, 3);
    let (here, path) =
        (at(&simulation, 1), Vec::from_iter(simulation.path(AgentId(1)).unwrap().into_iter().map(Vec2::from)));
    assert_eq!((path[0], path[path.len() - 1]), (here, vec2(300.0, 50.0)));
    // Round the foot of the wall: two tangents and the wall's width, with a little for the body's radius.
    let (length, least) =
        (path.windows(2).map(|leg| leg[0].distance(leg[1])).sum::<f32>(), 2.0 * 90_f32.hypot(150.0) + 20.0);
    assert!((least - 1.0..least + 15.0).contains(&length), "{length}");

    let heading = Vec2::from(simulation.agent(AgentId(1)).unwrap().heading());
    for overlay in [simulation.overlay(None), simulation.overlay(Some(AgentId(1)))] {
        assert!(path.windows(2).all(|leg| has_line(&overlay, leg[0], leg[1])));
        let side = |degrees: f32| here + Vec2::from_angle(degrees.to_radians()).rotate(heading) * 80.0;
        assert!(has_line(&overlay, side(45.0), here) && has_line(&overlay, here, side(-45.0)));
        assert!(
            overlay.lines.iter().any(|it| (it.from, it.to, it.colour) == ([1.0, 2.0], [3.0, 4.0], [16, 32, 48, 255]))
        );
        assert_eq!(Vec::from_iter(overlay.texts.iter().map(|it| &*it.text)), ["patrol", "on duty", "here"]);
    }
    assert_eq!(simulation.overlay(Some(AgentId(2))).texts.len(), 1);
    assert!(simulation.path(AgentId(2)).unwrap().is_empty() && simulation.path(AgentId(9)).is_err());
    let explanation = simulation.explain(AgentId(1)).unwrap();
    assert!(explanation.starts_with("a 1, keen") && explanation.contains("patrol  <- now"), "{explanation}");
    assert!(simulation.explain(AgentId(9)).is_err());
}

#[test]
fn a_straight_path_and_a_routines_path_are_paths_too() {
    for mind in ["steer = go_to(vec(60, 80))", "routine = function() await(go_to(vec(60, 80))) end"] {
        let mut simulation = one(mind);
        ticks(&mut simulation, 5);
        let here = at(&simulation, 1);
        assert_eq!(simulation.path(AgentId(1)).unwrap(), [here.into(), [60.0, 80.0]], "{mind}");
        assert!(has_line(&simulation.overlay(None), here, vec2(60.0, 80.0)));
    }
}

#[test]
fn a_flocks_overlay_has_only_bodies_until_one_is_chosen() {
    let mut simulation = world(r#"(agents: [(kind: "a", count: 20)])"#, &[("a", "steer = separate { radius = 40 }")]);
    ticks(&mut simulation, 2);
    let reach = |overlay: Overlay, from: &[Vec2]| {
        let nearest = |end: [f32; 2]| from.iter().map(|at| at.distance(end.into())).fold(f32::MAX, f32::min);
        overlay.lines.iter().map(|line| nearest(line.to)).fold(0.0, f32::max)
    };
    let (everyone, radius) = (positions(&simulation), simulation.agent(AgentId(1)).unwrap().radius());
    assert!(reach(simulation.overlay(None), &everyone) < radius + 0.01);
    assert!(reach(simulation.overlay(Some(AgentId(1))), &everyone[..1]) > 39.9);
}

#[test]
fn a_game_reads_the_gaze_and_awareness_that_the_script_does() {
    let sentry = GUARD.replace("go_to(vec(300, 50))", "gaze { sweep = 40 }");
    let mut simulation = world(SCENE, &[("a", &sentry), ("b", "")]);
    ticks(&mut simulation, 30);
    let gaze = simulation.agent(AgentId(1)).unwrap().gaze();
    ticks(&mut simulation, 1);
    let (guard, other) = (simulation.agent(AgentId(1)).unwrap(), simulation.agent(AgentId(2)).unwrap());
    assert!(guard.memory("gaze") == gaze.into() && gaze != guard.heading());
    assert!(matches!(guard.memory("aware"), ethogram::Data::Number(it) if it > 0.0 && it as f32 == guard.awareness()));
    assert_eq!((guard.label(), guard.personality()), (Some("on duty"), Some("keen")));
    assert_eq!(
        (other.label(), other.personality(), other.awareness(), other.gaze()),
        (None, None, 0.0, other.heading())
    );
}

fn look_at_everything(simulation: &mut Simulation) {
    simulation.overlay(None);
    for id in Vec::from_iter(simulation.agents().map(|agent| agent.id()).take(4)) {
        simulation.explain(id).and(simulation.path(id)).unwrap();
    }
}

#[test]
fn looking_never_changes_the_run() {
    // The game shows `b` to the guard, and hides it again before each tick. The guard must not remember it.
    let [watched, alone] = [true, false].map(|is_watched| {
        let mut simulation = world(SCENE, &[("a", &GUARD.replace("notice = 4,", "")), ("b", "")]);
        for _ in 0..10 {
            simulation.move_body(AgentId(2), [130.0, 70.0], [0.0; 2], None).unwrap();
            is_watched.then(|| look_at_everything(&mut simulation));
            simulation.move_body(AgentId(2), [390.0, 290.0], [0.0; 2], None).unwrap();
            simulation.step();
        }
        simulation.state_digest()
    });
    assert_eq!(watched, alone);

    for scene in ["heist", "hamlet", "skirmish", "savanna"] {
        let [watched, alone] = [true, false].map(|is_watched| {
            let mut simulation = Loader::file(checkout().join(format!("scenes/{scene}.ron"))).load().unwrap();
            for _ in 0..40 {
                is_watched.then(|| look_at_everything(&mut simulation));
                ticks(&mut simulation, 1);
            }
            simulation.state_digest()
        });
        assert_eq!(watched, alone, "{scene}");
    }
}

#[test]
fn a_broadcast_that_nobody_can_get_draws_a_warning() {
    let scene = r#"(markers: {"well": (1, 1)}, agents: [(kind: "guard", name: "ann")])"#;
    let warning_for = |to: &str| {
        let mut simulation =
            world(scene, &[("guard", "tags = { 'armed' }, on = { wake = function() end }"), ("thief", "")]);
        simulation.broadcast(to, "wake", true).unwrap();
        warnings(&simulation)
    };
    assert_eq!(["guard", "Guard", "armed", "ann", "thief"].map(warning_for), [""; 5]);
    assert!(warning_for("gaurd").contains("did you mean `guard`"), "{}", warning_for("gaurd"));
    assert!(warning_for("well").contains("no agent can be") && warning_for("director").contains("no `director`"));
}
