//! `with`, combinations, shares, and changing personality.

use ethogram::{AgentId, Data, Loader, Simulation, Spawn};

use crate::support::*;

const BEAST: &str = r#"
  params = { fear = 100, pace = 50 }, body = { max_speed = param "pace" }, look = { color = "blue" }, tags = { "prey" },
  memory = { log = "" },
  personalities = {
    shy = { fear = 200, pace = 10 },
    brute = { fear = 20, rage = 7, with = {
      look = { color = "red" }, tags = { "bully" }, params = { rage = 1, pace = 80 }, memory = { wins = 3 },
      states = { flee = { steer = seek "wolf" } },
    } },
    ghost = { with = { look = { color = "white" }, states = { haunt = {} } } },
  },
  think = function(me) me.memory.is = me.personality end,
  start = "flee", states = { flee = { steer = flee "wolf" }, rest = {} },
"#;

fn herd(entries: &[&str]) -> String {
    let entries: String = entries.iter().map(|more| format!(r#"(kind: "a", at: (0, 0), {more}),"#)).collect();
    format!(r#"(world: (edges: Open), markers: {{"wolf": (900, 0)}}, agents: [{entries}])"#)
}

fn named(personalities: &[&str]) -> String {
    let entries: Vec<String> = personalities.iter().map(|name| format!("personality: {name:?}")).collect();
    herd(&entries.iter().map(String::as_str).collect::<Vec<_>>())
}

fn param(simulation: &Simulation, id: u32, name: &str) -> Option<Data> {
    simulation.agent(AgentId(id)).unwrap().param(name)
}

fn colour(simulation: &Simulation, id: u32) -> [u8; 4] {
    simulation.agent(AgentId(id)).unwrap().colour()
}

const RED: [u8; 4] = [255, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

#[test]
fn with_overrides_parts_of_a_kind_and_the_later_of_two_personalities_wins() {
    let all = ["shy", "brute", "shy brute", "brute  shy", "brute ghost", "ghost brute"];
    let mut simulation = world(&named(&all), &[("a", BEAST)]);
    seconds(&mut simulation, 1.0);
    let blue = [0, 0, 255, 255];
    let expected =
        [(200., -10., blue), (20., 80., RED), (20., 80., RED), (200., 10., RED), (20., 80., WHITE), (20., 80., RED)];
    for (id, (fear, speed, look)) in (1..).zip(expected) {
        assert_eq!((param(&simulation, id, "fear"), colour(&simulation, id)), (Some(Data::Number(fear)), look), "{id}");
        assert_near(velocity(&simulation, id), vec2(speed, 0.0), 0.1);
        assert_eq!(simulation.agent(AgentId(id)).unwrap().kind(), "a");
        assert_eq!(memory(&simulation, id, "is"), all[id as usize - 1].into());
    }
    assert_eq!([1, 3].map(|id| param(&simulation, id, "rage")), [None, Some(Data::Number(7.0))]);
    assert_eq!([1, 3].map(|id| memory(&simulation, id, "wins")), [Data::Nil, Data::Number(3.0)]);
    assert_eq!(memory(&simulation, 3, "log"), "".into());
}

#[test]
fn a_personality_with_with_runs_as_a_kind_that_extends_would() {
    let base = r#"body = { max_speed = 60 }, senses = { sight = 90 }, start = "go",
        states = { go = { steer = seek(vec(300, 80)), think = function(me) if me.age > 1 then return "back" end end },
                   back = { steer = arrive(vec(0, 0)) } }"#;
    let changes = r#"body = { mass = 3 }, states = { back = { start = "x", states = { x = { tree = sequence {
        go_to(vec(0, 99)), wait(0.5), go_to(vec(9, 9)) } } } } }"#;
    let mut varied =
        world(&named(&["odd"]), &[("a", &format!("{base}, personalities = {{ odd = {{ with = {{ {changes} }} }} }}"))]);
    let mut extended = world(&herd(&[""]), &[("base", base), ("a", &format!("extends = 'base', {changes}"))]);
    for _ in 0..8 {
        [&mut varied, &mut extended].into_iter().for_each(|it| seconds(it, 1.0));
        assert_eq!(varied.hash(), extended.hash());
    }
    assert_eq!(state(&varied, 1), "x");
}

#[test]
fn all_the_personalities_of_a_kind_answer_to_its_name_and_are_counted_once() {
    let rules = r#"return director { start = function()
        world:spawn("a", { personality = "brute" }) world:spawn("a", { personality = "ghost brute" })
        local one_too_many = world:spawn "a"
        world:agents("bully")[1]:remove()
        print(world:count "a", world:count "bully", one_too_many)
      end, think = function() print(#world:agents "a", world:count "bully", #world:agents("a")[1]:visible "a") end }"#;
    let scene = format!(r#"(director: "rules", caps: {{"a": 5}}, {}"#, &named(&["shy", "brute", "ghost"])[1..]);
    let mut simulation = world(&scene.replace("Open", "Walls, size: (99, 99)"), &[("a", BEAST), ("rules", rules)]);
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["4\t2\tnil", "4\t2\t3"]);
}

#[test]
fn personalities_share_one_formation() {
    let script = r#"personalities = { red = { with = { look = { color = "red" }, states = { aside = {} } } }, plain = {} },
        start = "march", states = { march = { steer = formation { "wolf", shape = "line" } } }"#;
    let run = |personalities: &[&str]| {
        let mut simulation = world(&named(personalities), &[("a", script)]);
        seconds(&mut simulation, 15.0);
        positions(&simulation)
    };
    assert_eq!(run(&["red", "plain", "red", "plain"]), run(&["plain"; 4]));
}

#[test]
fn a_param_called_with_and_a_name_with_a_space_mean_what_they_did() {
    let script = r#"params = { with = 1 }, personalities = { ["very shy"] = { with = 5 }, very = { with = 2 }, shy = { with = 3 } }"#;
    let simulation = world(&named(&["very shy", "shy very"]), &[("a", script)]);
    assert_eq!([1, 2].map(|id| param(&simulation, id, "with")), [5.0, 2.0].map(|it| Some(Data::Number(it))));
}

#[test]
fn a_combination_that_a_game_spawns_survives_a_save_and_an_edit_that_gives_it_a_second_with() {
    let folder = Folder::with(&[("s.ron", &herd(&[])), ("a.lua", &format!("return agent {{ {BEAST} }}"))]);
    let mut simulation = folder.load("s.ron");
    for personality in ["brute ghost", "brute shy"] {
        simulation.spawn(Spawn::new("a").personality(personality).param("rage", 2.0)).unwrap();
    }
    ticks(&mut simulation, 5);
    let saved = simulation.save().unwrap();
    folder.write("a.lua", folder.read("a.lua").replace("pace = 10", "pace = 10, with = { look = { color = 'lime' } }"));
    simulation.reload().unwrap();
    for simulation in [simulation, Loader::file(folder.path("s.ron")).resume("save", &saved).unwrap()] {
        assert_eq!([1, 2].map(|id| colour(&simulation, id)), [WHITE, [0, 255, 0, 255]]);
        assert_eq!(param(&simulation, 2, "rage"), Some(Data::Number(2.0)));
    }
}

#[test]
fn a_mistake_in_a_personality_is_shown_on_its_own_line_even_if_nobody_has_it() {
    for (personality, complaint, hint) in [
        ("with = { body = { max_sped = 3 } }", "`max_sped` is not a body setting", "max_speed"),
        ("with = { states = { rest = { steer = 3 } } }", "expected a behaviour", "wander()"),
        ("with = { extends = 'b' }", "cannot have `extends`", "kind of its own"),
        ("look = { color = 'red' }", "no param called `look`", "with = { look"),
        ("with = 'red'", "no param called `with`", "with = { look"),
        ("with = { params = { x = {} } }", "params cannot be tables", "x = { 10"),
    ] {
        let script = format!(
            "body = {{ max_speed = 3 }}, states = {{ rest = {{ steer = stop() }} }},\npersonalities = {{\nodd = {{\n{personality} }} }}"
        );
        let error = first_problem(loader(ONE, &[("a", &script)]));
        assert!(error.message().contains(complaint) && error.hint().unwrap().contains(hint), "{error}");
        assert_eq!((error.file(), error.line()), ("a.lua", Some(4)), "{error}");
    }
    let error = first_problem(loader(&named(&["shy brut"]), &[("a", BEAST)]));
    assert_eq!((error.file(), error.hint()), ("scene.ron", Some("did you mean `brute`?")));
}

fn dealt(simulation: &mut Simulation) -> Vec<String> {
    ticks(simulation, 1);
    let name = |agent: ethogram::Agent| if let Data::Text(name) = agent.memory("is") { name } else { String::new() };
    simulation.agents().map(name).collect()
}

fn tally(names: &[String]) -> [usize; 3] {
    ["shy", "ghost brute", ""].map(|wanted| names.iter().filter(|name| *name == wanted).count())
}

fn shared(count: usize, [shy, brute, plain]: [usize; 3]) -> String {
    herd(&[&format!(r#"count: {count}, personality: {{"shy": {shy}, "ghost brute": {brute}, "": {plain}}}"#)])
}

#[test]
fn shares_are_dealt_as_nearly_as_whole_agents_allow() {
    let mut dice = Dice(4);
    for _ in 0..40 {
        let (shares, count) = ([1 + dice.below(5), dice.below(5), dice.below(9)], dice.below(60));
        let found = tally(&dealt(&mut world(&shared(count, shares), &[("a", BEAST)])));
        let exact = shares.map(|share| (share * count) as f64 / shares.iter().sum::<usize>() as f64);
        assert!(
            found.iter().zip(exact).all(|(&found, exact)| (found as f64 - exact).abs() < 1.0),
            "{found:?} {exact:?}"
        );
        assert_eq!(found.iter().sum::<usize>(), count);
    }
}

#[test]
fn editing_shares_or_a_count_changes_as_few_agents_as_it_can() {
    let folder = Folder::with(&[("s.ron", &shared(12, [1, 1, 1])), ("a.lua", &format!("return agent {{ {BEAST} }}"))]);
    let mut simulation = folder.load("s.ron");
    let first = dealt(&mut simulation);
    let mut after = |scene: String| {
        folder.write("s.ron", scene);
        simulation.reload().unwrap();
        dealt(&mut simulation)
    };
    let second = after(shared(12, [3, 2, 1]));
    assert_eq!((tally(&second), first.iter().zip(&second).filter(|(a, b)| a != b).count()), ([6, 4, 2], 2));
    let third = after(shared(18, [3, 2, 1]));
    assert_eq!((tally(&third), &third[..12]), ([9, 6, 3], &second[..]));
    assert_eq!(tally(&after(herd(&[r#"count: 18, personality: "shy""#]))), [18, 0, 0]);
}

#[test]
fn shares_that_make_no_sense_are_refused() {
    for (shares, complaint) in [
        (r#"{"shy": 1, "brut": 2}"#, r#"no personality called "brut""#),
        (r#"{"shy": -1}"#, "at least 0"),
        (r#"{"shy": 0}"#, "share above 0"),
        ("{}", "share above 0"),
        (r#"{"shy": 1, "shy": 2}"#, "given twice"),
        (r#"{"shy": "half"}"#, "a number"),
        (r#"["shy", "brute"]"#, "shares such as"),
        ("shy", "quotes"),
    ] {
        let error = first_problem(loader(&herd(&[&format!("\npersonality: {shares}")]), &[("a", BEAST)]));
        assert!(error.to_string().contains(complaint) && error.line() == Some(2) && error.hint().is_some(), "{error}");
    }
    let some = world(&herd(&[r#"personality: Some("brute")"#]), &[("a", BEAST)]);
    assert_eq!(colour(&some, 1), RED);
}

const CONVERT: &str = r#"
  params = { pace = 10 }, body = { max_speed = param "pace" }, memory = { log = "" }, steer = seek "wolf",
  personalities = {
    quick = { pace = 40 },
    brute = { with = { memory = { wins = 3 }, look = { color = "red" }, states = { awake = { start = "rage", states = {
      rage = { enter = function(me) me.memory.log ..= "+rage" end, exit = function(me) me.memory.log ..= "-rage" end },
    } } } } },
  },
  on = { become = function(me, message) me.personality = message.data end, rage = function() return "rage" end },
  states = { awake = { start = "calm", enter = function(me) me.memory.log ..= "+awake" end, states = {
    calm = { enter = function(me) me.memory.log ..= "+calm" end },
  } } },
"#;

fn tell(simulation: &mut Simulation, message: &str, data: impl Into<Data>) {
    simulation.send(AgentId(1), message, data).unwrap();
    seconds(simulation, 1.0);
}

#[test]
fn a_script_changes_a_personality_and_only_the_states_that_are_gone_are_left() {
    let mut simulation = world(&herd(&[""]), &[("a", CONVERT)]);
    tell(&mut simulation, "become", "brute quick");
    assert_eq!((colour(&simulation, 1), state(&simulation, 1)), (RED, "calm".into()));
    assert_eq!(memory(&simulation, 1, "wins"), Data::Number(3.0));
    assert_near(velocity(&simulation, 1), vec2(40.0, 0.0), 0.1);
    tell(&mut simulation, "rage", Data::Nil);
    tell(&mut simulation, "become", "brute");
    assert_eq!(state(&simulation, 1), "rage");
    tell(&mut simulation, "become", Data::Nil);
    assert_eq!(memory(&simulation, 1, "log"), "+awake+calm+rage-rage+calm".into());
    assert_near(velocity(&simulation, 1), vec2(10.0, 0.0), 0.1);

    simulation.send(AgentId(1), "become", "quik").unwrap();
    simulation.step();
    assert_eq!(errors(&simulation)[0].hint(), Some("did you mean `quick`?"));
}

#[test]
fn a_changed_personality_outlasts_a_reload_and_a_save_but_not_a_rewind_or_an_edit_to_its_entry() {
    let folder = Folder::with(&[("s.ron", &named(&["quick"])), ("a.lua", &format!("return agent {{ {CONVERT} }}"))]);
    let (mut simulation, pace) =
        (folder.load("s.ron"), |it: &Simulation| (param(it, 1, "pace").unwrap(), colour(it, 1) == RED));
    let before = simulation.snapshot();
    tell(&mut simulation, "become", "brute");
    simulation.reload().unwrap();
    let resumed = Loader::file(folder.path("s.ron")).resume("save", &simulation.save().unwrap()).unwrap();
    assert_eq!([pace(&simulation), pace(&resumed)], [(10.0.into(), true), (10.0.into(), true)]);
    simulation.restore(&before).unwrap();
    assert_eq!(pace(&simulation), (40.0.into(), false));
    tell(&mut simulation, "become", Data::Nil);
    simulation.reload().unwrap();
    assert_eq!(pace(&simulation), (10.0.into(), false));
    folder.write("s.ron", named(&["quick brute"]));
    simulation.reload().unwrap();
    assert_eq!(pace(&simulation), (40.0.into(), true));
}
