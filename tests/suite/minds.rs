//! States, scores, inheritance and births.

use ethogram::{AgentId, Data};

use crate::support::*;

/// The state after each tick.
fn story(script: &str, length: usize) -> String {
    let mut simulation = one(script);
    (0..length)
        .map(|_| {
            ticks(&mut simulation, 1);
            state(&simulation, 1)
        })
        .collect()
}

#[test]
fn the_outer_think_overrules_and_pins_the_inner() {
    let script = r#"start = "a", think = function() if world.tick < 2 then return "a" elseif world.tick == 4 then return "c" end end,
        states = { a = { think = function() print() return "b" end }, b = {}, c = {} }"#;
    assert_eq!(story(script, 6), "aabbcc");
    let mut simulation = one(script);
    ticks(&mut simulation, 6);
    assert_eq!(printed(&mut simulation).len(), 3);
}

#[test]
fn there_is_one_switch_a_tick_and_the_new_state_steers_at_once() {
    let script = r#"start = "a", states = { a = { think = function() return "b" end }, b = { steer = seek(vec(9, 0)), think = function() return "c" end }, c = {} }"#;
    assert_eq!(story(script, 3), "bcc");
    let mut simulation = one(script);
    ticks(&mut simulation, 1);
    assert_near(velocity(&simulation, 1), vec2(200.0 / 60.0, 0.0), 1e-4);
}

#[test]
fn nested_states_are_entered_outside_in_and_left_inside_out() {
    let script = r#"local function noisy(name, more)
  more.enter, more.exit = function() print("+" .. name) end, function() print("-" .. name) end
  return more
end
return agent(noisy("kind", { start = "out", states = {
  out = noisy("out", { think = function(me) if world.tick == 1 and me:in_state("out") then return "far" end end, states = { inner = noisy("inner", {}) } }),
  far = noisy("far", { think = function(me) return me.previous_state end }),
} }))"#;
    let mut simulation = one(script);
    ticks(&mut simulation, 3);
    simulation.remove(AgentId(1)).unwrap();
    assert_eq!(
        printed(&mut simulation).join(" "),
        "+kind +out +inner -inner -out +far -far +out +inner -inner -out -kind"
    );
}

#[test]
fn min_time_and_cooldown_hold_switches_back() {
    let script = |a: &str, b: &str| {
        format!(
            r#"start = "a", states = {{ a = {{ think = function() return "b" end, {a} }}, b = {{ think = function() return "a" end, {b} }} }}"#
        )
    };
    assert_eq!(story(&script("", "min_time = 3 / 60"), 9), "bbbabbbab");
    assert_eq!(story(&script("", "cooldown = 3 / 60"), 9), "baaabaaab");
}

#[test]
fn states_that_flicker_draw_a_warning_that_names_them() {
    let mut simulation = one(
        r#"start = "tick", states = { tick = { think = function() return "tock" end }, tock = { think = function() return "tick" end } }"#,
    );
    ticks(&mut simulation, 30);
    assert!(warnings(&simulation).contains("flickers between `tick` and `tock`"));
}

#[test]
fn the_best_score_wins_once_it_beats_the_bonus() {
    let script = |bonus: f32| {
        format!(
            "bonus = {bonus}, states = {{ a = {{ score = function() return 0.25 end }}, b = {{ score = function() \
             return world.tick / 10 end }} }}"
        )
    };
    assert_eq!(story(&script(0.0), 7), "aaabbbb");
    assert_eq!(story(&script(0.2), 7), "aaaaabb");
}

#[test]
fn response_curves_follow_their_formulas() {
    let calls = "curve.linear(15, 10, 30), curve.linear(15, 30, 10), curve.linear(99, 0, 1), curve.power(0.5, 0, 1, \
                 3), curve.logistic(1, 1), math.round(1000 * curve.logistic(2, 1, 1)), curve.points(3, { vec(0, 0), \
                 vec(2, 1), vec(4, 0) }), map_range(5, 0, 10, 100, 0), map_range(20, 0, 10, 0, 1)";
    assert_eq!(
        printed(&mut one(&format!("print({calls})\nreturn agent {{}}"))),
        ["0.25\t0.75\t1\t0.125\t0.5\t731\t0.5\t50\t2"]
    );
}

#[test]
fn think_every_is_staggered_and_passes_the_whole_interval() {
    let mut simulation = world(
        r#"(agents: [(kind: "a", count: 12)])"#,
        &[("a", "think_every = 0.1, think = function(me, dt) print(dt) end")],
    );
    for _ in 0..6 {
        ticks(&mut simulation, 1);
        assert_eq!(printed(&mut simulation), ["0.1"; 2]);
    }
}

#[test]
fn params_come_from_the_script_the_personality_the_scene_and_then_the_override() {
    let scene = r#"(agents: [(kind: "a", personality: "odd", params: {"c": 3, "d": 3})])"#;
    let script =
        "params = { a = 1, b = { 1, min = 0 }, c = 1, d = 1 }, personalities = { odd = { b = 2, c = 2, d = 2 } }";
    let simulation = loader(scene, &[("a", script)]).set("a", "d", 4).load().unwrap();
    assert_eq!(
        ["a", "b", "c", "d"].map(|name| simulation.agents().next().unwrap().param(name).unwrap()),
        [1, 2, 3, 4].map(Data::from)
    );
}

#[test]
fn extends_overrides_key_by_key() {
    let parent = "body = { max_speed = 30, radius = 2 }, memory = { x = 1, y = 1 }, steer = seek(vec(900, 0))";
    let mut simulation =
        world(ONE, &[("a", r#"extends = "b", body = { radius = 9 }, memory = { y = 2 }"#), ("b", parent)]);
    seconds(&mut simulation, 2.0);
    assert_near(velocity(&simulation, 1), vec2(30.0, 0.0), 0.01);
    assert_eq!(
        (simulation.agents().next().unwrap().radius(), memory(&simulation, 1, "x"), memory(&simulation, 1, "y")),
        (9.0, 1.into(), 2.into())
    );
}

#[test]
fn each_agent_has_a_deep_copy_of_memory() {
    let script = "local shared = {}\nreturn agent { memory = { a = shared, b = shared }, think = function(me) \
                  table.insert(me.memory.a, me.id) print(#me.memory.b) end }";
    let mut simulation = world(r#"(agents: [(kind: "a", count: 2)])"#, &[("a", script)]);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["1", "1", "2", "2"]);
}

#[test]
fn births_stop_at_the_cap_and_ids_are_never_reused() {
    let script = r#"body = { lifespan = 0.5 }, think = function(me) world:spawn("a") end"#;
    let mut simulation = world(r#"(caps: {"a": 10}, agents: [(kind: "a")])"#, &[("a", script)]);
    let counts: Vec<usize> = (0..29)
        .map(|_| {
            ticks(&mut simulation, 1);
            simulation.agents().len()
        })
        .collect();
    assert_eq!((&counts[..5], counts[28]), (&[2, 4, 8, 10, 10][..], 10));
    ticks(&mut simulation, 1);
    assert!(simulation.agent(AgentId(1)).is_none());
    ticks(&mut simulation, 1);
    assert_eq!(simulation.agents().last().unwrap().id(), AgentId(11));
}

#[test]
fn a_kind_that_the_scene_does_not_list_can_be_spawned_and_seen() {
    let parent = r#"enter = function(me) me.memory.child = world:spawn("b", { at = vec(50, 0), name = "kid", params = { x = 2 }, memory = { y = 3 } }) end, steer = seek "b""#;
    let mut simulation = world(ONE, &[("a", parent), ("b", "params = { x = 1 }, memory = { y = 1, z = 1 }")]);
    ticks(&mut simulation, 2);
    let kid = simulation.find("kid").unwrap();
    assert_eq!((kid.param("x"), kid.memory("y"), kid.memory("z")), (Some(2.into()), 3.into(), 1.into()));
    assert_eq!((memory(&simulation, 1, "child"), warnings(&simulation)), (AgentId(2).into(), String::new()));
    assert!(velocity(&simulation, 1).x > 0.0);
}

#[test]
fn a_remembered_agent_that_is_removed_is_no_target() {
    let script = r#"think = function(me)
        me.memory.it = me.memory.it or me:nearest("b")
        print(me.memory.it.alive, me:distance(me.memory.it)) me.memory.it:remove() end"#;
    let mut simulation =
        world(r#"(agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (5, 0))])"#, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["true\t5", "false\tinf"]);
}

#[test]
fn an_outer_state_keeps_its_time_and_a_state_can_begin_afresh() {
    let mut simulation = one("think = function(me) print(me:time_in 'out' * 60, me.state_time * 60, me:time_in 'walk' ~= nil)
          if world.tick == 1 then return 'run' elseif world.tick == 3 then me:afresh() elseif world.tick == 5 then me:afresh 'out' end end,
        states = { out = { start = 'walk', states = { walk = {}, run = { cooldown = 9, enter = function() print 'in' end, exit = function() print 'out' end } } } }");
    ticks(&mut simulation, 7);
    let expected = "0 0 true|1 1 true|in|2 1 false|3 2 false|out|in|4 1 false|5 2 false|out|1 1 true";
    assert_eq!(printed(&mut simulation).join("|").replace('\t', " "), expected);
}

#[test]
fn an_action_may_return_a_state_and_any_other_word_draws_a_warning() {
    let mut simulation = one(
        "start = 'one', states = { one = { tree = sequence { wait(1 / 60), action(function() return 'two' end) } },
        two = { tree = action(function() print(world.tick) return 'runing' end) } }",
    );
    ticks(&mut simulation, 2);
    assert!(state(&simulation, 1) == "two" && warnings(&simulation).contains("did you mean `running`?"));
    assert_eq!(printed(&mut simulation), ["1"]);
}

#[test]
fn a_first_spawn_recolours_nobody() {
    let mut simulation = world(r#"(agents: [(kind: "m")])"#, &[("a", ""), ("b", ""), ("m", "")]);
    let colours =
        |simulation: &ethogram::Simulation| simulation.agents().map(|agent| agent.colour()).collect::<Vec<_>>();
    for kind in ["b", "a"] {
        let before = colours(&simulation);
        simulation.spawn(ethogram::Spawn::new(kind)).unwrap();
        assert!(colours(&simulation).starts_with(&before) && colours(&simulation)[before.len()] != before[0]);
    }
}

#[test]
fn each_agent_reads_its_own_params_and_anothers_however_they_are_mixed() {
    let script = "params = { n = 0 }, think = function(me)
        local function of(me) return me.params.n end
        local other = world:agents('a')[me.id % 4 + 1]
        print(me.params.n, of(other), of(me), me.params.n) end";
    let entries = String::from_iter([1, 1, 2, 1].map(|n| format!(r#"(kind: "a", params: {{"n": {n}}}),"#)));
    let mut simulation = world(&format!("(agents: [{entries}])"), &[("a", script)]);
    ticks(&mut simulation, 1);
    simulation.set_param(ethogram::AgentId(4), "n", 3.0).unwrap();
    simulation.set_param(ethogram::AgentId(1), "n", 4.0).unwrap();
    ticks(&mut simulation, 1);
    let lines = |all: [u32; 4]| (0..4).map(move |me| format!("{0}\t{1}\t{0}\t{0}", all[me], all[(me + 1) % 4]));
    assert_eq!(printed(&mut simulation), Vec::from_iter(lines([1, 1, 2, 1]).chain(lines([4, 1, 2, 3]))));
}

#[test]
fn dt_adds_up_across_messages_states_and_personalities() {
    let script = "local function count(me, dt) me.memory.inner += dt
  assert(me.age == me.state_time or math.abs(me.memory.inner - me.state_time) < 1e-9) end
local function state(every, other) return { think_every = every, think = count, enter = function(me) me.memory.inner = 0 end,
  on = { poke = function(me) me:send('poke', { to = me, delay = math.random() }) me.personality = math.random() < 0.5 and 'slow' or nil
    return other end } } end
return agent { memory = { time = 0, acted = 0 }, personalities = { slow = { with = { states = { quick = { think_every = 0.2 } } } } },
  enter = function(me) me:send('poke', { to = me }) end, start = 'quick',
  think = function(me, dt) me.memory.time += dt assert(math.abs(me.memory.time - me.age - 1 / 60) < 1e-9) end,
  tree = action(function(me, dt) me.memory.acted += dt assert(math.abs(me.memory.acted - me.age - 1 / 60) < 1e-9) end),
  states = { quick = state(0, 'idle'), idle = state(0.3, 'quick') } }";
    let mut simulation = one(script);
    seconds(&mut simulation, 30.0);
    assert!(matches!(memory(&simulation, 1, "time"), ethogram::Data::Number(29.0..)));
}
