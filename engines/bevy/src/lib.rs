//! Ethogram as a Bevy plugin. Add [`EthogramPlugin`], insert an [`Ethogram`], and each agent is an entity with an [`Npc`]
//! and a `Transform`.
//!
//! Bevy's y points up and Ethogram's points down, so a level lies below the x axis, and looks as it does in the studio.
//! The components and messages here are in Bevy's terms, and the [`Simulation`] is in its own: [`flipped`] converts.

#![warn(missing_docs)]

use std::collections::BTreeMap;

use bevy_app::{App, Plugin, Update};
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2, Vec3};
use bevy_platform::cell::SyncCell;
use bevy_time::Time;
use bevy_transform::components::Transform;
pub use ethogram;
use ethogram::{AgentId, Data, Event, LogEntry, Simulation};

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
}

/// An agent. Add a sprite or a mesh when it appears. Its `Transform` has its x axis along its heading.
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

/// The game moves this entity, and its agent goes where its `Transform` is. Put it on an [`Npc`], or give it a name.
#[derive(Component, Clone, Debug, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct Body {
    /// How it is moving, for others to go by.
    pub velocity: Vec2,
    /// What its script's steering asks for. The plugin writes it.
    pub wanted_velocity: Vec2,
    name: Option<String>,
}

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

/// A point or a direction of Bevy's in Ethogram's terms, or the other way.
pub fn flipped<T: From<[f32; 2]>>(vector: impl Into<[f32; 2]>) -> T {
    let [x, y] = vector.into();
    [x, -y].into()
}

impl Ethogram {
    /// For a simulation whose events have not been taken.
    pub fn new(simulation: Simulation) -> Self {
        Self { simulation: SyncCell::new(simulation), entities: BTreeMap::new() }
    }

    /// For spawning, sending, saving and all the rest. Leave its events, messages and log to the plugin.
    pub fn simulation(&mut self) -> &mut Simulation {
        self.simulation.get()
    }

    /// An agent's entity, from the frame on which it appears.
    pub fn entity(&self, id: AgentId) -> Option<Entity> {
        self.entities.get(&id).copied()
    }
}

impl Body {
    /// For an entity of the game's own, such as its player. It is the agent with this name, whenever there is one.
    pub fn named(name: &str) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }
}

impl Plugin for EthogramPlugin {
    fn build(&self, app: &mut App) {
        let running = (carry_bodies, advance, draw).chain().run_if(resource_exists::<Ethogram>);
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

fn carry_bodies(
    mut ethogram: ResMut<Ethogram>,
    bodies: Query<(&Body, &Transform, Option<&Npc>)>,
    (mut taken_off, npcs): (RemovedComponents<Body>, Query<&Npc>),
) {
    let simulation = ethogram.simulation();
    npcs.iter_many(taken_off.read()).for_each(|npc| drop(simulation.release(npc.id)));
    for (body, transform, npc) in &bodies {
        let named = body.name.as_ref().map(|name| simulation.find(name).map(|agent| agent.id()));
        if let Some(id) = named.unwrap_or(npc.map(|npc| npc.id)).filter(|&id| simulation.agent(id).is_some())
            && let Err(error) =
                simulation.move_body(id, flipped(transform.translation.truncate()), flipped(body.velocity), None)
        {
            log::error!("{error}");
        }
    }
}

fn advance(
    mut commands: Commands,
    mut ethogram: ResMut<Ethogram>,
    time: Res<Time>,
    mut bodies: Query<(Entity, &mut Body, Option<&Npc>)>,
    (mut events, mut messages): (MessageWriter<NpcEvent>, MessageWriter<NpcMessage>),
) {
    let Ethogram { simulation, entities } = &mut *ethogram;
    let simulation = simulation.get();
    simulation.poll_reload();
    simulation.update(time.delta_secs_f64());

    let mut own = BTreeMap::new();
    for (entity, mut body, npc) in &mut bodies {
        let named = body.name.as_ref().map(|name| simulation.find(name));
        if let Some(agent) = named.unwrap_or_else(|| simulation.agent(npc?.id)) {
            body.wanted_velocity = flipped(agent.wanted_velocity());
            own.extend(named.map(|_| (agent.id(), entity)));
        }
    }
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

/// About the z axis, from x to a unit vector, with no trigonometry.
fn turn_to(heading: Vec2) -> Quat {
    let [sine, cosine] = [-heading.x, heading.x].map(|x| (0.5 + 0.5 * x).max(0.0).sqrt());
    Quat::from_xyzw(0.0, 0.0, sine.copysign(heading.y), cosine)
}

fn draw(mut ethogram: ResMut<Ethogram>, mut transforms: Query<&mut Transform, Without<Body>>) {
    let Ethogram { simulation, entities } = &mut *ethogram;
    let simulation = simulation.get();
    // Both are in id order, and differ only if a system of the game's has just spawned or removed an agent.
    let mut entities = entities.iter().peekable();
    for pose in simulation.poses(simulation.tick_fraction()) {
        while entities.next_if(|(id, _)| **id < pose.id).is_some() {}
        if let Some((_, &entity)) = entities.next_if(|(id, _)| **id == pose.id)
            && let Ok(mut transform) = transforms.get_mut(entity)
        {
            transform.translation = Vec3::from((flipped::<Vec2>(pose.position), transform.translation.z));
            transform.rotation = turn_to(flipped(pose.heading));
        }
    }
}
