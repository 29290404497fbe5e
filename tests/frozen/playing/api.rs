//! Input and outcomes, as a game uses them.

use std::path::Path;

use ethogram::{Diagnostic, Loader, Outcome};

pub fn run(frozen: &Path) -> Result<(), Diagnostic> {
    let mut simulation = Loader::file(frozen.join("playing/raid.scene")).input("none", b"").load()?;
    simulation.set_stick([0.5, 0.0])?;
    simulation.set_key("shift", true)?;
    (0..3).for_each(|_| simulation.step());
    let Outcome { is_win, message, time, .. } = simulation.outcome().expect("it is won");
    assert!(is_win && message == "Out" && time < simulation.time());
    Ok(())
}
