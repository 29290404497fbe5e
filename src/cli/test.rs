//! `ethogram test`.

use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use super::options::{Common, files, projects};
use super::output::{self, Failure, Outcome, counted};
use super::resume::{Resuming, Start};
use super::sim::outcome_line;
use crate::diagnostic::{Diagnostic, plain};
use crate::input::result_word;
use crate::log::LogEntry;
use crate::simulation::{Loader, Simulation};
use crate::world::Budget;

#[derive(Args)]
pub(super) struct Test {
    /// Scenes, folders or zips; the project in this folder if none is given
    paths: Vec<PathBuf>,
    /// Try this many seeds, counting from --seed or else from 1
    #[arg(long, value_name = "N", conflicts_with_all = ["resume", "replay"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    seeds: Option<u32>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    resuming: Resuming,
}

/// One whole run, alone on its thread.
#[derive(Default)]
pub(super) struct Trial {
    pub seed: Option<u64>,
    /// Each with its tick.
    pub errors: Vec<(u64, Diagnostic)>,
    pub expectations: u64,
    pub measures: Vec<(String, f64)>,
    pub budget: Budget,
    /// Whether it was won and whether it was lost, if any script can declare either.
    pub results: Option<[bool; 2]>,
    /// If the recording was played to an end that says how it turns out: the tick, and an error unless it did.
    verdict: Option<(u64, Result<(), Diagnostic>)>,
}

fn judge_the_end(simulation: &Simulation) -> Option<Result<(), Diagnostic>> {
    let recording = simulation.inspect().recording()?;
    let end = recording.end.filter(|end| end.time < simulation.inspect().input_times().end)?;
    let (is_win, outcome) = (end.is_win?, simulation.outcome());
    let found = outcome.as_ref().map_or("neither won nor lost".into(), outcome_line);
    let message = format!("expectation failed: this play-through was {}, and is now {found}", result_word(is_win));
    let error = recording.place(end.line).error(message).with_hint("watch it with `ethogram run SCENE --input FILE`");
    Some(outcome.filter(|outcome| outcome.is_win == is_win).map(drop).ok_or(error))
}

impl Trial {
    /// Only an interruption is an `Err`.
    pub fn run(loader: Loader, start: &Start, common: &Common, is_heard: bool) -> Outcome<Self> {
        output::carry_on()?;
        let mut trial = Self { seed: loader.setup.seed, ..Self::default() };
        let mut simulation = match start.open(loader.threads(1)) {
            Ok(simulation) => simulation,
            Err(error) => return Ok(Self { errors: vec![(0, error)], ..trial }),
        };
        let mut listen = |simulation: &mut Simulation, tick: u64| {
            for entry in simulation.take_log() {
                match entry {
                    LogEntry::Problem(problem) if problem.is_error() => trial.errors.push((tick, problem)),
                    entry if is_heard => output::say(entry),
                    _ => {}
                }
            }
        };
        let end = simulation.tick() + common.length(&mut simulation);
        for tick in simulation.tick()..end {
            output::carry_on()?;
            simulation.step();
            listen(&mut simulation, tick);
        }
        simulation.finish();
        listen(&mut simulation, end);
        let measures = simulation.measures().map(|(name, value)| (name.into(), value)).collect();
        let is_win = simulation.outcome().map(|outcome| outcome.is_win);
        let is_a_game = is_win.is_some()
            || !simulation.inspect().program().library.callers_of(&["world:win", "world:lose"]).is_empty();
        trial.results = is_a_game.then_some([is_win == Some(true), is_win == Some(false)]);
        trial.budget = simulation.inspect().budget_since(&Budget::default());
        trial.verdict = judge_the_end(&simulation).map(|verdict| (end, verdict));
        Ok(Self {
            seed: Some(simulation.inspect().seed()),
            expectations: simulation.inspect().expectations(),
            measures,
            ..trial
        })
    }

    /// Counts the recording's result as one more expectation. A sweep does not, since it is there to change that.
    fn held_to_its_end(mut self) -> Self {
        if let Some((tick, verdict)) = self.verdict.take() {
            self.expectations += 1;
            self.errors.extend(verdict.err().map(|error| (tick, error)));
        }
        self
    }
}

impl Test {
    pub fn execute(self) -> Outcome {
        let (paths, seeds, pool, mut failed) =
            (files(&self.paths, &["ron"]), self.common.seeds(self.seeds), self.common.pool()?, 0);
        if paths.is_empty() {
            return Err(Failure::Other("there is no .ron scene here; `ethogram new DIR` starts a project".into()));
        }
        let mut scenes = Vec::new();
        for path in &paths {
            scenes.extend(projects(path)?.into_iter().map(|(name, project)| (path, plain(&name), project)));
        }
        for (path, name, project) in &scenes {
            self.resuming.vet(path)?;
            let start = self.resuming.start(path)?;
            let run = |(nth, &seed): (usize, &Option<u64>)| {
                Trial::run(Common { seed, ..self.common.clone() }.loader(project), &start, &self.common, nth == 0)
                    .map(Trial::held_to_its_end)
            };
            let trials: Vec<Trial> = pool.install(|| seeds.par_iter().enumerate().map(run).collect::<Outcome<_>>())?;
            let failures: Vec<&Trial> = trials.iter().filter(|trial| !trial.errors.is_empty()).collect();
            let Some(first) = failures.first() else {
                let checked = if trials.iter().all(|trial| trial.expectations == 0) {
                    ", but it has no expectations"
                } else {
                    ""
                };
                output::print(&format!("ok      {name}, {}{checked}\n", counted(trials.len(), "seed")))?;
                continue;
            };
            if let usage @ Failure::Usage(_) = first.errors[0].1.clone().into() {
                return Err(usage);
            }
            failed += 1;
            output::say(&first.errors[0].1);
            for (trial, (tick, error)) in
                failures.iter().flat_map(|trial| trial.errors.iter().take(10).map(move |error| (trial, error)))
            {
                let seed = trial.seed.map_or(String::new(), |seed| format!(", seed {seed}"));
                output::print(&format!("FAILED  {name}{seed}, tick {tick}: {}\n", error.brief()))?;
            }
        }
        output::print(&format!("{} passed, {failed} failed\n", scenes.len() - failed))?;
        if failed > 0 { Err(Failure::Reported) } else { Ok(()) }
    }
}
