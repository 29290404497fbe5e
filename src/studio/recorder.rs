//! Writing what has been played to a file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Session;
use crate::files::replace::{replace, unused_name};

/// The file is brought up to date this often, so that a crash loses little; less often once that takes long.
const INTERVAL: Duration = Duration::from_secs(1);

/// `--record`.
pub(super) struct Recorder {
    path: PathBuf,
    due: Instant,
}

impl Recorder {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), due: Instant::now() + INTERVAL }
    }
}

impl Session {
    fn write_recording(&mut self, path: &Path) -> Result<String, String> {
        let (text, name) = (
            self.simulation.inspect().play_through(self.history.furthest),
            path.strip_prefix(".").unwrap_or(path).display(),
        );
        replace(path, text.as_bytes()).map_err(|error| format!("cannot write {name}: {error}"))?;
        let doubt =
            if self.history.has_an_edit { ", though not as it went, since the run was edited on the way" } else { "" };
        Ok(format!("recorded {name}; {} plays it again{doubt}", self.way_to_open("--input")))
    }

    pub fn keep_recording(&mut self) {
        if self.is_recording_full() {
            self.finish_recording();
            self.trim_recording();
            self.tell("the recording is full, so its oldest input is dropped");
        }
        let (now, is_running) = (Instant::now(), !self.is_paused);
        let Some(Recorder { path, .. }) = self.recorder.take_if(|it| is_running && it.due <= now) else { return };
        self.write_recording(&path).err().into_iter().for_each(|why| self.refuse(why));
        self.recorder = Some(Recorder { path, due: now + INTERVAL.max(now.elapsed() * 200) });
    }

    /// Writes it for the last time.
    pub fn finish_recording(&mut self) {
        if let Some(Recorder { path, .. }) = self.recorder.take() {
            let outcome = self.write_recording(&path);
            self.report(outcome);
        }
    }

    /// Under a name that nothing in the folder has.
    pub fn export_recording(&mut self, folder: &Path) {
        let name = unused_name(folder, &format!("{}-{}", self.scene_name(), self.history.end), "keys");
        let outcome = self.write_recording(&folder.join(name));
        self.report(outcome);
    }
}
