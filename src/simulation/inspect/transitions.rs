//! The state machine's graph: the transitions written in a kind's script, and those that its agents were seen to make.

use std::sync::Arc;

use super::Inspector;
use crate::diagnostic::Place;
use crate::mind::Kind;
use crate::mind::state::State;
use crate::steering::FunctionId;
use crate::world::Transition;

/// A transition from one of a kind's states to another, by their numbers. 0 is the kind itself, and so any state.
pub(crate) struct Arrow {
    pub from: u16,
    pub to: u16,
    pub reason: Option<Arc<str>>,
    pub place: Place,
    /// Whether an agent has been seen to follow it.
    pub is_seen: bool,
    pub is_latest: bool,
    /// The source location of the function that asks for the transition.
    function: Arc<Place>,
    /// What asks for it, for when the script gives no reason.
    trigger: String,
}

impl Arrow {
    pub fn label(&self) -> &str {
        self.reason.as_deref().filter(|it| !it.trim().is_empty()).unwrap_or(&self.trigger)
    }
}

/// The condition of a line such as `if hungry then return "eat" end`.
fn condition_at(place: &Place) -> Option<&str> {
    let line = place.source.text.lines().nth(place.line.checked_sub(1)? as usize)?.trim_start();
    let (condition, rest) = line.strip_prefix("if ").or(line.strip_prefix("elseif "))?.split_once(" then return ")?;
    (!rest.contains("return ")).then_some(condition)
}

fn trigger(state: &State, function: FunctionId, job: &str, place: &Place) -> String {
    let message = state.on.iter().find(|(_, handler)| *handler == function).map(|(name, _)| name);
    match (message, condition_at(place)) {
        (Some(message), Some(condition)) => format!("on `{message}`, if `{condition}`"),
        (Some(message), None) => format!("on the message `{message}`"),
        (None, Some(condition)) => format!("if `{condition}`"),
        (None, None) => format!("when its `{}` says so", job.rsplit('.').next().unwrap_or(job)),
    }
}

impl Inspector<'_> {
    /// `latest` is the transition to mark. A score can lead from any sibling to any other, so it has no arrows.
    pub fn arrows<'a>(
        &self,
        kind: &Kind,
        seen: impl Iterator<Item = &'a Transition>,
        latest: Option<&'a Transition>,
    ) -> Vec<Arrow> {
        let mut arrows = Vec::new();
        for (state, from) in kind.states.iter().zip(0..) {
            for id in state.deciders() {
                let crate::steering::Function { place: function, job, .. } = self.run.program.registry.function(id);
                arrows.extend(self.run.program.library.returned_by(function).into_iter().filter_map(|returned| {
                    // Returning a state that the agent is already in is not a transition.
                    let to = kind.find_state(returned.text.as_bytes()).filter(|to| !state.chain.contains(to))?;
                    let (reason, place) =
                        (returned.reason.map(Into::into), Place::new(&function.source, returned.line));
                    Some(Arrow {
                        from,
                        to,
                        reason,
                        trigger: trigger(state, id, job, &place),
                        place,
                        is_seen: false,
                        is_latest: false,
                        function: function.clone(),
                    })
                }));
            }
        }
        let scores =
            kind.states.iter().filter_map(|state| Some(&self.run.program.registry.function(state.score?.0).place));
        let is_scored = |it: &Transition| {
            scores.clone().any(|score| (&score.source.name, score.line) == (&it.place.source.name, it.place.line))
        };
        for (transition, is_latest) in seen.map(|it| (it, false)).chain(latest.map(|it| (it, true))) {
            let [from, to] = [&transition.from, &transition.to].map(|name| kind.find_state(name.as_bytes()));
            let (Some(from), Some(to)) = (from, to) else { continue };
            let fit = |arrow: &Arrow| {
                let spans = kind.state(from).chain.contains(&arrow.from) && kind.state(to).chain.contains(&arrow.to);
                let is_its_own = (&arrow.function.source.name, arrow.function.line)
                    == (&transition.place.source.name, transition.place.line);
                // An edit may have moved the function since.
                spans.then(|| (is_its_own, arrow.reason.as_ref() == Some(&transition.reason)))
            };
            let fits = arrows.iter().enumerate().filter_map(|(nth, arrow)| Some((fit(arrow)?, nth)));
            let written = fits.filter(|(fit, _)| fit.0 || fit.1).max().map(|(_, nth)| nth);
            if written.is_none() && is_scored(transition) {
                continue;
            }
            let nth = written.unwrap_or_else(|| {
                let (reason, place, function) =
                    (Some(transition.reason.clone()), Place::clone(&transition.place), transition.place.clone());
                let trigger = "no reason is given".into();
                arrows.push(Arrow { from, to, reason, place, is_seen: true, is_latest, function, trigger });
                arrows.len() - 1
            });
            (arrows[nth].is_seen, arrows[nth].is_latest) = (true, is_latest);
        }
        arrows
    }
}
