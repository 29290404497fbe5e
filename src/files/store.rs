//! Where bytes come from: the disk, a game's memory, or the built-in gallery.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::archive::Archive;
use crate::limits;

static BEHAVIOURS: Dir = include_dir!("$CARGO_MANIFEST_DIR/behaviours");
static SCENES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scenes");

#[derive(Clone, Debug)]
pub(crate) enum Store {
    Disk,
    Memory(Arc<Archive>),
    BuiltIn,
}

fn built_in(path: &Path) -> Option<(&'static Dir<'static>, &Path)> {
    [("behaviours", &BEHAVIOURS), ("scenes", &SCENES)]
        .into_iter()
        .find_map(|(name, folder)| Some((folder, path.strip_prefix(name).ok()?)))
}

/// Lock files, backups and resource forks that editors leave beside the real thing.
pub(crate) fn is_litter(name: &str) -> bool {
    name.starts_with(['.', '#']) || name.ends_with('~')
}

/// Opening a named pipe would wait for ever.
pub(crate) fn open_ordinary(path: &Path) -> io::Result<File> {
    if !std::fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    File::open(path)
}

pub(crate) fn why_unreadable(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound { "there is no such file".into() } else { error.to_string() }
}

impl Store {
    /// The names in a folder, sorted; none if it is not a folder.
    pub fn list(&self, folder: &Path) -> Vec<String> {
        let last = |path: &Path| path.file_name().map(|name| name.to_string_lossy().into_owned());
        let mut names: Vec<String> = match self {
            Self::Disk => {
                std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|e| last(&e.path())).collect()
            }
            Self::Memory(files) => files
                .under(folder)
                .filter_map(|path| last(Path::new(path.strip_prefix(folder).ok()?.iter().next()?)))
                .collect(),
            Self::BuiltIn => built_in(folder)
                .and_then(|(top, rest)| if rest.as_os_str().is_empty() { Some(top) } else { top.get_dir(rest) })
                .map_or(Vec::new(), |folder| folder.entries().iter().filter_map(|e| last(e.path())).collect()),
        };
        names.retain(|name| !is_litter(name));
        names.sort();
        names.dedup();
        names
    }

    /// The paths from a folder of the files in it and below, nearest first. It does not go into the folders to `skip`.
    pub fn walk(&self, top: &Path, skip: &[PathBuf]) -> Vec<String> {
        let (mut files, mut folders) = (Vec::new(), VecDeque::from([String::new()]));
        for _ in 0..limits::WALKED_FOLDERS {
            let Some(folder) = folders.pop_front() else { break };
            for name in self.list(&top.join(&folder)) {
                if name.contains('.') {
                    files.push(format!("{folder}{name}"));
                } else if !skip.contains(&top.join(&folder).join(&name)) {
                    folders.push_back(format!("{folder}{name}/"));
                }
            }
        }
        files
    }

    pub fn exists(&self, path: &Path) -> bool {
        match self {
            Self::Disk => path.exists(),
            Self::Memory(files) => files.under(path).next().is_some(),
            Self::BuiltIn => self.read(path, usize::MAX).is_ok() || !self.list(path).is_empty(),
        }
    }

    /// Reads at most `limit + 1` bytes, so that the caller can tell a file that is too long.
    pub fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let found = match self {
            Self::Disk => {
                let mut bytes = Vec::new();
                open_ordinary(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
                return Ok(bytes);
            }
            Self::Memory(files) => files.read(path),
            Self::BuiltIn => built_in(path).and_then(|(top, rest)| top.get_file(rest)).map(|f| f.contents().to_vec()),
        };
        found.ok_or(io::ErrorKind::NotFound.into())
    }
}
