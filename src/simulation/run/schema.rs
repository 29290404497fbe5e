//! The save schema: what a world's numbers stand for, without the scripts that gave them. It is all that a reload needs
//! to know of the version before, and so all that a saved game need keep of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::mind::{Kind, OldKind};
use crate::outline::Outline;
use crate::program::Program;
use crate::scene::Group;
use crate::script::{Library, RoutineText};
use crate::value::Pack;
use crate::world::Layout;

#[derive(Serialize, Deserialize)]
pub(in crate::simulation) struct SaveSchema {
    pub groups: Vec<Group>,
    pub kinds: Vec<KindSchema>,
    /// Its name and its starting memory.
    pub director: Option<(Arc<str>, Pack)>,
    pub terrain: u64,
    /// The functions that await, which say what the frames of tasks hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routines: Vec<Arc<RoutineText>>,
}

#[derive(Serialize, Deserialize)]
pub(in crate::simulation) struct KindSchema {
    pub name: Arc<str>,
    #[serde(default)]
    pub variant: Vec<Arc<str>>,
    pub states: Vec<Arc<str>>,
    /// Only in older saves, where an agent's personality is one of these and not one of the world's.
    #[serde(default, skip_serializing)]
    pub personalities: Vec<Arc<str>>,
    pub layout: Layout,
    /// An older save has none.
    #[serde(default)]
    pub outline: Option<Arc<Outline>>,
    /// Whether the kind's scripts have changed since such a save.
    #[serde(skip)]
    pub is_edited: bool,
    pub starting_memory: Pack,
}

impl KindSchema {
    pub fn old_kind(&self) -> OldKind<'_> {
        OldKind {
            states: &self.states,
            layout: &self.layout,
            outline: self.outline.as_deref(),
            is_edited: self.is_edited,
        }
    }

    pub fn of(kind: &Kind, library: &Library) -> Self {
        Self {
            name: kind.name.clone(),
            variant: kind.variant.clone(),
            outline: Some(kind.identities.outline.clone()),
            is_edited: false,
            states: kind.states.iter().map(|state| state.name.clone()).collect(),
            personalities: Vec::new(),
            layout: kind.layout.clone(),
            starting_memory: library.starting_memory(&kind.memories),
        }
    }
}

impl SaveSchema {
    pub fn of(Program { library, scene, terrain, registry, .. }: &Program) -> Self {
        Self {
            groups: scene.groups.clone(),
            kinds: registry.kinds.iter().map(|kind| KindSchema::of(kind, library)).collect(),
            director: registry.director.as_ref().map(|it| (it.name.clone(), library.starting_memory(&it.memories))),
            terrain: terrain.obstacles.digest(),
            routines: library.routines.borrow().values().cloned().collect(),
        }
    }
}
