//! The public read-only view of an agent.

use std::fmt;

use super::run::Run;
use super::{AgentId, Data};
use crate::look::Look;
use crate::mind::Kind;

/// A read-only view of one living agent.
#[derive(Clone, Copy)]
pub struct Agent<'a> {
    pub(super) run: &'a Run,
    pub(super) index: usize,
}

impl Run {
    pub fn agents(&self) -> impl ExactSizeIterator<Item = Agent<'_>> {
        (0..self.world.agents.len()).map(|index| self.agent_at(index))
    }

    pub fn agent(&self, id: AgentId) -> Option<Agent<'_>> {
        self.world.agents.find(id.0).map(|index| self.agent_at(index))
    }

    pub fn find(&self, name: &str) -> Option<Agent<'_>> {
        self.world.find_named(name).map(|index| self.agent_at(index))
    }

    pub fn agent_at(&self, index: usize) -> Agent<'_> {
        Agent { run: self, index }
    }
}

impl<'a> Agent<'a> {
    pub(crate) fn compiled(&self) -> &'a Kind {
        &self.run.program.registry.kinds[self.run.world.agents.kind[self.index] as usize]
    }

    pub(crate) fn look(&self) -> &'a Look {
        &self.compiled().state(self.run.world.agents.state[self.index]).look
    }

    /// Its id.
    pub fn id(&self) -> AgentId {
        AgentId(self.run.world.agents.id[self.index])
    }

    /// The name of its script, in lower case.
    pub fn kind(&self) -> &'a str {
        &self.compiled().name
    }

    /// Its name, if it was given one.
    pub fn name(&self) -> Option<&'a str> {
        self.run.world.agents.name(self.index)
    }

    /// The innermost state that it is in, if its kind has states.
    pub fn state(&self) -> Option<&'a str> {
        let state = self.run.world.agents.state[self.index];
        (state > 0).then(|| &*self.compiled().state(state).name)
    }

    /// In world units, from the top left, with y pointing down.
    pub fn position(&self) -> [f32; 2] {
        self.run.world.agents.position[self.index].into()
    }

    /// In units a second.
    pub fn velocity(&self) -> [f32; 2] {
        self.run.world.agents.velocity[self.index].into()
    }

    /// The direction that it faces, as a unit vector.
    pub fn heading(&self) -> [f32; 2] {
        self.run.world.agents.heading[self.index].into()
    }

    /// Its body's radius.
    pub fn radius(&self) -> f32 {
        self.run.world.agents.body[self.index].radius
    }

    /// Red, green, blue and opacity, as its look or its script has set them.
    pub fn colour(&self) -> [u8; 4] {
        self.run.world.agents.extras(self.index).and_then(|extras| extras.colour).unwrap_or(self.look().colour).0
    }

    /// What it is saying with `me:say`, for as long as its bubble would show.
    pub fn speech(&self) -> Option<&'a str> {
        let world = &self.run.world;
        let (text, until) = world.agents.extras(self.index)?.speech.as_ref()?;
        (world.clock.time() <= *until).then_some(text)
    }

    /// The text that its script has put in `me.label`.
    pub fn label(&self) -> Option<&'a str> {
        self.run.world.agents.extras(self.index)?.label.as_deref()
    }

    /// Its personality, or several with spaces between.
    pub fn personality(&self) -> Option<&'a str> {
        self.run.world.personality(self.index).map(|name| &**name).filter(|name| !name.is_empty())
    }

    /// The middle of its field of view, as a unit vector. It is the heading, unless a `gaze` has turned it.
    pub fn gaze(&self) -> [f32; 2] {
        let cells = self.compiled().senses.gaze;
        let turned = cells.and_then(|cells| cells.direction(&self.run.world.agents.row[self.index]));
        turned.map_or(self.heading(), Into::into)
    }

    /// From 0 to 1, as the studio's meter shows it: its highest awareness, leaving out its own kind unless it watches
    /// no other. It is 0 for a kind that notices at once.
    pub fn awareness(&self) -> f32 {
        let (agents, watched) = (&self.run.world.agents, &self.compiled().senses.slow_to_notice);
        let own = agents.kind[self.index];
        let is_stranger = |other: usize| agents.kind[other] != own || **watched == [own];
        let records = agents.extras(self.index).filter(|_| !watched.is_empty()).map_or(&[][..], |it| &it.perceptions);
        let of_strangers = records.iter().filter(|it| agents.find(it.id).is_some_and(is_stranger));
        of_strangers.map(|it| it.awareness as f32).fold(0.0, f32::max)
    }

    /// The value that a param has for this agent.
    pub fn param(&self, name: &str) -> Option<Data> {
        self.compiled().params.find(name).map(|param| Data::of(&self.run.world.agents.params[self.index][param]))
    }

    /// A copy of one entry of its `memory`, down to three tables deep.
    pub fn memory(&self, key: &str) -> Data {
        self.whole_memory().table().and_then(|table| table.get(key)).map_or(Data::Nil, Data::of)
    }

    pub(crate) fn whole_memory(&self) -> crate::value::Value {
        self.run.memory.preview(&self.run.program.library, self.id().0, &self.compiled().memories)
    }
}

impl fmt::Debug for Agent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} at {:?}", self.kind(), self.id(), self.position())
    }
}
