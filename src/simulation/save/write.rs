//! Writing a saved game.

use super::contents::{Contents, Error, Failures, Origin, Overrides};
use crate::diagnostic::{Diagnostic, Place};
use crate::files::{Reader, Wanted};
use crate::hash::mix_text;
use crate::program::{Program, Setup};
use crate::script::Destination;
use crate::simulation::run::Run;
use crate::simulation::run::schema::SaveSchema;
use crate::simulation::save::container::SAVE;

/// A digest of a file's text, so that its encoding and line ends do not count. Zero if there is none.
pub(super) fn digest(reader: &Reader, wanted: Wanted) -> u64 {
    reader.source(wanted).ok().flatten().map_or(0, |source| mix_text(&source.text))
}

pub(super) fn scene_of(reader: &Reader) -> (String, u64) {
    (reader.project.scene.file_name().unwrap_or_default().to_string_lossy().into(), digest(reader, Wanted::Scene))
}

impl Run {
    pub fn save(&mut self) -> Result<Vec<u8>, Diagnostic> {
        self.warn_of_untracked_state();
        let program @ Program { library, setup: Setup { seed, tweaks, obstacles, draft, spawned, .. }, .. } =
            &*self.program;
        let asked_for: Vec<Wanted> = library.reader.readings.borrow().keys().cloned().collect();
        let script = |wanted: &Wanted| {
            if let Wanted::Script(name) = wanted {
                Some((name.clone(), digest(&library.reader, wanted.clone())))
            } else {
                None
            }
        };
        let error = |error: &Diagnostic| {
            let [file, message, hint, note] = [Some(error.file()), Some(error.message()), error.hint(), error.note()]
                .map(|text| text.unwrap_or("").into());
            Error { file, line: error.line().unwrap_or(0), message, hint, note, failed_calls: error.failed_calls() }
        };
        let contents = Contents {
            memories: self.pack_memories(Destination::Elsewhere, "save")?,
            origin: Origin {
                scene: scene_of(&library.reader),
                scripts: asked_for.iter().filter_map(script).collect(),
                loaded_at: library.setting.clock,
            },
            overrides: Overrides {
                seed: *seed,
                tweaks: tweaks.iter().map(|tweak| (tweak.clone(), program.written(tweak))).collect(),
                obstacles: obstacles.clone(),
                level: program.setup.level.clone(),
                draft: draft.clone(),
                level_draft: program
                    .setup
                    .level_draft
                    .as_ref()
                    .map(|it| (it.clone(), digest(&library.reader, Wanted::Level(it.0.clone())))),
                spawned: spawned.clone(),
                discoveries: self.discoveries(),
                input: self.input.as_ref().map(ToString::to_string),
            },
            schema: SaveSchema::of(program),
            world: self.world.clone(),
            failures: Failures {
                stopped: Vec::new(),
                streaks: self.error_streaks(),
                errors: self.log.errors_before(self.world.run_clock().tick).map(error).collect(),
                expectations: self.log.expectations,
            },
        };
        SAVE.write(&contents)
            .map_err(|why| Place::named(&program.scene.source.name).error(format!("cannot save this moment: {why}")))
    }
}
