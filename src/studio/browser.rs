//! Projects in a browser. The page gives the studio a file system in memory, and mirrors it to the browser's storage.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Session;
use super::naming::suggested;
use crate::files::{Project, Store, name_from};
use crate::share::Bundle;

/// A project that the page has, or is to have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Listed {
    /// Its folder's name. It is random, so that one project cannot name another's files.
    pub id: String,
    pub name: String,
    pub scene: String,
}

/// What only the page can do.
#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "to", rename_all = "camelCase")]
pub(super) enum Request {
    /// Store a new project now. Otherwise it is stored when it is first changed.
    Keep(Listed),
    Open(Listed),
    Download(Listed),
    Delete(Listed),
    PickFiles,
    PickFolder,
    Copy {
        text: String,
    },
    FetchRuntime {
        play: bool,
    },
}

#[derive(Default)]
pub(super) struct Browser {
    /// The top of the file system.
    pub home: PathBuf,
    /// What comes before the `#` of a link. A page on a disk has none that anyone else could open.
    pub address: Option<String>,
    /// Latest first.
    pub stored: Vec<Listed>,
    /// Those that have been made or opened in this tab.
    pub opened: Vec<Listed>,
    pub requests: Vec<Request>,
}

impl Browser {
    pub fn folder_of(&self, project: &Listed) -> PathBuf {
        self.home.join("projects").join(&project.id)
    }

    pub fn vet_name(&self, name: &str) -> Result<(), String> {
        let is_taken = self.stored.iter().any(|it| it.name == name);
        if is_taken { Err(format!("There is already a \"{name}\" in this browser.")) } else { Ok(()) }
    }

    /// A project with no files yet, called `name` or the like.
    pub fn reserve(&mut self, name: &str, scene: &str) -> Listed {
        let id = [0, 1].map(|half| format!("{:016x}", RandomState::new().hash_one(half))).concat();
        let name = Some(suggested(name, |name| self.vet_name(name))).filter(|it| !it.is_empty()).unwrap_or(name.into());
        self.opened.push(Listed { id, name, scene: scene.into() });
        self.opened[self.opened.len() - 1].clone()
    }

    /// A bundle always becomes a new project, so it can replace nobody's work.
    pub fn unpack(&mut self, bundle: &Bundle) -> Result<(Listed, Project), String> {
        let listed = self.reserve(&bundle.name, &bundle.scene);
        let scene = bundle.unpack(&self.folder_of(&listed)).map_err(|error| error.brief())?;
        Ok((listed, Project::on_disk(&scene)))
    }

    /// Whatever is written here, the page downloads.
    pub fn downloads(&self) -> PathBuf {
        self.home.join("downloads")
    }

    fn holding(&self, scene: &Path) -> Option<Listed> {
        let listed = self.opened.iter().rfind(|it| scene.starts_with(self.folder_of(it)))?;
        Some(Listed { scene: name_from(&self.folder_of(listed), scene), ..listed.clone() })
    }
}

impl Session {
    pub fn ask_the_page(&mut self, request: Request) {
        if let Some(browser) = &mut self.browser {
            browser.requests.push(request);
        }
    }

    /// The open project, with the scene that is open, unless it is an example or a replay.
    pub fn listed(&self) -> Option<Listed> {
        let project = self.simulation.inspect().project();
        self.browser.as_ref().filter(|_| matches!(project.store, Store::Disk))?.holding(&project.scene)
    }

    /// There is no folder to choose, so nothing is asked.
    pub fn copy_the_example_in_the_browser(&mut self) -> Result<(), String> {
        let name = self.scene_name();
        let Some(browser) = &mut self.browser else { return Ok(()) };
        let listed = browser.reserve(&format!("my_{name}"), &format!("scenes/{name}.ron"));
        let folder = browser.folder_of(&listed);
        self.copy_the_example(&folder)?;
        self.ask_the_page(Request::Keep(listed));
        Ok(())
    }

    /// How an exported file is used, for a message.
    pub fn way_to_open(&self, flag: &'static str) -> &'static str {
        if self.browser.is_some() { "dropping it on this page" } else { flag }
    }

    /// Where the open project is, for a message.
    pub fn whereabouts(&self, folder: &Path) -> String {
        self.listed().map_or_else(|| folder.display().to_string(), |it| format!("this browser, called {}", it.name))
    }
}
