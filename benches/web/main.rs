//! What a tick and a frame cost in Chromium, relative to the native ones. It needs what web/build.py makes.

use std::path::Path;
use std::process::Command;

fn main() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let target = checkout.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    if !target.join("web/site").is_dir() {
        return println!("skipping the browser, since web/build.py has not been run");
    }
    for script in ["tick.js", "frame.js"] {
        let mut node = Command::new("node");
        node.arg(checkout.join("benches/web").join(script)).env("ETHOGRAM", env!("CARGO_BIN_EXE_ethogram"));
        assert!(node.status().unwrap().success());
    }
}
