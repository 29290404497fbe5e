//! The inspection interface: all that the renderer, the command line and the studio may read of a run.
//!
//! It hands out ids, plain data and the compiled program, and never the world or an agent's place in it.

mod agent;
mod budget;
pub(crate) mod choices;
pub(crate) mod explain;
pub(crate) mod findings;
pub(crate) mod headline;
mod input;
pub(crate) mod play_through;
pub(crate) mod routines;
mod sight;
pub(crate) mod traffic;
pub(crate) mod transitions;
pub(crate) mod unseen;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::run::Run;
use super::{Agent, AgentId, Simulation};
use crate::diagnostic::Diagnostic;
use crate::files::{Project, Reader};
use crate::mind::Kind;
use crate::program::Program;
use crate::scene::Scene;
use crate::shape::Shape;
use crate::space::{Scent, Terrain};
use crate::world::{Clock, Findings, Message, Round};

/// A read-only view of a run, between ticks.
#[derive(Clone, Copy)]
pub(crate) struct Inspector<'a> {
    simulation: &'a Simulation,
    run: &'a Run,
}

impl Simulation {
    pub(crate) fn inspect(&self) -> Inspector<'_> {
        Inspector { simulation: self, run: &self.run }
    }

    /// Like `inspect`, after bringing the spatial index up to date. What an agent perceives or would do now depends on
    /// that.
    pub(crate) fn inspect_senses(&mut self) -> Inspector<'_> {
        self.run.refresh_senses();
        self.inspect()
    }
}

/// The files, and what they compiled to.
impl<'a> Inspector<'a> {
    /// The program that is running. After a rewind it may be older than `latest`.
    pub fn program(&self) -> &'a Rc<Program> {
        &self.run.program
    }

    /// The last program that loaded, which the next new tick runs.
    pub fn latest(&self) -> &'a Rc<Program> {
        &self.run.latest
    }

    /// Of the running program.
    pub fn scene(&self) -> &'a Scene {
        &self.run.program.scene
    }

    /// Of the running program.
    pub fn kinds(&self) -> &'a [Kind] {
        &self.run.program.registry.kinds
    }

    /// The files as they were last read, whether or not they loaded.
    pub fn files(&self) -> &'a Reader {
        self.simulation.sources.last_read()
    }

    pub fn project(&self) -> &'a Project {
        &self.files().project
    }

    /// Why the files did not load.
    pub fn load_error(&self) -> Option<&'a Diagnostic> {
        self.simulation.sources.error()
    }

    pub fn state_names(&self) -> BTreeSet<Arc<str>> {
        self.run.program.registry.kinds.iter().flat_map(|kind| kind.state_names()).cloned().collect()
    }

    /// The names of the messages that have a handler.
    pub fn message_names(&self) -> BTreeSet<Arc<str>> {
        let registry = &self.run.program.registry;
        let of_agents = registry.kinds.iter().flat_map(|kind| &kind.states).map(|state| &state.on);
        of_agents.chain(registry.director.iter().map(|it| &it.on)).flatten().map(|(name, _)| name.clone()).collect()
    }
}

/// The world as it stands.
impl<'a> Inspector<'a> {
    pub fn tick(&self) -> u64 {
        self.run.tick()
    }

    pub fn time(&self) -> f64 {
        self.run.time()
    }

    pub fn tick_rate(&self) -> f64 {
        self.clock().rate
    }

    /// The clock of this round, which scripts use.
    pub fn clock(&self) -> Clock {
        self.run.world.clock
    }

    /// The clock of all the rounds together, which the timeline and recordings use.
    pub fn run_clock(&self) -> Clock {
        self.run.world.run_clock()
    }

    pub fn seed(&self) -> u64 {
        self.run.world.seed
    }

    /// In id order.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = Agent<'a>> + use<'a> {
        self.run.agents()
    }

    pub fn agent(&self, id: AgentId) -> Option<Agent<'a>> {
        self.run.agent(id)
    }

    /// Such as `cheetah 37 ("kibo")`.
    pub fn who(&self, id: u32) -> String {
        self.run.who(id)
    }

    /// The terrain, with scripts' changes.
    pub fn terrain(&self) -> &'a Terrain {
        &self.run.terrain
    }

    pub fn scents(&self) -> &'a [Scent] {
        &self.run.world.scents
    }

    /// What scripts have drawn.
    pub fn drawings(&self) -> impl Iterator<Item = &'a Shape> + use<'a> {
        self.run.world.drawings.iter().map(|(_, shape)| shape)
    }

    /// What scripts have told the player in this round.
    pub fn round(&self) -> &'a Round {
        &self.run.world.round
    }

    /// The messages that have been sent, and have not arrived.
    pub fn pending_messages(&self) -> &'a [Message] {
        &self.run.world.pending.messages
    }

    pub fn measures(&self) -> &'a [(Arc<str>, f64)] {
        &self.run.world.measures
    }

    pub fn findings(&self) -> &'a Findings {
        &self.run.world.findings
    }

    /// How many expectations scripts have checked.
    pub fn expectations(&self) -> u64 {
        self.run.log.expectations
    }

    /// `None` unless profiling is on.
    pub fn profile_report(&self) -> Option<String> {
        self.run.profile.as_ref().map(|profile| profile.report(&self.run.program))
    }
}
