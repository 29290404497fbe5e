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
