//! Read-only queries for a game: time, agents, the log and the hash.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::log::LogEntry;
use crate::simulation::{Agent, AgentId, Outcome, Simulation};

impl Simulation {
    /// Ticks finished. Unlike a script's `world.tick`, it goes on counting through `world:restart`.
    pub fn tick(&self) -> u64 {
        self.run.tick()
    }

    /// Seconds since the start, counted in the same way.
    pub fn time(&self) -> f64 {
        self.run.time()
    }

    /// Ticks a second.
    pub fn tick_rate(&self) -> f64 {
        self.run.tick_rate()
    }

    /// The world's width and height.
    pub fn size(&self) -> [f32; 2] {
        self.run.program.terrain.bounds.size.into()
    }

    /// The last value of each measure that scripts have recorded.
    pub fn measures(&self) -> impl Iterator<Item = (&str, f64)> {
        self.run.world.measures.iter().map(|(name, value)| (&**name, *value))
    }

    /// What has been printed, noticed or gone wrong since this was last called.
    pub fn take_log(&mut self) -> Vec<LogEntry> {
        self.run.log.take()
    }

    /// The errors and warnings that stand until the files are next saved.
    pub fn problems(&self) -> impl Iterator<Item = &Diagnostic> {
        self.sources.error().into_iter().chain(&self.run.log.problems)
    }

    /// A digest of the tick and of every agent's id, kind, state and motion. Equal runs have equal hashes.
    pub fn hash(&self) -> u64 {
        self.run.hash()
    }

    /// For this crate's tests of "the same run": a digest of each part of all the state. It is no part of the API, and
    /// may change in any release.
    #[doc(hidden)]
    pub fn state_digest(&self) -> BTreeMap<&'static str, Option<u64>> {
        self.run.state_digest()
    }

    /// The first win or loss since the start, or since a script last restarted the scene. The run goes on after it.
    pub fn outcome(&self) -> Option<Outcome> {
        self.run.outcome()
    }

    /// Every living agent, in id order.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = Agent<'_>> {
        self.run.agents()
    }

    /// An agent, unless it has been removed.
    pub fn agent(&self, id: AgentId) -> Option<Agent<'_>> {
        self.run.agent(id)
    }

    /// The agent with this name.
    pub fn find(&self, name: &str) -> Option<Agent<'_>> {
        self.run.find(name)
    }
}
