//! The savanna inside a program with no window: `cargo run --no-default-features --example embed`.

use ethogram::{Diagnostic, Simulation};

fn main() -> Result<(), Diagnostic> {
    let mut savanna = Simulation::load(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/savanna.ron"))?;
    for _ in 0..10 {
        for _ in 0..60 {
            savanna.poll_reload();
            savanna.step();
        }
        savanna.take_log().iter().for_each(|entry| eprintln!("{entry}"));
        let fleeing = savanna.agents().filter(|agent| agent.state() == Some("flee")).count();
        println!("{:2.0} s: {fleeing} of {} are fleeing", savanna.time(), savanna.agents().len());
    }
    Ok(())
}
