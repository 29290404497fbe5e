//! Saved games and replays.

use crate::diagnostic::Diagnostic;
use crate::simulation::Simulation;

impl Simulation {
    /// The current state as bytes, for [`Loader::resume`](crate::Loader::resume). It warns, in the log, of state that
    /// scripts keep outside `memory`, and fails if a memory holds a coroutine.
    pub fn save(&mut self) -> Result<Vec<u8>, Diagnostic> {
        self.run.save()
    }

    /// Starts to record all that the game does to this run, for [`replay`](Self::replay), and drops any earlier
    /// recording. It fails where [`save`](Self::save) would.
    pub fn start_recording(&mut self) -> Result<(), Diagnostic> {
        self.recorder.start(&mut self.run)
    }

    /// Stops recording, and drops what there is.
    pub fn stop_recording(&mut self) {
        self.recorder.stop();
    }

    /// What has been recorded so far, as a file for the studio: write it as `NAME.replay`, and run
    /// `ethogram NAME.replay`. It holds the scene and its scripts too. Recording goes on.
    pub fn replay(&self) -> Result<Vec<u8>, Diagnostic> {
        self.recorder.replay(&self.run)
    }
}
