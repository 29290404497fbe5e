//! Loading a saved game, under the files as they are now.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::contents::{Contents, Failures};
use super::write::{digest, scene_of};
use crate::diagnostic::{Place, Result, Source};
use crate::files::{Reader, Wanted};
use crate::input::Recording;
use crate::mind::Kind;
use crate::program::{Program, Scope, Setup};
use crate::script::Machine;
use crate::simulation::run::Run;
use crate::simulation::run::faults::FunctionName;
use crate::simulation::save::container::SAVE;

/// The name of the scene's file.
pub(crate) fn scene_saved_in(name: &str, bytes: &[u8]) -> Result<String> {
    SAVE.read(name, bytes).map(|saved: Contents| saved.origin.scene.0)
}

impl Run {
    /// `name` is what an error calls the save. `setup` and `input` are laid over those that it holds.
    pub fn resume(
        (name, bytes): (&str, &[u8]),
        machine: &Rc<Machine>,
        reader: Rc<Reader>,
        mut setup: Setup,
        input: Option<Result<Arc<Recording>>>,
    ) -> Result<Self> {
        let mut saved: Contents = SAVE.read(name, bytes)?;
        saved.world.agents.params = vec![Arc::default(); saved.world.agents.len()];
        saved.number_personalities();
        saved
            .first_invalid_part()
            .map_or(Ok(()), |part| Err(SAVE.damaged(name, format_args!("its {part} cannot be right"))))?;
        let kept = |text: String| Recording::parse(&Arc::new(Source { name: name.into(), path: None, text }));
        let kept =
            saved.overrides.input.take().map(kept).transpose().map_err(|error| SAVE.damaged(name, error.message()))?;
        let input = input.transpose()?.or(kept.map(Arc::new));
        setup.ignores_scene_input |= input.is_some();

        let ((file, text), (saved_file, saved_text)) = (scene_of(&reader), &saved.origin.scene);
        let is_scene_the_same = text == *saved_text;
        let of_another_scene = |which: &str| {
            SAVE.refusal(
                name,
                format_args!("it is from another scene, {which}{saved_file}"),
                "resume it with the scene that it was saved from",
            )
        };
        if !is_scene_the_same && text != 0 && !file.eq_ignore_ascii_case(saved_file) {
            return Err(of_another_scene(""));
        }
        let is_the_same = |(name, text): &(String, u64)| digest(&reader, Wanted::Script(name.clone())) == *text;
        let is_unedited = is_scene_the_same && saved.origin.scripts.iter().all(is_the_same);
        let program = saved.program(machine, reader, setup, is_scene_the_same, is_unedited)?;
        if !is_scene_the_same && saved.shares_nothing_with(&program) {
            return Err(of_another_scene("also called "));
        }

        saved.mark_edited_kinds(&program);
        let Contents { schema, world, memories, failures, .. } = saved;
        world.pending.packs().chain([&memories.pack]).for_each(|pack| program.library.load_modules_of(pack));
        let (memory, lost) = memories.unpack(&program.library);
        let mut run = Self::new(Rc::new(program), memory);
        (run.world, run.input) = (world, input);
        run.world.index_claims();
        run.announce();
        lost.into_iter().for_each(|warning| run.log.problem(warning));
        run.migrate(&schema, run.latest.clone());
        if is_unedited {
            run.recall_failures(failures);
        } else {
            run.retry_broken_director();
        }
        Ok(run)
    }
}

impl Contents {
    fn program(
        &self,
        machine: &Rc<Machine>,
        reader: Rc<Reader>,
        own: Setup,
        is_scene_the_same: bool,
        is_unedited: bool,
    ) -> Result<Program> {
        let (overrides, agents) = (&self.overrides, &self.world.agents);
        let is_alive = |name: &Arc<str>| agents.kind.iter().any(|&kind| self.schema.kinds[kind as usize].name == *name);
        let exists = |kind: &&Arc<str>| reader.find(Wanted::Script(kind.to_string())).is_some();
        let unlisted = self.schema.kinds.iter().zip(0..).filter(|(_, number)| {
            agents.kind.iter().zip(&agents.group).any(|(kind, group)| kind == number && group.is_none())
        });
        let spawned = overrides.spawned.iter().filter(|kind| is_unedited || is_alive(kind));
        let tweaked =
            overrides.tweaks.iter().filter(|(tweak, _)| tweak.scope == Scope::Everyone).map(|(tweak, _)| &tweak.kind);
        let setup = Setup {
            seed: own.seed.or(overrides.seed),
            obstacles: overrides.obstacles.clone(),
            level: own.level.clone().or(overrides.level.clone()),
            draft: overrides.draft.clone().filter(|_| is_scene_the_same),
            level_draft: overrides
                .level_draft
                .clone()
                .filter(|((file, _), was)| digest(&reader, Wanted::Level(file.clone())) == *was)
                .map(|(draft, _)| draft),
            spawned: unlisted
                .map(|(kind, _)| &kind.name)
                .chain(spawned)
                .chain(tweaked)
                .filter(exists)
                .cloned()
                .collect(),
            discoveries: overrides.discoveries.clone(),
            is_scene_proven: is_scene_the_same,
            ..own
        };
        let now = if is_unedited { self.origin.loaded_at } else { self.world.clock };
        let program = Program::load(machine, reader, setup, Some(now))?;
        // A value that has been edited in its file wins over a slider, and one for a param that has gone is dropped.
        let kept = overrides.tweaks.iter().filter(|(tweak, written)| {
            program.registry.family(&tweak.kind).any(|kind| kind.params.accept(&tweak.param, &tweak.value).is_ok())
                && program.written(tweak) == *written
        });
        let tweaks: Vec<_> = kept.map(|(tweak, _)| tweak).chain(&program.setup.tweaks).cloned().collect();
        if tweaks.len() == program.setup.tweaks.len() {
            Ok(program)
        } else {
            program.revised(Setup { tweaks, ..program.setup.clone() })
        }
    }

    /// A kind counts as edited if its own script has changed, or one that it extends, or any of the project's modules.
    fn mark_edited_kinds(&mut self, Program { library, registry, .. }: &Program) {
        let file = |name: &str| Some(library.reader.source(Wanted::Script(name.into())).ok()??.name.clone());
        let is_changed = |(name, text): &&(String, u64)| digest(&library.reader, Wanted::Script(name.clone())) != *text;
        let changed = self.origin.scripts.iter().filter(is_changed).filter_map(|(name, _)| Some((name, file(name)?)));
        let is_of = |kind: &Kind, file: &str| kind.description.layers.iter().any(|it| it.place.source.name == file);
        for (name, file) in changed.filter(|(_, file)| !file.starts_with("built-in/lib/")) {
            let is_module = matches!(library.role(name), Ok(None));
            for was in &mut self.schema.kinds {
                was.is_edited |= is_module || registry.family(&was.name).any(|kind| is_of(kind, &file));
            }
        }
    }

    /// No edit is likely to have changed every kind in a scene, and its director too.
    fn shares_nothing_with(&self, program: &Program) -> bool {
        let before =
            self.schema.groups.iter().map(|group| &*group.kind).chain(self.schema.director.iter().map(|it| &*it.0));
        let now: Vec<&str> =
            program.scene.groups.iter().map(|group| &*group.kind).chain(program.scene.director.as_deref()).collect();
        let mut before = before.peekable();
        before.peek().is_some() && !now.is_empty() && before.all(|name| !now.contains(&name))
    }
}

impl Run {
    fn recall_failures(&mut self, failures: Failures) {
        let numbers: HashMap<_, _> = self.function_names().into_iter().collect();
        for (number, streaks) in failures.streaks.into_iter().filter_map(|(name, it)| Some((*numbers.get(&name)?, it)))
        {
            self.world.faults.of_mut(number).errors = streaks;
        }
        self.log.expectations = failures.expectations;
        for error in failures.errors {
            let source = self.program.library.reader.known(&error.file);
            let place = source.map_or_else(|| Place::named(&error.file), |source| Place::new(&source, error.line));
            let says_so =
                |(owner, job, _): &FunctionName| error.note.starts_with(&format!("{owner}'s `{job}` is stopped"));
            let problem = place.error(error.message).with_hint(error.hint);
            match error.failed_calls {
                0 if failures.stopped.iter().any(says_so) => self.log.failed_calls(1, problem, String::new),
                0 => self.log.problem(problem.with_note(error.note)),
                count => self.log.failed_calls(count, problem, || error.note),
            }
        }
    }
}
