//! The only module that knows notify.
//!
//! An event is only a reason to look. Whether anything has changed is decided by reading the files, which is also
//! done on a timer, because some file systems send no events.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::files::{Found, Project, Readings, is_litter};

pub(crate) const ENDINGS: &str = ".lua .ron .svg .png .txt .map .tmx .tmj .tsx .tsj .tx .tj .json .ldtk .ldtkl .keys \
                       .world .tiled-project .xml .jpg .jpeg .ase .aseprite";
const POLL: Duration = Duration::from_millis(250);
/// Files must hold still for this long, so that a save of several is one reload.
const SETTLE: Duration = Duration::from_millis(15);
/// A file that is empty or missing is taken to be half written for this long.
const HALF_WRITTEN: Duration = Duration::from_millis(700);

pub(crate) struct Watcher {
    events: Option<RecommendedWatcher>,
    folders: Vec<PathBuf>,
    is_stirred: Arc<AtomicBool>,
    last_look: Option<Instant>,
    /// A change that is being given time to settle.
    changed: Option<(Readings, Instant)>,
}

impl Watcher {
    pub fn new() -> Self {
        let is_stirred = Arc::new(AtomicBool::new(false));
        let flag = is_stirred.clone();
        let events = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let matters = |path: &PathBuf| {
                let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
                !is_litter(&name) && ENDINGS.split(' ').any(|end| name.ends_with(end))
            };
            if event.is_ok_and(|event| !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(matters)) {
                flag.store(true, Relaxed);
            }
        });
        Self { events: events.ok(), folders: Vec::new(), is_stirred, last_look: None, changed: None }
    }

    /// True once, when the files differ from `known` and have settled.
    pub fn has_changed(&mut self, project: &Project, known: &Readings) -> bool {
        let is_due =
            self.last_look.is_none_or(|then| then.elapsed() >= if self.changed.is_some() { SETTLE } else { POLL });
        if !self.is_stirred.swap(false, Relaxed) && !is_due {
            return false;
        }
        self.last_look = Some(Instant::now());
        let now: Readings = known.keys().map(|wanted| (wanted.clone(), project.fetch(wanted))).collect();
        self.follow(project, &now);
        if now == *known {
            self.changed = None;
            return false;
        }
        let is_whole = |found: &Option<Found>| {
            found
                .as_ref()
                .is_some_and(|found| found.path.is_some() && found.bytes.as_ref().is_ok_and(|bytes| !bytes.is_empty()))
        };
        let wait = if now.values().zip(known.values()).all(|(now, known)| now == known || is_whole(now)) {
            SETTLE
        } else {
            HALF_WRITTEN
        };
        let since =
            self.changed.take().filter(|(before, _)| *before == now).map_or_else(Instant::now, |(_, since)| since);
        self.changed = (since.elapsed() < wait).then_some((now, since));
        self.changed.is_none()
    }

    /// Editors save by renaming over a file, which ends a watch on the file itself. So this watches folders.
    fn follow(&mut self, project: &Project, readings: &Readings) {
        let files = readings.values().filter_map(|found| found.as_ref()?.path.as_ref()?.canonicalize().ok());
        let mut folders: Vec<PathBuf> =
            files.filter_map(|file| Some(file.parent()?.into())).chain(project.search_folders()).collect();
        folders.sort();
        folders.dedup();
        // A folder that was removed and made again has lost its watch, and a change is the only sign of that.
        if let Some(events) = self.events.as_mut().filter(|_| folders != self.folders || self.changed.is_some()) {
            self.folders.iter().filter(|old| !folders.contains(old)).for_each(|old| drop(events.unwatch(old)));
            folders.iter().for_each(|folder| drop(events.watch(folder, RecursiveMode::NonRecursive)));
            self.folders = folders;
        }
    }
}

#[cfg(test)]
#[test]
fn the_godot_addon_looks_for_the_same_files() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/engines/godot/addons/ethogram/files.gd");
    let text = std::fs::read_to_string(file).unwrap();
    let listed = text.split_once("ENDINGS := (").unwrap().1.split_once(')').unwrap().0.replace(['"', '+'], " ");
    let sorted =
        |words: &str| std::collections::BTreeSet::from_iter(words.split_whitespace().map(|it| it.replace('.', "")));
    assert_eq!(sorted(&listed), sorted(ENDINGS));
}
