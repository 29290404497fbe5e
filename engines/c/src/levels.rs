//! Shapes, and the levels that a host makes of them.

use std::ffi::c_char;

use ethogram::{Data, Level, Obstacle};

use crate::arguments::{slice, text};
use crate::errors::{Result, guard};
use crate::handles::{Held, change, free, hold};

/// A `shape`, with its `numbers`: x and y of the centre, and the radius.
pub const ETHOGRAM_CIRCLE: u32 = 1;
/// x and y of each end.
pub const ETHOGRAM_LINE: u32 = 2;
/// x and y of the centre, the width and the height.
pub const ETHOGRAM_RECT: u32 = 3;
/// x and y of each corner.
pub const ETHOGRAM_POLYGON: u32 = 4;

/// A `part` of a level that stops movement and sight.
pub const ETHOGRAM_WALL: u32 = 1;
/// It stops only sight.
pub const ETHOGRAM_SCREEN: u32 = 2;
/// It stops only movement.
pub const ETHOGRAM_PIT: u32 = 3;
/// It has a name, and starts shut.
pub const ETHOGRAM_DOOR: u32 = 4;
/// An area with a name.
pub const ETHOGRAM_ZONE: u32 = 5;

/// What a level's file would hold, made from the game's own map. A mistake in one is reported when it is used.
pub struct EthogramLevel(pub(crate) Level);

impl Held for EthogramLevel {
    const NAME: &'static str = "level";
}

fn pairs<T: Copy>(numbers: &[T]) -> Result<Vec<[T; 2]>> {
    let (pairs, rest) = numbers.as_chunks();
    rest.is_empty().then(|| pairs.to_vec()).ok_or("x and y come in pairs, so the count must be even".into())
}

pub(crate) unsafe fn obstacle(shape: u32, numbers: *const f32, count: usize) -> Result<Obstacle> {
    // SAFETY: it is the host's pointer.
    Ok(match (shape, unsafe { slice(numbers, count, "numbers") }?) {
        (ETHOGRAM_CIRCLE, &[x, y, radius]) => Obstacle::Circle([x, y], radius),
        (ETHOGRAM_LINE, &[x, y, to_x, to_y]) => Obstacle::Wall([x, y], [to_x, to_y]),
        (ETHOGRAM_RECT, &[x, y, width, height]) => Obstacle::Rect([x, y], [width, height]),
        (ETHOGRAM_POLYGON, corners) => Obstacle::Polygon(pairs(corners)?),
        _ => return Err(format!("there is no shape {shape} of {count} numbers").into()),
    })
}

/// Its `shape` and then its `numbers`.
pub(crate) fn listed(obstacle: Obstacle) -> Data {
    let (shape, numbers) = match obstacle {
        Obstacle::Circle([x, y], radius) => (ETHOGRAM_CIRCLE, vec![x, y, radius]),
        Obstacle::Wall(from, to) => (ETHOGRAM_LINE, [from, to].concat()),
        Obstacle::Rect(at, size) => (ETHOGRAM_RECT, [at, size].concat()),
        Obstacle::Polygon(corners) => (ETHOGRAM_POLYGON, corners.concat()),
        _ => return Data::Nil,
    };
    Data::List([shape as f32].into_iter().chain(numbers).map(Data::from).collect())
}

impl EthogramLevel {
    fn extend(&mut self, add: impl FnOnce(Level) -> Level) -> Result<()> {
        self.0 = add(std::mem::replace(&mut self.0, Level::new([0.0; 2])));
        Ok(())
    }
}

/// An empty level of this size.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_level_new(width: f32, height: f32) -> *mut EthogramLevel {
    guard(|| Ok(hold(EthogramLevel(Level::new([width, height])))))
}

/// Says where its top left corner is, if not at (0, 0). It may be negative. Nothing in the level is moved.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_level_origin(level: *mut EthogramLevel, x: f32, y: f32) -> bool {
    change(level, |level| level.extend(|level| level.origin([x, y])))
}

/// Adds a wall, a screen, a pit, a door or a zone. Only the last two have a `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_add(
    level: *mut EthogramLevel,
    part: u32,
    name: *const c_char,
    shape: u32,
    numbers: *const f32,
    count: usize,
) -> bool {
    change(level, |level| {
        let (shape, name) = unsafe { (obstacle(shape, numbers, count)?, text(name, "name")) };
        match part {
            ETHOGRAM_WALL => level.extend(|level| level.wall(shape)),
            ETHOGRAM_SCREEN => level.extend(|level| level.screen(shape)),
            ETHOGRAM_PIT => level.extend(|level| level.pit(shape)),
            ETHOGRAM_DOOR => name.and_then(|name| level.extend(|level| level.door(name, shape))),
            ETHOGRAM_ZONE => name.and_then(|name| level.extend(|level| level.zone(name, shape))),
            other => Err(format!("a level has no part {other}").into()),
        }
    })
}

/// Adds walls on a grid of tiles of this size. `cells` has `count` numbers: a column and a row for each wall.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_tiles(
    level: *mut EthogramLevel,
    width: f32,
    height: f32,
    cells: *const i32,
    count: usize,
) -> bool {
    change(level, |level| {
        let cells = pairs(unsafe { slice(cells, count, "cells") }?)?;
        level.extend(|level| level.tiles([width, height], cells))
    })
}

/// Adds a point with a name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_marker(level: *mut EthogramLevel, name: *const c_char, x: f32, y: f32) -> bool {
    change(level, |level| unsafe { text(name, "name") }.and_then(|name| level.extend(|it| it.marker(name, [x, y]))))
}

/// Adds a path. `numbers` has x and y of each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_path(
    level: *mut EthogramLevel,
    name: *const c_char,
    numbers: *const f32,
    count: usize,
    is_looped: bool,
) -> bool {
    change(level, |level| {
        let (name, points) = unsafe { (text(name, "name")?, pairs(slice(numbers, count, "numbers")?)?) };
        level.extend(|level| level.path(name, points, is_looped))
    })
}

/// Adds an off-mesh link, which takes `seconds` to cross. `ends` is four numbers: x and y of each end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_link(
    level: *mut EthogramLevel,
    name: *const c_char,
    ends: *const f32,
    seconds: f32,
    is_one_way: bool,
) -> bool {
    change(level, |level| {
        let (name, ends) = unsafe { (text(name, "name")?, pairs(slice(ends, 4, "ends")?)?) };
        level.extend(|level| level.link(name, ends[0], ends[1], seconds, is_one_way))
    })
}

/// Adds ground that can be walked on, such as a navmesh. All the rest of the level then stops movement, and sight too
/// if `is_walled`. `numbers` has x and y of each corner of each polygon, and `corners` says how many corners each
/// polygon has. `margin` is how far the navmesh keeps from the walls, and the floor is grown back by that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_level_floor(
    level: *mut EthogramLevel,
    numbers: *const f32,
    count: usize,
    corners: *const u32,
    polygon_count: usize,
    margin: f32,
    is_walled: bool,
) -> bool {
    change(level, |level| {
        let (points, corners) =
            unsafe { (pairs(slice(numbers, count, "numbers")?)?, slice(corners, polygon_count, "corners")?) };
        if corners.iter().map(|&count| u64::from(count)).sum::<u64>() != points.len() as u64 {
            return Err("`corners` must add up to the pairs in `numbers`".into());
        }
        let mut points = points.into_iter();
        let polygons = corners.iter().map(|&count| points.by_ref().take(count as usize).collect());
        level.extend(|level| level.floor(polygons, margin, is_walled))
    })
}

/// Whatever it was given to keeps a copy.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_level_free(level: *mut EthogramLevel) {
    free(level)
}
