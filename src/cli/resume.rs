//! `--resume`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use crate::diagnostic::{Place, Result};
use crate::files::{open_ordinary, why_unreadable};
use crate::simulation::container::{HEADER_BYTES, SAVE};
use crate::simulation::{Loader, Simulation};

#[derive(Args)]
pub(super) struct Resuming {
    /// Carry on from a saved game; --ticks and --seconds then count from there
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
}

/// The beginning, or a saved game with its name.
#[derive(Default)]
pub(super) struct Start(Option<(String, Vec<u8>)>);

/// The header is looked at first, so that some other large file is not read whole.
fn read(path: &Path, name: &str) -> io::Result<Result<Vec<u8>>> {
    let (mut file, mut bytes) = (open_ordinary(path)?, Vec::new());
    let length = file.metadata()?.len();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    if let Err(refusal) = SAVE.check_header(name, &bytes, length) {
        return Ok(Err(refusal));
    }
    file.take(length).read_to_end(&mut bytes)?;
    Ok(Ok(bytes))
}

impl Resuming {
    pub fn start(&self) -> Result<Start> {
        let Some(path) = &self.resume else { return Ok(Start(None)) };
        let name = path.to_string_lossy();
        let unreadable = |error: io::Error| {
            Place::named(&name)
                .error(format!("cannot read this file: {}", why_unreadable(&error)))
                .with_hint("check the path; `sim --save` makes one")
        };
        let bytes = read(path, &name).map_err(unreadable)??;
        Ok(Start(Some((name.into(), bytes))))
    }
}

impl Start {
    pub fn is_a_save(&self) -> bool {
        self.0.is_some()
    }

    pub fn open(&self, loader: Loader) -> Result<Simulation> {
        match &self.0 {
            Some((name, bytes)) => loader.resume(name, bytes),
            None => loader.load(),
        }
    }
}
