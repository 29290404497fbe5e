//! Tags that change while an agent lives.

use ethogram::Loader;

use crate::support::*;

/// The director keeps its own list of who has what, and holds every way of asking to that.
const BOOKKEEPER: &str = r#"
local TAGS = { "rebel", "prey", "team" .. 2 }
local function has(me, it, tag)
  local said = me.memory.said[tag .. it.id]
  if said ~= nil then return said end
  return tag == "prey" and (it.kind == "b" or it.personality == "meek")
end
local function audit(me, is_settled)
  for _, tag in ipairs(TAGS) do
    local count, observer, nearest = 0, world:find "eye", nil
    for _, it in ipairs(world:agents()) do
      world:expect(it:is(tag) == has(me, it, tag), "is")
      if has(me, it, tag) then
        count = count + 1
        world:expect(world:agents(tag)[count] == it, "agents")
        if not nearest or observer:distance(it) < observer:distance(nearest) then nearest = it end
      end
    end
    world:expect(#world:agents(tag) == count, "no more agents")
    world:expect(world:count(tag) == count + (tag == "prey" and not is_settled and 1 or 0), "count")
    world:expect(not is_settled or #observer:visible(tag) == count and observer:nearest(tag) == nearest, "senses")
  end
end
return director { memory = { said = {} }, think = function(me)
  if world.tick > 0 then audit(me, true) end
  local all = world:agents()
  for _ = 1, 6 do
    local it, tag, gains = all[math.random(2, #all)], TAGS[math.random(3)], math.random() < 0.5
    if it:is(tag) ~= gains then me.memory.said[tag .. it.id] = gains end
    if gains then it:tag(tag) else it:untag(tag) end
  end
  all[math.random(2, #all)]:remove()
  if math.random() < 0.5 then world:spawn "b" else world:spawn("a", { personality = "meek" }) end
  audit(me, false)
end }"#;

const CROWD: &str = r#"(director: "rules", world: (size: (300, 300), edges: Walls), agents: [(kind: "eye", name: "eye"),
    (kind: "a", count: 40, personality: {"meek": 1, "": 1}), (kind: "b", count: 10)])"#;

fn crowd() -> Loader {
    let a = r#"personalities = { meek = { with = { tags = { "prey" } } } },
        steer = blend { separate "rebel", cohere "prey", flee "rebel" }, senses = { recall = 1 }"#;
    loader(
        CROWD,
        &[
            ("rules", BOOKKEEPER),
            ("eye", "senses = { sight = 999 }"),
            ("a", a),
            ("b", "tags = 'prey', steer = wander()"),
        ],
    )
}

#[test]
fn every_way_of_asking_agrees_with_a_list_kept_in_lua() {
    for seed in 0..4 {
        ticks(&mut crowd().seed(seed).load().unwrap(), 60);
    }
}

#[test]
fn tags_rewind_and_save_bit_for_bit() {
    let mut simulation = crowd().load().unwrap();
    let start = simulation.snapshot();
    ticks(&mut simulation, 1);
    let mut resumed = crowd().resume("save", &simulation.save().unwrap()).unwrap();
    [&mut simulation, &mut resumed].into_iter().for_each(|it| ticks(it, 40));
    assert_eq!(simulation.state_digest(), resumed.state_digest());
    simulation.restore(&start).unwrap();
    ticks(&mut simulation, 41);
    assert_eq!(simulation.state_digest(), resumed.state_digest());
}

const TURNCOAT: &str = r#"senses = { sight = 0 }, on = { hail = function(me) print("hailed", me.id) end },
  think = function(me)
    if me.id == 2 and world.tick == 60 then me:tag "rebel" elseif world.tick == 120 then me:untag "rebel" end
  end"#;

fn with_a_turncoat(watcher: &str, rules: &str) -> ethogram::Simulation {
    let scene = r#"(director: "rules", world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0),
        (kind: "b", at: (100, 0)), (kind: "b", at: (0, 50))])"#;
    let folder = Folder::with(&[
        ("s.ron", scene),
        ("a.lua", &format!("return agent {{ {watcher} }}")),
        ("b.lua", &format!("return agent {{ {TURNCOAT} }}")),
        ("rules.lua", &format!("return director {{ {rules} }}")),
    ]);
    folder.load("s.ron")
}

#[test]
fn behaviours_messages_and_a_directors_apply_follow_a_tag_for_as_long_as_it_is_held() {
    let rules = r#"apply = { rebel = function(me) world:expect(me.id == 2) return vec(0, -6) end },
        think = function(me) if world.tick % 60 == 30 then me:send("hail", { to = "rebel" }) end end"#;
    let mut simulation = with_a_turncoat("body = { max_speed = 10 }, steer = priority { seek 'rebel', stop() }", rules);
    let speeds = [0; 3].map(|_| {
        seconds(&mut simulation, 1.0);
        [1, 2, 3].map(|id| velocity(&simulation, id).length().round())
    });
    assert_eq!(speeds, [[0.0; 3], [10.0, 6.0, 0.0], [0.0, 6.0, 0.0]]);
    assert_eq!((printed(&mut simulation), warnings(&simulation)), (vec!["hailed\t2".into()], String::new()));
}

#[test]
fn one_that_is_watched_both_by_kind_and_by_tag_is_noticed_no_sooner() {
    let awareness = |watches: &str| {
        let script = format!(
            "senses = {{ notice = 4, watches = {watches} }},
            think = function(me) me.memory.level = me:awareness(world:agents('b')[1]) end"
        );
        let mut simulation = with_a_turncoat(&script, "");
        ticks(&mut simulation, 120);
        let ethogram::Data::Number(level) = memory(&simulation, 1, "level") else { panic!() };
        (level * 100.0).round()
    };
    assert_eq!(["'b'", "{ 'b', 'rebel' }", "'rebel'"].map(awareness), [50.0, 50.0, 25.0]);
}

#[test]
fn a_tag_that_cannot_be_given_is_refused() {
    for (code, complaint) in [
        ("me:untag 'A'", "always answers to its kind"),
        ("me:tag 'bob'", "an agent's name"),
        ("me:tag(3)", "a name in quotes"),
        ("for n = 1, 99 do me:tag('t' .. n) end", "at most 64 tags"),
    ] {
        let script = format!("\nthink = function(me) {code} end");
        let error = first_problem(loader(r#"(agents: [(kind: "a", name: "bob")])"#, &[("a", &script)]));
        assert!(error.message().contains(complaint) && error.line() == Some(2) && error.hint().is_some(), "{error}");
    }
}

#[test]
fn flocking_by_a_changing_tag_is_flocking_by_the_kind_when_all_have_it() {
    let run = |name: &str| {
        let script = format!(
            "enter = function(me) me:tag 'rebel' end, steer = when {{ function() return world.tick > 0 end,
            blend {{ separate '{name}', cohere '{name}' }} }}"
        );
        let mut simulation = world(r#"(agents: [(kind: "a", count: 60)])"#, &[("a", &script)]);
        ticks(&mut simulation, 30);
        simulation.hash()
    };
    assert_eq!(run("rebel"), run("a"));
}
