//! Keys, the stick and the mouse, as a game gives them.

use ethogram::Simulation;

use crate::support::*;

const PLAYER: &str = "body = { max_speed = 90, max_force = 1e6, gain = 60, radius = 5 }, steer = controlled()";

fn hold(simulation: &mut Simulation, keys: &str, is_held: bool) {
    keys.split_whitespace().for_each(|key| simulation.set_key(key, is_held).unwrap());
}

#[test]
fn it_wants_its_top_speed_the_way_that_the_keys_and_the_stick_point() {
    let diagonal = 0.5_f32.sqrt();
    let cases = [
        ("d", [0.0, 0.0], vec2(1.0, 0.0)),
        ("up", [0.0, 0.0], vec2(0.0, -1.0)),
        ("s a", [0.0, 0.0], vec2(-diagonal, diagonal)),
        ("D right pad_right s", [0.0, 0.0], vec2(diagonal, diagonal)),
        ("a d", [0.0, 0.0], Vec2::ZERO),
        ("space", [0.3, -0.4], vec2(0.3, -0.4)),
        ("", [9.0, 9.0], vec2(diagonal, diagonal)),
        ("d", [0.5, 0.0], vec2(1.0, 0.0)),
    ];
    for (keys, stick, expected) in cases {
        let mut simulation = one(PLAYER);
        hold(&mut simulation, keys, true);
        simulation.set_stick(stick).unwrap();
        seconds(&mut simulation, 1.0);
        assert_near(at(&simulation, 1), expected * 90.0, 0.01);
        hold(&mut simulation, keys, false);
        simulation.set_stick([0.0; 2]).unwrap();
        ticks(&mut simulation, 2);
        assert_near(velocity(&simulation, 1), Vec2::ZERO, 1e-3);
    }
}

#[test]
fn it_slides_along_a_wall_of_tiles_and_a_door_without_catching() {
    let scene = r##"(level: (rows: ["a...................", "DD####D##D##########"],
        legend: {"a": Agent("a"), "D": Door("d")}))"##;
    let mut simulation = world(scene, &[("a", PLAYER)]);
    hold(&mut simulation, "s d", true);
    seconds(&mut simulation, 4.0);
    assert_near(at(&simulation, 1), vec2(8.0 + 4.0 * 90.0 * 0.5_f32.sqrt(), 11.0), 0.1);
}

#[test]
fn each_change_of_a_key_is_one_event_for_agents_and_for_the_director() {
    let listen = |who: &str| {
        format!(
            "press = function(me, key) print('{who} press', key.data, world:held(key.data)) end,
            release = function(me, key) print('{who} release', key.data) end"
        )
    };
    let director = format!(
        "return director {{ keys = {{ n = function() print 'n' end }},
        on = {{ click = function(me, click) print('click', click.position) end, {} }} }}",
        listen("director")
    );
    let scripts = [("a", &*format!("on = {{ {} }}", listen("a"))), ("rules", &director)];
    let mut simulation = world(r#"(director: "rules", agents: [(kind: "a")])"#, &scripts);
    let mut after = |keys: &str, is_held: bool| {
        simulation.set_mouse(Some([3.0, 4.0]));
        hold(&mut simulation, keys, is_held);
        ticks(&mut simulation, 3);
        assert_eq!(warnings(&simulation), "");
        printed(&mut simulation).join("; ").replace('\t', " ")
    };
    assert_eq!(after("N n", true), "director press n true; n; a press n true");
    assert_eq!(after("n", true), "");
    assert_eq!(after("n w", false), "director release n; a release n");
    assert_eq!(after("mouse_left", true), "director press mouse_left true; click vec(3, 4); a press mouse_left true");
}

#[test]
fn a_key_that_does_not_exist_is_an_error_with_the_likely_one() {
    let error = first_problem(loader(ONE, &[("a", "think = function() world:held 'shfit' end")]));
    assert_eq!((error.line(), error.hint()), (Some(1), Some("did you mean `shift`?")));
    assert_eq!(one(PLAYER).set_key("spcae", true).unwrap_err().hint(), Some("did you mean `space`?"));
    assert!(one(PLAYER).set_stick([f32::NAN, 0.0]).is_err());
}

#[test]
fn held_keys_and_a_waiting_press_are_saved_and_rewound() {
    let script = format!("{PLAYER}, on = {{ press = function(me, key) me.memory.key = key.data end }}");
    let mut simulation = one(&script);
    hold(&mut simulation, "d", true);
    simulation.set_stick([0.0, 1.0]).unwrap();
    let (snapshot, bytes) = (simulation.snapshot(), simulation.save().unwrap());
    hold(&mut simulation, "d", false);
    ticks(&mut simulation, 9);
    simulation.restore(&snapshot).unwrap();
    for mut simulation in [simulation, loader(ONE, &[("a", &script)]).resume("save", &bytes).unwrap()] {
        seconds(&mut simulation, 1.0);
        assert_near(at(&simulation, 1), Vec2::splat(90.0 * 0.5_f32.sqrt()), 0.01);
        assert_eq!(memory(&simulation, 1, "key"), "d".into());
    }
}

#[test]
fn a_script_whose_own_global_has_a_newer_behaviours_name_still_finds_it_nil() {
    for name in ["controlled", "gaze", "search"] {
        let script = format!("{name} = ({name} or 0) + 1\nprint({name}, type(seek))\nreturn agent {{}}");
        assert_eq!(printed(&mut one(&script)), ["1\tfunction"]);
    }
    let with_a_local = "steer = controlled(), think = function() local controlled controlled = 1 end";
    ticks(&mut one(with_a_local), 1);
}

#[test]
fn any_agent_can_be_taken_over_and_handed_back_while_the_player_waits() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (0, 500))])"#;
    let other = "body = { max_speed = 30, max_force = 1e6, gain = 60 }, steer = seek(vec(30, 9000))";
    let keys = b"0 take 2\n0 down d\n1 hand_back\n2 take 9";
    let mut simulation = loader(scene, &[("a", PLAYER), ("b", other)]).input("take.keys", keys).load().unwrap();
    for expected in [[vec2(0.0, 0.0), vec2(30.0, 500.0)], [vec2(90.0, 0.0), vec2(30.0, 530.0)]] {
        seconds(&mut simulation, 1.0);
        positions(&simulation)
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_near(found, expected, 0.01));
    }
    ticks(&mut simulation, 1);
    assert!(warnings(&simulation).contains("no agent 9") && warnings(&simulation).contains("take.keys:4"));
}

#[test]
fn a_key_or_a_click_for_the_director_alone_presses_nothing() {
    let rules = "return director { keys = { w = function() print(world.move) end },
        on = { click = function(me, click) print(click.position) end, press = function() print 'press' end } }";
    let scene = loader(r#"(director: "rules", agents: [])"#, &[("rules", rules)]);
    let mut simulation = scene.input("it.keys", b"0 key w\n0 click 3 4").load().unwrap();
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["vec(0, 0)", "vec(3, 4)"]);
}
