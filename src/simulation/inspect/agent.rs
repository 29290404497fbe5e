//! What tools may read of one agent, beyond what a game may.

use glam::Vec2;

use crate::mind::state::State;
use crate::script::{Entry, Slot};
use crate::simulation::Agent;
use crate::value::Value;
use crate::world::{Body, Extras, Transition};

impl<'a> Agent<'a> {
    fn extras(&self) -> Option<&'a Extras> {
        self.run.world.agents.extras(self.index)
    }

    /// The numbers of its compiled kind and of its innermost state. They hold until the program changes.
    pub(crate) fn numbers(&self) -> (u16, u16) {
        (self.run.world.agents.kind[self.index], self.run.world.agents.state[self.index])
    }

    /// Its innermost state, or the kind itself if that has none.
    pub(crate) fn compiled_state(&self) -> &'a State {
        self.compiled().state(self.numbers().1)
    }

    /// Its active states, innermost first.
    pub(crate) fn state_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let kind = self.compiled();
        self.compiled_state().chain[1..].iter().rev().map(|&state| &*kind.state(state).name)
    }

    pub(crate) fn is_pushed(&self) -> bool {
        self.run.world.is_pushed(self.index)
    }

    /// Its `max_speed` before `speed_scale`.
    pub(crate) fn unscaled_max_speed(&self) -> f32 {
        match self.extras().and_then(|it| it.speed_scale) {
            Some(_) => self.compiled_state().body.resolve(self.params()).max_speed,
            None => self.body().max_speed,
        }
    }

    pub(crate) fn seconds_in_state(&self) -> f64 {
        self.run.world.clock.since(self.run.world.agents.entered[self.index])
    }

    /// Its latest state transitions, oldest first.
    pub(crate) fn transitions(&self) -> &'a [Transition] {
        self.extras().map_or(&[], |extras| &extras.history)
    }

    pub(crate) fn body(&self) -> &'a Body {
        &self.run.world.agents.body[self.index]
    }

    /// In the order of its kind's names for them.
    pub(crate) fn params(&self) -> &'a [Value] {
        &self.run.world.agents.params[self.index]
    }

    /// The number of its entry in the scene, unless it was spawned.
    pub(crate) fn group(&self) -> Option<usize> {
        self.run.world.agents.group[self.index].map(|nth| nth as usize)
    }

    /// The share of its bar that is full, if its script has set one.
    pub(crate) fn bar(&self) -> Option<f32> {
        self.extras()?.bar
    }

    /// The radius that it is drawn with.
    pub(crate) fn drawn_size(&self) -> f32 {
        self.extras().and_then(|it| it.size).or(self.look().size).unwrap_or_else(|| self.radius())
    }

    /// Where it is drawn, `lag` seconds behind the last tick.
    pub(crate) fn drawn_position(&self, lag: f32) -> Vec2 {
        Vec2::from(self.position()) - Vec2::from(self.velocity()) * lag
    }

    fn slot<'p>(&self, path: &'p [Value]) -> Slot<'p>
    where
        'a: 'p,
    {
        Slot { id: self.id().0, layers: &self.compiled().memories, path }
    }

    /// What its memory holds under some keys.
    pub(crate) fn memory_value(&self, path: &[Value]) -> Value {
        self.run.memory.value_at(&self.run.program.library, self.slot(path))
    }

    /// The entries of the table under some keys, and whether there are more.
    pub(crate) fn memory_entries(&self, path: &[Value]) -> (Vec<Entry>, bool) {
        self.run.memory.entries_at(&self.run.program.library, self.slot(path))
    }
}
