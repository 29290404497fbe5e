//! The state machine's graph: the transitions written in a kind's script, and those that its agents were seen to make.

use std::sync::Arc;

use super::Inspector;
use crate::diagnostic::Place;
use crate::mind::Kind;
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
}

impl Inspector<'_> {
    /// `latest` is the transition to mark.
    pub fn arrows<'a>(
        &self,
        kind: &Kind,
        seen: impl Iterator<Item = &'a Transition>,
        latest: Option<&'a Transition>,
    ) -> Vec<Arrow> {
        let mut arrows = Vec::new();
        for (state, from) in kind.states.iter().zip(0..) {
            for function in state.deciders().into_iter().map(|it| &self.run.program.registry.function(it).place) {
                arrows.extend(self.run.program.library.returned_by(function).into_iter().filter_map(|returned| {
                    // Returning a state that the agent is already in is not a transition.
                    let to = kind.find_state(returned.text.as_bytes()).filter(|to| !state.chain.contains(to))?;
                    let (reason, place) =
                        (returned.reason.map(Into::into), Place::new(&function.source, returned.line));
                    Some(Arrow {
                        from,
                        to,
                        reason,
                        place,
                        is_seen: false,
                        is_latest: false,
                        function: function.clone(),
                    })
                }));
            }
        }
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
            let nth = fits.filter(|(fit, _)| fit.0 || fit.1).max().map(|(_, nth)| nth).unwrap_or_else(|| {
                let (reason, place, function) =
                    (Some(transition.reason.clone()), Place::clone(&transition.place), transition.place.clone());
                arrows.push(Arrow { from, to, reason, place, is_seen: true, is_latest, function });
                arrows.len() - 1
            });
            (arrows[nth].is_seen, arrows[nth].is_latest) = (true, is_latest);
        }
        arrows
    }
}
