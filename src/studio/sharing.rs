//! Taking a project out of the browser: as a zip, a link or a page.

use super::Session;
use super::browser::{Listed, Request};
use crate::files::Store;
use crate::files::replace::replace;
use crate::share::{self, Bundle, Mode, Runtime};
use crate::simulation::Loader;

impl Session {
    /// What is sent should be what is on the screen, so changes are saved first.
    fn save_for_sharing(&mut self) -> Result<(), String> {
        if matches!(self.simulation.inspect().project().store, Store::Memory(_)) {
            return Err("a replay is shared as the file that it came in".into());
        } else if self.has_unsaved_changes() && self.is_built_in() {
            self.copy_the_example_in_the_browser()?;
        } else if self.has_unsaved_changes() {
            self.save();
        }
        if self.has_unsaved_changes() { Err("not all of the changes could be saved".into()) } else { Ok(()) }
    }

    /// The open scene and what it uses. For the studio, the scenes beside it too.
    fn scene_bundle(&mut self, mode: Mode) -> Result<Bundle, String> {
        self.save_for_sharing()?;
        let simulation = Loader::of(self.simulation.inspect().project().clone()).load();
        let simulation = simulation.map_err(|error| format!("the scene has an error: {}", error.brief()))?;
        let (bundle, left_out) = Bundle::to_send(&simulation, mode).map_err(|error| error.brief())?;
        if !left_out.is_empty() {
            self.refuse(format!("left out, for not loading or not fitting: {}", left_out.join(", ")));
        }
        Ok(Bundle { name: self.listed().map_or(bundle.name, |it| it.name), ..bundle })
    }

    fn download(&self, name: &str, bytes: &[u8]) -> Result<String, String> {
        let path = self.browser.as_ref().ok_or("there is no browser")?.downloads().join(name);
        replace(&path, bytes).map(|()| format!("downloaded {name}")).map_err(|error| error.to_string())
    }

    /// Every file of a project, whether or not it loads.
    fn folder_bundle(&self, listed: &Listed) -> Result<Bundle, String> {
        let folder = self.browser.as_ref().ok_or("there is no browser")?.folder_of(listed);
        let bundle = Bundle::of_folder(&folder, &folder.join(&listed.scene)).map_err(|error| error.brief())?;
        Ok(Bundle { name: listed.name.clone(), ..bundle })
    }

    /// With no project given, it is the open one.
    pub fn download_a_zip(&mut self, listed: Option<Listed>) {
        if listed.is_none() {
            // A zip is also the way out when something is wrong. What is not saved goes in as recovery files.
            self.save_for_sharing().ok();
        }
        self.keep_unsaved();
        let bundle = match listed.or_else(|| self.listed()) {
            Some(listed) => self.folder_bundle(&listed),
            None => self.scene_bundle(Mode::Studio),
        };
        let outcome = bundle.and_then(|bundle| {
            let has_unsaved = bundle.files.keys().any(|path| path.ends_with(".unsaved"));
            let note = if has_unsaved { "; the studio will offer its unsaved changes when it is opened" } else { "" };
            Ok(self.download(&format!("{}.zip", bundle.name), &bundle.to_zip())? + note)
        });
        self.report(outcome.map_err(|why| format!("cannot make a zip: {why}")));
    }

    pub fn copy_a_link(&mut self, mode: Mode) {
        let address = self.browser.as_ref().and_then(|browser| browser.address.clone());
        let address =
            address.ok_or("this page is a file, which nobody else can reach; send a page or a zip".to_owned());
        match address.and_then(|it| {
            Ok(format!("{it}#{}", self.scene_bundle(mode)?.to_link(mode).map_err(|error| error.brief())?))
        }) {
            Ok(text) => self.ask_the_page(Request::Copy { text }),
            Err(why) => self.refuse(format!("cannot make a link: {why}")),
        }
    }

    pub fn download_a_page(&mut self, runtime: &Runtime, mode: Mode) {
        let outcome = self.scene_bundle(mode).and_then(|bundle| {
            let page = share::page(runtime, &bundle, mode).map_err(|error| error.brief())?;
            self.download(&format!("{}{}.html", bundle.name, if mode == Mode::Play { "-game" } else { "" }), &page)
        });
        self.report(outcome.map_err(|why| format!("cannot make a page: {why}")));
    }
}
