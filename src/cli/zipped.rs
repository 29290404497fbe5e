//! A project's zip in place of a scene.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::output::{self, Failure, Outcome};
use crate::diagnostic::{Place, Result, plain};
use crate::files::{Store, why_unreadable};
use crate::limits;
use crate::share::Bundle;

pub(super) fn is_a_zip(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip")) && !path.is_dir()
}

pub(super) fn read(path: &Path) -> Result<Bundle> {
    let name = path.to_string_lossy();
    let bytes = Store::Disk.read(path, limits::ZIP_BYTES).map_err(|error| {
        let message = format!("cannot read this file: {}", why_unreadable(&error));
        Place::named(&name).error(message).with_hint("check the path")
    })?;
    Bundle::from_zip(&name, &bytes)
}

/// Unpacks it into a new folder beside it, unless one there holds the very same files, and gives the scene's path.
pub(super) fn unpack(path: &Path) -> Outcome<PathBuf> {
    let (bundle, mut nth) = (read(path)?, 1);
    let tell =
        |what: &str, folder: &Path| output::say(plain(&format!("{} {what} {}", path.display(), folder.display())));
    loop {
        let folder = path.with_file_name(if nth == 1 { bundle.name.clone() } else { format!("{}_{nth}", bundle.name) });
        if bundle.is_unpacked_in(&folder) {
            tell("is already unpacked in", &folder);
            return Ok(folder.join(&bundle.scene));
        }
        match std::fs::create_dir(&folder) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => nth += 1,
            Err(error) => return Err(Failure::writing(folder.display(), &error)),
            Ok(()) => {
                let scene = bundle.unpack(&folder).inspect_err(|_| drop(std::fs::remove_dir_all(&folder)))?;
                tell("is now unpacked in", &folder);
                return Ok(scene);
            }
        }
    }
}
