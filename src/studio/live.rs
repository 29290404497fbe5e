//! What the running scene can tell the script pane: where an agent is in its code, its values, and the scene's names.

use std::sync::Arc;

use super::Session;
use super::code::{Known, Reference};
use super::spelling::written;
use crate::diagnostic::Place;
use crate::mind::{Kind, Status};
use crate::simulation::inspect::explain::Explanation;
use crate::simulation::inspect::routines::RoutineItem;
use crate::simulation::{Agent, AgentId};
use crate::value::Value;

/// The most characters of a value that are shown.
const VALUE_CHARS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Activity {
    State,
    Node,
    Await,
}

impl Activity {
    pub fn word(self) -> &'static str {
        match self {
            Self::State => "state",
            Self::Node => "running",
            Self::Await => "awaiting",
        }
    }
}

/// A place in the code that an agent is at.
pub(super) struct Spot {
    pub activity: Activity,
    pub title: String,
    pub place: Place,
}

fn is_written_in(kind: &Kind, file: &str) -> bool {
    kind.description.layers.iter().any(|layer| layer.place.source.name == file)
}

impl Session {
    fn the_chosen(&self) -> Option<Agent<'_>> {
        self.simulation.agent(AgentId(self.chosen?))
    }

    pub fn is_the_chosen_written_in(&self, file: &str) -> bool {
        self.the_chosen().is_some_and(|agent| is_written_in(agent.compiled(), file))
    }

    /// Whether the run has been rewound to before the last edit of a file.
    pub fn runs_an_older_text_of(&self, file: &str) -> bool {
        let run = self.simulation.inspect();
        let [running, latest] = [run.program(), run.latest()].map(|it| it.library.reader.known(file));
        running
            .zip(latest)
            .is_some_and(|(running, latest)| !Arc::ptr_eq(&running, &latest) && running.text != latest.text)
    }

    /// The file that has stopped the scene from loading, or else the chosen agent's, the first agent's or the scene's.
    pub fn likeliest_file(&self) -> String {
        let run = self.simulation.inspect();
        let broken = run.load_error().map(|error| error.file().to_owned()).filter(|_| self.chosen.is_none());
        let agent = self.the_chosen().or_else(|| run.agents().next());
        let script = agent.and_then(|it| Some(it.compiled().description.layers.last()?.place.source.name.clone()));
        broken.or(script).unwrap_or_else(|| run.latest().scene.source.name.clone())
    }

    /// The chosen agent's states, the running leaves of its trees, and the `await`s of its routines and its holder's.
    pub fn spots(&self, why: &Explanation) -> Vec<Spot> {
        let Some(agent) = self.the_chosen() else { return Vec::new() };
        let states = agent.compiled_state().chain[1..].iter().map(|&nth| agent.compiled().state(nth));
        let mut spots = Vec::from_iter(states.map(|it| Spot {
            activity: Activity::State,
            title: it.name.to_string(),
            place: it.place.clone(),
        }));
        let running = Vec::from_iter(why.branches.iter().filter(|it| it.status == Some(Status::Running)));
        for (nth, branch) in running.iter().enumerate() {
            if running.get(nth + 1).is_none_or(|next| next.depth <= branch.depth) {
                spots.push(Spot { activity: Activity::Node, title: branch.title.clone(), place: branch.place.clone() });
            }
        }
        for line in why.routines.iter().chain(&why.holders_routines) {
            if let (RoutineItem::Function, Some(place)) = (&line.item, &line.place) {
                spots.push(Spot {
                    activity: Activity::Await,
                    title: format!("await at {}", place.brief()),
                    place: place.clone(),
                });
            }
        }
        // A place that came from a saved game has no text to be found in.
        spots.retain(|spot| !spot.place.source.text.is_empty());
        spots
    }

    /// Whose values a file shows: the chosen agent's, unless the file is another kind's.
    fn agent_for(&self, file: &str) -> Option<Agent<'_>> {
        let run = self.simulation.inspect();
        let is_a_kinds = run.kinds().iter().any(|kind| is_written_in(kind, file));
        let chosen = self.the_chosen().filter(|agent| !is_a_kinds || is_written_in(agent.compiled(), file));
        chosen.or_else(|| run.agents().take_while(|_| is_a_kinds).find(|agent| is_written_in(agent.compiled(), file)))
    }

    /// Such as `fear = 200`, and whose that is.
    pub fn value_of(&self, reference: &Reference, file: &str) -> Option<(String, String)> {
        let (run, agent) = (self.simulation.inspect(), self.agent_for(file));
        let path = |keys: &[&str]| Vec::from_iter(keys.iter().map(|&key| Value::Text(key.into())));
        let (name, value, agent) = match reference {
            Reference::Param(name) => {
                let nth = agent?.compiled().params.names.iter().position(|known| **known == **name)?;
                (*name, agent?.params()[nth].clone(), agent)
            }
            Reference::Memory(keys) => (*keys.last().unwrap_or(&"memory"), agent?.memory_value(&path(keys)), agent),
            Reference::WorldMemory(keys) => (*keys.last().unwrap_or(&"memory"), run.shared_value(&path(keys)), None),
        };
        let mut text = if value.table().is_some() { written(&value, "vec") } else { value.to_string() };
        if let Some((end, _)) = text.char_indices().nth(VALUE_CHARS) {
            text.replace_range(end.., "…");
        }
        let whose = agent.map_or("now, in the world's memory".into(), |it| format!("now, for {}", run.who(it.id().0)));
        Some((format!("{name} = {text}"), whose))
    }

    /// What may be named in a file.
    pub fn names_for(&self, file: &str) -> Vec<Known> {
        let (run, mut known) = (self.simulation.inspect(), Vec::new());
        let mut add =
            |sort, names: &mut dyn Iterator<Item = &Arc<str>>| known.extend(names.map(|it| (it.to_string(), sort)));
        let landmarks = &run.terrain().landmarks;
        add("kind", &mut run.kinds().iter().map(|kind| &kind.name));
        add("zone", &mut landmarks.zones.keys());
        add("path", &mut landmarks.paths.keys());
        add("marker", &mut landmarks.markers.keys());
        add("flow", &mut landmarks.flows.keys());
        add("message", &mut run.message_names().iter());
        if let Some(agent) = self.agent_for(file) {
            add("params", &mut agent.compiled().params.names.iter());
            add("memory", &mut agent.whole_memory().table().iter().flat_map(|it| &it.map).map(|(key, _)| key));
        }
        known.extend(run.agents().take(1000).filter_map(|agent| Some((agent.name()?.to_owned(), "agent"))));
        known.extend(run.project().script_names().into_iter().map(|name| (name, "script")));
        known
    }
}
