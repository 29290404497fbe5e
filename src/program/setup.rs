//! The setup that is applied over the files: overrides, unsaved drafts, and what the run has revealed.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::level::supplied::Supplied;
use crate::scene::LastLevel;
use crate::space::{Figure, Fixed};
use crate::value::Value;

/// Whose value of a param a tweak changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Scope {
    /// In place of the script's own.
    Kind,
    Personality(Arc<str>),
    /// Over the script's, the personality's and the scene's, as `--set` does.
    Everyone,
    Agent(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tweak {
    pub kind: Arc<str>,
    pub param: Arc<str>,
    pub scope: Scope,
    pub value: Value,
}

/// The overrides that are applied to the files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setup {
    pub seed: Option<u64>,
    pub tweaks: Vec<Tweak>,
    /// A game's own obstacles, in place of the scene's.
    pub obstacles: Option<Vec<Figure>>,
    /// A game's own level, in place of the scene's.
    pub level: Option<Arc<Supplied>>,
    /// The scene's text with the studio's unsaved changes.
    pub draft: Option<String>,
    /// The same for a level in text, with its file as the scene names it.
    pub level_draft: Option<(String, String)>,
    /// Kinds that the scene does not list, but that have been spawned.
    pub spawned: BTreeSet<Arc<str>>,
    pub discoveries: Discoveries,
    /// Spawned kinds whose scripts have since been renamed or deleted.
    pub retired: BTreeSet<Arc<str>>,
    /// The scene has loaded once as it stands. A script that drops a param or a personality that it names then draws
    /// only a warning, because the two files cannot be saved at once.
    pub is_scene_proven: bool,
    /// The input comes from elsewhere, so the scene's recording is not even read: it may be the one being made.
    pub ignores_scene_input: bool,
    pub cache: Arc<LoadCache>,
}

impl Setup {
    pub fn has_the_drafts_of(&self, other: &Self) -> bool {
        (&self.draft, &self.level_draft) == (&other.draft, &other.level_draft)
    }

    /// This setup, with what a game had set in another. `None` if that is no change.
    pub fn with_the_games_part_of(&self, other: &Self) -> Option<Self> {
        let is_for_all = |tweak: &&Tweak| tweak.scope == Scope::Everyone;
        let is_same = (&self.obstacles, &self.level) == (&other.obstacles, &other.level)
            && self.tweaks.iter().filter(is_for_all).eq(other.tweaks.iter().filter(is_for_all));
        let sliders = self.tweaks.iter().filter(|tweak| !is_for_all(tweak));
        (!is_same).then(|| Self {
            obstacles: other.obstacles.clone(),
            level: other.level.clone(),
            tweaks: other.tweaks.iter().filter(is_for_all).chain(sliders).cloned().collect(),
            ..self.clone()
        })
    }
}

/// What a program can only learn from the run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Discoveries {
    /// A kind, and a combination of its personalities that scripts have given.
    pub personalities: BTreeSet<(Arc<str>, Arc<str>)>,
    /// A tag, and a kind whose agents have gained or lost it.
    pub tags: BTreeSet<(Arc<str>, Arc<str>)>,
}

impl Discoveries {
    pub fn add(&mut self, more: Self) {
        self.personalities.extend(more.personalities);
        self.tags.extend(more.tags);
    }
}

/// The expensive results of the last load. A load that has the same inputs reuses them.
#[derive(Debug, Default)]
pub(crate) struct LoadCache {
    pub level: Mutex<LastLevel>,
    pub(super) fixed: Mutex<Option<Arc<Fixed>>>,
}
