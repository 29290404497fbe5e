//! Pausing when a condition comes to hold, and searching the past for the same.

use super::Session;
use super::review::Review;
use crate::diagnostic::Diagnostic;
use crate::simulation::control::until::Until;

/// The most matches that one search keeps.
pub(super) const HITS: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hit {
    pub tick: u32,
    pub time: f64,
    pub id: u32,
    pub who: String,
}

pub(super) struct Search {
    pub until: Until,
    pub hits: Vec<Hit>,
    /// `None` once it is over.
    pub review: Option<Review>,
    /// Why it stopped short, or why it could have found nothing.
    pub trouble: Option<Diagnostic>,
}

#[derive(Default)]
pub(super) struct Finder {
    pub pause_on: Option<Until>,
    /// The tick after which that was last asked.
    pub asked_at: Option<u32>,
    pub search: Option<Search>,
    /// Whether only the chosen agents count.
    pub is_for_the_chosen: bool,
}

impl Session {
    fn counted(&self) -> impl Fn(&u32) -> bool + use<> {
        let only = self.finder.is_for_the_chosen.then(|| self.all_chosen());
        move |id| only.as_ref().is_none_or(|only| only.contains(id))
    }

    fn condition(&mut self, text: &str) -> Option<Until> {
        Until::new(text, self.simulation.inspect()).map_err(|error| self.refuse(error.unplaced())).ok()
    }

    pub fn pause_on(&mut self, text: &str) {
        (self.finder.pause_on, self.finder.asked_at) = (self.condition(text), None);
    }

    /// Call it before a tick that is run, as against sought. What holds already is no reason to pause.
    pub(super) fn prime_the_pause(&mut self) {
        if self.finder.asked_at != Some(self.tick()) {
            self.ask_the_pause();
        }
    }

    fn ask_the_pause(&mut self) -> Vec<u32> {
        self.finder.asked_at = Some(self.tick());
        let ids = self.finder.pause_on.as_mut().map_or(Ok(Vec::new()), |it| it.newly_holding(&mut self.simulation));
        ids.unwrap_or_else(|error| {
            self.finder.pause_on = None;
            self.refuse(format!("the condition is dropped: {}", error.unplaced()));
            Vec::new()
        })
    }

    /// Call it after that tick.
    pub(super) fn pause_if_due(&mut self) {
        let Some(id) = self.ask_the_pause().into_iter().find(self.counted()) else { return };
        self.is_paused = true;
        self.choose_too(id);
        let text = self.finder.pause_on.as_ref().map_or("", |until| &until.text);
        self.tell(format!("paused on tick {}: `{text}` holds for {}", self.tick(), self.simulation.inspect().who(id)));
    }

    pub fn search(&mut self, text: &str) {
        let review = Some(Review::of(&self.history));
        self.finder.search =
            self.condition(text).map(|until| Search { until, hits: Vec::new(), review, trouble: None });
    }

    /// True if there was any to do.
    pub(super) fn search_on(&mut self) -> bool {
        let is_counted = self.counted();
        let Some(Search { until, hits, review: slot, trouble }) = &mut self.finder.search else { return false };
        let Some(review) = slot else { return false };
        let worked = review.work(&mut self.simulation, &self.history, until, |until, simulation| {
            let (tick, time) = (simulation.tick() as u32, simulation.time());
            let ids = until.newly_holding(simulation)?.into_iter().filter(&is_counted).take(HITS - hits.len());
            hits.extend(ids.map(|id| Hit { tick, time, id, who: simulation.inspect().who(id) }));
            Ok(())
        });
        if !matches!(worked, Ok(false)) || hits.len() == HITS {
            (*slot, *trouble) = (None, worked.err().or_else(|| until.doubt(self.simulation.inspect())));
        }
        true
    }

    /// What was found after a change is of a future that has gone.
    pub(super) fn trim_the_search(&mut self) {
        let end = self.history.end;
        match &mut self.finder.search {
            Some(Search { review: None, hits, .. }) => hits.retain(|hit| hit.tick <= end),
            Some(Search { until, .. }) => {
                let text = until.text.clone();
                self.search(&text);
            }
            None => {}
        }
    }

    /// Pauses on a tick, with an agent chosen.
    pub fn go_to(&mut self, tick: u32, id: u32) {
        self.is_paused = true;
        self.choose_too(id);
        self.seek(tick.into());
    }
}
