//! The save file format. There is no code in it: functions are names, which the project's own scripts supply.
//!
//! These types, and those inside them, are a stored format. A new field needs `#[serde(default)]`, and no field or
//! variant may be renamed without an `alias`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::level::supplied::Supplied;
use crate::program::Discoveries;
use crate::program::Tweak;
use crate::script::Memories;
use crate::simulation::run::faults::FunctionName;
use crate::simulation::run::schema::SaveSchema;
use crate::space::Figure;
use crate::value::Value;
use crate::world::{Clock, Streak, World};

#[derive(Serialize, Deserialize)]
pub(super) struct Contents {
    pub origin: Origin,
    pub overrides: Overrides,
    #[serde(rename = "blueprint")]
    pub schema: SaveSchema,
    pub world: World,
    pub memories: Memories,
    pub failures: Failures,
}

impl Contents {
    /// In an older save an agent's personality is numbered among its kind's.
    pub fn number_personalities(&mut self) {
        let world = &mut self.world;
        for me in 0..world.agents.kind.len().min(world.agents.personality.len()) {
            let kind = self.schema.kinds.get(world.agents.kind[me] as usize);
            if let Some(name) = kind.and_then(|kind| kind.personalities.get(world.agents.personality[me]? as usize)) {
                world.agents.personality[me] = world.number_personality(name);
            }
        }
    }
}

/// The files that the save was made with.
#[derive(Serialize, Deserialize)]
pub(super) struct Origin {
    /// The name of the scene's file, and a digest of its text.
    pub scene: (String, u64),
    /// The same for each script, as it was asked for.
    pub scripts: Vec<(String, u64)>,
    /// The clock that the scripts' top levels saw.
    pub loaded_at: Clock,
}

/// The overrides that were applied to the files.
#[derive(Serialize, Deserialize)]
pub(super) struct Overrides {
    pub seed: Option<u64>,
    /// Each tweak with the value that its script gave at the time.
    pub tweaks: Vec<(Tweak, Option<Value>)>,
    pub obstacles: Option<Vec<Figure>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<Arc<Supplied>>,
    pub draft: Option<String>,
    /// A level's file and its text, and a digest of what the file held.
    #[serde(default)]
    pub level_draft: Option<((String, String), u64)>,
    pub spawned: BTreeSet<Arc<str>>,
    #[serde(default)]
    pub discoveries: Discoveries,
    /// The text of the recording that it was given.
    #[serde(default)]
    pub input: Option<String>,
}

/// Scripts' failures, which are restored for as long as the scripts stay the same.
#[derive(Serialize, Deserialize)]
pub(super) struct Failures {
    /// The functions that an older release had turned off. They run again.
    #[serde(default, skip_serializing)]
    pub stopped: Vec<FunctionName>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub streaks: Vec<(FunctionName, BTreeMap<u32, Streak>)>,
    pub errors: Vec<Error>,
    pub expectations: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Error {
    pub file: String,
    pub line: u32,
    pub message: String,
    pub hint: String,
    pub note: String,
    #[serde(default)]
    pub failed_calls: u64,
}
