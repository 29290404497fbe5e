//! Reading, adding and moving agents.

use std::ffi::c_char;

use ethogram::{Agent, AgentId, Crossing, Pose, Spawn};

use crate::arguments::{fill, slice, text};
use crate::errors::Result;
use crate::handles::{change, with};
use crate::loading::EthogramSimulation;
use crate::returned::returned;
use crate::values::{EthogramValue, data, returned_value};

/// Where to draw one agent. Its heading is a unit vector.
#[repr(C)]
pub struct EthogramPose {
    pub id: u32,
    pub x: f32,
    pub y: f32,
    pub velocity_x: f32,
    pub velocity_y: f32,
    pub heading_x: f32,
    pub heading_y: f32,
}

/// One agent, as it is now.
#[repr(C)]
pub struct EthogramAgent {
    pub pose: EthogramPose,
    /// For a body that the game moves, the velocity that its steering asks for.
    pub wanted_x: f32,
    pub wanted_y: f32,
    pub radius: f32,
    /// Red, green, blue and opacity.
    pub colour: [u8; 4],
    pub kind: *const c_char,
    /// This and the rest are NULL if it has none.
    pub name: *const c_char,
    pub state: *const c_char,
    pub speech: *const c_char,
}

/// More about one agent. A later release may add fields at the end.
#[repr(C)]
pub struct EthogramDetails {
    /// This and the next two are NULL if it has none.
    pub label: *const c_char,
    pub personality: *const c_char,
    /// For a body that the game moves, the off-mesh link that it is on.
    pub link: *const EthogramCrossing,
    /// The middle of its field of view, as a unit vector.
    pub gaze_x: f32,
    pub gaze_y: f32,
    /// From 0 to 1, as the studio's meter shows it.
    pub awareness: f32,
}

/// A body stays on a link until the game has moved it to the far end. Its wanted velocity is zero until `progress` is
/// 1, and then points straight there.
#[repr(C)]
pub struct EthogramCrossing {
    pub name: *const c_char,
    pub from_x: f32,
    pub from_y: f32,
    pub to_x: f32,
    pub to_y: f32,
    /// From 0 to 1, over the link's seconds.
    pub progress: f32,
}

impl EthogramPose {
    fn new(
        id: AgentId,
        [x, y]: [f32; 2],
        [velocity_x, velocity_y]: [f32; 2],
        [heading_x, heading_y]: [f32; 2],
    ) -> Self {
        Self { id: id.0, x, y, velocity_x, velocity_y, heading_x, heading_y }
    }
}

impl EthogramSimulation {
    fn agent(&self, id: u32) -> Result<Agent<'_>> {
        self.run.agent(AgentId(id)).ok_or_else(|| format!("there is no agent {id}").into())
    }
}

/// Writes every agent's pose in id order, as far as there is `room`, and returns how many agents there are. `fraction`
/// is the share of the way through the latest tick: 1 is where they are now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_poses(
    simulation: *const EthogramSimulation,
    fraction: f32,
    poses: *mut EthogramPose,
    room: usize,
) -> usize {
    with(simulation, |it| {
        let of = |pose: Pose| EthogramPose::new(pose.id, pose.position, pose.velocity, pose.heading);
        unsafe { fill(poses, room, "poses", it.run.poses(fraction).map(of)) }?;
        Ok(it.run.agents().len())
    })
}

/// One agent. It is an error if it has been removed.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_agent(simulation: *const EthogramSimulation, id: u32) -> *const EthogramAgent {
    with(simulation, |it| {
        let agent = it.agent(id)?;
        let [wanted_x, wanted_y] = agent.wanted_velocity();
        Ok(returned("agent", |arena| {
            let [name, state, speech] =
                [agent.name(), agent.state(), agent.speech()].map(|text| arena.optional_text(text));
            let pose = EthogramPose::new(agent.id(), agent.position(), agent.velocity(), agent.heading());
            let (radius, colour, kind) = (agent.radius(), agent.colour(), arena.text(agent.kind()));
            arena.items(vec![EthogramAgent { pose, wanted_x, wanted_y, radius, colour, kind, name, state, speech }])
        }))
    })
}

/// The rest of what can be read of one. It is an error if it has been removed.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_details(simulation: *const EthogramSimulation, id: u32) -> *const EthogramDetails {
    with(simulation, |it| {
        let agent = it.agent(id)?;
        Ok(returned("details", |arena| {
            let [label, personality] = [agent.label(), agent.personality()].map(|text| arena.optional_text(text));
            let link = agent.link().map_or(std::ptr::null(), |Crossing { name, from, to, progress, .. }| {
                let (name, [from_x, from_y], [to_x, to_y]) = (arena.text(&name), from, to);
                arena.items(vec![EthogramCrossing { name, from_x, from_y, to_x, to_y, progress }])
            });
            let ([gaze_x, gaze_y], awareness) = (agent.gaze(), agent.awareness());
            arena.items(vec![EthogramDetails { label, personality, link, gaze_x, gaze_y, awareness }])
        }))
    })
}

/// The id of the agent with this name, or 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_find(simulation: *const EthogramSimulation, name: *const c_char) -> u32 {
    with(simulation, |it| Ok(it.run.find(unsafe { text(name, "name") }?).map_or(0, |agent| agent.id().0)))
}

/// Adds an agent, and returns its id. `options` is NULL, or a map with any of "at" and "velocity", which are points;
/// "name" and "personality", which are texts; and "params", which is a map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_spawn(
    simulation: *mut EthogramSimulation,
    kind: *const c_char,
    options: *const EthogramValue,
) -> u32 {
    with(simulation, |it| {
        let (spawn, options) = unsafe { (Spawn::new(text(kind, "kind")?), data(options)?) };
        Ok(it.run.spawn(spawn.with(options)?)?.0)
    })
}

/// Removes an agent, and runs its `exit` functions.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_remove(simulation: *mut EthogramSimulation, id: u32) -> bool {
    change(simulation, |it| Ok(it.run.remove(AgentId(id))?))
}

/// Puts an agent somewhere else, or as near as obstacles allow.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_place(simulation: *mut EthogramSimulation, id: u32, x: f32, y: f32) -> bool {
    change(simulation, |it| Ok(it.run.place(AgentId(id), [x, y])?))
}

/// Takes over an agent's steering, and sets its velocity. It still slides along obstacles.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_drive(
    simulation: *mut EthogramSimulation,
    id: u32,
    velocity_x: f32,
    velocity_y: f32,
) -> bool {
    change(simulation, |it| Ok(it.run.drive(AgentId(id), [velocity_x, velocity_y])?))
}

/// Says where the game's own physics has a body. From then on no tick moves it, and its steering is only a wish. With
/// a heading of zero it turns as usual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_move_body(simulation: *mut EthogramSimulation, pose: *const EthogramPose) -> bool {
    change(simulation, |it| {
        let pose = &unsafe { slice(pose, 1, "pose") }?[0];
        let (velocity, facing) = ([pose.velocity_x, pose.velocity_y], [pose.heading_x, pose.heading_y]);
        Ok(it.run.move_body(AgentId(pose.id), [pose.x, pose.y], velocity, Some(facing))?)
    })
}

/// Gives an agent back to its script, after either of those.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_release(simulation: *mut EthogramSimulation, id: u32) -> bool {
    change(simulation, |it| Ok(it.run.release(AgentId(id))?))
}

/// The value that a param has for an agent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_param(
    simulation: *const EthogramSimulation,
    id: u32,
    name: *const c_char,
) -> *const EthogramValue {
    with(simulation, |it| {
        let name = unsafe { text(name, "name") }?;
        let value = it.agent(id)?.param(name).ok_or_else(|| format!("there is no param called `{name}`"))?;
        Ok(returned_value("param", value))
    })
}

/// Overrides a param for one agent. It is cheap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_param(
    simulation: *mut EthogramSimulation,
    id: u32,
    name: *const c_char,
    value: *const EthogramValue,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.set_param(AgentId(id), text(name, "name")?, data(value)?)?) })
}

/// Overrides a param for every agent of a kind. It is not for every frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set(
    simulation: *mut EthogramSimulation,
    kind: *const c_char,
    param: *const c_char,
    value: *const EthogramValue,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.set(text(kind, "kind")?, text(param, "param")?, data(value)?)?) })
}

/// One entry of an agent's `memory`, down to three tables deep.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_memory(
    simulation: *const EthogramSimulation,
    id: u32,
    key: *const c_char,
) -> *const EthogramValue {
    with(simulation, |it| Ok(returned_value("memory", it.agent(id)?.memory(unsafe { text(key, "key") }?))))
}

/// Sets one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_memory(
    simulation: *mut EthogramSimulation,
    id: u32,
    key: *const c_char,
    value: *const EthogramValue,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.set_memory(AgentId(id), text(key, "key")?, data(value)?)?) })
}
