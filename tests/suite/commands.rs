//! The command line.

use std::process::Stdio;

use crate::support::*;

const SCENE: &str =
    r#"(seconds: 1, world: (size: (200, 100)), agents: [(kind: "a", name: "ann", at: (10, 20), velocity: (60, 0))])"#;
const SCRIPT: &str = "return agent { params = { x = 1 }, look = { shape = 'circle', color = 'red' },\nthink = \
                      function(me) world:record('x', me.params.x) print('hello') end, states = { idle = {} } }";

fn project() -> Folder {
    Folder::with(&[("scenes/s.ron", SCENE), ("behaviours/a.lua", SCRIPT)])
}

fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn sim_prints_the_stated_json_and_scripts_print_elsewhere() {
    let (out, error) = project().run("sim scenes/s.ron --json --set a.x=2.5", 0);
    let mut summary = json(&out);
    assert_eq!(summary["hash"].take().as_str().unwrap().len(), 16);
    let expected = r#"{"ticks": 60, "agents": 1, "hash": null, "kinds": {"a": {"count": 1, "states": {"idle": 1}}}, "measures": {"x": 2.5}, "errors": []}"#;
    assert_eq!((summary, error), (json(expected), "hello\n".repeat(60)));
}

#[test]
fn a_trace_starts_at_tick_zero_and_moves_the_summary_aside() {
    let (out, error) = project().run("sim s --ticks 30 --trace - --every 30", 0);
    assert_eq!(
        out,
        "tick,time,id,kind,name,state,x,y,vx,vy\n0,0.0,1,a,ann,idle,10.0,20.0,60.0,0.0\n30,0.5,1,a,ann,idle,40.0,20.0,\
         60.0,0.0\n"
    );
    assert!(error.contains("30 ticks, 1 agent"));
}

#[test]
fn wrong_usage_is_status_two_and_a_problem_in_a_file_is_one() {
    let folder = project();
    for words in [
        "sim",
        "chek",
        "sim s --ticks x",
        "sim s --threads 0",
        "sim s --set a.y=1",
        "sim s --set a.x",
        "sim s --seconds inf",
        "render s --out x.bmp",
        "render s -o x.png --size 9999x9",
        "sim s --trace scenes/s.ron",
        "new x --from nothing",
    ] {
        folder.run(words, 2);
    }
    folder.run("sim missing.ron", 1);
    folder.write("behaviours/a.lua", "return agent { think = function()\nerror('no') end }");
    assert_eq!(json(&folder.run("sim s --json", 1).0)["errors"][0], "behaviours/a.lua:2: no");
}

#[test]
fn explain_says_why_and_profile_says_where() {
    let folder = project();
    folder.write(
        "behaviours/a.lua",
        "return agent { memory = { mood = 3 }, start = 'idle',\nthink = function() return 'go', 'it is time' end, \
         states = { idle = {},\ngo = { steer = priority {\nflee { vec(0, 0), within = 1 },\nseek(vec(10, \
         60)),\nstop() } } } }",
    );
    let (out, error) = folder.run("sim s --ticks 1 --explain ann --profile", 0);
    for part in [
        "mood = 3",
        "go  <- now",
        "idle -> go: it is time (behaviours/a.lua:2)",
        "no force (behaviours/a.lua:4)",
        "target vec(10, 60) (behaviours/a.lua:5)  <- won",
        "stop: skipped",
    ] {
        assert!(out.contains(part), "{part} in\n{out}");
    }
    assert!(error.contains("steer") && error.contains("a think (behaviours/a.lua:2), 1 calls") && !out.contains("ms"));
}

#[test]
fn check_reports_every_problem_in_one_pass_even_where_no_run_goes() {
    let folder = project();
    assert!(folder.run("check", 0).0.contains("no problems"));
    let script = "return agent { params = { x = 1 }, states = { idle = {} },\nbody = { max_sped = 1 },\nsenses = { \
                  site = 1 },\nthink = function(me) if me.age > 999 then\nprnt(1)\nlocal y = me.params.y\nlocal z = \
                  me.memroy\nreturn 'idel' end end }";
    folder.write("behaviours/a.lua", script);
    for paths in ["", "scenes/s.ron", "behaviours/a.lua"] {
        let report = json(&folder.run(&format!("check --json {paths}"), 1).0);
        let lines: Vec<_> =
            report["problems"].as_array().unwrap().iter().map(|problem| problem["line"].as_u64().unwrap()).collect();
        assert_eq!(lines, [2, 3, 5, 6, 7, 8]);
    }
}

#[test]
fn test_names_the_scene_seed_tick_and_message_of_a_failure() {
    let folder = project();
    folder.write("scenes/s.ron", SCENE.replace("seconds", "director: \"d\", seconds"));
    folder
        .write("scenes/d.lua", "return director { think = function() world:expect(world.tick ~= 7, 'not seven') end }");
    assert!(
        folder
            .run("test --seed 4 --seeds 2", 1)
            .0
            .contains("s.ron, seed 5, tick 7: scenes/d.lua:1: expectation failed: not seven")
    );
    folder.run("test --ticks 7", 0);
}

#[test]
fn render_draws_the_agent_where_it_is_in_every_format() {
    let folder = project();
    ["png", "svg", "gif"].iter().for_each(|end| drop(folder.run(&format!("render s --size 400x200 --out x.{end}"), 0)));
    let png = tiny_skia::Pixmap::load_png(folder.path("x.png")).unwrap();
    let is_red = |x, y| png.pixel(x, y).is_some_and(|pixel| (pixel.red(), pixel.green()) == (255, 0));
    assert!(is_red(140, 40) && is_red(150, 40) && !is_red(154, 40) && !is_red(20, 40));
    assert!(folder.read("x.svg").contains(r##"<circle cx="140.0" cy="40.0" r="12.00" fill="#ff0000"/>"##));
    let mut gif = gif::DecodeOptions::new().read_info(std::fs::File::open(folder.path("x.gif")).unwrap()).unwrap();
    assert_eq!(
        std::iter::from_fn(|| gif.read_next_frame().unwrap().map(|frame| frame.delay)).collect::<Vec<_>>(),
        [5; 21]
    );
}

#[test]
fn a_trail_is_never_drawn_across_a_wrapped_edge_and_looks_never_change_the_run() {
    let folder = project();
    let look = "look = { trail = 1000, particles = {}, draw = function(me) me.memory.push = math.random() \
                draw.disc(me.position, 3) end },";
    let trace = |look: &str| {
        folder.write(
            "behaviours/a.lua",
            format!(
                "return agent {{ {look} steer = function(me) return vec(me.memory.push or 0, math.random()) end }}"
            ),
        );
        folder.run("render s --seconds 5 --size 200x100 --out x.gif --debug --trace -", 0).0
    };
    assert_eq!(trace(""), trace(look));
    folder.run("render s --seconds 5 --size 200x100 --out x.svg", 0);
    let svg = folder.read("x.svg");
    let trails: Vec<&str> =
        svg.split("<polyline points=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    let xs = |trail: &str| {
        trail.split(' ').map(|point| point.split(',').next().unwrap().parse().unwrap()).collect::<Vec<f32>>()
    };
    assert!(
        trails.len() > 3 && trails.iter().all(|trail| xs(trail).windows(2).all(|pair| (pair[0] - pair[1]).abs() < 9.0))
    );
}

#[test]
fn names_stay_text_in_svg_csv_and_a_terminal() {
    let folder = project();
    folder.write("scenes/s.ron", r#"(agents: [(kind: "a", name: "=cmd|<script>,\u{1b}[2J")])"#);
    folder.write(
        "behaviours/a.lua",
        "return agent { look = { label = true }, think = function(me) print(me.name) world:record(me.name, 1) end }",
    );
    let (trace, error) = folder.run("sim s --ticks 1 --trace - --explain 1", 0);
    assert!(trace.contains("\"'=cmd|<script>,") && !format!("{trace}{error}").contains('\u{1b}'));
    assert!(folder.run("sweep s --ticks 1", 0).0.starts_with("seed,\"'=cmd"));
    folder.run("render s --ticks 1 --out x.svg", 0);
    assert!(folder.read("x.svg").contains("=cmd|&lt;script&gt;"));
}

#[test]
fn a_sprite_cannot_pull_in_another_file_or_put_a_script_in_a_picture() {
    let folder = project();
    let svg = |inside: &str| format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{inside}</svg>"#);
    folder.write("private.svg", svg(r#"<rect width="9" height="9" fill="lime"/>"#));
    folder.write("behaviours/a.lua", "return agent { look = { sprite = 'a.svg' } }");
    let greenest = |inside: &str| {
        folder.write("behaviours/a.svg", svg(inside));
        folder.run("render s --out x.png", 0);
        tiny_skia::Pixmap::load_png(folder.path("x.png"))
            .unwrap()
            .pixels()
            .iter()
            .map(|pixel| pixel.green())
            .max()
            .unwrap()
    };
    assert_eq!(greenest(r#"<rect width="9" height="9" fill="lime"/>"#), 255);
    assert!(
        greenest(&format!(
            r#"<script>alert(1)</script><image width="9" height="9" href="{}"/>"#,
            folder.path("private.svg").display()
        )) < 99
    );
    folder.run("render s --out x.svg", 0);
    assert!(!folder.read("x.svg").contains("alert"));
}

#[cfg(target_os = "linux")]
#[test]
fn run_goes_headless_by_itself_outlives_broken_files_and_ends_cleanly() {
    let folder = Folder::with(&[]);
    let errors = std::fs::File::create(folder.path("errors")).unwrap();
    let mut running =
        Running(folder.command("scenes/s.ron --trace trace.csv").stdout(Stdio::null()).stderr(errors).spawn().unwrap());
    let says = |words: &str| eventually(words, || folder.read("errors").contains(words));
    says("no window can open");
    says("no such file");
    folder.write("scenes/s.ron", SCENE);
    says("there is no script called \"a\"");
    folder.write("behaviours/a.lua", "return agent { body = 1 }");
    says("behaviours/a.lua:1");
    folder.write("behaviours/a.lua", SCRIPT);
    says("hello");
    assert_eq!(running.interrupt(), Some(0));
    assert!(folder.read("trace.csv").contains("\n0,0.0,1,a,ann,") && folder.read("trace.csv").ends_with("60.0,0.0\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_a_full_disk_and_a_missing_folder_end_cleanly() {
    let folder = project();
    let mut running = Running(
        folder
            .command("sim s --ticks 9999999 --trace -")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    drop((running.0.stdout.take(), running.0.stderr.take()));
    assert_eq!(running.0.wait().unwrap().code(), Some(0));
    assert!(folder.run("sim s --trace /dev/full", 1).1.contains("No space left"));
    assert!(folder.run("render s --out nowhere/x.png", 1).1.contains("no folder nowhere"));

    // A limit on file size stands for a disk that fills part of the way through.
    folder.write("x.png", "the old picture");
    let limited = format!(
        "trap '' XFSZ; ulimit -f 1; exec '{}' render savanna --ticks 1 --out x.png",
        env!("CARGO_BIN_EXE_ethogram")
    );
    let output = std::process::Command::new("sh").args(["-c", &limited]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(
        (output.status.code(), folder.read("x.png"), folder.path("").read_dir().unwrap().count()),
        (Some(1), "the old picture".into(), 3)
    );

    let mut permissions = folder.path("x.png").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("x.png"), permissions).unwrap();
    assert!(folder.run("render s --out x.png", 1).1.contains("read-only"));
}

#[test]
fn completions_know_the_commands() {
    assert!(project().run("completions bash", 0).0.contains("sweep"));
}

#[cfg(unix)]
#[test]
fn a_healthy_script_on_a_starved_machine_does_not_trip_the_watchdog() {
    let folder = project();
    folder
        .write("behaviours/a.lua", "return agent { think = function() local x = 0 for i = 1, 1e6 do x += i end end }");
    let mut running =
        Running(folder.command("sim s --ticks 999999 --trace trace.csv").stderr(Stdio::piped()).spawn().unwrap());
    eventually("it starts", || folder.path("trace.csv").exists());
    for signal in ["STOP", "CONT", "STOP", "CONT"] {
        running.signal(signal);
        std::thread::sleep(std::time::Duration::from_millis(if signal == "STOP" { 800 } else { 50 }));
    }
    assert_eq!(running.interrupt(), Some(130));
    assert_eq!(std::io::read_to_string(running.0.stderr.take().unwrap()).unwrap(), "");
}

#[test]
fn every_scene_that_stands_for_a_fault_passes() {
    let folder = Folder::with(&[]);
    let output = folder.command("test").arg(checkout().join("tests/faults")).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(out.ends_with("64 passed, 0 failed\n") && !out.contains("no expectations"), "{out}{error}");
}

#[test]
fn check_lists_every_error_in_a_scene_and_none_that_follows_from_another() {
    let scene = r#"(
        tick_rate: -5,
        world: (edges: Wals),
        obstacles: [Circle(at: (1, 2), radus: 3),
            Rect(at: (1, "two"), size: (3, 4))],
        agents: [(kind: "nobody"),
            (kind: "a", personality: "odd",
                count: 1.5,
                params: {"none": 1})],
    )"#;
    let folder = Folder::with(&[("s.ron", scene), ("a.lua", "return agent {}")]);
    let found: serde_json::Value = serde_json::from_str(&folder.run("check s.ron --json", 1).0).unwrap();
    let lines: Vec<_> =
        found["problems"].as_array().unwrap().iter().map(|problem| problem["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7, 8, 9], "{found}");
}

#[test]
fn a_gif_lasts_as_long_as_its_run_at_any_tick_rate() {
    for rate in [24, 30, 60, 144] {
        let folder = Folder::with(&[("s.ron", &format!("(tick_rate: {rate}, agents: [])"))]);
        folder.run("render s.ron --seconds 10 --size 8x8 -o s.gif", 0);
        let mut film = gif::Decoder::new(std::fs::File::open(folder.path("s.gif")).unwrap()).unwrap();
        let delays: Vec<u16> =
            std::iter::from_fn(|| film.read_next_frame().unwrap().map(|frame| frame.delay)).collect();
        assert!((995..=1000).contains(&delays[..delays.len() - 1].iter().sum::<u16>()), "{rate}");
    }
}

#[test]
fn an_agent_at_rest_is_explained_with_no_tiny_numbers() {
    let folder = Folder::with(&[
        ("s.ron", r#"(agents: [(kind: "a", speed: 50)])"#),
        ("a.lua", "return agent { steer = stop() }"),
    ]);
    let out = folder.run("sim s.ron --ticks 900 --explain 1", 0).0;
    assert!(out.contains("speed 0\n") && out.contains("force vec(0, 0)"), "{out}");
}

#[test]
fn a_switch_that_is_held_back_is_explained_and_saved() {
    let scene = checkout().join("tests/faults/switch-held-by-min-time");
    let files =
        ["scene.ron", "orc.lua", "rules.lua"].map(|name| (name, std::fs::read_to_string(scene.join(name)).unwrap()));
    let folder = Folder::with(&files.each_ref().map(|(name, text)| (*name, &**text)));
    let out = folder.run("sim scene.ron --ticks 30 --explain o --save held.save", 1).0;
    assert!(
        out.contains("waits for a min_time or a cooldown\n  dead: it received the message `killed` (orc.lua:2)"),
        "{out}"
    );
    folder.run("test scene.ron --resume held.save", 0);
}

/// The costs differ a hundredfold, so their order does not hang on the machine.
#[test]
fn the_profile_puts_the_dearest_kind_state_and_line_first() {
    let script = "return agent { start = 'busy', states = { idle = {}, busy = {
        steer = wander(),
        think = function(me)
          me.memory.sum = 0
          for i = 1, 1e5 do me.memory.sum += math.sqrt(i) end
          me.memory.done = true
        end } } }";
    let scene = r#"(agents: [(kind: "a"), (kind: "b", count: 4)])"#;
    let native = "return agent { senses = { sight = 900 }, think = function(me)\nlocal way = me:visible()\nme.memory.n = math.abs(#way) end }";
    let folder = Folder::with(&[
        ("s.ron", scene),
        ("a.lua", "return agent { steer = wander() }"),
        ("b.lua", script),
        ("t.ron", r#"(agents: [(kind: "c", count: 700)])"#),
        ("c.lua", native),
    ]);
    let rows = |report: &str, table: &str| {
        Vec::from_iter(
            report
                .split_once(table)
                .unwrap()
                .1
                .lines()
                .skip(1)
                .take_while(|it| !it.is_empty())
                .map(|it| it[17..].to_owned()),
        )
    };
    let (out, report) = folder.run("sim s.ron --ticks 100 --profile", 0);
    assert_eq!(out, folder.run("sim s.ron --ticks 100", 0).0);
    assert!(rows(&report, "by kind and state").join("\n").starts_with("b\n  in busy, "), "{report}");
    let lines = rows(&report, "by line");
    assert_eq!(lines[0], "b.lua:5  for i = 1, 1e5 do me.memory.sum += math.sqrt(i) end");
    assert!(lines.contains(&"b.lua:2  steer = wander(),".into()), "{report}");
    let report = folder.run("sim t.ron --ticks 20 --profile", 0).1;
    assert_eq!(rows(&report, "by line")[0], "c.lua:2  local way = me:visible()");
    let asks = "local function any() return true end local question = best { among = around { 300, points = 10000 }, within(20, 'me'), any }
        return agent { think = function(me)\nme:best(question)\nend }";
    folder.write("a.lua", asks);
    folder.write("t.ron", r#"(obstacles: [Wall(from: (0, 9), to: (999, 700))], agents: [(kind: "a")])"#);
    let report = folder.run("sim t.ron --ticks 20 --profile", 0).1;
    assert_eq!(rows(&report, "by line")[0], "a.lua:3  me:best(question)");
}

#[test]
fn an_explanation_says_whom_an_agent_in_a_crowd_is_giving_way_to_and_why() {
    let scene = checkout().join("tests/faults/crowd-head-on-in-a-corridor/scene.ron");
    let explain = |id: &str| {
        let mut command = Folder::with(&[]).command("sim --seconds 2 --explain");
        let output = command.current_dir(checkout()).args([id.as_ref(), scene.as_os_str()]).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let both = explain("1") + &explain("2");
    assert_eq!(both.matches("giving way to walker").count(), 1, "{both}");
    assert!(both.contains(": there is no room to pass, and it is its turn"), "{both}");
}

#[test]
fn two_flags_cannot_name_one_file_and_a_killed_save_leaves_nothing_for_good() {
    let (abandoned, in_use) = (".ethogram-draft-a", ".ethogram-draft-b");
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", "return agent {}"), (abandoned, "half"), (in_use, "half")]);
    let writer = std::fs::File::open(folder.path(in_use)).unwrap();
    writer.lock().unwrap();
    folder.run("sim s.ron --ticks 1 --save x", 0);
    assert_eq!([abandoned, in_use].map(|name| folder.path(name).exists()), [false, true]);
    for flags in ["--trace y --save ./y", "--resume x --trace x"] {
        assert!(folder.run(&format!("sim s.ron --ticks 1 {flags}"), 2).1.contains("given for two things"));
    }
    folder.run("sim s.ron --ticks 1 --resume x --save x", 0);
}

#[test]
fn check_accepts_a_module_that_returns_a_class() {
    let folder = Folder::with(&[("behaviours/lib/purse.lua", "local Purse = {} Purse.__index = Purse return Purse")]);
    assert!(folder.run("check", 0).0.contains("no problems"));
}

#[test]
fn a_projects_folder_stands_for_its_scene() {
    let folder = Folder::with(&[
        ("zoo/scenes/pens.ron", ONE),
        ("zoo/behaviours/a.lua", "return agent {}"),
        ("bare/notes.txt", ""),
    ]);
    folder.run("run zoo --headless --ticks 2 --trace trace.csv", 0);
    assert!(folder.read("trace.csv").contains(",a,"));
    assert!(folder.run("bare --headless", 2).1.contains("bare has no scene in it"));
}

// Elsewhere a window would open.
#[cfg(target_os = "linux")]
#[test]
fn with_no_arguments_it_runs_the_project_in_the_current_folder() {
    let script = "return agent { enter = function() print 'ours' end }";
    let folder = Folder::with(&[("scenes/pens.ron", ONE), ("behaviours/a.lua", script)]);
    let errors = std::fs::File::create(folder.path("errors")).unwrap();
    let _running = Running(folder.command("").stdout(std::process::Stdio::null()).stderr(errors).spawn().unwrap());
    eventually("its script runs", || folder.read("errors").contains("ours"));
}
