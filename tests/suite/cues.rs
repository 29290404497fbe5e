//! `cue`: a conversation, with each party leaving, dying, being cued twice and being edited on each of its ticks.

use ethogram::{Data, Loader, Simulation};

use crate::support::*;

/// Ann talks to Bob. Each counts the ticks on which its own tree runs, and what it has begun and not yet cleaned up.
const PERSON: &str = "local function line(who, text)
  return await(cue(who, ensure { sequence { action(function(me) me.memory.open += 1 end), say(text, 0.2) },
    function(me) me.memory.open -= 1 end }))
end
local function talk(me)
  local bob = world:find 'bob'
  local ok, why = await(parallel { go_to { bob, within = 30 }, cue(bob, face { me, within = 10 }) })
  for turn = 1, 4 do
    if ok then ok, why = await(line(turn % 2 == 0 and me or bob, 'Line ' .. turn)) end
  end
  world.memory.ending = ok and 'finished' or why
end
return agent { memory = { open = 0, free = 0 }, start = 'calm',
  think = function(me) if me.memory.leaves then return 'gone' end end,
  exit = function(me) assert(me.memory.open == 0, 'a node was not cleaned up') end,
  tree = action(function(me) me.memory.free += 1 end),
  states = { gone = {}, calm = { routine = function(me)
    if me.name == 'ann' then await(routine(talk)) end
    await(wait(1e6)) end } } }";

const TALK_TICKS: u32 = 36;

fn scene(is_ann_first: bool) -> String {
    let mut people = [r#"(kind: "a", name: "ann", at: (100, 100))"#, r#"(kind: "a", name: "bob", at: (160, 100))"#];
    people.rotate_left(usize::from(!is_ann_first));
    format!(r#"(tick_rate: 20, director: "d", agents: [{}])"#, people.join(", "))
}

/// The director does something on one tick.
fn story(is_ann_first: bool, person: &str, deed: &str, tick: u32) -> Loader {
    let director = format!(
        "return director {{ routine = function() local ann, bob = world:find 'ann', world:find 'bob'
           await(wait({tick} / 20)) {deed} end,
         think = function() if world.tick == 100 then print(world.memory.ending)
           for _, it in world:agents() do assert(not it.cued and it.memory.open == 0, 'left held') end end end }}"
    );
    loader(&scene(is_ann_first), &[("a", person), ("d", &director)])
}

/// Runs on to the end, and says how the talk ended.
fn ending(simulation: &mut Simulation) -> String {
    let free = |simulation: &Simulation| Vec::from_iter(simulation.agents().map(|it| it.memory("free")));
    let left = 100 - simulation.tick() as usize;
    ticks(simulation, left);
    let before = free(simulation);
    ticks(simulation, 1);
    assert!(before.iter().zip(free(simulation)).all(|(before, now)| *before != now), "someone's tree is not running");
    printed(simulation).join(" ")
}

fn each_moment() -> impl Iterator<Item = (bool, u32)> {
    (0..TALK_TICKS + 4).flat_map(|tick| [(true, tick), (false, tick)])
}

#[test]
fn the_cued_stands_by_and_then_goes_on_with_what_it_was_doing() {
    let scene = r#"(director: "d", agents: [(kind: "a", name: "ann", at: (100, 100)), (kind: "b", name: "rock", at: (100, 300))])"#;
    let director = "return director { routine = function() await(wait(0.5))
        await(parallel { cue('ann', go_to(function() return vec(100, 200) end)), cue('rock', go_to(vec(140, 300))) })
        print 'there' await(wait(1)) end }";
    for mind in
        ["routine = function() await(go_to(vec(500, 100))) await(wait(99)) end", "steer = arrive(vec(500, 100))"]
    {
        let mut simulation = world(scene, &[("a", mind), ("b", ""), ("d", director)]);
        while printed(&mut simulation).is_empty() {
            ticks(&mut simulation, 1);
        }
        seconds(&mut simulation, 0.9);
        assert_near(at(&simulation, 1), vec2(100.0, 200.0), 2.0);
        seconds(&mut simulation, 8.0);
        assert_near(at(&simulation, 1), vec2(500.0, 100.0), 2.0);
        assert_near(at(&simulation, 2), vec2(140.0, 300.0), 2.0);
    }
}

#[test]
fn nobody_is_left_held_whoever_leaves_dies_or_is_cued_on_any_tick() {
    for (deed, endings) in [
        ("bob.memory.leaves = true", &["switched", "finished"][..]),
        ("ann.memory.leaves = true", &["nil", "finished"]),
        ("bob:remove()", &["removed", "no_target", "finished", "nil"]),
        ("ann:remove()", &["nil", "finished"]),
        ("await(cue(ann, wait(0.3)))", &["interrupted", "finished"]),
        ("local ok, why = await(cue(bob, wait(0.3))) assert(ok or why == 'held')", &["held", "finished"]),
        ("await(parallel { cue(ann, wait(0.3)), cue(bob, wait(0.1)) })", &["interrupted", "finished"]),
        ("await(cue(ann, routine(function() await(cue(bob, cue(ann, wait(0.2)))) end)))", &["interrupted", "finished"]),
    ] {
        let person = PERSON.replace("  local ok, why", "  if not bob then return end local ok, why");
        let mut seen = Vec::new();
        for (is_ann_first, tick) in each_moment() {
            seen.push(ending(&mut story(is_ann_first, &person, deed, tick).load().unwrap()));
            assert!(endings.contains(&&*seen[seen.len() - 1]), "{deed} on tick {tick}: {seen:?}");
        }
        assert!(
            endings[..2].iter().all(|it| *it == "no_target" || seen.iter().any(|own| own == it)),
            "{deed}: {seen:?}"
        );
    }
}

#[test]
fn a_conversation_is_saved_and_rewound_on_any_tick() {
    let mut unbroken = story(true, PERSON, "await(cue(ann, say('Ow', 0.2)))", 20).load().unwrap();
    let (mut saves, mut digests) = (Vec::new(), Vec::new());
    for _ in 0..TALK_TICKS + 10 {
        saves.push((unbroken.save().unwrap(), unbroken.snapshot()));
        digests.push(unbroken.state_digest());
        ticks(&mut unbroken, 1);
    }
    for (tick, (save, snapshot)) in saves.iter().enumerate() {
        let mut resumed = story(true, PERSON, "await(cue(ann, say('Ow', 0.2)))", 20).resume("save", save).unwrap();
        unbroken.restore(snapshot).unwrap();
        for expected in &digests[tick..] {
            for simulation in [&mut resumed, &mut unbroken] {
                assert_eq!(simulation.state_digest(), *expected, "from tick {tick}, on {}", simulation.tick());
                ticks(simulation, 1);
            }
        }
    }
}

#[test]
fn nobody_is_left_held_whatever_is_edited_on_any_tick() {
    for (old, new, is_finished) in [
        ("'Line '", "'Word '", true),
        ("say(text, 0.2)", "say(text, 0.1)", true),
        ("within = 30", "within = 40", true),
        ("start = 'calm',", "start = 'calm', crowd = true, senses = { recall = 3 },", true),
        ("calm", "easy", true),
        ("for turn = 1, 4 do", "local last = 2 for turn = 1, 4 do last += turn", true),
        ("local function line(who, text)", "local function line(who, text) await(wait(0))", true),
        ("await(routine(talk))", "", false),
        (
            "routine = function(me)\n    if me.name == 'ann' then await(routine(talk)) end\n    await(wait(1e6)) end",
            "",
            false,
        ),
    ] {
        let after = PERSON.replace(old, new);
        assert_ne!(after, PERSON);
        for (is_ann_first, tick) in each_moment().filter(|(is_ann_first, tick)| *is_ann_first == (tick % 2 == 0)) {
            let mut reloaded = story(is_ann_first, PERSON, "", 0).load().unwrap();
            ticks(&mut reloaded, tick as usize);
            let resumed = story(is_ann_first, &after, "", 0).resume("save", &reloaded.save().unwrap()).unwrap();
            reloaded.set_file("a.lua", Some(after.clone().into())).unwrap();
            reloaded.reload().unwrap();
            for mut simulation in [reloaded, resumed] {
                let ending = ending(&mut simulation);
                assert!(ending == "finished" || !is_finished, "{new} on tick {tick}: {ending}");
            }
        }
    }
}

#[test]
fn one_that_is_given_another_personality_stays_cued() {
    let person = "personalities = { cross = { with = { tree = wait(1), senses = { recall = 2 } } } },
        think = function(me) if world.tick == 20 then me.personality = 'cross' end me.memory.is_cued = me.cued end";
    let director = "return director { routine = function() print(await(cue('ann', go_to(vec(300, 100))))) end }";
    let scene = r#"(director: "d", agents: [(kind: "a", name: "ann", at: (100, 100))])"#;
    let mut simulation = world(scene, &[("a", person), ("d", director)]);
    ticks(&mut simulation, 30);
    assert_eq!(memory(&simulation, 1, "is_cued"), Data::from(true));
    seconds(&mut simulation, 5.0);
    assert_eq!(printed(&mut simulation), ["true"]);
    assert_near(at(&simulation, 1), vec2(300.0, 100.0), 2.0);
}

#[test]
fn an_answer_that_comes_while_the_asker_is_cued_waits_for_it() {
    let scene = r#"(director: "d", agents: [(kind: "a", name: "ann")])"#;
    let director = "return director { routine = function(me)
        for nth = 1, 2 do me:send('answer', { to = 'ann', data = nth, delay = 0.2 * nth }) end
        await(wait(0.1)) await(cue('ann', wait(0.5))) print(await(cue('ann', timeout { 0.5, receive 'answer' }))) end }";
    for (mind, expected) in [
        ("routine = function() print('got', await(receive 'answer').data) end", &["got\t1"][..]),
        ("routine = function() print('got', await(timeout { 5, receive 'answer' }).data) end", &["got\t1"]),
        ("tree = sequence { receive 'answer', action(function() print 'got' end) }", &["got"]),
        ("routine = function() await(wait(1.5)) print('got', await(receive 'answer')) end", &[]),
    ] {
        let asker = format!("on = {{ answer = function() print 'handled' end }}, {mind}");
        let scripts = [("a", &*asker), ("d", director)];
        let mut first = world(scene, &scripts);
        seconds(&mut first, 0.5);
        assert_eq!(printed(&mut first), ["handled"; 2]);
        for mut simulation in [loader(scene, &scripts).resume("save", &first.save().unwrap()).unwrap(), first] {
            seconds(&mut simulation, 2.0);
            assert_eq!(printed(&mut simulation), [&["false\ttimeout"], expected].concat(), "{mind}");
        }
    }
}
