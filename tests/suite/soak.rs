//! Long runs: `cargo test --test suite soak -- --ignored --test-threads 1`, one at a time because they weigh the heap.

use std::sync::atomic::Ordering::Relaxed;

use ethogram::Simulation;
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
            let (hash, ids): (u64, Vec<_>) = (simulation.hash(), simulation.agents().map(|agent| agent.id()).collect());
            let has_loaded = simulation.reload().is_ok();
            tally[usize::from(has_loaded)] += 1;
            assert!(has_loaded || simulation.hash() == hash);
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
