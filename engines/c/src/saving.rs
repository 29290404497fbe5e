//! Reloads, saves, snapshots and replays.

use std::ffi::c_char;

use ethogram::{AgentId, Snapshot, Spawn};

use crate::arguments::{fill, slice, text};
use crate::errors::Result;
use crate::handles::{Held, borrow, change, free, hold, with};
use crate::loading::EthogramSimulation;
use crate::returned::returned;
use crate::values::{EthogramValue, data};

/// A moment of one simulation, in memory.
pub struct EthogramSnapshot(Snapshot);

impl Held for EthogramSnapshot {
    const NAME: &'static str = "snapshot";
}

unsafe fn returned_bytes(function: &'static str, bytes: Vec<u8>, length: *mut usize) -> Result<*const u8> {
    // SAFETY: it is the host's pointer.
    unsafe { fill(length, 1, "length", [bytes.len()]) }?;
    Ok(returned(function, |arena| arena.items(bytes)))
}

/// Reloads if a file has changed, and says whether one has. It is cheap enough for every frame. A broken file leaves
/// the last good version running, and comes as an event.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_poll_reload(simulation: *mut EthogramSimulation) -> bool {
    with(simulation, |it| Ok(it.run.poll_reload()))
}

/// Reads the files again now.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_reload(simulation: *mut EthogramSimulation) -> bool {
    change(simulation, |it| Ok(it.run.reload()?))
}

/// Replaces one of the files that the loader was given, for the next reload. With `bytes` NULL it removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_file(
    simulation: *mut EthogramSimulation,
    path: *const c_char,
    bytes: *const u8,
    length: usize,
) -> bool {
    change(simulation, |it| {
        let (path, contents) = unsafe { (text(path, "path")?, slice(bytes, length, "bytes")?) };
        Ok(it.run.set_file(path, (!bytes.is_null()).then(|| contents.into()))?)
    })
}

/// The present moment as bytes, for `ethogram_loader_resume`. It writes their `length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_save(simulation: *mut EthogramSimulation, length: *mut usize) -> *const u8 {
    with(simulation, |it| unsafe { returned_bytes("save", it.run.save()?, length) })
}

/// Removes an agent, and returns it as bytes for `ethogram_put`: its kind, name, personality, own params, state, tags
/// and memory. It writes their `length`. The agent's `exit` functions do not run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_take(simulation: *mut EthogramSimulation, id: u32, length: *mut usize) -> *const u8 {
    with(simulation, |it| unsafe {
        // A bad pointer must be found before the agent has gone.
        fill(length, 1, "length", [0])?;
        returned_bytes("take", it.run.take(AgentId(id))?, length)
    })
}

/// Adds an agent that was taken from this scene or another, and returns its id. `options` are as for `ethogram_spawn`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_put(
    simulation: *mut EthogramSimulation,
    bytes: *const u8,
    length: usize,
    options: *const EthogramValue,
) -> u32 {
    with(simulation, |it| {
        let (bytes, options) = unsafe { (slice(bytes, length, "bytes")?, data(options)?) };
        Ok(it.run.spawn(Spawn::taken(bytes)?.with(options)?)?.0)
    })
}

/// Copies the present moment, more quickly than a save.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_snapshot(simulation: *mut EthogramSimulation) -> *mut EthogramSnapshot {
    with(simulation, |it| Ok(hold(EthogramSnapshot(it.run.snapshot()))))
}

/// Goes back to one.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_restore(simulation: *mut EthogramSimulation, snapshot: *const EthogramSnapshot) -> bool {
    change(simulation, |it| borrow(snapshot, |snapshot| Ok(it.run.restore(&snapshot.0)?)))
}

/// It may outlast its simulation.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_snapshot_free(snapshot: *mut EthogramSnapshot) {
    free(snapshot)
}

/// Starts to record all that the game does, and drops any earlier recording.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_start_recording(simulation: *mut EthogramSimulation) -> bool {
    change(simulation, |it| Ok(it.run.start_recording()?))
}

/// Stops, and drops what there is.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_stop_recording(simulation: *mut EthogramSimulation) -> bool {
    change(simulation, |it| {
        it.run.stop_recording();
        Ok(())
    })
}

/// What has been recorded so far. Write it as NAME.replay, and `ethogram NAME.replay` opens it in the studio.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_replay(simulation: *const EthogramSimulation, length: *mut usize) -> *const u8 {
    with(simulation, |it| unsafe { returned_bytes("replay", it.run.replay()?, length) })
}
