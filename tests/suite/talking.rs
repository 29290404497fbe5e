//! Messages, sounds, events and scent.

use crate::support::*;

const ROW: &str = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (50, 0)), (kind: "b", name: "far", at: (150, 0)), (kind: "c", at: (60, 0))])"#;
const LISTENER: &str = "senses = { hearing = 60 }, on = { hi = function(me, message) print(world.tick .. ':' .. me.id \
                        .. message.data) end }";

fn heard(sending: &str) -> String {
    let mut simulation =
        world(ROW, &[("a", &format!("enter = function(me) {sending} end")), ("b", LISTENER), ("c", LISTENER)]);
    ticks(&mut simulation, 10);
    printed(&mut simulation).join(" ")
}

#[test]
fn messages_reach_whom_they_name_in_id_order_and_then_in_the_order_sent() {
    assert_eq!(
        heard("me:send('hi', { data = 'x' }) me:send('hi', { data = 'y', to = 'b' })"),
        "1:2x 1:2y 1:3x 1:3y 1:4x"
    );
    assert_eq!(heard("me:send('hi', { data = 'x', within = 55 })"), "1:2x");
    assert_eq!(
        heard(
            "me:send('hi', { data = 'x', to = 'far', delay = 0.1 }) me:send('hi', { data = 'y', to = me:nearest 'c' })"
        ),
        "1:4y 6:3x"
    );
}

#[test]
fn a_sound_carries_for_its_loudness_times_the_hearing() {
    assert_eq!(heard("me:emit('hi', 0.9, 'x')"), "1:2x");
    assert_eq!(heard("me:emit('hi', 2.5, 'x')"), "1:2x 1:3x 1:4x");
}

#[test]
fn events_come_once_each_as_an_agent_passes() {
    let scene = r#"(world: (edges: Open), zones: {"mud": Rect(at: (30, 0), size: (19, 19))}, agents: [(kind: "a", at: (0, 0), velocity: (60, 0)), (kind: "b", at: (100, 0))])"#;
    let script = "local function tell(me, it) print(it.name, math.round(me.position.x), it.data or it.from.kind) \
                  end\nreturn agent { senses = { sight = 30.5 }, on = { enter_zone = tell, leave_zone = tell, see = \
                  tell, touch = tell, lose = tell } }";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    seconds(&mut simulation, 3.0);
    assert_eq!(
        printed(&mut simulation),
        ["enter_zone\t21\tmud", "leave_zone\t40\tmud", "see\t70\tb", "touch\t88\tb", "lose\t131\tb"]
    );
}

#[test]
fn scent_halves_in_its_half_life_and_spreads_as_diffusion_does() {
    let smell = |spread: f32| {
        let script = format!(
            "scents = {{ s = {{ half_life = 2, spread = {spread}, cell = 4 }} }}, enter = function(me) me:lay('s', \
             1000) end,
            think = function(me) me.memory.here = me:smell('s') end"
        );
        let mut simulation =
            world(r#"(world: (size: (200, 200)), agents: [(kind: "a", at: (102, 102))])"#, &[("a", &script)]);
        ticks(&mut simulation, 121);
        let ethogram::Data::Number(here) = memory(&simulation, 1, "here") else { panic!() };
        here
    };
    assert!((smell(0.0) - 500.0).abs() < 0.1);
    let peak = 500.0 * 4.0 * 4.0 / (4.0 * std::f64::consts::PI * 60.0 * 2.0);
    assert!((smell(60.0) / peak - 1.0).abs() < 0.05, "{} and not {peak}", smell(60.0));
}

#[test]
fn a_gazelle_that_sees_a_cheetah_alarms_one_that_cannot() {
    let scene = r#"(zones: {"grass": Circle(at: (9, 9), radius: 9)}, agents: [(kind: "cheetah", at: (300, 300)), (kind: "gazelle", at: (400, 300), heading: 180), (kind: "gazelle", at: (450, 300), heading: 0)])"#;
    let mut simulation = world(scene, &[("cheetah", "")]);
    ticks(&mut simulation, 1);
    assert!(state(&simulation, 2) == "flee" && state(&simulation, 3) != "flee");
    ticks(&mut simulation, 1);
    assert_eq!(state(&simulation, 3), "flee");
}

#[test]
fn a_message_says_who_sent_it_even_once_they_have_gone() {
    let scene = r#"(agents: [(kind: "a", name: "ann"), (kind: "b")])"#;
    let hearer = "on = { bye = function(me, it) print(it.from, it.from_id, it.from_kind, it.from_name) end }";
    let mut simulation = world(scene, &[("a", "think = function(me) me:send 'bye' me:remove() end"), ("b", hearer)]);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["nil\t1\ta\tann"]);
}

#[test]
fn a_fast_agent_notices_a_thin_zone_a_small_body_and_a_wall_once_each() {
    let scene = r#"(world: (edges: Walls), zones: {"line": Rect(at: (215, 100), size: (2, 99))}, obstacles: [Wall(from: (500, 0), to: (500, 200))],
        agents: [(kind: "a", at: (100, 100), velocity: (3000, 0)), (kind: "b", at: (325, 101)), (kind: "b", at: (425, 115))])"#;
    let script = "local function say(_, it) print(it.name, it.from_id or it.data) end
return agent { body = { radius = 1, max_speed = 3000 }, on = { enter_zone = say, leave_zone = say, touch = say, touch_wall = say } }";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 20);
    assert_eq!(
        printed(&mut simulation).join("|").replace("-0", "0"),
        "enter_zone\tline|leave_zone\tline|touch\t2|touch_wall\tvec(-1, 0)"
    );
}

#[test]
fn what_would_be_ignored_draws_a_warning_at_its_line() {
    let cases = [
        ("think = function(me) me:inside('pen', vec(1, 2)) end", "it takes (zone: string)"),
        ("think = function(me) world:count('a', 50) end", "ignores the number 50"),
        ("steer = seek(vec(1, 2, 3))", "`vec` was given more"),
        ("think = function(me) me.position:unit(2) end", "`unit` was given more"),
        ("params = { pace = 1 }, body = { max_speed = param('pace', 9) }", "takes only a name"),
        (
            "start = 'x', states = { x = { enter = function() return 'y' end }, y = {} }",
            "`x.enter` cannot switch state",
        ),
        ("on = { tuoch = function() end }", "did you mean `touch`?"),
        ("on = { click = function() end }", "only to the director"),
        ("on = { alram = function() end }, think = function(me) me:send 'alarm' end", "nothing sends `alram`"),
        ("think = function(me) me:emit('b' .. 'ang') end", "nothing handles the message \"bang\""),
        ("on = { hi = print }, think = function() world:send('hi', { within = 5 }) end", "`within` is ignored"),
        (
            "on = { from_the_game = print }, think = function(me) me:send('x', { to = 'game' }) me:inside('pen', nil) draw:line(vec(), vec(), 'red') end",
            "",
        ),
    ];
    for (script, expected) in cases {
        let mut simulation =
            world(r#"(zones: {"pen": Circle(at: (0, 0), radius: 9)}, agents: [(kind: "a")])"#, &[("a", script)]);
        ticks(&mut simulation, 2);
        let said = warnings(&simulation);
        assert!(
            if expected.is_empty() { said.is_empty() } else { said.contains(expected) && said.contains("a.lua:1") },
            "{script}\n{said}"
        );
    }
}
