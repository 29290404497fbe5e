//! What the studio remembers from one start to the next: the recent projects, and the choice of editor.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Session;
use crate::authoring::project::scenes_in;
use crate::files::replace::replace;
use crate::files::{Project, Store, encoding};
use crate::limits;

const VERSION: u32 = 1;
const RECENT: usize = 8;

/// The file, as JSON. It is a stored format.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    version: u32,
    /// The last scene of each project, latest first.
    pub recent: Vec<PathBuf>,
    /// The command of an outside editor. An empty one stands for the system's usual editor.
    pub editor: Option<String>,
    /// With none, nothing is written.
    #[serde(skip)]
    file: Option<PathBuf>,
}

/// Where this system keeps a user's settings.
pub(super) fn usual_file() -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
    let folder = set(if cfg!(windows) { "APPDATA" } else { "XDG_CONFIG_HOME" });
    Some(folder.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("ethogram/studio.json"))
}

impl Preferences {
    fn read(file: &Path) -> Result<Self, String> {
        let read: Self = match Store::Disk.read(file, limits::FILE_BYTES) {
            Ok(bytes) => serde_json::from_str(&encoding::decode(&bytes)).map_err(|error| error.to_string())?,
            Err(error) if error.kind() == ErrorKind::NotFound => Self::default(),
            Err(error) => return Err(error.to_string()),
        };
        let preferences = (read.version <= VERSION).then_some(read).ok_or("it is from a later release")?;
        Ok(Self { version: VERSION, file: Some(file.into()), ..preferences })
    }

    pub fn folder(&self) -> Option<&Path> {
        self.file.as_deref()?.parent()
    }

    /// The scene that was last open in a project's folder, or else the first by name.
    pub fn scene_in(&self, folder: &Path) -> Option<PathBuf> {
        let mut scenes = scenes_in(&folder.canonicalize().ok()?);
        let latest = self.recent.iter().find_map(|recent| scenes.iter().position(|scene| scene == recent));
        (!scenes.is_empty()).then(|| scenes.swap_remove(latest.unwrap_or(0)))
    }
}

/// The scene to open for a folder, if it holds a project.
pub(crate) fn scene_in(folder: &Path) -> Option<PathBuf> {
    usual_file().and_then(|file| Preferences::read(&file).ok()).unwrap_or_default().scene_in(folder)
}

impl Session {
    /// A file that cannot be read is left as it is, and nothing is remembered.
    pub fn start_preferences(&mut self, file: &Path) {
        match Preferences::read(file) {
            Ok(preferences) => self.preferences = preferences,
            Err(why) => self.refuse(format!("cannot read the settings in {}: {why}", file.display())),
        }
        self.note_as_recent();
    }

    /// The change is made to the file as it is now, since another studio may have written it.
    fn change_preferences(&mut self, change: impl FnOnce(&mut Preferences)) -> Result<(), String> {
        let before = self.preferences.file.as_deref().map_or_else(|| Ok(self.preferences.clone()), Preferences::read);
        self.preferences = before.clone().unwrap_or_else(|_| std::mem::take(&mut self.preferences));
        change(&mut self.preferences);
        let is_changed = before? != self.preferences;
        let Some(file) = self.preferences.file.as_ref().filter(|_| is_changed) else { return Ok(()) };
        file.parent().map(std::fs::create_dir_all);
        let bytes = serde_json::to_vec_pretty(&self.preferences).map_err(|error| error.to_string())?;
        replace(file, &bytes).map_err(|error| format!("cannot write {}: {error}", file.display()))
    }

    pub fn choose_editor(&mut self, editor: Option<String>) {
        if let Err(why) = self.change_preferences(|it| it.editor = editor) {
            self.refuse(format!("the choice of editor lasts only until you quit: {why}"));
        }
    }

    /// Nobody has asked for this, so a failure is not reported.
    pub fn note_as_recent(&mut self) {
        let project = self.simulation.inspect().project().clone();
        if matches!(project.store, Store::Disk) && project.scene.is_file() && project.scene.to_str().is_some() {
            let put_first = |it: &mut Preferences| {
                it.recent.retain(|scene| Project::on_disk(scene).root() != project.root());
                it.recent.insert(0, project.scene.clone());
                it.recent.truncate(RECENT);
            };
            self.change_preferences(put_first).ok();
        }
    }
}
