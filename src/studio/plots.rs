//! Values in agents' memories, along the timeline.

use std::collections::BTreeMap;

use super::review::Review;
use super::{Session, spelling};
use crate::simulation::{AgentId, Inspector, Observer};
use crate::value::Value;

const PLOTS: usize = 12;
/// Seconds between points.
const SPACING: f64 = 0.05;

pub(super) struct Plot {
    pub id: u32,
    pub path: Vec<Value>,
    /// Such as `hunger`, and `gazelle 7`.
    pub title: String,
    pub who: String,
    pub points: BTreeMap<u32, f64>,
    /// It is filling in what came before it was asked for.
    review: Option<Review>,
}

/// A flag is 0 or 1, and a vec is its length.
pub(super) fn height_of(value: &Value) -> Option<f64> {
    let height = match value {
        Value::Flag(flag) => Some(f64::from(*flag)),
        Value::Point(point) => Some(point.length().into()),
        other => other.number(),
    };
    height.filter(|height| height.is_finite())
}

impl Observer for Plot {
    fn ticked(&mut self, run: Inspector) {
        let clock = run.run_clock();
        if clock.tick.is_multiple_of(clock.ticks(SPACING).max(1)) {
            let value = run.agent(AgentId(self.id)).map(|agent| agent.memory_value(&self.path));
            self.points.extend(value.as_ref().and_then(height_of).map(|it| (clock.tick, it)));
        }
    }
}

impl Session {
    pub fn plot_of(&self, id: u32, path: &[Value]) -> Option<usize> {
        self.plots.iter().position(|plot| plot.id == id && plot.path == path)
    }

    pub fn toggle_plot(&mut self, id: u32, path: &[Value]) {
        match self.plot_of(id, path) {
            Some(nth) => drop(self.plots.remove(nth)),
            None if self.plots.len() == PLOTS => self.refuse(format!("there may be at most {PLOTS} plots")),
            None => self.plots.push(Plot {
                id,
                path: path.into(),
                title: spelling::path(path).trim_start_matches('.').into(),
                who: self.simulation.inspect().who(id),
                points: BTreeMap::new(),
                review: Some(Review::of(&self.history)),
            }),
        }
    }

    /// Fills in some of one plot's past. True if there was any to do.
    pub(super) fn plot_on(&mut self) -> bool {
        let start = self.history.start();
        self.plots.iter_mut().for_each(|plot| plot.points = plot.points.split_off(&start));
        let Some((mut review, plot)) = self.plots.iter_mut().find_map(|it| Some((it.review.take()?, it))) else {
            return false;
        };
        match review.work(&mut self.simulation, &self.history, plot, |_, _| Ok(())) {
            Ok(is_done) => plot.review = (!is_done).then_some(review),
            Err(error) => self.refuse(error.message()),
        }
        true
    }

    /// Call it when the future has been changed.
    pub(super) fn trim_the_plots(&mut self) {
        for plot in &mut self.plots {
            plot.points.split_off(&self.history.end);
            plot.review = plot.review.take().map(|_| Review::of(&self.history));
        }
    }
}
