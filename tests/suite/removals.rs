//! One rule for an agent that goes away, tried by removing each party on each tick of small stories, in each id order.

use ethogram::{Data, Simulation};

use crate::support::*;

/// Runs a story in which a reaper does something to the named agent on one tick. The reaper is listed first or last.
fn story(entries: &str, scripts: &[(&str, &str)], (deed, tick): (&str, u32), is_first: bool) -> Simulation {
    let reaper = r#"(kind: "reaper", at: (790, 590)),"#;
    let agents = if is_first { format!("{reaper} {entries}") } else { format!("{entries}, {reaper}") };
    let script = format!("think = function() if world.tick == {tick} then {deed} end end, body = {{ radius = 0 }}");
    let scene = format!("(world: (size: (800, 600), edges: Walls), tick_rate: 20, agents: [{agents}])");
    world(&scene, &[scripts, &[("reaper", &script)]].concat())
}

fn each_moment<'a>(deeds: &'a [&'a str], ticks: std::ops::Range<u32>) -> impl Iterator<Item = ((&'a str, u32), bool)> {
    deeds.iter().flat_map(move |&deed| ticks.clone().flat_map(move |tick| [true, false].map(|it| ((deed, tick), it))))
}

fn memory_of(simulation: &Simulation, name: &str, key: &str) -> Data {
    simulation.find(name).unwrap().memory(key)
}

#[test]
fn a_removed_agent_finishes_its_function_and_then_only_exits() {
    let script = "local function step(name, reply) return function(me)
      print(name) if name == me.params.fatal then me:remove() print 'removed' end return reply end end
return agent { params = { fatal = '' }, start = 'one',
      enter = function(me) me:send('ping', { to = me }) me:send('pong', { to = me }) end, exit = step '-kind',
      on = { ping = step 'ping', pong = step('pong', 'two') }, think = step 'think',
      states = { one = { enter = step '+one', exit = step '-one' },
        two = { enter = step '+two', exit = step '-two', states = { deep = { enter = step '+deep', exit = step '-deep',
          tree = sequence { action(step 'first'), action(step 'second') }, steer = step 'steer' } } } } }";
    let whole = ["+one", "think", "ping", "pong", "-one", "+two", "+deep", "first", "second", "steer"];
    for (nth, fatal) in whole.into_iter().enumerate() {
        let mut simulation = loader(ONE, &[("a", script)]).set("a", "fatal", fatal).load().unwrap();
        ticks(&mut simulation, 3);
        let done = &whole[..=nth];
        let open = done.iter().rev().filter_map(|it| Some(format!("-{}", it.strip_prefix('+')?)));
        let exits: Vec<String> = open.filter(|exit| !done.contains(&&**exit)).chain(["-kind".into()]).collect();
        assert_eq!(printed(&mut simulation).join(" "), format!("{} removed {}", done.join(" "), exits.join(" ")));
    }
}

#[test]
fn sightings_pair_up_and_nobody_is_told_of_the_removed() {
    let entries = r#"(kind: "scout", name: "scout", at: (100, 100)), (kind: "wolf", name: "wolf", at: (260, 100)),
        (kind: "camp", name: "camp", at: (100, 500))"#;
    let scout = "senses = { sight = 100, forget = 5 }, memory = { seen = 0 }, think = function(me) me:share('wolf', { to = 'camp' }) end,
      on = { see = function(me, event) assert(event.from.alive) me.memory.seen += 1 end,
        lose = function(me, event) assert(not event.from or event.from.alive) me.memory.seen -= 1 end }";
    let camp = "senses = { forget = 5 }, on = { told = function(me, event) assert(event.data.alive and (not event.from or event.from.alive)) end },
      think = function(me) me.memory.knows = #me:known 'wolf' end";
    let scripts = [("scout", scout), ("camp", camp), ("wolf", "steer = arrive(vec(150, 100))")];
    for (moment, is_first) in each_moment(&["world:find('wolf'):remove()", "world:find('scout'):remove()"], 0..25) {
        let mut simulation = story(entries, &scripts, moment, is_first);
        ticks(&mut simulation, 30);
        if moment.0.contains("wolf") {
            let found = [memory_of(&simulation, "scout", "seen"), memory_of(&simulation, "camp", "knows")];
            assert_eq!(found, [0.into(), 0.into()], "{moment:?} {is_first}");
        }
    }
}

#[test]
fn a_lose_says_who_has_been_removed() {
    let scene = r#"(agents: [(kind: "scout", at: (100, 100)), (kind: "wolf", name: "grey", at: (150, 100))])"#;
    let scout = "senses = { sight = 100 },
      on = { lose = function(me, event) print(event.from, event.from_id, event.from_kind, event.from_name) end }";
    let files = || {
        loader(scene, &[("scout", scout), ("wolf", "think = function(me) if world.tick == 3 then me:remove() end end")])
    };
    for saved_at in 0..6 {
        let mut simulation = files().load().unwrap();
        ticks(&mut simulation, saved_at);
        let mut lines = printed(&mut simulation);
        let mut resumed = files().resume("save", &simulation.save().unwrap()).unwrap();
        ticks(&mut resumed, 10);
        lines.extend(printed(&mut resumed));
        assert_eq!(lines.join(" ").split_whitespace().collect::<Vec<_>>(), ["nil", "2", "wolf", "grey"], "{saved_at}");
    }
}

#[test]
fn a_chase_ends_in_a_search_that_finishes() {
    let entries =
        r#"(kind: "guard", name: "guard", at: (100, 300), heading: 0), (kind: "wolf", name: "wolf", at: (250, 300))"#;
    let guard = "senses = { sight = 200, forget = 6 }, start = 'walk', states = {
      walk = { steer = stop(), think = function(me) return me:nearest 'threat' and 'chase' end },
      chase = { steer = pursue 'threat', think = function(me) return not me:nearest 'threat' and 'look' end },
      look = { steer = search { 'threat', spots = 1 }, think = function(me) return me.arrived and 'walk' end } }";
    let scripts = [("guard", guard), ("wolf", "tags = { 'threat' }")];
    for (moment, is_first) in each_moment(&["world:find('wolf'):remove()", "world:find('wolf'):untag 'threat'"], 0..12)
    {
        let mut simulation = story(entries, &scripts, moment, is_first);
        seconds(&mut simulation, 15.0);
        assert_eq!(simulation.find("guard").unwrap().state(), Some("walk"), "{moment:?} {is_first}");
    }
}

#[test]
fn a_visit_moves_on_when_its_offer_or_the_one_in_front_goes() {
    let entries = r#"(kind: "pig", name: "first", at: (120, 300)), (kind: "pig", name: "second", at: (60, 300)),
        (kind: "trough", name: "near", at: (150, 300)), (kind: "trough", name: "far", at: (250, 300))"#;
    let pig = "local needs = require 'lib.needs' { hunger = 0 }
return agent { params = { hunger = 1 }, memory = { hunger = 0.9 }, think = needs.grow, start = 'potter',
      states = { eat = needs.meet 'hunger', potter = { steer = go_to(vec(50, 50)) } } }";
    let trough = "tags = { 'offer' }, params = { hunger = 1, seconds = 1 }, body = { max_speed = 0, radius = 0 }";
    let deeds = ["world:find('near'):remove()", "world:find('near'):untag 'offer'", "world:find('first'):remove()"];
    for (moment, is_first) in each_moment(&deeds, 0..30) {
        let mut simulation = story(entries, &[("pig", pig), ("trough", trough)], moment, is_first);
        seconds(&mut simulation, 15.0);
        for pig in ["first", "second"].into_iter().filter_map(|name| simulation.find(name)) {
            assert!(
                matches!(pig.memory("hunger"), Data::Number(..0.3)),
                "{moment:?} {is_first}: {:?}",
                pig.memory("hunger")
            );
        }
    }
}

#[test]
fn a_claim_ends_when_its_object_loses_the_tag_that_it_was_chosen_by() {
    let entries = r#"(kind: "guest", name: "guest", at: (100, 100)), (kind: "cot", name: "cot", at: (150, 100))"#;
    let guest = "enter = function(me) me:best { among = every 'bed', claim = true } end,
      think = function(me) me.memory.has_one = me:chosen() ~= nil end";
    let cot = "tags = { 'bed', 'soft' }, personalities = { broken = { with = { tags = {} } } }";
    for (deed, is_kept) in [(":untag 'bed'", false), (".personality = 'broken'", false), (":untag 'soft'", true)] {
        let mut simulation =
            story(entries, &[("guest", guest), ("cot", cot)], (&format!("world:find('cot'){deed}"), 2), true);
        ticks(&mut simulation, 4);
        assert_eq!(memory_of(&simulation, "guest", "has_one"), Data::Flag(is_kept), "{deed}");
    }
}

#[test]
fn recall_leads_to_the_last_place_on_every_tick() {
    let entries = r#"(kind: "hunter", at: (100, 100)), (kind: "hare", name: "hare", at: (150, 100))"#;
    let hunter = "senses = { recall = 5 }, think = function(me) assert(me:recall 'prey' == vec(150, 100)) end";
    for (moment, is_first) in each_moment(&["world:find('hare'):remove()", "world:find('hare'):untag 'prey'"], 0..3) {
        ticks(&mut story(entries, &[("hunter", hunter), ("hare", "tags = { 'prey' }")], moment, is_first), 10);
    }
}
