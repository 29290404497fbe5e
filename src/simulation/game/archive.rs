//! Changing the files that a game gave from its own archive.

use std::path::PathBuf;
use std::sync::Arc;

use super::refusal;
use crate::diagnostic::Diagnostic;
use crate::files::Store;
use crate::simulation::Simulation;

impl Simulation {
    /// Adds, replaces or with `None` removes one of the files of [`Loader::memory`](crate::Loader::memory). The next
    /// [`poll_reload`](Self::poll_reload) or [`reload`](Self::reload) takes up all such changes together.
    pub fn set_file(&mut self, path: impl Into<PathBuf>, contents: Option<Vec<u8>>) -> Result<(), Diagnostic> {
        let (path, Store::Memory(files)) = (path.into(), &mut self.project.store) else {
            return Err(refusal("this scene's files are on disk").with_hint("save the file there, and it is reloaded"));
        };
        if files.get(&path) != contents.as_ref() {
            match contents {
                Some(contents) => Arc::make_mut(files).insert(path, contents),
                None => Arc::make_mut(files).remove(&path),
            };
            self.has_unread_files = true;
        }
        Ok(())
    }
}
