//! Decision making: kinds, state machines, utility AI, behaviour trees, GOAP, EQS and messages. Nothing here depends on
//! Lua.

mod awaitable;
pub(crate) mod body;
mod candidates;
mod census;
mod cleanup;
mod cover;
mod decide;
pub(crate) mod director;
mod elapsed;
mod evaluator;
pub(crate) mod event_names;
pub(crate) mod events;
pub(crate) mod far;
pub(crate) mod goals;
mod hooks;
mod inherit;
pub(crate) mod keys;
pub(crate) mod kind;
mod leads;
mod learning;
mod mailbox;
mod message_filter;
mod migration;
mod outcome;
mod params;
mod passing;
mod path_commands;
pub(crate) mod perception;
mod personality;
mod plan_cells;
pub(crate) mod plan_executor;
mod plan_suspension;
mod planner;
mod queries;
mod queues;
mod receive;
mod registry;
mod registry_source;
mod role;
pub(crate) mod routine;
mod sightings;
mod slots;
mod speech;
pub(crate) mod state;
mod tags;
mod terrain_edits;
mod timer;
mod timings;
mod transition;
pub(crate) mod tree;
mod tree_lint;
pub(crate) mod tree_nodes;
mod tree_reader;
mod tree_run;
pub(crate) mod tree_summary;
mod utility;

use std::sync::Arc;

use glam::Vec2;

use crate::log::Log;
use crate::sense::{Index, View};
use crate::space::Terrain;
use crate::steering::{Function, FunctionId, slot};
use crate::world::{Candidate, DIRECTOR, Message, Sender, World};
pub(crate) use awaitable::Vocabulary;
pub(crate) use decide::decide;
pub(crate) use inherit::{Description, Layer};
pub(crate) use kind::Kind;
pub(crate) use mailbox::Mailbox;
pub(crate) use migration::{Change, Migration, OldKind, Reentry, Restart};
pub(crate) use passing::note_passing;
pub(crate) use registry::KindRegistry;
pub(crate) use registry_source::{Awaits, RegistrySource};
use routine::Current;
use routine::scripts::{LocalCall, Outcome, TaskScripts};
use sightings::Sightings;
pub(crate) use sightings::SightingsBatch;
pub(crate) use timings::Calls;
pub(crate) use timings::{Mark, Timings};
pub(crate) use tree::Status;

/// Everything that a decision may read or change.
pub(crate) struct DecisionContext<'a> {
    pub world: &'a mut World,
    pub registry: &'a KindRegistry,
    pub terrain: &'a mut Terrain,
    pub index: &'a Index,
    pub log: &'a mut Log,
}

impl<'a> DecisionContext<'a> {
    pub fn view(&self) -> View<'_> {
        View { world: self.world, terrain: self.terrain, index: self.index }
    }

    pub fn sender(&self, id: u32) -> Sender {
        if let Some(agent) = self.world.agents.find(id) {
            return self.world.sender(agent, &self.kind(agent).name);
        }
        let departed = &self.world.pending.departed;
        let nth = departed.binary_search_by_key(&id, |sender| sender.id);
        nth.map_or(Sender { id, kind: None, name: None }, |nth| departed[nth].clone())
    }

    pub fn kind(&self, agent: usize) -> &'a Kind {
        &self.registry.kinds[self.world.agents.kind[agent] as usize]
    }

    fn kind_of_runner(&self, runner: usize) -> &'a Kind {
        if runner == DIRECTOR { &self.registry.director_kind } else { self.kind(runner) }
    }
}

/// Who a function is called for: an agent by its index, or else the director.
pub(crate) type Actor = Option<usize>;

/// What a function is given after `me`.
#[derive(Clone, Copy)]
pub(crate) enum Argument<'a> {
    Seconds(f64),
    Message(&'a Message),
    Candidate(slot::Held),
}

/// What a function is expected to return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ask {
    /// Of a director's function, an `enter` or an `exit`.
    Nothing,
    State,
    Number,
    Flag,
    Status,
    Target,
    Force,
    Points,
    /// A place, a thing, a list of them or a name.
    Candidates,
    /// Whether a candidate passes, or what to add to its score.
    Verdict,
    /// A look's `draw`, which may not change the run.
    Drawing,
}

pub(crate) enum Reply {
    /// It returned nil, or has been stopped by an error.
    Nothing,
    State(u16, Option<Arc<str>>),
    Number(f64),
    Flag(bool),
    Status(Status),
    Held(slot::Held),
    Points(Vec<Vec2>),
    Candidates(Vec<Candidate>),
    Name(compact_str::CompactString),
}

/// Runs the designer's functions. It reports their errors itself.
pub(crate) trait Scripts {
    fn call(
        &mut self,
        context: &mut DecisionContext,
        function: FunctionId,
        actor: Actor,
        argument: Argument,
        ask: Ask,
    ) -> Reply;

    /// `Some` while profiling.
    fn timings(&mut self) -> Option<&mut Timings> {
        None
    }

    /// `None` for a caller that only runs a query.
    fn tasks(&mut self) -> Option<&mut dyn TaskScripts> {
        None
    }
}

/// One agent's decision update, or that of the director's routine.
struct Turn<'a, 'b, S> {
    context: &'a mut DecisionContext<'b>,
    scripts: &'a mut S,
    kind: &'b Kind,
    me: usize,
    /// Seconds between calls to `think`.
    dt: f64,
    /// This tick's messages, and the deliveries of those that are for this agent.
    mailbox: Option<&'a Mailbox>,
    mail: &'a [(u32, u32)],
    task: Option<&'a Current<'a>>,
    /// What the last `receive`, `routine` or `cue` to end has given.
    outcome: Outcome,
}

impl<'a, 'b, S: Scripts> Turn<'a, 'b, S> {
    /// A turn outside the agent's regular thinking, which counts as one tick.
    fn extra(context: &'a mut DecisionContext<'b>, scripts: &'a mut S, me: usize) -> Self {
        let (kind, dt) = (context.kind_of_runner(me), 1.0 / context.world.clock.rate);
        Self { kind, dt, context, scripts, me, mailbox: None, mail: &[], task: None, outcome: Outcome::Done }
    }

    #[inline(never)]
    fn call(&mut self, function: FunctionId, ask: Ask) -> Reply {
        self.call_with(function, Argument::Seconds(self.dt), ask)
    }

    #[inline(always)]
    fn call_with(&mut self, id: FunctionId, argument: Argument, ask: Ask) -> Reply {
        if id.0 < FunctionId::LOCAL {
            return self.scripts.call(self.context, id, Some(self.me), argument, ask);
        }
        let (local, call) = (LocalCall { function: self.function(id), argument, ask }, self.task.map(Current::call));
        self.scripts.tasks().zip(call).map_or(Reply::Nothing, |(it, call)| it.call_local(self.context, call, local))
    }

    /// One of the kind's, or of the node that is being awaited.
    fn function(&self, id: FunctionId) -> &'a Function {
        match (id.0.checked_sub(FunctionId::LOCAL), self.task.and_then(|task| task.awaited)) {
            (Some(nth), Some(awaited)) => &awaited.functions[nth as usize],
            _ => self.context.registry.function(id),
        }
    }

    /// The `dt` of a `think` or a tree.
    #[inline]
    fn take_dt(&self, elapsed: Option<elapsed::Elapsed>) -> f64 {
        let clock = &self.context.world.clock;
        elapsed.and_then(|it| it.take(self.row(), clock.tick)).map_or(self.dt, |ticks| f64::from(ticks) / clock.rate)
    }

    fn is_removed(&self) -> bool {
        self.context.world.is_being_removed(self.me)
    }

    fn row(&self) -> &crate::world::Row {
        self.context.world.row(self.me)
    }

    fn state(&self) -> u16 {
        self.context.world.agents.state[self.me]
    }

    /// The director has none.
    fn params(&self) -> &[crate::value::Value] {
        self.context.world.agents.params.get(self.me).map_or(&[], |params| params)
    }

    fn number(&self, number: crate::steering::Number) -> f64 {
        number.of_params(self.params()).into()
    }
}
