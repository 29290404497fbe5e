//! Long runs: `cargo test --test suite soak -- --ignored --test-threads 1`, one at a time because they weigh the heap.

use std::sync::atomic::Ordering::Relaxed;

use ethogram::{Data, Loader, Simulation};
use rand::Rng;

use crate::allocation::BYTES_HELD;
use crate::support::*;

fn assert_finite(simulation: &Simulation) {
    assert!(simulation.agents().all(|agent| {
        [agent.position(), agent.velocity(), agent.heading()].as_flattened().iter().all(|part| part.is_finite())
    }));
}

/// Changes a number, which usually still loads; or cuts, doubles or garbles something, which usually does not.
fn edited(text: &str, draw: &mut impl FnMut(usize) -> usize) -> String {
    let (at, mut text) = (text.floor_char_boundary(draw(text.len())), text.to_owned());
    let digit = text[at..].find(|c: char| c.is_ascii_digit()).map(|found| at + found);
    let line = text[..at].rfind('\n').unwrap_or(0)..text[at..].find('\n').map_or(text.len(), |found| at + found);
    match (draw(9), digit) {
        (0..4, Some(digit)) => text.replace_range(digit..=digit, &draw(10).to_string()),
        (4, _) => text.replace_range(line, ""),
        (5, _) => text.insert_str(line.end, &text.clone()[line]),
        (6, _) => text.truncate(at),
        (7, Some(digit)) => text.replace_range(digit..=digit, ["0/0", "1e9", "-", "nil", "1e-9"][draw(5)]),
        _ => text.insert_str(at, ["\"", "(", "}", " end ", "x", ",", "\u{a0}"][draw(7)]),
    }
    text
}

#[test]
#[ignore = "takes minutes"]
fn two_thousand_edits_lose_nothing() {
    let (folder, mut generator) = (Folder::with(&[]), rand_pcg::Pcg32::new(8, 8));
    let mut draw = |below: usize| generator.next_u32() as usize % below;
    let files: Vec<(String, String)> = [("scenes", "ron"), ("scenes", "lua"), ("behaviours", "lua")]
        .into_iter()
        .flat_map(|(folder, ending)| {
            listed(folder, ending).into_iter().map(move |path| {
                (format!("{folder}/{}", path.file_name().unwrap().display()), std::fs::read_to_string(path).unwrap())
            })
        })
        .collect();
    files.iter().for_each(|(name, text)| folder.write(name, text));
    for (from, ending) in
        [("scenes", "keys"), ("scenes/levels", "tmx"), ("scenes/levels", "tsx"), ("scenes/levels", "png")]
    {
        for path in listed(from, ending) {
            folder.write(&format!("{from}/{}", path.file_name().unwrap().display()), std::fs::read(path).unwrap());
        }
    }
    let (scenes, mut tally) = (files.iter().filter(|file| file.0.ends_with(".ron")).collect::<Vec<_>>(), [0, 0]);
    for (scene, scene_text) in &scenes {
        let (mut simulation, mut held) = (folder.load(scene), Vec::new());
        let used: Vec<_> = files
            .iter()
            .filter(|(name, _)| {
                name == scene || scene_text.contains(&format!("\"{}\"", name.rsplit(['/', '.']).nth(1).unwrap()))
            })
            .collect();
        for _ in 0..2000_usize.div_ceil(scenes.len()) {
            let (name, text) = used[draw(used.len())];
            folder.write(name, edited(text, &mut draw));
            let (state, ids): (State, Vec<_>) =
                (simulation.state_digest(), simulation.agents().map(|agent| agent.id()).collect());
            let has_loaded = simulation.reload().is_ok();
            tally[usize::from(has_loaded)] += 1;
            assert!(has_loaded || simulation.state_digest() == state);
            assert!(name == scene || simulation.agents().map(|agent| agent.id()).eq(ids), "{}", folder.read(name));
            (0..5).for_each(|_| simulation.step());
            assert_finite(&simulation);
            folder.write(name, text);
            simulation.reload().unwrap();
            simulation.take_log();
            held.push(BYTES_HELD.load(Relaxed));
        }
        let [early, late] = [&held[20..60], &held[held.len() - 40..]].map(|part| *part.iter().min().unwrap());
        println!("{scene}: {} KiB, and then {} KiB", early >> 10, late >> 10);
        assert!(late < early + (4 << 20));
    }
    println!("{} edits loaded and {} were refused", tally[1], tally[0]);
    assert!(tally.iter().all(|count| *count > 400));
}

#[test]
#[ignore = "takes minutes"]
fn a_hundred_thousand_births_and_deaths_leave_memory_flat() {
    let mayfly = r#"params = { x = 0 }, body = { lifespan = 1, solid = true }, memory = { list = { 1, 2, 3 } }, steer = blend { wander(), separate() },
        enter = function(me) me.memory.list[4], me.label = me.params.x, me.id me:send("hello", { within = 30 }) end, on = { hello = function() end }"#;
    let hatchery = r#"return director { think = function() for i = 1, 10 do world:spawn("mayfly", { name = "m" .. world.tick .. i, params = { x = math.random() } }) end end }"#;
    let mut simulation = world(r#"(director: "hatchery", agents: [])"#, &[("mayfly", mayfly), ("hatchery", hatchery)]);
    let mut thousand_ticks = || {
        ticks(&mut simulation, 1000);
        assert_finite(&simulation);
        assert_eq!(simulation.agents().len(), 600);
        BYTES_HELD.load(Relaxed) >> 10
    };
    let held: Vec<usize> = (0..10).map(|_| thousand_ticks()).collect();
    println!("KiB held after each 10,000: {held:?}");
    assert!(*held[7..].iter().min().unwrap() < held[..3].iter().max().unwrap() + 256);
}

/// Four rooms round a cross of walls, with a door in each arm. The pillar is where an edit has put it.
fn inn(pillar: usize) -> String {
    let tile = |x: usize, y: usize| match (x, y) {
        (10, 4..=5) => 'A',
        (10, 14..=15) => 'B',
        (4..=5, 10) => 'C',
        (14..=15, 10) => 'D',
        (0 | 10 | 20, _) | (_, 0 | 10 | 20) => '#',
        _ if (x, y) == (3 + pillar % 5, 7) => '#',
        _ => '.',
    };
    (0..21).flat_map(|y| (0..21).map(move |x| tile(x, y)).chain(['\n'])).collect()
}

fn guest(pace: usize) -> String {
    format!(
        "local Diary = {{}} Diary.__index = Diary
        function Diary:add(bed) self.nights += 1 self[self.nights % 8 + 1] = bed.id end
        local free = best {{ name = 'bed', among = every 'bed', claim = true, near 'me',
          function(me, it) return it.id ~= me.memory.last end }}
        return agent {{ body = {{ max_speed = {pace}, max_force = 900, radius = 4, solid = true }},
          senses = {{ sight = 80, recall = 2 }}, ways = {{ doors = true }}, when_far = {{ beyond = 200, from = 'desk', think_every = 0.2 }},
          memory = {{ diary = setmetatable({{ nights = 0 }}, Diary), age = 0 }},
          think = function(me, dt) me.memory.age += dt me.memory.nights = me.memory.diary.nights
            local bed = me:chosen 'bed' me.memory.bed = bed and bed.id end,
          on = {{ see = function(me, it) me.memory.met = it.from end, reach_door = function(me) me:say 'creak' end }},
          start = 'seek', states = {{
            seek = {{ steer = orca {{ go_to(free) }}, think = function(me)
              local bed = me:chosen 'bed'
              if bed and me:distance(bed) < 12 then me.memory.diary:add(bed) me.memory.last = bed.id return 'rest' end end }},
            rest = {{ steer = wander(), think = function(me) return me.state_time > 1 and 'seek' or nil end }} }} }}"
    )
}

#[test]
#[ignore = "takes minutes"]
fn levels_doors_claims_reloads_and_saves_together_lose_nothing_and_leave_memory_flat() {
    let scene = r#"(level: (file: "inn.txt", legend: {"A": Door("a"), "B": Door("b"), "C": Door("c"), "D": Door("d")}),
        markers: {"desk": (40, 40)}, director: "rules", agents: [(kind: "guest", count: 12), (kind: "bed", count: 16)])"#;
    let rules = "return director { think_every = 0.5, think = function()
        world:shut(({ 'a', 'b', 'c', 'd' })[math.random(4)])
        world:set_obstacle('cart', { at = vec(200 + math.random(90), 250), size = vec(10, 10) })
        local beds, held = world:agents 'bed', {}
        beds[math.random(#beds)]:remove()
        world:spawn('bed', { at = world:random_point() })
        for _, guest in ipairs(world:agents 'guest') do
          local bed = guest:chosen 'bed'
          if bed then assert(not held[bed], 'two hold one bed') held[bed] = true end
        end end }";
    let bed = "return agent { body = { max_speed = 0, radius = 0 } }";
    let files =
        [("s.ron", scene), ("rules.lua", rules), ("bed.lua", bed), ("inn.txt", &inn(0)), ("guest.lua", &guest(90))];
    let (folder, mut dice) = (Folder::with(&files), Dice(17));
    let minds = |run: &Simulation| {
        Vec::from_iter((1..=12).map(|id| ["nights", "diary", "age", "bed"].map(|key| memory(run, id, key))))
    };
    let nights = |run: &Simulation| {
        Vec::from_iter(minds(run).into_iter().map(|it| if let Data::Number(count) = it[0] { count } else { 0.0 }))
    };
    // One is never interrupted, and is only edited as the other is.
    let (mut plain, mut tried) = (folder.load("s.ron"), folder.load("s.ron"));
    let (mut held, mut slept) = (Vec::new(), nights(&plain));
    for round in 1..=2000 {
        match dice.below(6) {
            0 => folder.write("guest.lua", guest(80 + dice.below(40))),
            1 => folder.write("inn.txt", inn(dice.below(5))),
            2 if round < 1000 => {
                tried = Loader::file(folder.path("s.ron")).resume("it", &tried.save().unwrap()).unwrap()
            }
            2 => drop(tried.save().unwrap()),
            3 => {
                let snapshot = tried.snapshot();
                ticks(&mut tried, dice.below(40));
                tried.restore(&snapshot).unwrap();
            }
            4 => {
                let script = folder.read("guest.lua");
                folder.write("guest.lua", &script[..dice.below(script.len())]);
                assert!(tried.reload().is_err());
                folder.write("guest.lua", script);
            }
            _ => {}
        }
        let (before, length) = (minds(&tried), 20 + dice.below(60));
        [&mut plain, &mut tried].into_iter().for_each(|run| run.reload().unwrap());
        assert_eq!(minds(&tried), before);
        for run in [&mut plain, &mut tried] {
            ticks(run, length);
            run.take_log();
        }
        assert_finite(&tried);
        assert_eq!((tried.state_digest(), minds(&tried)), (plain.state_digest(), minds(&plain)), "round {round}");
        held.push(BYTES_HELD.load(Relaxed) >> 10);
        if round % 200 == 0 {
            let before = std::mem::replace(&mut slept, nights(&tried));
            assert!(slept.iter().zip(before).all(|(now, before)| *now > before), "a guest has stopped finding beds");
        }
    }
    let least = Vec::from_iter(held.chunks(200).map(|part| *part.iter().min().unwrap()));
    println!("{} ticks and {} nights; KiB held in each tenth: {least:?}", tried.tick(), slept.iter().sum::<f64>());
    assert!(least[9] < least[1..5].iter().max().unwrap() + 512);
}
