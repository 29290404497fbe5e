//! The studio as a web page: what `window` is to a desktop. The page's script sends commands as JSON, and does what
//! the replies ask. Files pass through the file system. web/page/protocol.ts has the same types.

mod blank_font;
mod dropping;
#[cfg(target_family = "wasm")]
mod exports;
mod font_fallback;
mod frames;
mod input;
mod painting;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::browser::{Browser, Listed, Request};
use super::ui::Studio;
use super::{Nobody, Session};
use crate::files::Project;
use crate::limits;
use crate::share::{Bundle, Mode, Runtime};
use crate::simulation::Loader;

/// What lies behind the start page.
const FIRST_EXAMPLE: &str = "savanna";
/// How many of its own a tab remembers. Older ones are offered.
const RECOVERY_FILES: usize = 32;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Command {
    Frame(input::Frame),
    SetAddress(String),
    List(Vec<Listed>),
    ShowStartPage,
    OpenExample(String),
    OpenLink(String),
    /// These two are for a project whose files are in its folder.
    OpenProject(Listed),
    DownloadProject(Option<Listed>),
    /// The recovery files that this tab had before it was reloaded.
    Restore(Vec<String>),
    /// Opens what is in the inbox.
    TakeDrop,
    /// The runtime's files are in the inbox.
    DownloadPage {
        play: bool,
    },
    Tell(String),
    Refuse(String),
    /// The tab may never run again.
    Hide,
}

/// What is open, for the page's address and title.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct State {
    project: Option<Listed>,
    example: Option<String>,
    scene_name: String,
    is_at_start: bool,
    is_only_the_game: bool,
    /// Whether it has any use for a gamepad.
    is_played: bool,
    recovery_files: Vec<String>,
    /// The most files and bytes that are worth putting in the inbox.
    limits: [usize; 2],
}

#[derive(Serialize)]
struct Reply {
    state: State,
    requests: Vec<Request>,
    output: Option<frames::Output>,
}

pub(super) struct Page {
    studio: Studio,
    frames: frames::Frames,
    home: PathBuf,
    /// The names of this tab's own, latest last.
    recovery_files: Vec<String>,
}

impl Page {
    /// `home` is an empty folder that stands for the browser's file system.
    pub fn new(home: PathBuf) -> Result<Self, String> {
        for folder in ["projects", "downloads", "inbox", "settings/unsaved"] {
            std::fs::create_dir_all(home.join(folder)).map_err(|error| error.to_string())?;
        }
        let home = home.canonicalize().map_err(|error| error.to_string())?;
        let first = Loader::of(Project::built_in(FIRST_EXAMPLE)).load().map_err(|error| error.brief())?;
        let mut studio = Studio::new(Session::new(first));
        studio.session.browser = Some(Browser { home: home.clone(), ..Browser::default() });
        studio.session.start_preferences(&home.join("settings/studio.json"));
        studio.session.start_recovery();
        studio.show_the_start_page();
        Ok(Self { studio, frames: Default::default(), home, recovery_files: Vec::new() })
    }

    /// A command and its reply, as JSON.
    pub fn call(&mut self, command: &str) -> Result<String, String> {
        let mut output = None;
        match serde_json::from_str(command).map_err(|error| format!("cannot read a command: {error}"))? {
            Command::Frame(frame) => output = self.frames.run(&mut self.studio, frame),
            command => {
                self.obey(command).err().into_iter().for_each(|why| self.studio.session.refuse(why));
                self.studio.session.listen(&mut Nobody);
                self.frames.repaint();
            }
        }
        self.restore_on_arrival();
        let requests = std::mem::take(&mut self.browser().requests);
        serde_json::to_string(&Reply { state: self.state(), requests, output }).map_err(|error| error.to_string())
    }

    /// A scene that this tab comes back to is as it was left. Another tab's changes are only offered.
    fn restore_on_arrival(&mut self) {
        let session = &mut self.studio.session;
        let Some(file) = session.recovery_file().filter(|file| self.recovery_files.last() != Some(file)) else {
            return;
        };
        // A saved game or a recording must play out as it did.
        if session.tick() == 0 && session.simulation.inspect().input().is_none_or(|input| input.cues.is_empty()) {
            session.restore(&self.recovery_files);
        }
        self.recovery_files.push(file);
        self.recovery_files.drain(..self.recovery_files.len().saturating_sub(RECOVERY_FILES));
    }

    fn browser(&mut self) -> &mut Browser {
        self.studio.session.browser.get_or_insert_default()
    }

    fn state(&self) -> State {
        let (studio, session) = (&self.studio, &self.studio.session);
        State {
            project: session.listed(),
            example: session.is_built_in().then(|| session.scene_name()),
            scene_name: session.scene_name(),
            is_at_start: studio.is_at_the_start_page(),
            is_only_the_game: studio.is_only_the_game(),
            is_played: studio.sign().is_some(),
            recovery_files: self.recovery_files.clone(),
            limits: [limits::BUNDLE_FILES, limits::BUNDLE_BYTES],
        }
    }

    fn obey(&mut self, command: Command) -> Result<(), String> {
        match command {
            Command::Frame(_) => {}
            Command::SetAddress(address) => self.browser().address = Some(address),
            Command::List(projects) => self.browser().stored = projects,
            Command::ShowStartPage if self.studio.is_at_the_start_page() => {}
            Command::ShowStartPage => self.studio.show_the_start_page(),
            Command::OpenExample(name) if Project::gallery().contains(&name) => {
                self.studio.go_to(Project::built_in(&name))
            }
            Command::OpenExample(name) => return Err(format!("there is no example called \"{name:.40}\"")),
            Command::OpenLink(text) => self.open_a_link(&text)?,
            Command::OpenProject(listed) => self.open_a_project(listed)?,
            Command::DownloadProject(listed) => self.studio.session.download_a_zip(listed),
            Command::Restore(mut files) => {
                files.retain(|file| !self.recovery_files.contains(file));
                self.recovery_files.splice(..0, files);
                self.studio.session.restore(&self.recovery_files);
            }
            Command::TakeDrop => self.with_the_inbox(Self::take_the_drop)?,
            Command::DownloadPage { play } => self.with_the_inbox(|page| page.download_a_page(play))?,
            Command::Tell(news) => self.studio.session.tell(news),
            Command::Refuse(why) => self.studio.session.refuse(why),
            Command::Hide => {
                self.studio.session.lose_focus();
                self.studio.session.keep_unsaved();
            }
        }
        Ok(())
    }

    fn inbox(&self) -> PathBuf {
        self.home.join("inbox")
    }

    /// Empties it afterwards.
    fn with_the_inbox(&mut self, work: impl FnOnce(&mut Self) -> Result<(), String>) -> Result<(), String> {
        let outcome = work(self);
        std::fs::remove_dir_all(self.inbox()).and_then(|()| std::fs::create_dir(self.inbox())).ok();
        outcome
    }

    fn open_a_link(&mut self, text: &str) -> Result<(), String> {
        let (bundle, mode) = Bundle::from_link(text).map_err(|error| error.brief())?;
        let has_a_namesake = self.browser().vet_name(&bundle.name).is_err();
        let (_, project) = self.browser().unpack(&bundle)?;
        if mode == Mode::Play {
            // A player has no changes to keep.
            self.studio.session.recovery = None;
        }
        self.studio.go_to(project);
        if mode == Mode::Play {
            self.studio.show_only_the_game();
        } else if has_a_namesake {
            let name = bundle.name;
            self.studio
                .session
                .tell(format!("this is {name} as it was sent; your own is on the start page, under File"));
        }
        Ok(())
    }

    /// The scene is named by the page's address, so it may be any text.
    fn open_a_project(&mut self, listed: Listed) -> Result<(), String> {
        let folder = self.browser().folder_of(&listed);
        let named = folder.join(&listed.scene).canonicalize().ok().filter(|it| it.starts_with(&folder) && it.is_file());
        let scene = named.or_else(|| self.studio.session.preferences.scene_in(&folder));
        let scene = scene.ok_or_else(|| format!("{} has no scene in it", listed.name))?;
        self.browser().opened.push(listed);
        self.studio.go_to(Project::on_disk(&scene));
        Ok(())
    }

    fn download_a_page(&mut self, play: bool) -> Result<(), String> {
        let read =
            |name| std::fs::read(self.inbox().join(name)).map_err(|error| format!("cannot read {name}: {error}"));
        let script = String::from_utf8_lossy(&read("studio.js")?).into();
        let runtime = Runtime { script, wasm_xz: read("studio.wasm.xz")? };
        self.studio.session.download_a_page(&runtime, if play { Mode::Play } else { Mode::Studio });
        Ok(())
    }
}
