//! Entities that the game moves.

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};
use bevy_transform::components::Transform;
use ethogram::{Agent, Simulation};

use crate::{Ethogram, GroundPlane, Npc};

/// The game moves this entity, and its agent goes where its `Transform` is. Put it on an [`Npc`], or give it a name.
///
/// Its velocities are in Bevy's units, and lie in the [`GroundPlane`]: they are x and y, or x and z.
#[derive(Component, Clone, Debug, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct Body {
    /// How it is moving, for others to go by.
    pub velocity: Vec2,
    /// What its script's steering asks for. The plugin writes it.
    pub wanted_velocity: Vec2,
    /// The off-mesh link that it is on. The plugin writes it.
    pub link: Option<LinkCrossing>,
    pub(crate) name: Option<String>,
    stays_put: bool,
    crosses_links_itself: bool,
    /// Where its agent was when the two last agreed. Anywhere else, it has been moved by the simulation.
    agreed: Option<[f32; 2]>,
    has_warned: bool,
}

/// A [`Body`] stays on an off-mesh link until it is at the far end. Both ends are given at the body's own height.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkCrossing {
    /// The link's name.
    pub name: String,
    /// The end that it came to.
    pub from: Vec3,
    /// The other end.
    pub to: Vec3,
    /// From 0 to 1, over the link's seconds.
    pub progress: f32,
}

impl Body {
    /// For an entity of the game's own, such as its player. It is the agent with this name, whenever there is one.
    pub fn named(name: &str) -> Self {
        Self { name: Some(name.into()), stays_put: true, ..Self::default() }
    }

    /// Whether the entity goes with its agent when the simulation moves that: by a restore, a restart, a loaded save or
    /// `place`. If not, the agent comes back to the entity. The default is to follow, except for a named body.
    #[must_use]
    pub fn following(self, follows: bool) -> Self {
        Self { stays_put: !follows, ..self }
    }

    /// Whether the plugin takes it straight across each [`link`](Self::link), as it does by default.
    #[must_use]
    pub fn carried_across_links(self, is_carried: bool) -> Self {
        Self { crosses_links_itself: !is_carried, ..self }
    }

    fn agent<'a>(&self, simulation: &'a Simulation, npc: Option<&Npc>) -> Option<Agent<'a>> {
        self.name.as_ref().map_or_else(|| simulation.agent(npc?.id), |name| simulation.find(name))
    }

    /// Moves the entity, if its agent has jumped or is to be carried across a link.
    fn keep_up(&mut self, transform: &mut Mut<Transform>, agent: &Agent, plane: GroundPlane) {
        if !self.stays_put && self.agreed.is_some_and(|agreed| agreed != agent.position()) {
            transform.translation = plane.moved(transform.translation, agent.position());
            self.velocity = plane.flat_to_bevy(agent.velocity());
        }
        self.link = agent.link().map(|link| {
            let [from, to] = [link.from, link.to].map(|end| plane.moved(transform.translation, end));
            LinkCrossing { name: link.name, from, to, progress: link.progress }
        });
        self.wanted_velocity = plane.flat_to_bevy(agent.wanted_velocity());
        if let Some(link) = self.link.as_ref().filter(|_| !self.crosses_links_itself) {
            transform.translation = link.from + (link.to - link.from) * link.progress;
            self.wanted_velocity = Vec2::ZERO;
        }
        self.agreed = Some(agent.position());
    }

    /// One whose agent has been removed is no mistake.
    fn warn_if_unknown(&mut self, simulation: &Simulation) {
        let Some(name) = self.name.as_ref().filter(|_| self.agreed.is_none() && !self.has_warned) else { return };
        let names = Vec::from_iter(simulation.agents().filter_map(|agent| agent.name()).take(10));
        log::warn!("`Body::named({name:?})` does nothing until an agent has that name; the names include {names:?}");
        self.has_warned = true;
    }
}

type Bodies<'w, 's> = Query<'w, 's, (&'static mut Body, &'static mut Transform, Option<&'static Npc>)>;

/// Before the ticks. The game's physics may have pushed a body off its link, so it is put back first.
pub(crate) fn report_bodies(
    mut ethogram: ResMut<Ethogram>,
    mut bodies: Bodies,
    (mut taken_off, npcs): (RemovedComponents<Body>, Query<&Npc>),
) {
    let (plane, simulation) = (ethogram.plane, ethogram.simulation());
    npcs.iter_many(taken_off.read()).for_each(|npc| drop(simulation.release(npc.id)));
    for (mut body, mut transform, npc) in &mut bodies {
        let Some(agent) = body.agent(simulation, npc) else { continue };
        body.keep_up(&mut transform, &agent, plane);
        let (id, at) = (agent.id(), plane.to_level(transform.translation));
        if let Err(error) = simulation.move_body(id, at, plane.flat_to_level(body.velocity), None) {
            log::error!("{error}");
        }
        // It is read back, because a world with wrapped edges changes it.
        body.agreed = simulation.agent(id).map(|agent| agent.position());
    }
}

/// After the ticks.
pub(crate) fn update_bodies(mut ethogram: ResMut<Ethogram>, mut bodies: Bodies) {
    let (plane, simulation) = (ethogram.plane, &*ethogram.simulation());
    for (mut body, mut transform, npc) in &mut bodies {
        if let Some(agent) = body.agent(simulation, npc) {
            body.keep_up(&mut transform, &agent, plane);
        } else {
            body.link = None;
            body.warn_if_unknown(simulation);
        }
    }
}
