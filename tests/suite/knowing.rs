//! What agents know of each other, and how it gets about.

use ethogram::AgentId;

use crate::support::*;

/// A Lua function that prints all that an agent knows of thieves.
const TELL: &str = "local function tell(me)
  local parts = {}
  for _, it in ipairs(me:known 'thief') do
    table.insert(parts, string.format('%s %s %s %s %.2f', it.agent.name, it.sense, tostring(it.position), tostring(it.velocity), it.age))
  end
  print(table.concat(parts, '; '))
end\n";

fn asked(simulation: &mut ethogram::Simulation, id: u32) -> String {
    simulation.take_log();
    simulation.send(AgentId(id), "tell", ethogram::Data::Nil).unwrap();
    ticks(simulation, 1);
    printed(simulation).join("\n")
}

#[test]
fn it_knows_each_individual_latest_first_for_as_long_as_its_senses_say() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)),
        (kind: "thief", name: "tom", at: (70.5, 0), velocity: (60, 0)),
        (kind: "thief", name: "ann", at: (0, 40.5), velocity: (0, 60))])"#;
    for (senses, span) in [("", 5), ("recall = 3", 3), ("forget = 4, recall = 2", 4), ("notice = 0.001, recall = 7", 7)]
    {
        let script = format!("{TELL}return agent {{ senses = {{ sight = 100, {senses} }}, on = {{ tell = tell }} }}");
        let mut simulation = world(scene, &[("a", &script), ("thief", "")]);
        assert_eq!(
            asked(&mut simulation, 1),
            "ann sight vec(0, 40.5) vec(0, 60) 0.00; tom sight vec(70.5, 0) vec(60, 0) 0.00"
        );
        ticks(&mut simulation, 88);
        assert_eq!(
            asked(&mut simulation, 1),
            "ann sight vec(0, 99.5) vec(0, 60) 0.50; tom sight vec(99.5, 0) vec(60, 0) 1.00"
        );
        ticks(&mut simulation, span * 60 - 60);
        assert!(!asked(&mut simulation, 1).contains("tom"), "{senses}");
        assert!(asked(&mut simulation, 1).contains("ann"), "{senses}");
        simulation.remove(AgentId(3)).unwrap();
        assert_eq!(asked(&mut simulation, 1), "");
    }
}

#[test]
fn a_glimpse_is_not_knowledge_and_a_sound_is() {
    let scene =
        r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "thief", name: "tom", at: (50, 0))])"#;
    let guard = format!("{TELL}return agent {{ senses = {{ notice = 99, hearing = 60 }}, on = {{ tell = tell }} }}");
    let mut simulation = world(scene, &[("a", &guard), ("thief", "on = { cough = function(me) me:emit 'cough' end }")]);
    ticks(&mut simulation, 30);
    assert_eq!(asked(&mut simulation, 1), "");
    simulation.send(AgentId(2), "cough", ethogram::Data::Nil).unwrap();
    ticks(&mut simulation, 30);
    assert_eq!(asked(&mut simulation, 1), "tom hearing vec(50, 0) vec(0, 0) 0.50");
}

#[test]
fn a_director_may_ask_a_kind_that_has_recall_and_gets_only_what_is_in_sight_from_one_that_has_not() {
    let scene = r#"(director: "rules", world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (0, 0)),
        (kind: "thief", name: "tom", at: (190, 0), velocity: (60, 0))])"#;
    let rules = "return director { think_every = 1, think = function()
        print(#world:agents('a')[1]:known 'tom', #world:agents('b')[1]:known 'thief') end }";
    let mut simulation = world(scene, &[("a", "senses = { recall = 2 }"), ("b", ""), ("thief", ""), ("rules", rules)]);
    seconds(&mut simulation, 3.5);
    assert_eq!(printed(&mut simulation), ["1\t1", "1\t0", "1\t0", "0\t0"]);
}

#[test]
fn news_passes_down_a_line_with_its_age_and_never_echoes() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "a", at: (300, 0)),
        (kind: "a", at: (600, 0)), (kind: "a", at: (990, 0)), (kind: "thief", name: "tom", at: (-50, 0))])"#;
    let script = format!(
        "{TELL}local function pass_on(me) me:share('thief', {{ to = 'a', within = 310, delay = 0.25 }}) end\n\
        return agent {{ senses = {{ sight = 100, watches = 'thief' }}, on = {{ tell = tell, see = pass_on,
          told = function(me, it) print(me.id, it.from.id, it.data.name) pass_on(me) end }} }}"
    );
    let scripts = [("a", &*script), ("thief", "")];
    let mut simulation = world(scene, &scripts);
    ticks(&mut simulation, 5);
    simulation = loader(scene, &scripts).resume("save", &simulation.save().unwrap()).unwrap();
    ticks(&mut simulation, 115);
    assert_eq!(printed(&mut simulation), ["2\t1\ttom", "3\t2\ttom"]);
    assert_eq!(asked(&mut simulation, 3), "tom told vec(-50, 0) vec(0, 0) 2.00");
    assert_eq!(asked(&mut simulation, 1), "tom sight vec(-50, 0) vec(0, 0) 0.00");
    assert_eq!(asked(&mut simulation, 4), "");
}

#[test]
fn awareness_and_knowledge_survive_a_reload_at_another_tick_rate() {
    let scene =
        r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "thief", name: "tom", at: (100, 0))])"#;
    let script = format!(
        "{TELL}return agent {{ senses = {{ notice = 0.5, forget = 4 }},
        on = {{ tell = function(me) tell(me) print(string.format('%.2f', me:awareness())) end }} }}"
    );
    let folder = Folder::with(&[("s.ron", scene), ("a.lua", &script), ("thief.lua", "return agent {}")]);
    let mut simulation = folder.load("s.ron");
    seconds(&mut simulation, 1.0);
    simulation.place(AgentId(2), [900.0, 0.0]).unwrap();
    ticks(&mut simulation, 59);
    folder.write("s.ron", format!("(tick_rate: 200, {}", &scene[1..]));
    simulation.reload().unwrap();
    seconds(&mut simulation, 1.0);
    assert_eq!(asked(&mut simulation, 1), "tom sight vec(100, 0) vec(0, 0) 2.00\n0.50");
    folder.write("a.lua", "return agent { on = { tell = function(me) print(me:awareness()) end } }");
    simulation.reload().unwrap();
    assert_eq!(asked(&mut simulation, 1), "0");
}

/// How many walls the listener's hearing says there are between two points. It tries every count up to eight.
fn walls_heard(scenery: &str, listener: Vec2, maker: Vec2, distance: f32) -> usize {
    let scene = format!(r#"({scenery}, agents: [(kind: "a", at: {listener}), (kind: "b", at: {maker})])"#);
    let listens =
        "body = { radius = 0.1 }, senses = { hearing = 1, muffle = 0.25 }, on = { bang = function() print() end }";
    let bangs = format!(
        "body = {{ radius = 0.1 }}, enter = function(me) for n = 0, 7 do me:emit('bang', {distance} * 1.01 / 0.75 ^ n) end end"
    );
    let mut simulation = world(&scene, &[("a", listens), ("b", &bangs)]);
    ticks(&mut simulation, 2);
    8 - printed(&mut simulation).len()
}

#[test]
fn each_wall_takes_its_share_of_a_sounds_reach_however_it_is_drawn() {
    let rect = |x: u32, more: &str| format!("Rect(at: ({x}, 50), size: (20, 60), {more})");
    let cases = [
        (String::new(), 0),
        ("Wall(from: (50, 0), to: (50, 99)), Wall(from: (60, 0), to: (70, 99))".into(), 2),
        ("Wall(from: (50, 0), to: (50, 50)), Wall(from: (50, 50), to: (50, 99))".into(), 1),
        (format!("{}, {}, {}", rect(50, ""), rect(70, ""), rect(75, "")), 1),
        (format!("{}, Circle(at: (120, 55), radius: 20), Circle(at: (165, 50), radius: 9)", rect(50, "")), 3),
        (format!("{}, {}", rect(50, "blocks: Sight"), rect(90, "blocks: Movement")), 0),
        ("Polygon(points: [(40, 9), (90, 9), (90, 70), (80, 70), (80, 20), (50, 20), (50, 70), (40, 70)])".into(), 2),
    ];
    let (left, right) = (vec2(10.0, 50.0), vec2(190.0, 50.0));
    for (obstacles, walls) in cases {
        let scenery = format!("world: (edges: Open), obstacles: [{obstacles}]");
        assert_eq!(
            [walls_heard(&scenery, left, right, 180.0), walls_heard(&scenery, right, left, 180.0)],
            [walls; 2],
            "{obstacles}"
        );
    }
    let doors = format!(r#"doors: {{"shut": {}, "open": {}}}"#, rect(50, ""), rect(90, "open: true"));
    assert_eq!(walls_heard(&doors, left, right, 180.0), 1);
    let over_the_edge = format!("world: (size: (200, 100)), obstacles: [{}, {}]", rect(100, ""), rect(12, ""));
    assert_eq!(walls_heard(&over_the_edge, vec2(30.0, 50.0), right, 40.0), 1);
}

#[test]
fn walls_of_tiles_are_counted_as_a_walk_in_small_steps_counts_them() {
    let mut dice = Dice(4);
    for _ in 0..60 {
        let mut is_wall: Vec<bool> = (0..100).map(|_| dice.share() < 0.35).collect();
        let ends = [0; 2].map(|_| {
            let tile = dice.below(100);
            is_wall[tile] = false;
            (vec2((tile % 10) as f32, (tile / 10) as f32) + 0.1 + vec2(dice.share(), dice.share()) * 0.8) * 16.0
        });
        let row = |row: &[bool]| String::from_iter(row.iter().map(|&it| if it { '#' } else { '.' }));
        let scenery = format!("level: (rows: {:?})", Vec::from_iter(is_wall.chunks(10).map(row)));
        let tiles = (0..=20_000_u16).map(|step| ends[0].lerp(ends[1], f32::from(step) / 20_000.0).as_uvec2() / 16);
        let walk: Vec<bool> = tiles.map(|tile| is_wall[(tile.y * 10 + tile.x) as usize]).collect();
        let expected = walk.windows(2).filter(|pair| !pair[0] && pair[1]).count();
        assert_eq!(walls_heard(&scenery, ends[0], ends[1], ends[0].distance(ends[1])), expected, "{scenery} {ends:?}");
    }
}
