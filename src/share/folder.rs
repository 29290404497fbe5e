//! A bundle of everything in a folder.

use std::io;
use std::path::{Path, PathBuf};

use super::bundle::{Bundle, check_size, refusal, twice};
use super::paths;
use crate::authoring::project::Files;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Project, Store, name_from, why_unreadable};
use crate::limits;

fn unreadable(path: &Path) -> impl Fn(io::Error) -> Diagnostic {
    move |error| {
        let message = format!("cannot read this: {}", why_unreadable(&error));
        refusal(&path.to_string_lossy(), &message, "check that it is there, and that you may read it")
    }
}

/// A link is followed if it stays inside the top folder, and does not lead round in a circle.
fn check_link(top: &Path, link: &Path, above: &[PathBuf]) -> Result<PathBuf> {
    let target = link.canonicalize().map_err(unreadable(link))?;
    let message = match target.strip_prefix(top) {
        Err(_) => "this is a link to something outside the project",
        Ok(inner) if inner.iter().any(|part| paths::is_left_out(&part.to_string_lossy())) => {
            "this is a link to a hidden file"
        }
        Ok(_) if above.contains(&target) => "this is a link to a folder that it is in",
        Ok(_) => return Ok(target),
    };
    Err(refusal(&name_from(top, link), message, "put a copy in its place, or remove it"))
}

impl Bundle {
    /// Every file below a folder, except litter and hidden files. `scene` is the scene's path, as it would be opened.
    pub fn of_folder(folder: &Path, scene: &Path) -> Result<Self> {
        let top = folder.canonicalize().map_err(unreadable(folder))?;
        let name = top.file_name().unwrap_or_default().to_string_lossy();
        let (mut files, mut count, mut bytes) = (Files::new(), 0, 0);
        // Each with the real paths of the folders from the top to itself.
        let mut folders = vec![(top.clone(), vec![top.clone()])];
        while let Some((folder, above)) = folders.pop() {
            for entry in std::fs::read_dir(&folder).map_err(unreadable(&folder))? {
                let entry = entry.map_err(unreadable(&folder))?;
                if paths::is_left_out(&entry.file_name().to_string_lossy()) {
                    continue;
                }
                let (path, key) = (entry.path(), name_from(&top, &entry.path()));
                let real = check_link(&top, &path, &above)?;
                let earlier = if real.is_dir() {
                    folders.push((path, [&above[..], &[real]].concat()));
                    files.insert(format!("{key}/"), Vec::new())
                } else {
                    let contents = Store::Disk.read(&path, limits::BUNDLE_BYTES).map_err(unreadable(&path))?;
                    (count, bytes) = (count + 1, bytes + contents.len() as u64);
                    files.insert(key.clone(), contents)
                };
                // Names that are not Unicode may come out the same.
                earlier.map_or(Ok(()), |_| Err(twice(&name, &key)))?;
                check_size(&name, count.max(files.len() - count), bytes)?;
            }
        }
        let scene = if scene.is_relative() && !scene.exists() { folder.join(scene) } else { scene.into() };
        Self::of_scene_among(&name, &name_from(&top, &Project::on_disk(&scene).scene), files)
    }

    /// Whether a folder holds these files and no others, but for hidden ones.
    pub fn is_unpacked_in(&self, folder: &Path) -> bool {
        let is_not_a_mark = |(path, _): &(&String, &Vec<u8>)| path.rsplit('/').next() != Some(paths::KEEP);
        let scene = folder.join(&self.scene);
        scene.is_file()
            && Self::of_folder(folder, &scene)
                .is_ok_and(|found| found.files.iter().filter(is_not_a_mark).eq(self.files.iter().filter(is_not_a_mark)))
    }
}
