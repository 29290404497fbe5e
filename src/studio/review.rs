//! Running the timeline's past again behind the tick on show, a little on each frame.

use std::time::{Duration, Instant};

use super::history::History;
use crate::diagnostic::{Diagnostic, Place};
use crate::simulation::{Checkpoint, Observer, Simulation};

/// The time that it takes from each frame, beyond one tick.
const SLICE: Duration = Duration::from_millis(20);

pub(super) struct Review {
    /// Where it has got to, unless it has not begun.
    bookmark: Option<Checkpoint>,
    end: u32,
}

impl Review {
    pub fn of(history: &History) -> Self {
        Self { bookmark: None, end: history.end }
    }

    pub fn share_done(&self, history: &History) -> f32 {
        let reached = self.bookmark.as_ref().map_or(0, |it| it.clock().tick);
        reached.saturating_sub(history.start()) as f32 / self.end.saturating_sub(history.start()).max(1) as f32
    }

    /// Shows the observer and then `visit` each tick in turn, and leaves the simulation as it was. True once it has
    /// seen the last.
    pub fn work<O: Observer>(
        &mut self,
        simulation: &mut Simulation,
        history: &History,
        observer: &mut O,
        mut visit: impl FnMut(&mut O, &mut Simulation) -> Result<(), Diagnostic>,
    ) -> Result<bool, Diagnostic> {
        let (present, started) = (simulation.checkpoint(), Instant::now());
        if let Some(refusal) = present.refusal().or(self.bookmark.as_ref().and_then(Checkpoint::refusal)) {
            return Err(Place::named("timeline").error(format!("the past cannot be gone over: {}", refusal.message())));
        }
        simulation.unlogged(|simulation| {
            let mut outcome = Ok(());
            match &self.bookmark {
                Some(bookmark) => simulation.rewind(bookmark),
                None => {
                    history.approach(simulation, history.start());
                    observer.ticked(simulation.inspect());
                    outcome = visit(observer, simulation);
                }
            }
            while outcome.is_ok() && simulation.tick() < self.end.into() {
                history.replay(simulation, observer);
                outcome = visit(observer, simulation);
                if started.elapsed() > SLICE {
                    break;
                }
            }
            let is_done = simulation.tick() >= self.end.into();
            self.bookmark = (!is_done).then(|| simulation.checkpoint());
            simulation.rewind(&present);
            outcome.map(|()| is_done)
        })
    }
}
