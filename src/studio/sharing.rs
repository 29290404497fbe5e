//! Taking a project out of the browser: as a zip, a link or a page.

use super::Session;
use super::browser::{Listed, Request};
use crate::diagnostic::Diagnostic;
use crate::files::Store;
use crate::files::replace::replace;
use crate::share::{self, Bundle, Mode, Runtime};
use crate::simulation::Loader;

/// A diagnostic on one line, with its hint.
pub(super) fn with_hint(error: Diagnostic) -> String {
    error.hint().map_or_else(|| error.brief(), |hint| format!("{}; {hint}", error.brief()))
}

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

    /// The open scene and what it uses.
    fn scene_bundle(&mut self) -> Result<Bundle, String> {
        self.save_for_sharing()?;
        let simulation = Loader::of(self.simulation.inspect().project().clone()).load();
        let simulation = simulation.map_err(|error| format!("the scene has an error: {}", error.brief()))?;
        let bundle = Bundle::of_scene(&simulation).map_err(with_hint)?;
        Ok(Bundle { name: self.listed().map_or(bundle.name, |it| it.name), ..bundle })
    }

    fn download(&self, name: &str, bytes: &[u8]) -> Result<String, String> {
        let path = self.browser.as_ref().ok_or("there is no browser")?.downloads().join(name);
        replace(&path, bytes).map(|()| format!("downloaded {name}")).map_err(|error| error.to_string())
    }

    /// Every file of a project, whether or not it loads.
    fn folder_bundle(&self, listed: &Listed) -> Result<Bundle, String> {
        let folder = self.browser.as_ref().ok_or("there is no browser")?.folder_of(listed);
        let bundle = Bundle::of_folder(&folder, &folder.join(&listed.scene)).map_err(with_hint)?;
        Ok(Bundle { name: listed.name.clone(), ..bundle })
    }

    /// With no project given, it is the open one.
    pub fn download_a_zip(&mut self, listed: Option<Listed>) {
        let saved = if listed.is_none() { self.save_for_sharing() } else { Ok(()) };
        let bundle = match listed.or_else(|| self.listed()) {
            // A zip is also the way out when something is wrong, so it takes whatever has been saved.
            Some(listed) => {
                saved.err().into_iter().for_each(|why| self.refuse(format!("{why}, so the zip lacks some")));
                self.folder_bundle(&listed)
            }
            None => self.scene_bundle(),
        };
        let outcome = bundle.and_then(|it| self.download(&format!("{}.zip", it.name), &it.to_zip()));
        self.report(outcome.map_err(|why| format!("cannot make a zip: {why}")));
    }

    pub fn copy_a_link(&mut self, mode: Mode) {
        let address = self.browser.as_ref().and_then(|browser| browser.address.clone());
        let address =
            address.ok_or("this page is a file, which nobody else can reach; send a page or a zip".to_owned());
        match address.and_then(|it| Ok(format!("{it}#{}", self.scene_bundle()?.to_link(mode).map_err(with_hint)?))) {
            Ok(text) => self.ask_the_page(Request::Copy { text }),
            Err(why) => self.refuse(format!("cannot make a link: {why}")),
        }
    }

    pub fn download_a_page(&mut self, runtime: &Runtime, mode: Mode) {
        let outcome = self.scene_bundle().and_then(|bundle| {
            let page = share::page(runtime, &bundle, mode).map_err(with_hint)?;
            self.download(&format!("{}.html", bundle.name), &page)
        });
        self.report(outcome.map_err(|why| format!("cannot make a page: {why}")));
    }
}
