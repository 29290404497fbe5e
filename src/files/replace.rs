//! Writing a file whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Starts the name of a file that is being written. Its writer holds a lock on it.
const DRAFT: &str = ".ethogram-draft-";

/// Removes what writers that were killed have left. A lock ends with its process.
fn remove_abandoned_drafts(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_draft = entry.file_name().as_encoded_bytes().starts_with(DRAFT.as_bytes());
        // A new one is empty for the moment before it is locked.
        let has_begun = |it: std::fs::Metadata| {
            it.is_file()
                && (it.len() > 0 || it.modified().is_ok_and(|at| at.elapsed().is_ok_and(|age| age.as_secs() > 0)))
        };
        if is_draft
            && entry.metadata().is_ok_and(has_begun)
            && File::open(entry.path()).is_ok_and(|it| it.try_lock().is_ok())
        {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}

/// `stem.ending`, or else `stem-2.ending` and so on.
pub(crate) fn unused_name(folder: &Path, stem: &str, ending: &str) -> String {
    let name = |nth: u32| if nth == 1 { format!("{stem}.{ending}") } else { format!("{stem}-{nth}.{ending}") };
    (1..).map(name).find(|name| std::fs::symlink_metadata(folder.join(name)).is_err()).unwrap_or_default()
}

/// Replaces a file's contents in one step. A link stays a link, and permissions are kept.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let before = std::fs::metadata(&path).ok();
    match &before {
        // A device or a pipe must be written to, not renamed over.
        Some(before) if !before.is_file() => return std::fs::write(path, bytes),
        Some(before) if before.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    let (folder, create) = (path.parent().unwrap_or(&path), |path: &Path| File::create_new(path));
    remove_abandoned_drafts(folder);
    let mut draft = tempfile::Builder::new().prefix(DRAFT).make_in(folder, create)?;
    draft.as_file().lock().ok();
    draft.write_all(bytes)?;
    if let Some(before) = before {
        draft.as_file().set_permissions(before.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}
