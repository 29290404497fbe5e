//! `--resume`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use crate::diagnostic::{Place, Result};
use crate::simulation::save::container::{HEADER_BYTES, check_header};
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
    let about = std::fs::metadata(path)?;
    if !about.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    if let Err(refusal) = check_header(name, &bytes, about.len()) {
        return Ok(Err(refusal));
    }
    file.take(about.len()).read_to_end(&mut bytes)?;
    Ok(Ok(bytes))
}

impl Resuming {
    pub fn start(&self) -> Result<Start> {
        let Some(path) = &self.resume else { return Ok(Start(None)) };
        let name = path.to_string_lossy();
        let unreadable = |error: io::Error| {
            let why = if error.kind() == io::ErrorKind::NotFound {
                "there is no such file".into()
            } else {
                error.to_string()
            };
            Place::named(&name)
                .error(format!("cannot read this file: {why}"))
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
