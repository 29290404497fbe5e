//! `ethogram sweep`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::options::{Common, Param, assignment, project};
use super::output::{self, Failure, Outcome, counted};
use super::plot;
use super::resume::Start;
use super::sweep_table::{Row, Table};
use super::test::Trial;
use crate::diagnostic::{Diagnostic, Subject};
use crate::files::{Project, Wanted};
use crate::hash::{mix, mix_text};
use crate::input::result_word;
use crate::limits;
use crate::simulation::Simulation;

#[derive(Args)]
pub(super) struct Sweep {
    /// A scene's file, its name in scenes/ or the gallery, or a project's .zip
    scene: PathBuf,
    /// LOW..HIGH:COUNT for evenly spaced values, or a list such as 60,90,200; may be repeated
    #[arg(long, value_name = "KIND.PARAM=VALUES", value_parser = variation)]
    vary: Vec<(Param, Vec<String>)>,
    /// Try this many seeds for each value, counting from --seed or else from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    seeds: Option<u32>,
    /// The CSV file to write; standard output if not given. An interrupted sweep to a file resumes
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw each measure against the first varied param, with its spread, and the time budget as bars
    #[arg(long, value_name = "FILE.svg", requires = "vary")]
    plot: Option<PathBuf>,
    /// Add a column for the share of time that each personality spends in each state
    #[arg(long)]
    budget: bool,
    /// Do only the Ith of N equal shares of the runs; I counts from 1 or from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    #[command(flatten)]
    common: Common,
}

/// At the commas that are in neither brackets nor quotes.
fn split_list(text: &str) -> Vec<String> {
    let (mut depth, mut is_quoted) = (0, false);
    let is_divider = |c: char| {
        is_quoted ^= c == '"';
        depth += i32::from(!is_quoted) * (i32::from(c == '(') - i32::from(c == ')'));
        c == ',' && depth <= 0 && !is_quoted
    };
    text.split(is_divider).map(|value| value.trim().into()).collect()
}

fn variation(text: &str) -> Result<(Param, Vec<String>), String> {
    let (param, values) = assignment(text)?;
    let list = split_list(&values);
    let Some((low, rest)) = values.split_once("..").filter(|_| list.len() == 1 && !values.starts_with('"')) else {
        return Ok((param, list));
    };
    let (high, count) = rest.split_once(':').unwrap_or((rest, "5"));
    let end = |text: &str| text.parse::<f64>().ok().filter(|end| end.is_finite());
    let (Some(low), Some(high), Ok(count @ 1..=limits::RUNS)) = (end(low), end(high), count.parse()) else {
        return Err("write a range like 60..220:5".into());
    };
    // Twelve figures of the larger end, so that a tenth prints as 0.1 and nothing as 0. The run uses what is printed.
    let places = (11.0 - low.abs().max(high.abs()).log10().floor()).clamp(0.0, 340.0) as usize;
    let value = |nth: usize| {
        let between =
            || format!("{:.places$}", low + (high - low) * nth as f64 / (count - 1) as f64).parse().unwrap_or(low);
        (if nth == 0 {
            low
        } else if nth + 1 == count {
            high
        } else {
            between()
        } + 0.0)
            .to_string()
    };
    Ok((param, (0..count).map(value).collect()))
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let parts = text.split_once('/').and_then(|(nth, of)| Some((nth.parse().ok()?, of.parse().ok()?)));
    parts.filter(|&(nth, of)| of > 0 && nth <= of).ok_or_else(|| "write it like 2/8".into())
}

impl Sweep {
    /// The values of a run, with the last `--vary` changing fastest.
    fn values(&self, mut combination: usize) -> Vec<String> {
        let mut values = vec![String::new(); self.vary.len()];
        for (value, (_, choices)) in values.iter_mut().zip(&self.vary).rev() {
            value.clone_from(&choices[combination % choices.len()]);
            combination /= choices.len();
        }
        values
    }

    fn flags(&self, values: &[String], seed: Option<u64>) -> Common {
        let varied = self.vary.iter().map(|(param, _)| param.clone()).zip(values.iter().cloned());
        Common { seed, set: self.common.set.iter().cloned().chain(varied).collect(), ..self.common.clone() }
    }

    /// Changes with anything that would change a row.
    fn fingerprint(&self, project: &Project, simulation: &mut Simulation) -> u64 {
        let (length, input) = (self.common.length(simulation), simulation.inspect().input().map(ToString::to_string));
        let scripts = project.script_names().into_iter().map(|name| project.fetch(&Wanted::Script(name)));
        let files = simulation
            .inspect()
            .files()
            .readings
            .borrow()
            .clone()
            .into_values()
            .chain(scripts)
            .filter_map(|found| found?.bytes.ok());
        let flags = format!(
            "{:?}",
            (
                env!("CARGO_PKG_VERSION"),
                &self.vary,
                self.seeds,
                (self.shard, self.budget),
                &self.common.set,
                self.common.seed,
                length,
                input
            )
        );
        files.fold(mix_text(&flags), |hash, bytes| mix(hash ^ mix_text(&String::from_utf8_lossy(&bytes))))
    }

    pub fn execute(self) -> Outcome {
        let (project, seeds, out) =
            (project(&self.scene)?, self.common.seeds(self.seeds), self.out.as_ref().filter(|path| *path != "-"));
        let total = self
            .vary
            .iter()
            .try_fold(seeds.len(), |total, (_, values)| total.checked_mul(values.len()))
            .filter(|&total| total <= limits::RUNS);
        let total = total.ok_or_else(|| Failure::Usage(format!("a sweep may have at most {} runs", limits::RUNS)))?;
        out.into_iter().chain(&self.plot).try_for_each(|path| output::vet(path))?;
        output::vet_apart(out.map(|it| &**it), self.plot.as_deref())?;
        let mut simulation = self.common.loader(&project).load()?;
        output::pass_on_log(&mut simulation);
        for (param, _) in &self.vary {
            let kind = param.kind.to_lowercase().into();
            simulation.include(&kind).map_err(|error| Failure::Usage(format!("--vary: {}", error.brief())))?;
            let known: BTreeSet<_> =
                simulation.inspect().program().registry.family(&kind).flat_map(|it| &it.params.names).collect();
            let unknown = || {
                Failure::Usage(format!(
                    "--vary: {kind} has no param called `{}`; {}",
                    param.name,
                    crate::diagnostic::suggestion(&param.name, &known)
                ))
            };
            known.iter().find(|name| ****name == *param.name).ok_or_else(unknown)?;
        }

        let names = self.vary.iter().map(|(param, _)| format!("{}.{}", param.kind, param.name)).collect();
        let table = Table::open(names, out.cloned(), self.fingerprint(&project, &mut simulation))?;
        output::pass_on_log(&mut simulation);
        let (nth, shares) = self.shard.unwrap_or((1, 1));
        let runs: Vec<usize> =
            (0..total).filter(|run| (run + 1) % shares == nth % shares && !table.rows.contains_key(run)).collect();
        if !table.rows.is_empty() {
            output::say(format_args!("resuming: {} done already", counted(table.rows.len(), "run")));
        }
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let (bar, table, own_seed) =
            (ProgressBar::new(runs.len() as u64).with_style(style), Mutex::new(table), simulation.inspect().seed());
        let work = |&run: &usize| {
            let (values, seed) = (self.values(run / seeds.len()), seeds[run % seeds.len()]);
            let trial = Trial::run(self.flags(&values, seed).loader(&project), &Start::default(), &self.common, false)?;
            let brief = |error: &Diagnostic| match error.subject() {
                Some(Subject::Override) => error.unplaced(),
                _ => error.brief(),
            };
            let error = trial.errors.first().map_or(String::new(), |(_, error)| format!("failed: {}", brief(error)));
            let results = [true, false].map(result_word).into_iter().zip(trial.results.into_iter().flatten());
            let results = results.map(|(name, is_so)| (name.to_owned(), f64::from(is_so)));
            // A script's own measure of the same name comes later, and so wins.
            let shares = super::budget::measures(&trial.budget).filter(|_| self.budget);
            let measures =
                results.chain(shares).chain(trial.measures).map(|(name, value)| (name, value.to_string())).collect();
            bar.inc(1);
            table.lock().unwrap_or_else(PoisonError::into_inner).add(Row {
                run,
                values,
                seed: seed.unwrap_or(own_seed),
                measures,
                budget: trial.budget,
                error,
            })
        };
        let outcome = self.common.pool()?.install(|| runs.iter().par_bridge().try_for_each(work));
        bar.finish_and_clear();

        let table = table.into_inner().unwrap_or_else(PoisonError::into_inner);
        table.close(outcome.is_ok())?;
        if matches!(outcome, Err(Failure::Interrupted)) && out.is_some() {
            output::say(format_args!(
                "interrupted with {} kept; run the same command to resume",
                counted(table.rows.len(), "row")
            ));
        }
        outcome?;
        self.plot.iter().try_for_each(|path| output::save(path, plot::draw(&table, &simulation).as_bytes()))?;
        let mut errors = table.rows.values().map(|row| &row.error).filter(|error| !error.is_empty());
        errors.next().map_or(Ok(()), |first| {
            Err(Failure::Other(format!(
                "{} of {} failed, the first at {}",
                errors.count() + 1,
                counted(table.rows.len(), "run"),
                first.trim_start_matches("failed: ")
            )))
        })
    }
}
