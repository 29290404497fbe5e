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
    _ethogram: Running,
    _server: Running,
    display: String,
    folder: Folder,
}

impl Desktop {
    fn open(scale: &str) -> Self {
        let mut server = Running(
            Command::new("Xvfb")
                .args(["-displayfd", "1", "-screen", "0", "1920x1080x24"])
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let folder = Folder::with(&[("s.ron", SCENE), ("a.lua", &script("#ff0000"))]);
        let ethogram = Running(
            folder
                .command("s.ron")
                .env("DISPLAY", &display)
                .env("WINIT_X11_SCALE_FACTOR", scale)
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let desktop = Self { _ethogram: ethogram, _server: server, display, folder };
        eventually("the first frame", || desktop.middle_of([255, 0, 0]).is_some());
        desktop.xdotool("search --name ^Ethogram$ windowfocus");
        desktop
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
    desktop.xdotool(
        "search --name ^Ethogram$ windowsize 1 1 sleep 0.3 windowsize 3840 2160 sleep 0.5 windowsize 1200 900",
    );
    eventually("it is centred", || (desktop.agent().x - 600.0).abs() < 2.0);
    desktop.folder.write("a.lua", "return agent { oops");
    eventually("the error's red rim", || desktop.middle_of([0xf0, 0x65, 0x5a]).is_some());
    desktop.folder.write("a.lua", script("#00ff00"));
    eventually("the new colour", || {
        desktop.middle_of([0, 255, 0]).is_some() && desktop.middle_of([0xf0, 0x65, 0x5a]).is_none()
    });
    desktop.click(desktop.middle_of([0, 255, 0]).unwrap());
    eventually("the inspector makes room", || {
        desktop.middle_of([0, 255, 0]).is_some_and(|at| (at.x - (1200.0 - 1.5 * 330.0) / 2.0).abs() < 3.0)
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn select_slide_save_and_rewind() {
    let desktop = Desktop::open("1");
    desktop.click(desktop.agent());
    let start = (1280.0 - 330.0) / 2.0;
    eventually("it is chosen", || (desktop.agent().x - start).abs() < 2.0);
    desktop.click(vec2(1106.0, 90.0));
    eventually("the slider sets it moving", || desktop.agent().x > start + 20.0);
    desktop.xdotool("key ctrl+s");
    eventually("the save", || desktop.folder.read("a.lua") != script("#ff0000"));
    assert_eq!(desktop.folder.read("a.lua"), script("#ff0000").replace("{ 0,", "{ 20,"));
    desktop.xdotool("mousemove 300 705 mousedown 1 sleep 0.2 mousemove 5 705 sleep 0.2 mouseup 1");
    eventually("it is back at the start", || (desktop.agent().x - start).abs() < 2.0);
}
