//! A real window, on a display of its own: `cargo test --test suite window -- --ignored`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::*;

const SCENE: &str = r#"(world: (size: (1000, 500), edges: Open), agents: [(kind: "a", at: (500, 250))])"#;

fn script(colour: &str) -> String {
    format!(
        "return agent {{\n  params = {{ pace = {{ 0, min = 0, max = 40 }} }}, -- a note\n  body = {{ radius = 30 }}, \
         look = {{ shape = 'circle', color = '{colour}' }},\n  steer = seek {{ vec(9000, 250), speed = param 'pace' \
         }},\n}}\n"
    )
}

struct Desktop {
    ethogram: Running,
    _server: Running,
    display: String,
    folder: Folder,
}

impl Desktop {
    /// The `missing` system libraries are hidden behind empty files of their names.
    fn start(scale: &str, missing: &[&str]) -> Self {
        Self::start_with(&script("#ff0000"), "", scale, missing)
    }

    fn start_with(script: &str, flags: &str, scale: &str, missing: &[&str]) -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-screen", "0", "1920x1080x24"]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Running(xvfb.spawn().unwrap());
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let folder = Folder::with(&[("s.ron", SCENE), ("a.lua", script)]);
        missing.iter().for_each(|library| folder.write(&format!("hidden/{library}"), ""));
        let mut command = folder.command(&format!("s.ron --trace trace.csv {flags}"));
        command
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", scale)
            .env("LD_LIBRARY_PATH", folder.path("hidden"));
        command.stdout(Stdio::null()).stderr(std::fs::File::create(folder.path("errors")).unwrap());
        Self { ethogram: Running(command.spawn().unwrap()), _server: server, display, folder }
    }

    fn open(scale: &str) -> Self {
        Self::start(scale, &[]).focused()
    }

    fn focused(self) -> Self {
        eventually("the first frame", || self.middle_of([255, 0, 0]).is_some());
        self.xdotool("search --name ^Ethogram$ windowfocus --sync");
        self
    }

    fn says(&self, words: &str) {
        eventually(words, || self.folder.read("errors").contains(words));
    }

    fn xdotool(&self, words: &str) {
        assert!(
            Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.display).status().unwrap().success(),
            "{words}"
        );
    }

    fn click(&self, at: Vec2) {
        self.xdotool(&format!("mousemove {:.0} {:.0} sleep 0.2 mousedown 1 sleep 0.2 mouseup 1 sleep 0.2", at.x, at.y));
    }

    /// Of the pixels on the screen that have this colour, or would but for a faint overlay.
    fn middle_of(&self, colour: [u8; 3]) -> Option<Vec2> {
        let screen = Command::new("import")
            .args(["-window", "root", "-depth", "8", "rgb:-"])
            .env("DISPLAY", &self.display)
            .output()
            .unwrap()
            .stdout;
        let found: Vec<Vec2> = screen
            .chunks(3)
            .enumerate()
            .filter(|(_, pixel)| pixel.iter().zip(colour).all(|(found, wanted)| found.abs_diff(wanted) < 20))
            .map(|(at, _)| vec2((at % 1920) as f32, (at / 1920) as f32))
            .collect();
        (found.len() > 50).then(|| found.iter().sum::<Vec2>() / found.len() as f32)
    }

    fn agent(&self) -> Vec2 {
        self.middle_of([255, 0, 0]).unwrap_or(Vec2::NAN)
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn saving_a_script_changes_the_pixels_at_any_size() {
    let desktop = Desktop::open("1.5");
    // As a drag on its corner does, this changes the size in the middle of frames.
    let drag: String =
        (0..150).map(|step| format!(" windowsize {} {} sleep 0.004", 600 + 3 * step, 400 + step)).collect();
    desktop.xdotool(&format!("search --name ^Ethogram${drag}"));
    desktop.xdotool(
        "search --name ^Ethogram$ windowsize 1 1 sleep 0.3 windowsize 3840 2160 sleep 0.5 windowsize 1380 900",
    );
    eventually("it is centred", || (desktop.agent().x - 690.0).abs() < 2.0);
    desktop.folder.write("a.lua", "return agent { oops");
    eventually("the error's red rim", || desktop.middle_of([0xf0, 0x65, 0x5a]).is_some());
    desktop.folder.write("a.lua", script("#00ff00"));
    eventually("the new colour", || {
        // The timeline keeps a red mark.
        desktop.middle_of([0, 255, 0]).is_some() && desktop.middle_of([0xf0, 0x65, 0x5a]).is_none_or(|at| at.y > 850.0)
    });
    desktop.click(desktop.middle_of([0, 255, 0]).unwrap());
    eventually("the inspector makes room", || {
        desktop.middle_of([0, 255, 0]).is_some_and(|at| (at.x - (1380.0 - 1.5 * 330.0) / 2.0).abs() < 3.0)
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn select_slide_save_and_rewind() {
    let desktop = Desktop::open("1");
    desktop.click(desktop.agent());
    let start = (1280.0 - 330.0) / 2.0;
    eventually("it is chosen", || (desktop.agent().x - start).abs() < 2.0);
    desktop.click(vec2(1075.0, 226.0));
    eventually("the slider sets it moving", || desktop.agent().x > start + 20.0);
    desktop.xdotool("key ctrl+s");
    eventually("the save", || desktop.folder.read("a.lua") != script("#ff0000"));
    assert_eq!(desktop.folder.read("a.lua"), script("#ff0000").replace("{ 0,", "{ 20,"));
    desktop.xdotool("mousemove 300 705 mousedown 1 sleep 0.2 mousemove 5 705 sleep 0.2 mouseup 1");
    eventually("it is back at the start", || (desktop.agent().x - start).abs() < 2.0);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn a_hidden_window_keeps_time_and_reloads() {
    let desktop = Desktop::open("1");
    desktop.xdotool("search --name ^Ethogram$ windowunmap --sync");
    let ticks = || desktop.folder.read("trace.csv").lines().count();
    let before = ticks();
    desktop.folder.write("a.lua", script("#00ff00"));
    desktop.says("reloaded a.lua");
    eventually("a second passes", || ticks() > before + 60);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn a_missing_library_or_driver_is_one_clear_line() {
    let keyboard = ["libxkbcommon.so", "libxkbcommon.so.0", "libxkbcommon-x11.so", "libxkbcommon-x11.so.0"];
    let graphics = ["libvulkan.so", "libvulkan.so.1", "libEGL.so", "libEGL.so.1"];
    let cases = [
        (&keyboard[..], "libxkbcommon"),
        (&["libXcursor.so", "libXcursor.so.1"], "libxcursor1"),
        (&graphics, "mesa-vulkan"),
    ];
    for (missing, advice) in cases {
        let desktop = Desktop::start("1", missing);
        desktop.says(advice);
        eventually("it runs on", || desktop.folder.read("trace.csv").lines().count() > 5);
        assert!(!desktop.folder.read("errors").contains("panicked"));
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn real_keys_are_played_let_go_with_the_focus_and_recorded_to_the_same_run() {
    let player = "return agent { body = { radius = 30 }, look = { shape = 'circle', color = 'red' }, steer = controlled(),
        on = { press = function(me, key) print('down ' .. key.data) end, release = function(me, key) print('up ' .. key.data) end } }";
    let mut desktop = Desktop::start_with(player, "--record played.keys", "1", &[]).focused();
    let start = desktop.agent();
    desktop.xdotool("keydown Shift_L keydown d");
    eventually("it walks", || desktop.agent().x > start.x + 20.0);
    desktop.xdotool("search --name ^Ethogram$ windowunmap --sync");
    ["down shift", "up d", "up shift"].into_iter().for_each(|words| desktop.says(words));
    assert_eq!(desktop.ethogram.interrupt(), Some(0));
    let summary = desktop.folder.run("sim s.ron --input played.keys --trace again.csv", 0).0;
    assert!(desktop.folder.read("again.csv") == desktop.folder.read("trace.csv"));
    let hash = summary.lines().next().unwrap().rsplit(' ').next().unwrap();
    assert!(desktop.folder.read("played.keys").contains(hash));
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn copy_paste_save_drag_type_lua_and_quit_with_a_change_unsaved() {
    let mut desktop = Desktop::open("1.5");
    let before = desktop.agent();
    desktop.xdotool("key a");
    eventually("the editor makes room", || desktop.agent().x < before.x - 100.0);
    let at = desktop.agent();
    desktop.click(at);
    desktop.xdotool("key ctrl+c sleep 0.3 mousemove_relative 300 0 sleep 0.3 key ctrl+v");
    eventually("the copy", || desktop.agent().x > at.x + 100.0);
    desktop.xdotool("key ctrl+s");
    desktop.says("saved s.ron");
    let saved = desktop.folder.read("s.ron");
    assert!(saved.matches("kind: \"a\"").count() == 2 && saved.contains("at: (500, 250)"), "{saved}");

    desktop.xdotool("mousedown 1 sleep 0.2 mousemove_relative 0 60 sleep 0.2 mousemove_relative 0 60");
    eventually("the drag", || desktop.agent().y > at.y + 30.0);
    desktop.xdotool("mouseup 1");
    let high = desktop.agent().y;
    desktop.xdotool("key l");
    eventually("the console makes room", || desktop.agent().y < high - 60.0);
    desktop.xdotool("sleep 0.3 type by_id(1).color='#00ff00'");
    desktop.xdotool("key Return");
    eventually("the line has its effect", || desktop.middle_of([0, 255, 0]).is_some());
    desktop.xdotool("key ctrl+q");
    desktop.says("there are unsaved changes");
    desktop.xdotool("key ctrl+q");
    eventually("it quits", || desktop.ethogram.0.try_wait().unwrap().is_some());
    let names = std::fs::read_dir(desktop.folder.path("")).unwrap().map(|it| it.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().ends_with(".unsaved")).count(), 1);
    assert_eq!(desktop.folder.read("s.ron"), saved);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn a_script_is_typed_saved_and_reloaded_in_the_window() {
    let desktop = Desktop::open("1");
    let before = desktop.agent();
    desktop.xdotool("key c");
    eventually("the pane makes room", || desktop.agent().x > before.x + 100.0);
    desktop.xdotool("key ctrl+f sleep 0.5 type ff0000");
    desktop.xdotool("sleep 0.5 key Escape sleep 0.5 type 00ff00");
    desktop.xdotool("key ctrl+s");
    eventually("the new colour", || desktop.middle_of([0, 255, 0]).is_some());
    assert_eq!(desktop.folder.read("a.lua"), script("#00ff00"));
}
