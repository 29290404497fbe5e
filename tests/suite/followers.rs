//! Followers find their leader, and nobody blocks a leader or a player.

use ethogram::AgentId;

use crate::crowds::{CORRIDOR, IDLER, room, tracks, walked, walker};
use crate::support::*;

const FOLLOWS: [&str; 2] =
    ["follow_leader { 'lead', behind = 25 }", "formation { 'lead', shape = 'column', spacing = 25 }"];
const BODY: &str = "body = { max_speed = 70, max_force = 700, solid = true },";
const PLAYER: &str = "body = { max_speed = 60, max_force = 900, solid = true }, steer = controlled()";

#[test]
fn a_follower_finds_its_path_round_a_wall() {
    for follow in FOLLOWS {
        let agents = r#"(kind: "a", name: "lead", at: (330, 100), heading: 0), (kind: "b", at: (100, 100))"#;
        let scripts = [("a", ""), ("b", &*format!("steer = {follow}"))];
        let mut simulation = world(&room("Rect(at: (300, 150), size: (20, 300))", agents), &scripts);
        seconds(&mut simulation, 12.0);
        assert!(at(&simulation, 2).x > 310.0 && at(&simulation, 2).distance(at(&simulation, 1)) < 30.0, "{follow}");
    }
}

#[test]
fn followers_let_a_leader_that_turns_back_out_of_a_corridor() {
    let leads = "tree = sequence { go_to(vec(380, 200)), wait(2), go_to(vec(60, 200)), wait(99) }";
    let crowds = [("", "", 1), ("", "crowd = true,", 3), ("crowd = true,", "crowd = true,", 3)];
    for (follow, (leaders, followers, count)) in FOLLOWS.into_iter().flat_map(|it| crowds.map(|crowds| (it, crowds))) {
        let agents: String = (0..count).map(|nth| format!("(kind: \"b\", at: ({}, 200)),", 120 - 20 * nth)).collect();
        let scene = room(CORRIDOR, &format!("(kind: \"a\", name: \"lead\", at: (150, 200), heading: 0), {agents}"));
        let leader = format!("body = {{ max_speed = 50, max_force = 500, solid = true }}, {leaders} {leads}");
        let mut simulation = world(&scene, &[("a", &leader), ("b", &format!("{BODY} {followers} steer = {follow}"))]);
        // Alone, the leader would take 13 seconds.
        tracks(&mut simulation, 16.0);
        assert_near(at(&simulation, 1), vec2(60.0, 200.0), 12.0);
        tracks(&mut simulation, 5.0);
        let moved: f32 = tracks(&mut simulation, 2.0).iter().map(|track| walked(track)).sum();
        let all = positions(&simulation);
        assert!(moved < 1.0 && all.iter().all(|at| at.distance(all[0]) < 80.0), "{follow} {followers} {moved} {all:?}");
    }
}

#[test]
fn nobody_blocks_the_player() {
    let follower = format!("{BODY} crowd = true, steer = {}", FOLLOWS[0]);
    let comer = format!(
        "{BODY} crowd = {{ priority = 1000 }}, params = {{ goal = vec(0, 0) }}, steer = go_to(function(me) return me.params.goal end)"
    );
    let idler = IDLER.replace("600", "600, solid = true");
    let others = [
        r#"(kind: "follower", at: (360, 200))"#.into(),
        r#"(kind: "idler", at: (340, 200)), (kind: "idler", at: (300, 200)), (kind: "idler", at: (150, 200))"#.into(),
        walker((220, 200), (550, 200)) + &walker((180, 200), (550, 250)),
    ];
    for (others, is_driven) in others.iter().flat_map(|it| [(it, false), (it, true)]) {
        let scene =
            room(CORRIDOR, &format!("(kind: \"player\", name: \"lead\", at: (390, 200), heading: 0), {others}"));
        let player = if is_driven { "body = { solid = true }" } else { PLAYER };
        let scripts = [("player", player), ("follower", &*follower), ("idler", &*idler), ("walker", &*comer)];
        let mut simulation = world(&scene, &scripts);
        seconds(&mut simulation, 0.5);
        if is_driven {
            simulation.drive(AgentId(1), [-60.0, 0.0]).unwrap();
        } else {
            simulation.set_key("a", true).unwrap();
        }
        tracks(&mut simulation, 5.0);
        // Alone, it would be at 90.
        assert_near(at(&simulation, 1), vec2(90.0, 200.0), 25.0);
    }
}
