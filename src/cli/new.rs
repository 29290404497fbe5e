//! `ethogram new`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::output::{self, Failure, Outcome};
use crate::authoring::definitions;
use crate::diagnostic::suggestion;
use crate::files::{Project, Wanted};
use crate::simulation::Loader;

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
        let simulation = Loader::of(Project::built_in(&name)).load()?;
        let readings = simulation.inspect().files().readings.borrow();
        let mut files: BTreeMap<String, Vec<u8>> = readings
            .values()
            .flatten()
            .filter_map(|found| Some((found.name.clone(), found.bytes.clone().ok()?.to_vec())))
            .collect();
        let project = simulation.inspect().project();
        let is_its_recording = |file: &String| file.starts_with(&format!("{name}_")) && file.ends_with(".keys");
        let recordings = project.store.list(project.folder()).into_iter().filter(is_its_recording);
        let recordings = recordings.filter_map(|file| project.fetch(&Wanted::Recording(file)));
        files.extend(recordings.filter_map(|found| Some((found.name, found.bytes.ok()?.to_vec()))));
        files.insert(".luarc.json".into(), definitions::LUARC.into());
        files.insert("types/ethogram.lua".into(), definitions::lua().into());
        if let Some(taken) =
            files.keys().map(|name| self.folder.join(name)).find(|path| path.symlink_metadata().is_ok())
        {
            return Err(Failure::Other(format!(
                "{} exists already, so nothing was written; choose another folder",
                taken.display()
            )));
        }
        let mut made = Vec::new();
        for (name, bytes) in &files {
            let path = self.folder.join(name);
            let created = std::fs::create_dir_all(path.parent().unwrap_or(&self.folder))
                .and_then(|()| std::fs::File::create_new(&path));
            if let Err(error) = created.inspect(|_| made.push(path.clone())).and_then(|mut file| file.write_all(bytes))
            {
                made.iter().for_each(|path| drop(std::fs::remove_file(path)));
                return Err(Failure::writing(path.display(), &error));
            }
        }
        let listed: String = files.keys().map(|name| format!("  {name}\n")).collect();
        let folder = self.folder.display();
        output::print(&format!(
            "made {folder}:\n{listed}\nrun it, then edit a script in behaviours/ and save:\n  cd \"{folder}\"\n  \
             ethogram scenes/{name}.ron\n"
        ))
    }
}
