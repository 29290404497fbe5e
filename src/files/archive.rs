//! Files that a game supplies: either their bytes, or only their paths and a function that reads them.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) type ReadFile = Arc<dyn Fn(&Path) -> Option<Vec<u8>> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Archive {
    /// A file with no bytes here is read when it is needed.
    files: BTreeMap<PathBuf, Option<Vec<u8>>>,
    read: Option<ReadFile>,
}

impl Archive {
    pub fn of(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Self {
        Self { files: files.into_iter().map(|(path, bytes)| (path, Some(bytes))).collect(), read: None }
    }

    pub fn unread(paths: impl IntoIterator<Item = PathBuf>, read: ReadFile) -> Self {
        Self { files: paths.into_iter().map(|path| (path, None)).collect(), read: Some(read) }
    }

    /// The paths at or under this one.
    pub fn under<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        let onward = self.files.range::<Path, _>((Bound::Included(path), Bound::Unbounded));
        onward.map(|(path, _)| &**path).take_while(move |it| it.starts_with(path))
    }

    pub fn read(&self, path: &Path) -> Option<Vec<u8>> {
        let (path, bytes) = self.files.get_key_value(path)?;
        bytes.clone().or_else(|| self.read.as_ref()?(path))
    }

    /// Adds, replaces or removes a file, and says whether that may be a change.
    pub fn set(this: &mut Arc<Self>, path: PathBuf, contents: Option<Vec<u8>>) -> bool {
        let is_the_same = match (this.files.get(&path), &contents) {
            (Some(Some(old)), Some(new)) => old == new,
            (old, new) => old.is_none() && new.is_none(),
        };
        match contents {
            _ if is_the_same => {}
            Some(contents) => drop(Arc::make_mut(this).files.insert(path, Some(contents))),
            None => drop(Arc::make_mut(this).files.remove(&path)),
        }
        !is_the_same
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.files.keys()).finish()
    }
}
