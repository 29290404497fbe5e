//! `ethogram new`.

use std::path::PathBuf;

use clap::Args;

use super::output::{self, Failure, Outcome};
use crate::authoring::project::{self, Unwritten};
use crate::diagnostic::suggestion;
use crate::files::Project;

#[derive(Args)]
pub(super) struct New {
    /// The folder to make; one that exists is added to, and nothing in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The gallery scene to start from
    #[arg(long, value_name = "SCENE", default_value = "savanna")]
    from: String,
}

impl New {
    pub fn execute(self) -> Outcome {
        let name = std::path::Path::new(&self.from).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        if !Project::gallery().contains(&name) {
            return Err(Failure::Usage(format!(
                "the gallery has no scene called \"{name}\"; {}",
                suggestion(&name, Project::gallery())
            )));
        }
        let mut files = project::example(&name)?;
        files.extend(project::editor_files());
        project::write(&self.folder, &files).map_err(|why| match why {
            Unwritten::Exists(path) => Failure::Other(format!(
                "{} exists already, so nothing was written; choose another folder",
                path.display()
            )),
            Unwritten::Failed(path, error) => Failure::writing(path.display(), &error),
        })?;
        let listed: String = files.keys().map(|name| format!("  {name}\n")).collect();
        let folder = self.folder.display();
        output::print(&format!(
            "made {folder}:\n{listed}\nrun it, then edit a script in behaviours/ and save:\n  cd \"{folder}\"\n  \
             ethogram scenes/{name}.ron\n"
        ))
    }
}
