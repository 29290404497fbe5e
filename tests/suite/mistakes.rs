//! What a newcomer to Lua and RON is told. Each mistake is on the second line of its file.

use crate::support::*;

const IN_A_KIND: &[&str] = &[
    "body = { max_sped = 70 },",
    "body = { max_speed = \"70\" },",
    "body = 70,",
    "max_speed = 70,",
    "body = { radius = 6 } steer = wander(),",
    "body: { radius = 6 },",
    "tags = [\"prey\"],",
    "look = { color = \"greeen\" },",
    "look = { color = #ff0000 },",
    "look = { shape = \"sqaure\" },",
    "look = { color = “red” },",
    "steer\u{a0}= wander(),",
    "look = { sprite = \"none.svg\" },",
    "steer = wander,",
    "steer = wandr(),",
    "steer = \"wander\",",
    "steer = { wander(), stop() },",
    "steer = wander() + stop(),",
    "steer = seek(pond),",
    "steer = seek(10, 20),",
    "steer = seek \"mouse\" { weight = 2 },",
    "steer = seek { \"mouse\", wieght = 2 },",
    "steer = seek { \"mouse\", speed = param \"fear\" },",
    "steer = seek(me.position),",
    "steer = when { true, stop() },",
    "wander(),",
    "states = { one = {}, two = {} },",
    "start = \"gaze\", states = { graze = {} },",
    "think = \"graze\",",
    "tree = sequence { function(me) end },",
    "extends = \"nobody\",",
    "// a comment",
];

const IN_THINK: &[&str] = &[
    "me.nearest(\"a\")",
    "world.count(\"a\")",
    "print(me:speed())",
    "print(me.position.length())",
    "print(me.position:lenght())",
    "me.memroy.x = 1",
    "me.hunger = 1",
    "me.memory.hunger = me.memory.hunger + 1",
    "me.position = vec(1, 2)",
    "me.position.x = 1",
    "me.state = \"flee\"",
    "me.params.speed = 1",
    "print(me.params.sped)",
    "print(me:nearest(\"a\").position)",
    "print(self.speed)",
    "print(os.time())",
    "print(vec(1))",
    "print(me:nearest(\"a\", \"50\"))",
    "print(\"at \" .. me.position)",
    "me:send(me, \"hello\")",
    "world:spawn(\"a\", { position = vec(1, 2) })",
    "return \"flea\"",
    "return true",
    "return flee \"a\"",
    "if me.speed = 0 then end",
    "if me.speed != 0 then end",
    "if me.speed > 0 && me.age > 1 then end",
    "goto done",
    "local limit <const> = 5",
    "print(5 & 3)",
];

const IN_A_SCENE: &[&str] = &[
    "(kind: \"a\", cuont: 5),",
    "(kind: \"a\", count: 5.5),",
    "(kind: \"a\", count: \"5\"),",
    "(kind: \"a\" count: 5),",
    "(kind = \"a\"),",
    "(kind: a),",
    "(kind: 'a'),",
    "(kind: “a”),",
    "(\"kind\": \"a\"),",
    "{kind: \"a\"},",
    "(kind: \"aa\"),",
    "(count: 5),",
    "(kind: \"a\", at: (1, 2, 3)),",
    "(kind: \"a\", at: 5),",
    "(kind: \"a\", area: Cirlce(at: (1, 2), radius: 3)),",
    "(kind: \"a\", personality: \"shyy\"),",
    "(kind: \"a\", params: {\"sped\": 1}),",
    "(kind: \"a\", params: (speed: 1)),",
    "(kind: \"a\", params: {speed: 1}),",
    "-- a comment",
];

#[test]
fn every_mistake_is_given_its_file_its_line_and_a_mend() {
    let kind = "params = { speed = 1 }, personalities = { shy = {} }, states = { flee = {} }";
    let in_a_kind = IN_A_KIND.iter().map(|line| (ONE.into(), format!("return agent {{\n{line}\n}}"), line));
    let in_think = IN_THINK
        .iter()
        .map(|line| (ONE.into(), format!("return agent {{ {kind}, think = function(me)\n{line}\nend }}"), line));
    let in_a_scene =
        IN_A_SCENE.iter().map(|line| (format!("(agents: [\n{line}\n])"), format!("return agent {{ {kind} }}"), line));
    let at_the_top = ["agent {}", "return {}", "return Agent {}", "return agent { body = {}"]
        .iter()
        .map(|line| (ONE.into(), format!("-- A kind.\n{line}\n"), line));
    let mut told = String::new();
    for (scene, script, line) in in_a_kind.chain(in_think).chain(in_a_scene).chain(at_the_top) {
        let problem = first_problem(ethogram::Loader::memory("s.ron", [("s.ron", scene), ("a.lua", script)]));
        told += &format!(
            "{line}\n    {}:{}: {}\n    {}\n",
            problem.file(),
            problem.line().unwrap(),
            problem.message(),
            problem.hint().unwrap_or("NO HINT")
        );
    }
    insta::assert_snapshot!(told);
    assert!(!told.contains("NO HINT") && told.matches(":2: ").count() == told.lines().count() / 3);
}

#[test]
fn an_error_shows_its_line_and_underlines_the_word() {
    let error = first_problem(loader(ONE, &[("a", "return agent {\n  body = { max_sped = 70 },\n}")]));
    let expected = "error: `max_sped` is not a body setting\n --> a.lua:2:12\n  |\n2 |   body = { max_sped = 70 },\n  \
                    |            ^^^^^^^^ did you mean `max_speed`?";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn a_hint_comes_from_what_a_value_is_and_not_from_its_text() {
    for (value, hint) in [("'reinforce'", "return a force"), ("0 / 0", "division by zero")] {
        let problem = first_problem(loader(ONE, &[("a", &format!("steer = function() return {value} end"))]));
        assert!(problem.hint().unwrap().contains(hint), "{problem}");
    }
    let problem = first_problem(loader(ONE, &[("a", "think = function(me) me:best({ among = around(9) }, 1) end")]));
    assert!(problem.message().contains("more than it takes"), "{problem}");
}

#[test]
fn steps_that_are_too_small_for_their_coordinates_are_warned_of() {
    // At 1.4 m/s a step is 0.023, and positions are 0.0078 apart at 100,000 but 0.00006 at 1,000.
    for (x, is_coarse) in [(1_000, false), (100_000, true), (1_000_000, true)] {
        let scene = format!(r#"(world: (edges: Open), agents: [(kind: "a", at: ({x}, 0))])"#);
        let mut simulation = world(&scene, &[("a", "body = { max_speed = 1.4, radius = 0.3 }, steer = cruise()")]);
        ticks(&mut simulation, 1);
        assert_eq!(warnings(&simulation).contains("are rounded to"), is_coarse);
    }
}
