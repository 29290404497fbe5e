//! Hot reload and restart.

use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::simulation::Simulation;

impl Simulation {
    /// Reloads if a file has been saved, and says whether one has. It is cheap enough to call on every frame.
    /// A broken file leaves the last good version running, and its error in the log.
    pub fn poll_reload(&mut self) -> bool {
        let has_changed = self.sources.has_a_file_changed(&self.run);
        if has_changed {
            self.reload().ok();
        }
        has_changed
    }

    /// Reads the files again now. Positions, states and memories survive. On an error nothing changes.
    pub fn reload(&mut self) -> Result<(), Diagnostic> {
        self.sources.reload(&mut self.run, |_, _| {}).inspect(|()| self.recorder.cut(&mut self.run))
    }

    /// Adds, replaces or with `None` removes one of the files of [`Loader::memory`](crate::Loader::memory). The next
    /// [`poll_reload`](Self::poll_reload) or [`reload`](Self::reload) takes up all such changes together.
    pub fn set_file(&mut self, path: impl Into<PathBuf>, contents: Option<Vec<u8>>) -> Result<(), Diagnostic> {
        self.sources.set_file(path.into(), contents)
    }

    /// Starts again from tick 0, with the files as they last loaded.
    pub fn restart(&mut self) {
        if let Some(start) = self.playback.as_mut().and_then(|playback| playback.restart()) {
            return self.run.rewind(&start);
        }
        self.events.end_round(&self.run);
        self.run.restart();
        self.recorder.cut(&mut self.run);
    }
}
