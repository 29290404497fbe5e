//! Writing a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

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
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    draft.write_all(bytes)?;
    if let Some(before) = before {
        draft.as_file().set_permissions(before.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}
