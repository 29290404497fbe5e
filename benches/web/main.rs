//! What a tick and a frame cost in Chromium, relative to the native ones. It needs what web/build.py makes.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Gives the native studio the commands that a page has given its own. Prints the milliseconds that each of the last
/// `timed` took, on average.
fn replay(file: &str, timed: usize) {
    let (home, commands) = (tempfile::tempdir().unwrap(), std::fs::read_to_string(file).unwrap());
    let (mut page, commands) = (ethogram::Page::new(home.path().into()).unwrap(), Vec::from_iter(commands.lines()));
    let mut run = |commands: &[&str]| commands.iter().for_each(|command| drop(page.call(command).unwrap()));
    let (before, after) = commands.split_at(commands.len() - timed);
    run(before);
    let start = Instant::now();
    run(after);
    println!("{}", start.elapsed().as_secs_f64() * 1e3 / timed as f64);
}

fn main() {
    if let [_, flag, file, timed] = &Vec::from_iter(std::env::args())[..]
        && flag == "--replay"
    {
        return replay(file, timed.parse().unwrap());
    }
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let target = checkout.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    if !target.join("web/site").is_dir() {
        return println!("skipping the browser, since web/build.py has not been run");
    }
    for script in ["tick.js", "frame.js"] {
        let mut node = Command::new("node");
        node.arg(checkout.join("benches/web").join(script)).env("ETHOGRAM", env!("CARGO_BIN_EXE_ethogram"));
        assert!(node.env("NATIVE_PAGE", std::env::current_exe().unwrap()).status().unwrap().success());
    }
}
