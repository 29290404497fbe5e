//! Crowds: stopping, giving way, taking turns, and going round those who stand.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

/// Bodies are 12 wide. It notes `me.arrived` in its memory.
pub const WALKER: &str = "body = { max_speed = 60, max_force = 600 }, params = { goal = vec(0, 0), rank = 0 },
    crowd = { priority = param 'rank' }, steer = go_to(function(me) return me.params.goal end),
    think = function(me) me.memory.arrived = me.arrived end";
pub const IDLER: &str = "body = { max_speed = 60, max_force = 600 }, crowd = true";
const STATUE: &str = "body = { max_speed = 0 }";
/// One body wide, from x = 200 to x = 400 along y = 200.
pub const CORRIDOR: &str = "Rect(at: (300, 96), size: (200, 192)), Rect(at: (300, 304), size: (200, 192))";
/// A wall at x = 300, with doors one body wide at y = 100 and y = 300.
const TWO_DOORS: &str =
    "Rect(at: (300, 46), size: (16, 92)), Rect(at: (300, 200), size: (16, 184)), Rect(at: (300, 354), size: (16, 92))";

pub fn room(obstacles: &str, agents: &str) -> String {
    format!("(world: (size: (600, 400), edges: Walls), obstacles: [{obstacles}], agents: [{agents}])")
}

pub fn walker(from: (i32, i32), to: (i32, i32)) -> String {
    format!("(kind: \"walker\", at: {from:?}, params: {{\"goal\": {to:?}}}),")
}

fn cast(scene: &str) -> Simulation {
    world(scene, &[("walker", WALKER), ("idler", IDLER), ("statue", STATUE)])
}

/// Runs, and returns each agent's track. Bodies never overlap by more than 0.3 of a radius, though most are not solid.
#[track_caller]
pub fn tracks(simulation: &mut Simulation, seconds: f64) -> Vec<Vec<Vec2>> {
    let radii = Vec::from_iter(simulation.agents().map(|it| it.radius()));
    let mut tracks = vec![Vec::new(); radii.len()];
    for _ in 0..(seconds * simulation.tick_rate()) as usize {
        ticks(simulation, 1);
        let now = positions(simulation);
        for (a, b) in (0..now.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let depth = radii[a] + radii[b] - now[a].distance(now[b]);
            assert!(depth <= 0.3 * radii[a].min(radii[b]), "{} and {} overlap by {depth} at {}", a + 1, b + 1, now[a]);
        }
        tracks.iter_mut().zip(now).for_each(|(track, at)| track.push(at));
    }
    tracks
}

pub fn walked(track: &[Vec2]) -> f32 {
    track.windows(2).map(|step| step[0].distance(step[1])).sum()
}

#[track_caller]
fn assert_all_have_stopped(simulation: &mut Simulation) {
    let moved: f32 = tracks(simulation, 2.0).iter().map(|track| walked(track)).sum();
    let waiting = simulation.agents().filter(|it| it.memory("arrived") == Data::Flag(false)).count();
    assert!(moved < 0.1 && waiting == 0, "they moved {moved} in all, and {waiting} have not arrived");
}

fn block(count: i32, goal: impl Fn(i32) -> (i32, i32)) -> String {
    (0..count).map(|nth| walker((30 + nth % 10 * 18, 60 + nth / 10 * 18), goal(nth))).collect()
}

#[test]
fn any_number_sent_to_one_point_gather_round_it_and_stand_still() {
    let sluggish = WALKER.replace("max_speed = 60, max_force = 600", "");
    let solid = WALKER.replace("max_force = 600", "max_force = 600, solid = true");
    let direct = WALKER.replace("go_to", "arrive");
    for (count, script) in [(2, WALKER), (7, WALKER), (40, WALKER), (40, &sluggish), (40, &direct), (150, &solid)] {
        let mut simulation = world(&room("", &block(count, |_| (430, 200))), &[("walker", script)]);
        // A default body brakes slowly, so it may overlap more on its way in, but not once it has stopped.
        seconds(&mut simulation, if script == sluggish { 15.0 } else { 0.0 });
        tracks(&mut simulation, 30.0);
        assert_all_have_stopped(&mut simulation);
        let distances = Vec::from_iter(positions(&simulation).iter().map(|at| at.distance(vec2(430.0, 200.0))));
        // Packed as tightly as can be, they would reach out to 1.05 times this.
        let (least, mean) = (6.0 * (count as f32).sqrt(), distances.iter().sum::<f32>() / count as f32);
        assert!(mean < 1.3 * least + 6.0 && distances.iter().all(|it| *it < 3.0 * least), "{count}: {distances:?}");
        // Solid bodies may shove the first off the goal, but they leave no room there for another.
        let nearest = if script == solid { 12.0 } else { 6.0 };
        assert!(distances.iter().any(|it| *it < nearest), "{count}: one is on the goal itself");
    }
}

#[test]
fn slots_are_filled_however_close_together_they_are() {
    for gap in [8, 13, 14, 20] {
        let slot = |nth: i32| (400 + nth * 7 % 36 % 6 * gap, 150 + nth * 7 % 36 / 6 * gap);
        let mut simulation = cast(&room("", &block(36, slot)));
        tracks(&mut simulation, 60.0);
        assert_all_have_stopped(&mut simulation);
        for (nth, at) in (0..).zip(positions(&simulation)) {
            assert_near(at, vec2(slot(nth).0 as f32, slot(nth).1 as f32), if gap > 13 { 6.0 } else { 100.0 });
        }
    }
}

#[test]
fn the_next_moves_up_when_the_one_on_the_goal_is_removed() {
    let mut simulation = cast(&room("", &block(3, |_| (300, 200))));
    for _ in 0..3 {
        seconds(&mut simulation, 8.0);
        let first = simulation.agents().find(|it| Vec2::from(it.position()).distance(vec2(300.0, 200.0)) < 1.0);
        simulation.remove(first.expect("one is on the goal").id()).unwrap();
    }
}

#[test]
fn within_is_measured_along_the_path_and_holds_any_number() {
    let script = "tree = sequence { go_to { vec(320, 100), within = 50 }, action(function(me) me.memory.at = me.position end), wait(99) }";
    let scene = room("Rect(at: (300, 100), size: (4, 200))", r#"(kind: "a", at: (280, 100))"#);
    let mut simulation = world(&scene, &[("a", script)]);
    seconds(&mut simulation, 8.0);
    // It starts 40 away, behind the wall.
    let distance = at(&simulation, 1).distance(vec2(320.0, 100.0));
    assert!(at(&simulation, 1).x > 302.0 && (47.0..=50.0).contains(&distance), "{distance}");

    let script =
        WALKER.replace("go_to(function(me) return me.params.goal end)", "go_to { vec(430, 200), within = 25 }");
    let mut simulation = world(&room("", &block(40, |_| (0, 0))), &[("walker", &script)]);
    tracks(&mut simulation, 20.0);
    assert_all_have_stopped(&mut simulation);
}

#[test]
fn walking_up_to_another_agent_ends_beside_it_and_does_not_move_it() {
    for (verb, target) in [("go_to", IDLER), ("arrive", IDLER), ("go_to", "body = { solid = true, max_speed = 0 }")] {
        let visitor = format!(
            "crowd = true, memory = {{ arrived = false }},
            tree = sequence {{ {verb} 'it', action(function(me) me.memory.arrived = true end), wait(99) }}"
        );
        let scene = room(
            "",
            r#"(kind: "it", name: "it", at: (400, 200)), (kind: "a", count: 12, area: Rect(at: (100, 200), size: (150, 350)))"#,
        );
        let mut simulation = world(&scene, &[("it", target), ("a", &visitor)]);
        seconds(&mut simulation, 1.0);
        assert!(walked(&tracks(&mut simulation, 12.0)[0]) < 1.0, "{verb}");
        assert_all_have_stopped(&mut simulation);
        assert!((2..=13).any(|id| at(&simulation, id).distance(at(&simulation, 1)) < 12.6));
    }
}

#[test]
fn a_goal_that_is_only_surrounded_is_reached() {
    let ring = (0..8).map(|nth| {
        format!(
            "(kind: \"idler\", at: {}),",
            vec2(400.0, 200.0) + Vec2::from_angle(nth as f32 * std::f32::consts::FRAC_PI_4) * 17.0
        )
    });
    let mut simulation = cast(&room("", &(walker((100, 200), (400, 200)) + &String::from_iter(ring))));
    let before = positions(&simulation);
    tracks(&mut simulation, 12.0);
    assert_near(at(&simulation, 1), vec2(400.0, 200.0), 1.0);
    (2..=9).for_each(|id| assert_near(at(&simulation, id), before[id as usize - 1], 3.0));
}

#[test]
fn an_idler_steps_out_of_a_corridor_and_goes_back_to_face_as_it_did() {
    for idler in [IDLER, "steer = orca { stop() }", "crowd = true, tree = wait(99)", "crowd = { priority = 3 }"] {
        let agents = walker((100, 200), (500, 200)) + r#"(kind: "idler", at: (330, 200), heading: 90)"#;
        let mut simulation = world(&room(CORRIDOR, &agents), &[("walker", WALKER), ("idler", idler)]);
        assert!(tracks(&mut simulation, 20.0)[1].iter().any(|at| at.x > 400.0), "{idler}");
        assert_near(at(&simulation, 1), vec2(500.0, 200.0), 0.1);
        assert_near(at(&simulation, 2), vec2(330.0, 200.0), 0.6);
        assert_near(simulation.agent(AgentId(2)).unwrap().heading().into(), Vec2::Y, 0.02);
    }
}

#[test]
fn in_the_open_it_walks_round_an_idler_on_whichever_side_is_nearer() {
    for kind in ["idler", "statue"] {
        let [left, right] = [197, 203].map(|y| {
            let agents = walker((100, 200), (500, 200)) + &format!("(kind: {kind:?}, at: (300, {y}))");
            let tracks = tracks(&mut cast(&room("", &agents)), 8.0);
            assert_eq!(walked(&tracks[1]), 0.0);
            tracks[0].clone()
        });
        assert!(left.iter().all(|at| at.y > 199.0) && walked(&left) < 405.0);
        left.iter().zip(&right).for_each(|(left, right)| assert_near(*left, vec2(right.x, 400.0 - right.y), 1.0));
    }
}

#[test]
fn two_that_meet_in_the_open_pass_on_the_sides_that_they_are_already_on() {
    for side in [-3, 3] {
        let agents = walker((100, 200), (500, 200)) + &walker((500, 200 + side), (100, 200 + side));
        let tracks = tracks(&mut cast(&room("", &agents)), 8.0);
        assert!(tracks[0].iter().zip(&tracks[1]).all(|(a, b)| (b.y - a.y) * side as f32 > 0.0));
        assert!(tracks.iter().all(|track| (400.0..404.0).contains(&(walked(track) + 1.0))));
    }
}

#[test]
fn the_lower_priority_backs_out_however_far_in_it_is() {
    for (higher, lower) in [(0, 1), (1, 0)] {
        let mut agents = [walker((370, 200), (550, 200)), walker((395, 200), (50, 200))];
        agents[higher] = agents[higher].replace("{\"goal", "{\"rank\": 2, \"goal");
        let mut simulation = cast(&room(CORRIDOR, &agents.concat()));
        let (tracks, direct) = (tracks(&mut simulation, 16.0), [180.0, 345.0]);
        assert!(walked(&tracks[higher]) < direct[higher] + 8.0 && walked(&tracks[lower]) > direct[lower] + 10.0);
        assert_all_have_stopped(&mut simulation);
    }
}

#[test]
fn avoid_names_whom_it_keeps_clear_of() {
    let choosy = WALKER.replace("priority = param 'rank'", "avoid = { 'statue' }");
    let agents = walker((100, 200), (500, 200)) + r#"(kind: "coin", at: (200, 200)), (kind: "statue", at: (400, 200))"#;
    let mut simulation = world(&room("", &agents), &[("walker", &choosy), ("coin", STATUE), ("statue", STATUE)]);
    let mut nearest = [f32::MAX; 2];
    for _ in 0..480 {
        ticks(&mut simulation, 1);
        nearest = [0, 1].map(|nth| nearest[nth].min(at(&simulation, 1).distance(at(&simulation, nth as u32 + 2))));
    }
    assert!(nearest[0] < 1.0 && nearest[1] >= 12.0, "{nearest:?}");
}

#[test]
fn a_state_may_leave_the_crowd_and_is_then_walked_round() {
    let guard = "crowd = true, start = 'post', states = { post = { crowd = false }, off = {} },
        think = function() return world.time > 15 and 'off' or 'post' end";
    let agents = walker((100, 200), (500, 200)) + r#"(kind: "guard", at: (380, 200))"#;
    let mut simulation = world(&room(CORRIDOR, &agents), &[("walker", WALKER), ("guard", guard)]);
    assert_eq!(walked(&tracks(&mut simulation, 10.0)[1]), 0.0);
    // There is no other route, so it waits without shaking.
    assert!(walked(&tracks(&mut simulation, 4.0)[0]) < 0.1 && at(&simulation, 1).x > 330.0);
    tracks(&mut simulation, 10.0);
    assert_near(at(&simulation, 1), vec2(500.0, 200.0), 0.1);
}

#[test]
fn those_in_a_dead_end_come_out_to_change_their_order() {
    let blind = format!("{CORRIDOR}, Rect(at: (410, 200), size: (20, 40))");
    for order in [[1, 0, 2], [2, 1, 0], [1, 2, 0], [0, 2, 1]] {
        let place = |nth: i32| (250 + 30 * nth, 200);
        let agents: String = (0..).zip(order).map(|(from, to)| walker(place(from), place(to))).collect();
        let mut simulation = cast(&room(&blind, &agents));
        tracks(&mut simulation, 40.0);
        (1..).zip(order).for_each(|(id, to)| assert_near(at(&simulation, id), vec2(place(to).0 as f32, 200.0), 0.5));
    }
}

#[test]
fn it_takes_another_door_when_one_is_blocked_for_good() {
    let idle_player = "steer = controlled()";
    for blocker in [STATUE, "steer = stop()", idle_player] {
        let agents = walker((100, 100), (500, 100)) + r#"(kind: "blocker", at: (300, 100))"#;
        let mut simulation = world(&room(TWO_DOORS, &agents), &[("walker", WALKER), ("blocker", blocker)]);
        let tracks = tracks(&mut simulation, 20.0);
        assert_near(at(&simulation, 1), vec2(500.0, 100.0), 0.1);
        assert!(walked(&tracks[1]) == 0.0 && walked(&tracks[0]) < 800.0, "{blocker}: {}", walked(&tracks[0]));
    }
}

#[test]
fn it_goes_round_a_long_line_of_bodies_and_a_giant() {
    let line: String = (0..24).map(|nth| format!("(kind: \"statue\", at: (300, {})),", 6 + 13 * nth)).collect();
    let giant = r#"(kind: "giant", at: (300, 150))"#;
    for others in [&*line, giant] {
        let scripts = [("walker", WALKER), ("statue", STATUE), ("giant", "body = { radius = 145, max_speed = 0 }")];
        let mut simulation = world(&room("", &(walker((100, 100), (500, 100)) + others)), &scripts);
        tracks(&mut simulation, 25.0);
        assert_near(at(&simulation, 1), vec2(500.0, 100.0), 0.1);
    }
}

#[test]
fn they_take_turns_at_a_link_from_both_ends() {
    for seconds in [0.0, 1.0] {
        let rows = || (0..5).map(|nth| 140 + 30 * nth);
        let agents: String = rows().map(|y| walker((150, y), (550, y)) + &walker((450, y), (50, y))).collect();
        let links = format!("links: {{\"ladder\": (from: (270, 200), to: (330, 200), seconds: {seconds})}}, agents");
        let mut simulation = cast(&room("Rect(at: (300, 200), size: (20, 400))", &agents).replace("agents", &links));
        tracks(&mut simulation, 40.0);
        assert_all_have_stopped(&mut simulation);
    }
}

#[test]
fn neither_avoidance_nor_pushing_puts_a_body_in_a_barred_zone() {
    let barred = "ways = { costs = { lava = math.huge } },";
    let solid = WALKER.replace("max_force = 600", "max_force = 200, solid = true");
    let plain = solid.replace("crowd = { priority = param 'rank' },", "");
    let own_costs = WALKER.replace(
        "go_to(function(me) return me.params.goal end)",
        "go_to { function(me) return me.params.goal end, costs = { lava = math.huge } }",
    );
    for script in [format!("{barred} {solid}"), format!("{barred} {plain}"), own_costs] {
        let rows = || (0..8).map(|nth| 220 + 16 * nth);
        let agents: String = rows().map(|y| walker((150, y), (550, y)) + &walker((450, y), (50, y))).collect();
        let zones = r#"zones: {"lava": Rect(at: (300, 185), size: (100, 370))}, agents"#;
        let mut simulation = world(&room("", &agents).replace("agents", zones), &[("walker", &script)]);
        for _ in 0..1800 {
            ticks(&mut simulation, 1);
            let depth = |at: Vec2| at.distance(at.clamp(vec2(250.0, 0.0), vec2(350.0, 370.0)));
            // Outside a crowd, a body's own momentum may carry its edge over the border.
            let least = if script.contains("crowd") { 5.9 } else { 0.0 };
            assert!(positions(&simulation).into_iter().all(|at| depth(at) > least), "{script}");
        }
        if script.contains("crowd") {
            assert_all_have_stopped(&mut simulation);
        }
    }
}

#[test]
fn its_own_steering_may_still_enter_a_barred_zone() {
    let zones = r#"zones: {"lava": Rect(at: (300, 200), size: (100, 400))}, agents"#;
    let script = "crowd = true, ways = { costs = { lava = math.huge } }, steer = arrive(vec(300, 200))";
    let mut simulation = world(&room("", r#"(kind: "a", at: (100, 200))"#).replace("agents", zones), &[("a", script)]);
    seconds(&mut simulation, 5.0);
    assert_near(at(&simulation, 1), vec2(300.0, 200.0), 0.1);
}

#[test]
fn a_patrol_goes_on_past_a_waypoint_that_is_taken() {
    let patrol = "crowd = true, steer = follow_path { vec(300, 100), vec(500, 300), reach = 4 }";
    let scene = room("", r#"(kind: "a", at: (100, 100)), (kind: "statue", at: (300, 100))"#);
    let mut simulation = world(&scene, &[("a", patrol), ("statue", STATUE)]);
    tracks(&mut simulation, 10.0);
    assert_near(at(&simulation, 1), vec2(500.0, 300.0), 0.1);
}

#[test]
fn they_take_turns_across_a_wrapped_edge() {
    let walls = "Rect(at: (0, 96), size: (200, 192)), Rect(at: (0, 304), size: (200, 192)), Rect(at: (300, 200), size: (20, 400))";
    let agents = walker((150, 200), (400, 200)) + &walker((450, 200), (200, 200)) + r#"(kind: "idler", at: (5, 200))"#;
    let mut simulation = cast(&room(walls, &agents).replace("Walls", "Wrap"));
    tracks(&mut simulation, 25.0);
    assert_all_have_stopped(&mut simulation);
    assert_near(at(&simulation, 3), vec2(5.0, 200.0), 0.6);
}

#[test]
fn bodies_that_a_game_moves_take_turns_by_their_wanted_velocities() {
    let agents = walker((150, 200), (550, 200)) + &walker((450, 200), (50, 200)) + r#"(kind: "idler", at: (300, 200))"#;
    let mut simulation = cast(&room(CORRIDOR, &agents));
    let mut bodies = Vec::from_iter(positions(&simulation).into_iter().map(|at| (at, Vec2::ZERO)));
    for _ in 0..1800 {
        for (id, (at, velocity)) in (1..).map(AgentId).zip(&bodies) {
            simulation.move_body(id, at.to_array(), velocity.to_array(), None).unwrap();
        }
        ticks(&mut simulation, 1);
        for (agent, (at, velocity)) in simulation.agents().zip(&mut bodies) {
            *velocity = agent.wanted_velocity().into();
            *at += *velocity / 60.0;
        }
        assert!(closest_pair(&Vec::from_iter(bodies.iter().map(|it| it.0))) > 10.8);
    }
    (bodies.iter().zip([550.0, 50.0, 300.0])).for_each(|((at, _), x)| assert_near(*at, vec2(x, 200.0), 3.5));
}

fn busy_door() -> String {
    let rows = || (0..70).map(|nth| (nth / 14 * 20, 60 + nth % 14 * 20));
    let agents: String =
        rows().map(|(x, y)| walker((160 + x, y), (500, 100)) + &walker((440 - x, y), (40 + x, y))).collect();
    room(TWO_DOORS, &(agents + r#"(kind: "statue", at: (300, 300)), (kind: "idler", at: (300, 100))"#))
}

#[test]
fn a_crowd_runs_the_same_on_any_threads_and_after_a_save_or_a_rewind() {
    let loader = || loader(&busy_door(), &[("walker", WALKER), ("idler", IDLER), ("statue", STATUE)]);
    let [mut alone, mut shared] = [1, 4].map(|threads| loader().threads(threads).load().unwrap());
    for _ in 0..6 {
        let (snapshot, save) = (shared.snapshot(), shared.save().unwrap());
        ticks(&mut shared, 40);
        shared.restore(&snapshot).unwrap();
        let mut resumed = loader().resume("it.save", &save).unwrap();
        [&mut alone, &mut shared, &mut resumed].into_iter().for_each(|it| ticks(it, 97));
        assert!(alone.state_digest() == shared.state_digest() && alone.state_digest() == resumed.state_digest());
    }
}

#[test]
fn one_that_is_giving_way_goes_on_when_the_other_is_removed() {
    let agents = walker((210, 200), (550, 200)) + &walker((390, 200), (50, 200));
    for id in [1, 2] {
        let mut simulation = cast(&room(CORRIDOR, &agents));
        seconds(&mut simulation, 1.0);
        simulation.remove(AgentId(id)).unwrap();
        seconds(&mut simulation, 7.0);
        assert_all_have_stopped(&mut simulation);
    }
}

#[test]
fn mistakes_in_a_crowds_settings_are_explained() {
    for (script, said) in [
        ("crowd = 'yes'", "`crowd` must be true, false or a table"),
        ("crowd = { priorty = 2 }", "did you mean `priority`?"),
        ("crowd = { priority = 'high' }", "`priority` must be a number"),
        ("crowd = { avoid = 7 }", "`avoid` must be a list of names"),
        ("crowd = { avoid = 'b' }", "nothing is called \"b\""),
        ("steer = go_to { vec(1, 1), within = -1 }", "`within` must be at least 0"),
    ] {
        let problem = first_problem(loader(ONE, &[("a", script)])).to_string();
        assert!(problem.contains(said) && problem.contains("a.lua:1"), "{problem}");
    }
}

#[test]
fn a_visitor_lets_the_one_that_it_came_to_out_of_a_dead_end() {
    let blind = format!("{CORRIDOR}, Rect(at: (410, 200), size: (20, 40))");
    let host = "crowd = true, tree = sequence { wait(4), go_to(vec(60, 200)), wait(99) }";
    for (walls, count) in [(&*blind, 1), ("", 6)] {
        let visitors = format!("(kind: \"visitor\", count: {count}, area: Rect(at: (150, 200), size: (60, 200)))");
        let scene = room(walls, &format!("(kind: \"host\", name: \"it\", at: (350, 200)), {visitors}"));
        let mut simulation = world(&scene, &[("host", host), ("visitor", "crowd = true, steer = go_to 'it'")]);
        seconds(&mut simulation, 3.9);
        assert_near(at(&simulation, 1), vec2(350.0, 200.0), 1.0);
        seconds(&mut simulation, 25.0);
        assert_near(at(&simulation, 1), vec2(60.0, 200.0), 12.0);
    }
}

#[test]
fn it_steps_over_a_coin_that_leaves_no_room_to_go_round() {
    let agents = walker((100, 200), (500, 200)) + r#"(kind: "coin", at: (300, 200))"#;
    let coin = "body = { radius = 3, max_speed = 0 }";
    let mut simulation = world(&room(CORRIDOR, &agents), &[("walker", WALKER), ("coin", coin)]);
    seconds(&mut simulation, 9.0);
    assert_near(at(&simulation, 1), vec2(500.0, 200.0), 0.1);
}
