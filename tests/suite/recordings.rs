//! Recorded input: its text, its timing, and the commands that play it.

use ethogram::{Loader, Simulation};

use crate::support::*;

const PLAYER: &str = "return agent { params = { pace = 60 }, steer = controlled(),
    body = { max_speed = param 'pace', max_force = 1e6, gain = 1000 },
    on = { press = function(me, key) print(world.tick, key.data, key.position) end },
    think = function(me) world:record('x', me.position.x) end }";
const WALK: &str = "# walk right, then whistle\n0.5  down d\n1.5  up d\n2    mouse 300 200\n2    down space\n";

fn playing(recording: impl AsRef<[u8]>) -> Loader {
    loader(ONE, &[("a", PLAYER)]).input("walk.keys", recording.as_ref())
}

fn project(more: &str) -> Folder {
    let scene = format!("(seconds: 3, {more}\n{}", &ONE[1..]);
    Folder::with(&[("s.ron", &scene), ("a.lua", PLAYER), ("walk.keys", WALK)])
}

fn after_three_seconds(mut simulation: Simulation) -> (Vec2, Vec<String>) {
    seconds(&mut simulation, 3.0);
    assert_eq!(warnings(&simulation), "");
    (at(&simulation, 1), printed(&mut simulation))
}

#[test]
fn it_takes_what_people_type_and_plays_each_line_on_its_tick() {
    let utf16: Vec<u8> = format!("\u{feff}{WALK}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings = [
        WALK.into(),
        format!("\u{feff}{}", WALK.replace('\n', "\r\n\r\n")).into(),
        WALK.to_uppercase().replace(' ', "\t").into(),
        "2 mouse 300 200 # aim\r2 Down Space\r  1.50 up D\r.5 down d".into(),
        utf16,
    ];
    for bytes in spellings {
        let (place, lines) = after_three_seconds(playing(bytes).load().unwrap());
        assert_near(place, vec2(60.0, 0.0), 1e-3);
        assert_eq!(lines, ["30\td\tnil", "120\tspace\tvec(300, 200)"]);
    }
}

#[test]
fn a_bad_line_gets_its_number_and_a_hint() {
    let cases = [
        ("down d", "expected a time in seconds", "0.5 down d"),
        ("0,5 down d", "expected a time in seconds", "0.5 down d"),
        ("-1 down d", "must be from 0", "0.5 down d"),
        ("NaN down d", "must be from 0", "0.5 down d"),
        ("1", "lacks an action", "0.5 down d"),
        ("1 dwon d", "not an action", "`down`"),
        ("1 d down", "not an action", "0.5 down d"),
        ("1 up", "lacks a key", "1.5 up d"),
        ("1 down spcae", "no key called", "`space`"),
        ("1 down w d", "one word too many", "0.5 down d"),
        ("1 mouse 3", "lacks a second number", "mouse 300 200"),
        ("1 mouse 1e99 3", "must be from", "mouse 300 200"),
        ("1 mouse \u{2212}4 3", "expected a coordinate", "plain -"),
        ("1 stick 2 0", "from -1 to 1", "stick 0.5 -1"),
        ("1 take bob", "expected an agent's id", "take 7"),
        ("1 key space", "letters and numbers", "key n"),
        ("10 down d", "after the `end`", "line 2"),
        ("8 end", "already", "take one"),
    ];
    for (line, message, hint) in cases {
        let error = playing(format!("# a note\r\n9 end\r\n\r\n{line}\r\n")).load().err().expect(line);
        assert_eq!((error.file(), error.line()), ("walk.keys", Some(4)), "{error}");
        assert!(error.message().contains(message) && error.hint().unwrap().contains(hint), "{error}");
    }
    assert!(warnings(&playing("1 down d\n2 up s").load().unwrap()).contains("`s` is let go here"));
    assert!(playing("0 down d\n".repeat(700_001)).load().err().unwrap().message().contains("700000 actions"));
}

#[test]
fn a_scenes_own_recording_plays_and_reloads_unless_another_is_given() {
    let folder = project(r#"input: "Walk.keys","#);
    assert_near(after_three_seconds(folder.load("s.ron")).0, vec2(60.0, 0.0), 1e-3);
    let mut simulation = folder.load("s.ron");
    folder.write("walk.keys", "1 down s");
    simulation.reload().unwrap();
    assert_near(after_three_seconds(simulation).0, vec2(0.0, 120.0), 1e-2);
    std::fs::remove_file(folder.path("walk.keys")).unwrap();
    let error = Simulation::load(folder.path("s.ron")).err().unwrap();
    assert!(error.message().contains("no recording called") && error.line() == Some(1));
    assert_eq!(after_three_seconds(Loader::file(folder.path("s.ron")).input("", b"").load().unwrap()).0, Vec2::ZERO);
}

#[test]
fn no_line_is_missed_or_played_twice_however_the_tick_rate_changes() {
    let mut dice = Dice(5);
    let taps: String = (0..300).map(|nth| format!("{0} down x\n{0} up x\n", f64::from(nth) / 120.0)).collect();
    let folder = project(r#"input: "walk.keys","#);
    folder.write("walk.keys", taps);
    let (mut simulation, scene, mut presses) = (folder.load("s.ron"), folder.read("s.ron"), 0);
    while simulation.time() < 3.0 {
        ticks(&mut simulation, 1 + dice.below(4));
        presses += printed(&mut simulation).len();
        folder.write("s.ron", format!("(tick_rate: {}, {}", dice.pick(&[7, 30, 60, 240]), &scene[1..]));
        simulation.reload().unwrap();
    }
    assert_eq!(presses, 300);
}

#[test]
fn a_save_carries_on_with_the_recording_that_it_was_given() {
    let mut simulation = playing(WALK).load().unwrap();
    seconds(&mut simulation, 1.0);
    let bytes = simulation.save().unwrap();
    seconds(&mut simulation, 3.0);
    for loader in [loader(ONE, &[("a", PLAYER)]), playing(WALK)] {
        let mut resumed = loader.resume("save", &bytes).unwrap();
        seconds(&mut resumed, 3.0);
        assert_eq!((resumed.state_digest(), printed(&mut resumed).len()), (simulation.state_digest(), 1));
    }
    // With none, the key that was down stays down.
    assert_near(after_three_seconds(playing("").resume("save", &bytes).unwrap()).0, vec2(210.0, 0.0), 1e-2);
}

#[cfg(feature = "cli")]
#[test]
fn every_command_plays_the_flags_recording_until_its_end() {
    let folder = project(r#"input: "missing.keys","#);
    folder.write(
        "rules.lua",
        "return director { finish = function() world:expect(world:agents()[1].position.x > 59) end }",
    );
    folder.write("s.ron", folder.read("s.ron").replace("seconds", "director: \"rules\", seconds"));
    assert!(folder.run("sim s.ron --input walk.keys", 0).0.contains("x = 60"));
    folder.run("test s.ron --input walk.keys", 0);
    folder.run("render s.ron --input walk.keys --out a.svg", 0);
    let table = folder.run("sweep s.ron --input walk.keys --vary a.pace=120,240", 0).0;
    assert_eq!(table, "a.pace,seed,x,error\n120,0,120,\n240,0,240,\n");

    folder.write("long.keys", "0 down d\n5 up d");
    assert!(folder.run("sim s.ron --input long.keys", 0).1.contains("long.keys:2"));
    folder.write("long.keys", "0 down d\n5 up d\n6 end");
    let (out, error) = folder.run("sim s.ron --input long.keys", 0);
    assert!(out.starts_with("360 ticks") && out.contains("x = 300") && !error.contains("warning"), "{out}{error}");
    for command in ["sim", "test", "sweep", "run --headless --ticks 1", "render --out a.svg"] {
        assert!(folder.run(&format!("{command} s.ron --input nothing.keys"), 1).1.contains("no such file"));
    }
}

#[cfg(feature = "cli")]
#[test]
fn check_reads_every_recording_and_lists_each_problem_once() {
    let folder = project(r#"input: "walk.keys","#);
    folder.write("walk.keys", "1 down d\n2 upp d");
    folder.write("other.keys", "\n\n1 up d");
    let (out, error) = folder.run("check", 1);
    assert!(
        out.contains("1 error, 1 warning") && error.contains("walk.keys:2") && error.contains("other.keys:3"),
        "{out}{error}"
    );
}
