//! Sprites and sprite sheets: one image, or an animation for each state and direction.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::{Diagnostic, Place, Result};
use crate::shape::{Frame, Sprite};
use crate::value::{Fields, Key, Table, Value};

/// Cells along each side of a sheet.
const CELLS: f64 = 256.0;
/// The animations that do not belong to a state.
const MOVING: &str = "walk";
const STILL: &str = "idle";
const DIRECTIONS: [&str; 8] = ["right", "down_right", "down", "down_left", "left", "up_left", "up", "up_right"];

pub(crate) const SHEET: &[Key] = &[
    Key::number("columns", 1.0, "cells", "The sheet's width in cells. The file name comes first.").between(1.0, CELLS),
    Key::number("rows", 1.0, "cells", "The sheet's height in cells.").between(1.0, CELLS),
    Key::other(
        "directions",
        "string[]",
        "The direction of each row of an animation, in order: `right`, `left`, `up`, `down`, `up_right` and so on. A \
         missing direction is mirrored. With no directions, the sprite faces right and is rotated.",
    ),
    Key::flag("upright", false, "Never rotates the sprite, even if it has no `directions`."),
    Key::other(
        "animations",
        "table<string, Animation>",
        "Animations by state name. A state with none plays `walk` while the agent moves and `idle` while it stands.",
    ),
    Key::flag("tint", false, "Tints the image's greys and whites with the agent's colour."),
];

pub(crate) const ANIMATION: &[Key] = &[
    Key::number("row", 1.0, "", "The row of the first direction. The other directions follow.").between(1.0, CELLS),
    Key::number("first", 1.0, "", "The column of the first frame.").between(1.0, CELLS),
    Key::optional("frames", "", "The number of frames; the rest of the row if not given.").between(1.0, CELLS),
    Key::number("fps", 8.0, "per s", "Frames per second.").between(0.0, 1000.0),
    Key::optional(
        "speed",
        "units/s",
        "Makes the animation a stride, which plays at `fps` at this speed, keeps pace with the body, and gives way to \
         `idle` at rest. `walk` is always one, by default at `max_speed`.",
    )
    .positive(),
    Key::flag("loop", true, "If false, the animation plays once from the start of the state and holds its last frame."),
];

/// Its cells count from 0.
#[derive(Clone, Copy, Debug)]
struct Animation {
    row: u16,
    first: u16,
    frames: u16,
    fps: f64,
    speed: Option<f32>,
    is_looped: bool,
}

#[derive(Debug)]
pub(crate) struct SpriteSheet {
    pub sprite: Arc<Sprite>,
    grid: [u16; 2],
    /// For each row of an animation.
    directions: Vec<Vec2>,
    animations: Vec<(Arc<str>, Animation, Place)>,
    /// Played while moving, if there is no `walk`.
    first_row: Animation,
    pub is_tinted: bool,
    is_upright: bool,
}

/// The part of an agent's state that selects its frame.
pub(crate) struct Pose {
    pub heading: Vec2,
    pub is_moving: bool,
    /// Time in the innermost state.
    pub seconds: f64,
    /// The seconds of a stride that its travel comes to.
    pub stride: f64,
    /// Keeps a herd out of step.
    pub phase: f64,
}

fn whole(fields: &Fields, name: &str) -> Result<u16> {
    let number = fields.number(name)?;
    if number.fract() == 0.0 { Ok(number as u16) } else { Err(fields.wrong(name, "a whole number")) }
}

fn directions(fields: &Fields) -> Result<Vec<Vec2>> {
    let Some(given) = fields.get("directions") else { return Ok(Vec::new()) };
    let names =
        given.names().ok_or_else(|| fields.wrong("directions", "a list such as { \"right\", \"down\", \"up\" }"))?;
    let direction = |name: &Arc<str>| {
        let nth = DIRECTIONS.iter().position(|known| *known == &**name).ok_or_else(|| {
            fields.at("directions").word(name).error(format!("\"{name}\" is not a direction")).suggest(name, DIRECTIONS)
        })?;
        Ok(crate::space::maths::direction(45.0 * nth as f32))
    };
    names.iter().map(direction).collect()
}

impl Animation {
    fn parse(fields: &Fields, [columns, rows]: [u16; 2], directions: usize) -> Result<Self> {
        let (row, first) = (whole(fields, "row")? - 1, whole(fields, "first")? - 1);
        let frames =
            fields.get("frames").map_or(Ok(columns.saturating_sub(first).max(1)), |_| whole(fields, "frames"))?;
        let reaches =
            [("column", usize::from(first + frames), columns), ("row", usize::from(row) + directions.max(1), rows)];
        if let Some((side, reach, most)) = reaches.into_iter().find(|(_, reach, most)| *reach > usize::from(*most)) {
            let error = fields.place.error(format!("this animation reaches {side} {reach}, and the sheet has {most}"));
            return Err(error.with_hint("check `columns` and `rows`; each of the `directions` takes a row"));
        }
        let speed = Some(fields.number("speed")? as f32).filter(|speed| !speed.is_nan());
        Ok(Self { row, first, frames, fps: fields.number("fps")?, speed, is_looped: fields.flag("loop")? })
    }
}

impl SpriteSheet {
    /// `value` is a file's name, or a table that starts with one.
    pub fn parse(value: &Value, place: &Place, sprites: SpriteLoader) -> Result<Self> {
        let plain = || Arc::new(Table { list: vec![value.clone()], map: Vec::new() });
        let fields = Fields::new(&value.table().map_or_else(plain, Arc::clone), place, "a key of a sprite", SHEET, 1)?;
        let name = fields.table.list.first().and_then(Value::text).ok_or_else(|| {
            let error = place.error("`sprite` must be the name of a picture, or a table that starts with one");
            error.with_hint("write sprite = \"cat.png\", or sprite = { \"cat.png\", columns = 4 }")
        })?;
        let (sprite, grid) = (sprites(name, place)?, [whole(&fields, "columns")?, whole(&fields, "rows")?]);
        if let Some(size) =
            sprite.png_size().filter(|size| *size % glam::U16Vec2::from(grid).as_uvec2() != glam::UVec2::ZERO)
        {
            let message = format!("{} by {} pixels is not {} by {} whole cells", size.x, size.y, grid[0], grid[1]);
            return Err(place.error(message).with_hint("check `columns` and `rows`; the cells may have no margins"));
        }
        let directions = directions(&fields)?;
        let animation = |table: &Arc<Table>, place: &Place| {
            Animation::parse(&Fields::new(table, place, "a key of an animation", ANIMATION, 0)?, grid, directions.len())
        };
        let named = |(name, value): &(Arc<str>, Value)| {
            let place = fields.at("animations").key(name);
            let wrong =
                || place.error(format!("`{name}` must be a table")).with_hint(format!("write {name} = {{ row = 1 }}"));
            Ok((name.clone(), animation(value.table().ok_or_else(wrong)?, &place)?, place))
        };
        let animations = fields.named_table("animations")?.map.iter().map(named).collect::<Result<_>>()?;
        let first_row = animation(&Arc::default(), place)?;
        let is_upright = fields.flag("upright")? || !directions.is_empty();
        Ok(Self { sprite, grid, directions, animations, first_row, is_upright, is_tinted: fields.flag("tint")? })
    }

    /// Whether it stands up from the ground, rather than being seen from above.
    pub fn is_upright(&self) -> bool {
        self.is_upright
    }

    fn has_diagonals(&self) -> bool {
        self.directions.iter().any(|facing| facing.abs().min_element() > 0.5)
    }

    fn named(&self, name: &str) -> Option<Animation> {
        self.animations.iter().find(|(known, ..)| **known == *name).map(|it| it.1)
    }

    /// The animation of an agent that is moving, and whether it is a stride. `states` are innermost first.
    fn in_motion<'a>(&self, mut states: impl Iterator<Item = &'a str>) -> (Animation, bool) {
        match states.find_map(|state| self.named(state)) {
            Some(own) => (own, own.speed.is_some()),
            None => (self.named(MOVING).unwrap_or(self.first_row), true),
        }
    }

    pub fn stride_speed<'a>(&self, states: impl Iterator<Item = &'a str>) -> Option<f32> {
        self.in_motion(states).0.speed
    }

    /// The row of an animation that suits a heading, and whether it is mirrored.
    pub fn view(&self, heading: Vec2) -> (u16, bool) {
        // A side view is the clearest, so it is used for diagonals that have no rows of their own.
        let heading = heading * Vec2::new(if self.has_diagonals() { 1.0 } else { 2.0 }, 1.0);
        let views = [true, false].into_iter().flat_map(|is_mirrored| {
            let heading = heading.with_x(if is_mirrored { -heading.x } else { heading.x });
            self.directions
                .iter()
                .zip(0..)
                .map(move |(facing, row)| (facing.dot(heading) - f32::from(is_mirrored) * 1e-3, row, is_mirrored))
        });
        views.max_by(|a, b| a.0.total_cmp(&b.0)).map_or((0, false), |(_, row, is_mirrored)| (row, is_mirrored))
    }

    /// `states` are the agent's, innermost first.
    pub fn frame<'a>(&self, states: impl Iterator<Item = &'a str>, pose: &Pose) -> Frame {
        let still = || self.named(STILL).unwrap_or(Animation { frames: 1, ..self.in_motion(std::iter::empty()).0 });
        let (animation, seconds) = match self.in_motion(states) {
            (_, true) if !pose.is_moving => (still(), pose.seconds),
            (stride, true) if stride.is_looped => (stride, pose.stride),
            (animation, _) => (animation, pose.seconds),
        };
        let (played, frames) = (seconds * animation.fps, f64::from(animation.frames));
        let nth = if animation.is_looped { (played + pose.phase * frames) % frames } else { played.min(frames - 1.0) };
        let (row, is_mirrored) = self.view(pose.heading);
        Frame { grid: self.grid, cell: [animation.first + nth as u16, animation.row + row], is_mirrored, tint: None }
    }
}

/// A warning for each animation that nothing would show.
pub(crate) fn strays<'a>(
    sheets: impl Iterator<Item = &'a SpriteSheet>,
    state_names: impl FnOnce() -> BTreeSet<String>,
) -> Vec<Diagnostic> {
    let known = LazyCell::new(|| Vec::from_iter(state_names().into_iter().chain([MOVING, STILL].map(Into::into))));
    let strays = sheets.flat_map(|sheet| &sheet.animations).filter(|(name, ..)| known.iter().all(|it| **it != **name));
    let warn = |(name, _, place): &(Arc<str>, Animation, Place)| {
        place.warning(format!("the animation `{name}` is no state's, so it is never shown")).suggest(name, &*known)
    };
    strays.map(warn).collect()
}

pub(crate) type SpriteLoader<'a> = &'a dyn Fn(&str, &Place) -> Result<Arc<Sprite>>;
