//! Messages in, and all that a run has to tell out.

use std::ffi::c_char;

use ethogram::{AgentId, Data, Event, LogEntry};

use crate::arguments::text;
use crate::handles::{change, with};
use crate::loading::EthogramSimulation;
use crate::returned::returned;
use crate::values::{EthogramValue, data};

/// The `type` of an event: `agent` is there that was not, and `name` is its kind.
pub const ETHOGRAM_SPAWNED: u32 = 1;
/// `agent` has gone.
pub const ETHOGRAM_REMOVED: u32 = 2;
/// `agent` is in the state `name`.
pub const ETHOGRAM_ENTERED: u32 = 3;
/// The door `name` has opened or shut, and `data` is whether it is open.
pub const ETHOGRAM_DOOR_MOVED: u32 = 4;
/// `data` is whether the game is won, and `name` is what the script said.
pub const ETHOGRAM_ENDED: u32 = 5;
/// The scene has started again, and everyone has just been removed.
pub const ETHOGRAM_RESTARTED: u32 = 6;
/// `agent`, or with 0 the director, has sent the message `name` to "game", with `data`.
pub const ETHOGRAM_MESSAGE: u32 = 7;
/// `name` is a line that a script has printed, or news such as a reload.
pub const ETHOGRAM_PRINTED: u32 = 8;
/// `name` is a warning, with its file and line.
pub const ETHOGRAM_WARNING: u32 = 9;
/// `name` is an error, with its file and line. The rest of the run goes on.
pub const ETHOGRAM_ERROR: u32 = 10;

/// Something that has happened. Pass over a `type` that you do not know, since there may be more.
#[repr(C)]
pub struct EthogramEvent {
    pub r#type: u32,
    pub agent: u32,
    pub name: *const c_char,
    pub data: EthogramValue,
}

impl EthogramSimulation {
    fn gather(&mut self) {
        let change = |event| {
            Some(match event {
                Event::Spawned { agent, kind } => (ETHOGRAM_SPAWNED, agent.0, kind, Data::Nil),
                Event::Removed(agent) => (ETHOGRAM_REMOVED, agent.0, String::new(), Data::Nil),
                Event::Entered { agent, state } => (ETHOGRAM_ENTERED, agent.0, state, Data::Nil),
                Event::Door { name, is_open } => (ETHOGRAM_DOOR_MOVED, 0, name, is_open.into()),
                Event::Ended(outcome) => (ETHOGRAM_ENDED, 0, outcome.message, outcome.is_win.into()),
                Event::Restarted => (ETHOGRAM_RESTARTED, 0, String::new(), Data::Nil),
                _ => return None,
            })
        };
        let gravity = |entry: &LogEntry| match entry {
            LogEntry::Problem(problem) if problem.is_error() => ETHOGRAM_ERROR,
            LogEntry::Problem(_) => ETHOGRAM_WARNING,
            _ => ETHOGRAM_PRINTED,
        };
        let (changes, messages, log) = (self.run.take_events(), self.run.take_messages(), self.run.take_log());
        self.waiting.extend(changes.into_iter().filter_map(change));
        self.waiting
            .extend(messages.into_iter().map(|it| (ETHOGRAM_MESSAGE, it.from.map_or(0, |id| id.0), it.name, it.data)));
        self.waiting.extend(log.iter().map(|entry| (gravity(entry), 0, entry.to_string(), Data::Nil)));
    }
}

/// The next event, or NULL if there is none. The first ones tell of every living agent, its state, and each open door.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_next_event(simulation: *mut EthogramSimulation) -> *const EthogramEvent {
    with(simulation, |it| {
        if it.waiting.is_empty() {
            it.gather();
        }
        let Some((r#type, agent, name, data)) = it.waiting.pop_front() else { return Ok(std::ptr::null()) };
        Ok(returned("next_event", |arena| {
            let event = EthogramEvent { r#type, agent, name: arena.text(&name), data: EthogramValue::of(&data, arena) };
            arena.items(vec![event])
        }))
    })
}

/// Sends a message to one agent's `on` handlers. It arrives in the next tick.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_send(
    simulation: *mut EthogramSimulation,
    id: u32,
    name: *const c_char,
    value: *const EthogramValue,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.send(AgentId(id), text(name, "name")?, data(value)?)?) })
}

/// Sends one to a kind, a tag, a name or "director".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_broadcast(
    simulation: *mut EthogramSimulation,
    to: *const c_char,
    name: *const c_char,
    value: *const EthogramValue,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.broadcast(text(to, "to")?, text(name, "name")?, data(value)?)?) })
}
