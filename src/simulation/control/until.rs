//! Stop conditions, as for `--until`: a state, a message or a Lua expression.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Place, Result};
use crate::script::Snippet;
use crate::simulation::inspect::traffic::{Arrival, Deliveries, Traffic};
use crate::simulation::run::Run;
use crate::simulation::{Inspector, Observer, Simulation};

const NAME: &str = "--until";

#[derive(Clone)]
enum Test {
    State(Arc<str>),
    Message(Arc<str>, Traffic),
    Lua(Snippet),
}

#[derive(Clone)]
pub(crate) struct Until {
    pub text: String,
    test: Test,
    /// The ids of the agents that met the condition when it was last tested, in order.
    holding: Vec<u32>,
    was_answered: bool,
    first_error: Option<Diagnostic>,
}

/// What follows a word, if that is only a name. Neither `state flee` nor `message "alarm"` could mean anything in Lua.
fn named_after(word: &str, text: &str) -> Option<Arc<str>> {
    let name = text.strip_prefix(word)?.strip_prefix(' ')?.trim().trim_matches(['"', '\'']);
    name.starts_with(|c: char| c.is_alphanumeric() || c == '_').then(|| name.into())
}

impl Until {
    /// The result must be an `Observer` of each tick after which it is tested.
    pub fn new(text: &str, run: Inspector) -> Result<Self> {
        let text = text.trim();
        let test = match (named_after("state", text), named_after("message", text)) {
            _ if text.is_empty() => {
                let hint = "write `state flee`, `message alarm`, or Lua such as `me.speed > 50`";
                return Err(Place::named(NAME).error("the condition is empty").with_hint(hint));
            }
            (Some(state), _) => Test::State(state),
            (_, Some(message)) => Test::Message(message, Traffic::default()),
            _ => Test::Lua(run.program().library.expression(NAME, text)?),
        };
        Ok(Self { text: text.into(), test, holding: Vec::new(), was_answered: false, first_error: None })
    }

    /// The agents that have begun to meet the condition since it was last tested, in id order. It changes nothing in
    /// the run, and fails only if the Lua runs out of time or memory.
    pub fn newly_holding(&mut self, simulation: &mut Simulation) -> Result<Vec<u32>> {
        let holding = match &self.test {
            Test::State(name) => simulation.run.in_state(name),
            Test::Message(name, traffic) => {
                // Each message is an event of its own, however soon it follows another.
                self.holding.clear();
                reached_by(traffic.arrivals(simulation.tick()), name)
            }
            Test::Lua(snippet) => {
                simulation.run.sense();
                let mut poll = Ok(Default::default());
                simulation.run.with_scripts(|context, scripts| poll = scripts.poll(context, snippet));
                let poll = poll?;
                self.was_answered |= poll.was_answered;
                self.first_error = self.first_error.take().or(poll.first_error);
                poll.holding
            }
        };
        self.was_answered |= !holding.is_empty();
        let before = std::mem::replace(&mut self.holding, holding);
        Ok(self.holding.iter().copied().filter(|id| before.binary_search(id).is_err()).collect())
    }

    /// Why the condition may never be met, judging by all the tests so far.
    pub fn doubt(&self, run: Inspector) -> Option<Diagnostic> {
        let lacking = |name: &Arc<str>, known: BTreeSet<Arc<str>>, problem: &str| {
            let error = Place::named(NAME).error(format!("{problem} \"{name}\"")).suggest(name, &known);
            (!known.contains(name)).then_some(error)
        };
        match &self.test {
            _ if self.was_answered => None,
            Test::State(name) => lacking(name, run.state_names(), "no kind has a state called"),
            Test::Message(name, _) => lacking(name, run.message_names(), "nothing sent or handles"),
            Test::Lua(_) => self.first_error.as_ref().map(|error| {
                let message = format!("it failed for every agent: {}", error.message());
                Place::named(NAME).error(message).with_hint(error.hint().unwrap_or(""))
            }),
        }
    }
}

impl Observer for Until {
    fn delivered(&mut self, messages: Deliveries) {
        if let Test::Message(_, traffic) = &mut self.test {
            traffic.note(messages);
        }
    }
}

/// The ids of the agents that received a message in the last tick. A message that reached no agent counts for its
/// sender.
fn reached_by(arrivals: &[Arrival], name: &str) -> Vec<u32> {
    let ids = arrivals.iter().filter(|it| *it.name == *name).flat_map(|it| {
        let sender = it.receivers.is_empty().then(|| it.sender.unwrap_or(0));
        it.receivers.iter().map(|(id, _)| *id).chain(sender)
    });
    Vec::from_iter(BTreeSet::from_iter(ids))
}

impl Run {
    /// The ids of the agents that are in a state, or in a state inside it.
    fn in_state(&self, name: &str) -> Vec<u32> {
        let (agents, kinds) = (&self.world.agents, &self.program.registry.kinds);
        let wanted: Vec<_> = kinds.iter().map(|kind| kind.find_state(name.as_bytes())).collect();
        let is_in = |&me: &usize| {
            let kind = agents.kind[me] as usize;
            wanted[kind].is_some_and(|state| kinds[kind].state(agents.state[me]).chain.contains(&state))
        };
        (0..agents.len()).filter(is_in).map(|me| agents.id[me]).collect()
    }
}
