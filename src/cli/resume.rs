//! `--resume` and `--replay`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::output::{Failure, Outcome};
use crate::diagnostic::{Place, Result};
use crate::files::{open_ordinary, why_unreadable};
use crate::simulation::replay::playback::Journal;
use crate::simulation::save::container::{Container, HEADER_BYTES, REPLAY, SAVE};
use crate::simulation::{Loader, Simulation};

#[derive(Args)]
pub(super) struct Resuming {
    /// Carry on from a saved game; --ticks and --seconds then count from there
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// Do again what a game recorded, with this scene's files as they are now; given as the scene, it uses its own
    #[arg(long, value_name = "FILE", conflicts_with = "resume")]
    replay: Option<PathBuf>,
    /// Play this part of a replay, counting from 1, and not its last
    #[arg(long, value_name = "N", conflicts_with = "resume")]
    part: Option<usize>,
}

#[derive(Default)]
pub(super) enum Start {
    #[default]
    Beginning,
    /// With its name.
    Save(String, Vec<u8>),
    Replay {
        journal: Arc<Journal>,
        uses_own_files: bool,
    },
}

/// The header is looked at first, so that some other large file is not read whole.
fn read_checked(path: &Path, name: &str, container: &Container) -> io::Result<Result<Vec<u8>>> {
    let (mut file, mut bytes) = (open_ordinary(path)?, Vec::new());
    let length = file.metadata()?.len();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    if let Err(refusal) = container.check_header(name, &bytes, length) {
        return Ok(Err(refusal));
    }
    file.take(length).read_to_end(&mut bytes)?;
    Ok(Ok(bytes))
}

/// With its name.
fn read(path: &Path, container: &Container) -> Result<(String, Vec<u8>)> {
    let name = path.to_string_lossy();
    let unreadable = |error: io::Error| {
        Place::named(&name)
            .error(format!("cannot read this file: {}", why_unreadable(&error)))
            .with_hint(format!("check the path; {}", container.making))
    };
    Ok((name.to_string(), read_checked(path, &name, container).map_err(unreadable)??))
}

fn is_a_replay(scene: &Path) -> bool {
    scene.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("replay"))
}

impl Resuming {
    pub fn file(&self) -> Option<&Path> {
        self.resume.as_deref().or(self.replay.as_deref())
    }

    /// Refuses flags that would do nothing.
    pub fn vet(&self, scene: &Path) -> Outcome {
        let clash = match is_a_replay(scene) {
            true if self.resume.is_some() || self.replay.is_some() => {
                "--resume and --replay need a scene, not a replay"
            }
            false if self.part.is_some() && self.replay.is_none() => "--part needs a replay",
            _ => return Ok(()),
        };
        Err(Failure::Usage(clash.into()))
    }

    pub fn start(&self, scene: &Path) -> Result<Start> {
        if let Some(path) = self.replay.as_deref().or(is_a_replay(scene).then_some(scene)) {
            let (name, bytes) = read(path, &REPLAY)?;
            let journal = Arc::new(Journal::read(&name, &bytes, self.part)?);
            return Ok(Start::Replay { journal, uses_own_files: self.replay.is_none() });
        }
        let save = self.resume.as_ref().map(|path| read(path, &SAVE)).transpose()?;
        Ok(save.map_or(Start::Beginning, |(name, bytes)| Start::Save(name, bytes)))
    }
}

impl Start {
    pub fn open(&self, loader: Loader) -> Result<Simulation> {
        match self {
            Self::Beginning => loader.load(),
            Self::Save(name, bytes) => loader.resume(name, bytes),
            Self::Replay { journal, uses_own_files } => loader.replay(journal, *uses_own_files),
        }
    }
}
