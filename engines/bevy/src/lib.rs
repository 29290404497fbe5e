//! Ethogram as a Bevy plugin. Add [`EthogramPlugin`], insert an [`Ethogram`], and each agent is an entity with an [`Npc`]
//! and a `Transform`.
//!
//! Bevy's y points up and Ethogram's points down, so a level lies below the x axis, and looks as it does in the studio.
//! A 3D game chooses another [`GroundPlane`]. The components here are in Bevy's terms, and the [`Simulation`] is in its
//! own: the plane converts.

#![warn(missing_docs)]

mod body;
mod plane;

use std::collections::BTreeMap;

use bevy_app::{App, Plugin, Update};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_platform::cell::SyncCell;
use bevy_time::Time;
use bevy_transform::components::Transform;
pub use body::{Body, LinkCrossing};
pub use ethogram;
use ethogram::{AgentId, Data, Event, LogEntry, Simulation};
pub use plane::GroundPlane;

/// Runs the [`Ethogram`] resource, while there is one, by the virtual clock. Saved scripts are reloaded.
pub struct EthogramPlugin;

/// The plugin's systems, in `Update`. Move bodies before them, and read messages after.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct EthogramSystems;

/// A running scene. Replacing or removing it despawns its agents.
#[derive(Resource)]
pub struct Ethogram {
    simulation: SyncCell<Simulation>,
    entities: BTreeMap<AgentId, Entity>,
    plane: GroundPlane,
}

/// An agent. Add a sprite or a mesh when it appears. Its `Transform` is turned as its [`GroundPlane`] says.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
#[non_exhaustive]
pub struct Npc {
    /// For the [`Simulation`]'s methods.
    pub id: AgentId,
    /// The name of its script.
    pub kind: String,
}

/// The innermost state of an agent whose kind has states.
#[derive(Component, Clone, Debug, PartialEq)]
pub struct NpcState(pub String);

/// What a script has sent `to = "game"`.
#[derive(Message, Clone, Debug)]
#[non_exhaustive]
pub struct NpcMessage {
    /// Its name.
    pub name: String,
    /// The sender, unless it was the director or has gone.
    pub from: Option<Entity>,
    /// What it carries, as the script gave it.
    pub data: Data,
}

/// Anything else that has happened, such as a door opening.
#[derive(Message, Clone, Debug)]
pub struct NpcEvent(pub Event);

/// Agents' minds in Bevy's coordinates, for gizmos. A colour is red, green, blue and opacity, in sRGB.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DebugOverlay {
    /// The two ends of each, and its colour.
    pub lines: Vec<(Vec3, Vec3, [u8; 4])>,
    /// The middle of each, its words and its colour.
    pub texts: Vec<(Vec3, String, [u8; 4])>,
}

/// On the default [`GroundPlane`], a point or a direction of Bevy's in Ethogram's terms, or the other way.
pub fn flipped<T: From<[f32; 2]>>(vector: impl Into<[f32; 2]>) -> T {
    let [x, y] = vector.into();
    [x, -y].into()
}

impl Ethogram {
    /// For a simulation whose events have not been taken.
    pub fn new(simulation: Simulation) -> Self {
        Self { simulation: SyncCell::new(simulation), entities: BTreeMap::new(), plane: GroundPlane::default() }
    }

    /// Lays the level on another plane, or at another scale.
    #[must_use]
    pub fn on(self, plane: GroundPlane) -> Self {
        Self { plane, ..self }
    }

    /// For converting to and from the simulation's coordinates.
    pub fn plane(&self) -> GroundPlane {
        self.plane
    }

    /// For spawning, sending, saving and all the rest. Leave its events, messages and log to the plugin.
    pub fn simulation(&mut self) -> &mut Simulation {
        self.simulation.get()
    }

    /// An agent's entity, from the frame on which it appears.
    pub fn entity(&self, id: AgentId) -> Option<Entity> {
        self.entities.get(&id).copied()
    }

    /// [`Simulation::overlay`], on the plane: the mind of one agent, or with `None` of the first 200.
    pub fn overlay(&mut self, of: Option<AgentId>) -> DebugOverlay {
        let (plane, overlay) = (self.plane, self.simulation().overlay(of));
        DebugOverlay {
            lines: overlay.lines.iter().map(|it| (plane.to_bevy(it.from), plane.to_bevy(it.to), it.colour)).collect(),
            texts: overlay.texts.into_iter().map(|it| (plane.to_bevy(it.at), it.text, it.colour)).collect(),
        }
    }
}

impl Plugin for EthogramPlugin {
    fn build(&self, app: &mut App) {
        // After the game's own restart or restore an id may be another agent's, so entities are matched up first.
        let running = (mirror, body::report_bodies, advance, mirror, body::update_bodies, pass_on_messages, draw);
        let running = running.chain().run_if(resource_exists::<Ethogram>);
        app.add_message::<NpcMessage>().add_message::<NpcEvent>();
        app.add_systems(Update, (let_go_of_strays, running).chain().in_set(EthogramSystems));
    }
}

/// One of the game's own outlives its agent.
fn let_go(commands: &mut Commands, entity: Entity) {
    commands.queue(move |world: &mut World| {
        let Ok(mut entity) = world.get_entity_mut(entity) else { return };
        if entity.get::<Body>().is_some_and(|body| body.name.is_some()) {
            entity.remove::<(Npc, NpcState)>();
        } else {
            entity.despawn();
        }
    });
}

/// Those of a simulation that has been replaced or removed.
fn let_go_of_strays(mut commands: Commands, ethogram: Option<Res<Ethogram>>, npcs: Query<Entity, With<Npc>>) {
    if ethogram.is_none_or(|ethogram| ethogram.entities.is_empty()) {
        npcs.iter().for_each(|entity| let_go(&mut commands, entity));
    }
}

fn advance(mut ethogram: ResMut<Ethogram>, time: Res<Time>) {
    let simulation = ethogram.simulation();
    simulation.poll_reload();
    simulation.update(time.delta_secs_f64());
}

/// Gives each agent an entity, and passes on the events.
fn mirror(
    mut commands: Commands,
    mut ethogram: ResMut<Ethogram>,
    bodies: Query<(Entity, &Body)>,
    mut events: MessageWriter<NpcEvent>,
) {
    let Ethogram { simulation, entities, .. } = &mut *ethogram;
    let simulation = simulation.get();
    let named = |(entity, body): (Entity, &Body)| Some((simulation.find(body.name.as_ref()?)?.id(), entity));
    let own = BTreeMap::from_iter(bodies.iter().filter_map(named));
    for event in simulation.take_events() {
        match &event {
            Event::Spawned { agent, kind } => {
                let entity = own.get(agent).copied().unwrap_or_else(|| commands.spawn_empty().id());
                commands.entity(entity).insert(Npc { id: *agent, kind: kind.clone() });
                entities.insert(*agent, entity);
            }
            Event::Removed(agent) => entities.remove(agent).into_iter().for_each(|it| let_go(&mut commands, it)),
            Event::Entered { agent, state } => {
                if let Some(mut entity) = entities.get(agent).and_then(|&entity| commands.get_entity(entity).ok()) {
                    entity.try_insert(NpcState(state.clone()));
                }
            }
            _ => {}
        }
        events.write(NpcEvent(event));
    }
    // A body of the game's that comes after its agent takes the place of that agent's entity.
    for (id, entity) in own {
        if let Some((earlier, agent)) = entities.insert(id, entity).filter(|it| *it != entity).zip(simulation.agent(id))
        {
            let_go(&mut commands, earlier);
            commands.entity(entity).insert(Npc { id, kind: agent.kind().into() });
            if let Some(state) = agent.state() {
                commands.entity(entity).insert(NpcState(state.into()));
            }
        }
    }
}

fn pass_on_messages(mut ethogram: ResMut<Ethogram>, mut messages: MessageWriter<NpcMessage>) {
    let Ethogram { simulation, entities, .. } = &mut *ethogram;
    let simulation = simulation.get();
    messages.write_batch(simulation.take_messages().into_iter().map(|message| NpcMessage {
        name: message.name,
        from: message.from.and_then(|id| entities.get(&id).copied()),
        data: message.data,
    }));
    simulation.take_log().iter().for_each(|entry| match entry {
        LogEntry::Problem(problem) if problem.is_error() => log::error!("{entry}"),
        LogEntry::Problem(_) => log::warn!("{entry}"),
        _ => log::info!("{entry}"),
    });
}

fn draw(mut ethogram: ResMut<Ethogram>, mut transforms: Query<&mut Transform, Without<Body>>) {
    let Ethogram { simulation, entities, plane } = &mut *ethogram;
    let simulation = simulation.get();
    // Both are in id order, and differ only if a system of the game's has just spawned or removed an agent.
    let mut entities = entities.iter().peekable();
    for pose in simulation.poses(simulation.tick_fraction()) {
        while entities.next_if(|(id, _)| **id < pose.id).is_some() {}
        if let Some((_, &entity)) = entities.next_if(|(id, _)| **id == pose.id)
            && let Ok(mut transform) = transforms.get_mut(entity)
        {
            transform.translation = plane.moved(transform.translation, pose.position);
            transform.rotation = plane.rotation(pose.heading);
        }
    }
}
