//! Game events: what has happened, for a game that mirrors the run. They are found by comparing states, so they hold
//! through restores and reloads too, and cost nothing until they are asked for.

use std::rc::Rc;
use std::sync::Arc;

use crate::limits;
use crate::program::Program;
use crate::simulation::run::Run;
use crate::simulation::{AgentId, Outcome, Simulation};

/// A change that a game may want to show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// An agent is there that was not.
    Spawned {
        /// Its id.
        agent: AgentId,
        /// The name of its script.
        kind: String,
    },
    /// An agent has gone.
    Removed(AgentId),
    /// An agent is in another state, or in its first.
    Entered {
        /// Its id.
        agent: AgentId,
        /// The innermost state.
        state: String,
    },
    /// A door has opened or shut.
    Door {
        /// Its name.
        name: String,
        /// How it is now.
        is_open: bool,
    },
    /// A script has declared a win or a loss.
    Ended(Outcome),
    /// The scene has started again. Everyone has just been removed, and ids start from 1.
    Restarted,
}

/// The state of the run at the last comparison.
struct Listener {
    events: Vec<Event>,
    program: Rc<Program>,
    ids: Vec<u32>,
    kinds: Vec<u16>,
    states: Vec<u16>,
    /// In order of name.
    open_doors: Vec<Arc<str>>,
    outcome: Option<Outcome>,
    /// The tick that the round began on, until it ends.
    round: Option<u32>,
}

impl Listener {
    fn compare_agents(&mut self, run: &Run) {
        let (agents, is_same_program) = (&run.world.agents, Rc::ptr_eq(&self.program, &run.program));
        if is_same_program && (&self.ids, &self.kinds, &self.states) == (&agents.id, &agents.kind, &agents.state) {
            return;
        }
        let mut before = self.ids.iter().zip(&self.kinds).zip(&self.states).peekable();
        let mut arrivals = Vec::new();
        for agent in run.agents() {
            let id = agent.id();
            while let Some(((&gone, _), _)) = before.next_if(|((known, _), _)| **known < id.0) {
                self.events.push(Event::Removed(AgentId(gone)));
            }
            let was = before.next_if(|((known, _), _)| **known == id.0).map(|((_, &kind), &state)| (kind, state));
            if is_same_program && was == Some((agents.kind[agent.index], agents.state[agent.index])) {
                continue;
            }
            let was = was.map(|(kind, state)| (&self.program.registry.kinds[kind as usize], state));
            // After a restore, an id may belong to a different agent.
            let same = was.filter(|(kind, _)| *kind.name == *agent.kind());
            if same.is_none() {
                self.events.extend(was.map(|_| Event::Removed(id)));
                arrivals.push(Event::Spawned { agent: id, kind: agent.kind().into() });
            }
            let state = agent.state().filter(|now| same.is_none_or(|(kind, state)| *kind.state(state).name != **now));
            arrivals.extend(state.map(|state| Event::Entered { agent: id, state: state.into() }));
        }
        self.events.extend(before.map(|((&gone, _), _)| Event::Removed(AgentId(gone))).chain(arrivals));
        self.ids.clone_from(&agents.id);
        self.kinds.clone_from(&agents.kind);
        self.states.clone_from(&agents.state);
        self.program = run.program.clone();
    }

    fn compare_doors(&mut self, run: &Run) {
        let open = || run.doors().filter(|(_, is_open)| *is_open).map(|(name, _)| name);
        if open().ne(self.open_doors.iter().map(|name| &**name)) {
            let was_open = |name: &str| self.open_doors.binary_search_by(|known| (**known).cmp(name)).is_ok();
            let changed = run.doors().filter(|(name, is_open)| was_open(name) != *is_open);
            self.events.extend(changed.map(|(name, is_open)| Event::Door { name: name.into(), is_open }));
            self.open_doors = open().map(Into::into).collect();
        }
    }

    fn compare(&mut self, run: &Run) {
        let round = run.world.earlier.ticks;
        if self.round.replace(round) != Some(round) {
            self.events.extend(self.ids.drain(..).map(|id| Event::Removed(AgentId(id))).chain([Event::Restarted]));
            self.outcome = None;
        }
        self.compare_agents(run);
        self.compare_doors(run);
        let outcome = run.outcome();
        if outcome != self.outcome {
            self.events.extend(outcome.clone().map(Event::Ended));
            self.outcome = outcome;
        }
    }
}

/// There is no listener until a game first asks.
#[derive(Default)]
pub(in crate::simulation) struct Events(Option<Listener>);

impl Events {
    fn take(&mut self, run: &Run) -> Vec<Event> {
        let listener = self.0.get_or_insert_with(|| {
            let (events, ids, kinds, states, open_doors, outcome) = Default::default();
            let (program, round) = (run.program.clone(), Some(run.world.earlier.ticks));
            Listener { events, program, ids, kinds, states, open_doors, outcome, round }
        });
        listener.compare(run);
        std::mem::take(&mut listener.events)
    }

    /// If too many events are waiting, later changes are merged and reported when they are taken.
    pub fn note(&mut self, run: &Run) {
        self.0.iter_mut().filter(|it| it.events.len() < limits::MESSAGES).for_each(|listener| listener.compare(run));
    }

    /// Call it before the world is thrown away. A script may declare an outcome and restart in one tick.
    pub fn end_round(&mut self, run: &Run) {
        self.note(run);
        self.0.iter_mut().for_each(|listener| listener.round = None);
    }
}

impl Simulation {
    /// What has changed since this was last called, tick by tick. The first call tells of every living agent, its state,
    /// and each open door, so a game that follows these is never out of step.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.events.take(&self.run)
    }
}
