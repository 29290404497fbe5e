//! `ethogram sim`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::options::{Common, project};
use super::output::{self, Failure, Outcome, counted};
use super::resume::Resuming;
use super::trace::{Trace, Tracing};
use super::until::{Stopping, Waiting};
use crate::diagnostic::{Diagnostic, plain};
use crate::input::result_word;
use crate::simulation::{Observer, Simulation};
use crate::value::short;

#[derive(Args)]
pub(super) struct Sim {
    /// A scene's file, its name in scenes/ or the gallery, a project's .zip, or a game's .replay
    scene: PathBuf,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    resuming: Resuming,
    /// Write a saved game of the last tick, before the director's `finish`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    tracing: Tracing,
    #[command(flatten)]
    stopping: Stopping,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Say why this agent is doing what it is doing on the last tick; an id, a name or `director`
    #[arg(long, value_name = "ID")]
    explain: Option<String>,
    /// Print the share of time that each personality spends in each state
    #[arg(long)]
    budget: bool,
    /// Report the time taken by each stage, kind, state and line, on standard error
    #[arg(long)]
    profile: bool,
}

/// For each kind, how many there are and how many in each innermost state.
pub(super) fn census(simulation: &Simulation) -> BTreeMap<&str, (usize, BTreeMap<&str, usize>)> {
    let mut kinds: BTreeMap<&str, (usize, BTreeMap<&str, usize>)> =
        simulation.inspect().kinds().iter().map(|kind| (&*kind.name, Default::default())).collect();
    for agent in simulation.agents() {
        let (count, states) = kinds.entry(agent.kind()).or_default();
        *count += 1;
        agent.state().into_iter().for_each(|state| *states.entry(state).or_default() += 1);
    }
    kinds
}

/// Such as `gazelle 30 (flee 2, graze 28)`.
pub(super) fn census_lines(simulation: &Simulation) -> Vec<String> {
    let line = |(kind, (count, states)): (&str, (usize, BTreeMap<&str, usize>))| {
        let states: Vec<String> = states.iter().map(|(state, count)| format!("{state} {count}")).collect();
        plain(&if states.is_empty() {
            format!("{kind} {count}")
        } else {
            format!("{kind} {count} ({})", states.join(", "))
        })
    };
    census(simulation).into_iter().map(line).collect()
}

/// Such as `lost at 12.5 s: Caught`.
pub(super) fn outcome_line(outcome: &crate::Outcome) -> String {
    let line = format!("{} at {} s: {}", result_word(outcome.is_win), short(outcome.time), plain(&outcome.message));
    line.trim_end_matches([':', ' ']).into()
}

/// Runs some ticks, passing on the log and calling `watch` after each tick, which may end it early.
pub(super) fn play<O: Observer>(
    simulation: &mut Simulation,
    ticks: u64,
    mut trace: Trace,
    observer: &mut O,
    mut watch: impl FnMut(&mut O, &mut Simulation) -> Outcome<ControlFlow<()>>,
) -> Outcome {
    output::pass_on_log(simulation);
    for _ in 0..ticks {
        output::carry_on()?;
        simulation.step_observed(&mut (&mut trace, &mut *observer));
        output::pass_on_log(simulation);
        trace.check()?;
        if watch(observer, simulation)?.is_break() {
            break;
        }
    }
    Ok(())
}

pub(super) fn finish(simulation: &mut Simulation) {
    simulation.finish();
    output::pass_on_log(simulation);
    let repeats = simulation.problems().filter_map(|error| Some(format!("{}: {}", error.place(), error.repeats()?)));
    repeats.for_each(output::say);
}

fn summary(simulation: Option<&Simulation>, errors: Vec<String>) -> serde_json::Value {
    let kinds = simulation
        .into_iter()
        .flat_map(census)
        .map(|(kind, (count, states))| (kind.into(), json!({ "count": count, "states": states })));
    let measures =
        simulation.into_iter().flat_map(Simulation::measures).map(|(name, value)| (name.into(), json!(value)));
    json!({
        "ticks": simulation.map_or(0, Simulation::tick),
        "agents": simulation.map_or(0, |simulation| simulation.agents().len()),
        "hash": simulation.map(|simulation| format!("{:016x}", simulation.hash())),
        "kinds": serde_json::Map::from_iter(kinds),
        "measures": serde_json::Map::from_iter(measures),
        "errors": errors,
    })
}

impl Sim {
    pub fn execute(self) -> Outcome {
        self.save.iter().try_for_each(|path| output::vet(path))?;
        self.tracing.vet(&[self.save.as_deref(), self.resuming.file(), Some(&self.scene)])?;
        self.resuming.vet(&self.scene)?;
        let loaded =
            self.resuming.start(&self.scene).and_then(|start| start.open(self.common.loader(&project(&self.scene)?)));
        if let (Err(error), true) = (&loaded, self.json) {
            self.tracing.print(&format!("{}\n", summary(None, vec![error.brief()])))?;
        }
        let mut simulation = loaded?;
        simulation.set_profiling(self.profile);
        simulation.find_stuck_agents();
        let mut waiting = Waiting::new(self.stopping.condition(simulation.inspect())?);
        let (ticks, trace) = (self.common.length(&mut simulation), self.tracing.open(simulation.inspect())?);
        play(&mut simulation, ticks, trace, &mut waiting, Waiting::watch)?;
        if let Some(path) = &self.save {
            output::save(path, &simulation.save()?)?;
        }
        finish(&mut simulation);
        let ticks = simulation.tick();
        let explanation = self.explain.as_ref().map(|who| {
            let id = who.parse().ok().or_else(|| Some(simulation.find(who)?.id().0));
            let explained =
                id.and_then(|id| simulation.inspect_senses().explain(id)).map(|explanation| explanation.to_string());
            let of_director = || (who == "director").then(|| simulation.inspect().explain_director().to_string());
            explained.or_else(of_director).ok_or_else(|| {
                Failure::Other(format!(
                    "there is no agent {who} on tick {ticks}; --trace lists them, and --ticks stops sooner"
                ))
            })
        });
        let explanation = explanation.transpose()?;
        let budget = self.budget.then(|| simulation.inspect().budget_since(&Default::default()));
        self.tracing.print(&if self.json {
            let errors = simulation.problems().filter(|problem| problem.is_error()).map(Diagnostic::brief).collect();
            let mut summary = summary(Some(&simulation), errors);
            if let Some(outcome) = simulation.outcome() {
                let result = result_word(outcome.is_win);
                summary["outcome"] = json!({ "result": result, "time": outcome.time, "message": outcome.message });
            }
            for error in simulation.problems().filter(|error| error.failed_calls() > 0) {
                summary["failed_calls"][error.place()] = error.failed_calls().into();
            }
            super::findings::json(&simulation).into_iter().for_each(|findings| summary["findings"] = findings);
            waiting.json().into_iter().for_each(|until| summary["until"] = until);
            budget.iter().for_each(|budget| summary["budget"] = json!(budget));
            explanation.into_iter().for_each(|explanation| summary["explanation"] = explanation.into());
            format!("{summary}\n")
        } else {
            let heading = format!(
                "{}, {}, hash {:016x}",
                counted(ticks as usize, "tick"),
                counted(simulation.agents().len(), "agent"),
                simulation.hash()
            );
            let measures = simulation.measures().map(|(name, value)| format!("{} = {}", plain(name), short(value)));
            let outcome = simulation.outcome().as_ref().map(outcome_line);
            let lines: Vec<String> = [heading]
                .into_iter()
                .chain(waiting.line())
                .chain(outcome)
                .chain(census_lines(&simulation))
                .chain(measures)
                .collect();
            let more = [super::findings::text(&simulation), budget.as_ref().map(super::budget::table), explanation]
                .into_iter()
                .flatten();
            more.fold(lines.join("\n  ") + "\n", |text, more| format!("{text}\n{more}"))
        })?;
        simulation.inspect().profile_report().iter().for_each(|report| output::say(report.trim_end()));
        waiting.verdict(&simulation)?;
        output::verdict(&simulation)
    }
}
