//! `ethogram run`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::options::{Common, locate};
use super::output::{self, Failure, Outcome};
use super::resume::{Resuming, Start};
use super::sim::census_lines;
use super::trace::{Trace, Tracing};
use super::until::{Stopping, Waiting};
use super::zipped;
use crate::diagnostic::suggestion;
use crate::files::{Project, Store};
use crate::simulation::{Observer, Simulation};

/// After a stall it catches up by at most this much.
const CATCH_UP: Duration = Duration::from_millis(100);
/// Saves are looked for this often, however slow the tick rate.
const NAP: Duration = Duration::from_millis(10);

#[derive(Args)]
pub(super) struct Run {
    /// A scene's file, its name in scenes/ or the gallery, a project's folder or .zip, or a game's .replay
    #[arg(default_value = "savanna")]
    scene: PathBuf,
    /// Run in real time with no window
    #[arg(long)]
    headless: bool,
    /// Write what is played as a recording, for --input
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    resuming: Resuming,
    #[command(flatten)]
    stopping: Stopping,
    /// The tick that it was resumed at.
    #[arg(skip)]
    first_tick: u64,
    #[arg(skip)]
    shows_start_page: bool,
    #[command(flatten)]
    tracing: Tracing,
}

#[cfg(feature = "studio")]
use crate::studio::scene_in;

#[cfg(not(feature = "studio"))]
fn scene_in(folder: &std::path::Path) -> Option<PathBuf> {
    crate::authoring::project::scenes_in(folder).into_iter().next()
}

impl Run {
    /// With no arguments at all, it opens the project in the current folder, or else the start page.
    pub fn with_nothing_asked(mut self) -> Self {
        if !matches!(locate(&self.scene).store, Store::Disk) {
            match scene_in(".".as_ref()) {
                Some(scene) => self.scene = scene,
                None => self.shows_start_page = true,
            }
        }
        self
    }

    pub fn execute(mut self) -> Outcome {
        if zipped::is_a_zip(&self.scene) {
            self.scene = zipped::unpack(&self.scene)?;
        }
        let named = locate(&self.scene);
        if matches!(named.store, Store::Disk) && named.scene.is_dir() {
            let hint = "`ethogram new DIR` makes a project, and so does New project in the studio";
            let missing = || Failure::Usage(format!("{} has no scene in it; {hint}", self.scene.display()));
            self.scene = scene_in(&self.scene).ok_or_else(missing)?;
        }
        let project = locate(&self.scene);
        // A missing file is waited for, but a bare word is more likely a slip.
        if self.scene.extension().is_none() && !project.store.exists(&project.scene) {
            let commands = <super::Arguments as clap::CommandFactory>::command();
            let (word, known) =
                (self.scene.to_string_lossy(), commands.get_subcommands().map(|command| command.get_name().to_owned()));
            return Err(Failure::Usage(format!(
                "there is no command or scene called \"{word}\"; {}",
                suggestion(&word, known.chain(Project::gallery()))
            )));
        }
        self.record.iter().try_for_each(|path| output::vet(path))?;
        output::vet_apart(self.record.as_deref(), self.resuming.file())?;
        self.resuming.vet(&self.scene)?;
        let (start, has_a_window) = (self.resuming.start(&self.scene)?, cfg!(feature = "studio") && !self.headless);
        let common = self.common.clone();
        let load = |is_played_live: bool| {
            let mut loader = common.loader(&project);
            loader.setup.ignores_scene_input |= is_played_live;
            if matches!(start, Start::Beginning) { loader.load_or_wait() } else { start.open(loader) }
        };
        let simulation = load(has_a_window)?;
        self.first_tick = simulation.tick();
        if let Some(usage @ Failure::Usage(_)) = simulation.inspect().load_error().cloned().map(Failure::from) {
            return Err(usage);
        }
        let mut trace = self.tracing.open(simulation.inspect())?;
        let unshown = if self.headless { Some(simulation) } else { self.in_a_window(simulation, &mut trace)? };
        match unshown {
            // With nobody to play it after all, the scene's own recording does.
            Some(unplayed) if has_a_window && unplayed.inspect().scene().input.is_some() => {
                self.without_a_window(load(false)?, &mut trace)
            }
            unshown => unshown.map_or(Ok(()), |simulation| self.without_a_window(simulation, &mut trace)),
        }
    }

    fn is_over(&self, simulation: &Simulation) -> bool {
        output::carry_on().is_err()
            || self.common.limit(simulation).is_some_and(|limit| simulation.tick() >= self.first_tick + limit)
    }

    /// Gives the simulation back if no window can open.
    #[cfg(feature = "studio")]
    fn in_a_window(&self, simulation: Simulation, trace: &mut Trace) -> Outcome<Option<Simulation>> {
        let until = self.stopping.condition(simulation.inspect())?;
        let mut terminal = Terminal { run: self, trace };
        let unshown =
            crate::studio::open(simulation, self.record.as_deref(), until, self.shows_start_page, &mut terminal).map(
                |(simulation, why)| {
                    output::say(format_args!("no window can open, so it runs headless: {why}"));
                    simulation
                },
            );
        trace.check().map(|()| unshown)
    }

    #[cfg(not(feature = "studio"))]
    fn in_a_window(&self, simulation: Simulation, _: &mut Trace) -> Outcome<Option<Simulation>> {
        output::say("no window can open, so it runs headless: this build lacks the `studio` feature");
        Ok(Some(simulation))
    }

    fn without_a_window(&self, mut simulation: Simulation, trace: &mut Trace) -> Outcome {
        let (mut next_tick, mut next_status) = (Instant::now(), Instant::now() + Duration::from_secs(1));
        let mut waiting = Waiting::new(self.stopping.condition(simulation.inspect())?);
        while !self.is_over(&simulation) {
            let was_waiting = simulation.inspect().program().is_empty();
            if simulation.poll_reload() && was_waiting {
                trace.ticked(simulation.inspect());
            }
            let now = Instant::now();
            if now >= next_tick {
                simulation.step_observed(&mut (&mut *trace, &mut waiting));
                trace.check()?;
                // With no window there is nobody to run it on from a pause.
                if waiting.watch(&mut simulation)?.is_break() {
                    break;
                }
                next_tick = next_tick.max(now.checked_sub(CATCH_UP).unwrap_or(now))
                    + Duration::from_secs_f64(1.0 / simulation.tick_rate());
            }
            output::pass_on_log(&mut simulation);
            if now >= next_status {
                let mut parts = census_lines(&simulation);
                parts.extend(
                    simulation
                        .inspect()
                        .load_error()
                        .map(|error| format!("waiting for {} to be mended", crate::diagnostic::plain(error.file()))),
                );
                self.tracing.print(&format!("tick {}: {}\n", simulation.tick(), parts.join(", ")))?;
                next_status = now + Duration::from_secs(1);
            }
            std::thread::sleep(next_tick.saturating_duration_since(Instant::now()).min(NAP));
        }
        output::pass_on_log(&mut simulation);
        waiting.line().iter().try_for_each(|line| self.tracing.print(&format!("{line}\n")))?;
        let text = || simulation.inspect().play_through(simulation.inspect().as_furthest());
        self.record.iter().try_for_each(|path| output::save(path, text().as_bytes()))?;
        waiting.verdict(&simulation)
    }
}

/// What goes on in the terminal while the window is open.
#[cfg(feature = "studio")]
struct Terminal<'a> {
    run: &'a Run,
    trace: &'a mut Trace,
}

#[cfg(feature = "studio")]
impl crate::studio::Owner for Terminal<'_> {
    fn said(&mut self, entry: &crate::LogEntry) {
        output::say(entry);
    }

    fn observer(&mut self) -> Option<&mut dyn Observer> {
        Some(self.trace)
    }

    fn is_over(&self, simulation: &Simulation) -> bool {
        self.trace.has_failed() || self.run.is_over(simulation)
    }
}
