//! Time, input and the terrain.

use std::ffi::c_char;

use ethogram::Data;

use crate::arguments::{fill, text};
use crate::handles::{borrow, change, with};
use crate::levels::{EthogramLevel, listed, obstacle};
use crate::loading::EthogramSimulation;
use crate::values::{EthogramValue, returned_value};

/// Advances by one tick.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_step(simulation: *mut EthogramSimulation) {
    change(simulation, |it| {
        it.run.step();
        Ok(())
    });
}

/// Lets a frame's seconds pass, and returns how many ticks that ran. After a stall it catches up by a quarter of a
/// second at most.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_update(simulation: *mut EthogramSimulation, seconds: f64) -> u32 {
    with(simulation, |it| Ok(it.run.update(seconds)))
}

/// The share of a tick that `ethogram_update` has left over, to give to `ethogram_poses`.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_tick_fraction(simulation: *const EthogramSimulation) -> f32 {
    with(simulation, |it| Ok(it.run.tick_fraction()))
}

/// A digest of the tick and of every agent. The command line prints the same one, in hexadecimal.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_hash(simulation: *const EthogramSimulation) -> u64 {
    with(simulation, |it| Ok(it.run.hash()))
}

/// Ticks finished.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_tick(simulation: *const EthogramSimulation) -> u64 {
    with(simulation, |it| Ok(it.run.tick()))
}

/// Seconds since the start.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_time(simulation: *const EthogramSimulation) -> f64 {
    with(simulation, |it| Ok(it.run.time()))
}

/// Ticks a second.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_tick_rate(simulation: *const EthogramSimulation) -> f64 {
    with(simulation, |it| Ok(it.run.tick_rate()))
}

/// Writes two numbers: the world's width and height.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_size(simulation: *const EthogramSimulation, size: *mut f32) -> bool {
    change(simulation, |it| unsafe { fill(size, 2, "size", it.run.size()) })
}

/// Starts again from tick 0.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_restart(simulation: *mut EthogramSimulation) -> bool {
    change(simulation, |it| {
        it.run.restart();
        Ok(())
    })
}

/// Runs the director's `finish`.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_finish(simulation: *mut EthogramSimulation) -> bool {
    change(simulation, |it| {
        it.run.finish();
        Ok(())
    })
}

/// A map of what scripts have recorded with `world:record`.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_measures(simulation: *const EthogramSimulation) -> *const EthogramValue {
    with(simulation, |it| {
        let measures = it.run.measures().map(|(name, value)| (name.into(), value.into()));
        Ok(returned_value("measures", Data::Map(measures.collect())))
    })
}

/// Presses a key or lets it go, by a name such as "w", "space" or "mouse_left". It may be called on every frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_key(
    simulation: *mut EthogramSimulation,
    name: *const c_char,
    is_held: bool,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.set_key(text(name, "name")?, is_held)?) })
}

/// Sets a gamepad's stick, which adds to `world.move`. Each part is from -1 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_set_stick(simulation: *mut EthogramSimulation, x: f32, y: f32) -> bool {
    change(simulation, |it| Ok(it.run.set_stick([x, y])?))
}

/// Sets where the target "mouse" is, or that it is nowhere.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_set_mouse(simulation: *mut EthogramSimulation, is_there: bool, x: f32, y: f32) -> bool {
    change(simulation, |it| {
        it.run.set_mouse(is_there.then_some([x, y]));
        Ok(())
    })
}

/// Changes the level under the living agents.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_set_level(simulation: *mut EthogramSimulation, level: *const EthogramLevel) -> bool {
    change(simulation, |it| Ok(it.run.set_level(borrow(level, |level| Ok(level.0.clone()))?)?))
}

/// Adds or moves one obstacle, such as a crate. A `shape` of 0 takes it away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_obstacle(
    simulation: *mut EthogramSimulation,
    name: *const c_char,
    shape: u32,
    numbers: *const f32,
    count: usize,
) -> bool {
    change(simulation, |it| unsafe {
        let shape = (shape != 0).then(|| obstacle(shape, numbers, count)).transpose()?;
        Ok(it.run.set_obstacle(text(name, "name")?, shape)?)
    })
}

/// A list of the obstacles, without the doors. Each is a list of its `shape` and then its `numbers`.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_obstacles(simulation: *const EthogramSimulation) -> *const EthogramValue {
    with(simulation, |it| {
        Ok(returned_value("obstacles", Data::List(it.run.obstacles().into_iter().map(listed).collect())))
    })
}

/// Opens or shuts a door.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_set_door(
    simulation: *mut EthogramSimulation,
    name: *const c_char,
    is_open: bool,
) -> bool {
    change(simulation, |it| unsafe { Ok(it.run.set_door(text(name, "name")?, is_open)?) })
}

/// A map from each door's name to whether it is open.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_doors(simulation: *const EthogramSimulation) -> *const EthogramValue {
    with(simulation, |it| {
        let doors = it.run.doors().map(|(name, is_open)| (name.into(), is_open.into()));
        Ok(returned_value("doors", Data::Map(doors.collect())))
    })
}
