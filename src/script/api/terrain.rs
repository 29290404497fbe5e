//! The Lua API for reading and changing doors, obstacles, off-mesh links and area costs.

use std::sync::Arc;

use glam::Vec2;

use super::frame::{CallResult, ErrorMessage, Frame, error_message};
use crate::diagnostic::{Result, suggestion};
use crate::limits;
use crate::space::maths::{length, unit};
use crate::space::{Blocks, Cost, Figure, Link, Solid};
use crate::value::{Fields, Key, Range, Value};

pub(crate) const SHAPE: &[Key] = &[
    Key::other("at", "vec", "The centre of a circle or a rectangle."),
    Key::optional("radius", "units", "With `at`, a circle."),
    Key::other("size", "vec", "With `at`, a rectangle."),
    Key::other("from", "vec", "With `to`, a thin wall."),
    Key::other("to", "vec", "The other end of the wall."),
    Key::other("points", "vec[]", "The corners of a polygon."),
    Key::choice("blocks", &Blocks::NAMES, "What an obstacle blocks."),
];

pub(crate) const LINK: &[Key] = &[
    Key::other("from", "vec", "One end of the off-mesh link."),
    Key::other("to", "vec", "The other end."),
    Key::number("seconds", 0.0, "s", "How long an agent waits at one end before it appears at the other."),
    Key::flag("one_way", false, "The link leads only from `from` to `to`."),
];

fn figure(fields: &Fields) -> Result<Figure> {
    let radius = Some(fields.number("radius")? as f32).filter(|radius| !radius.is_nan());
    let corner = |value: &Value| match value {
        Value::Point(at) if at.abs().cmple(Vec2::splat(limits::MAGNITUDE as f32)).all() => Some(*at),
        _ => None,
    };
    let points = fields.get("points").map(|list| {
        let points = list.table().and_then(|list| list.list.iter().map(corner).collect::<Option<Vec<_>>>());
        points.filter(|points| points.len() >= 3).ok_or_else(|| fields.wrong("points", "a list of three vecs or more"))
    });
    let ends = (fields.point("from")?, fields.point("to")?);
    match (fields.point("at")?, radius, fields.point("size")?, ends, points.transpose()?) {
        (Some(at), Some(radius), None, (None, None), None) => Ok(Figure::Circle { at, radius }),
        (Some(at), None, Some(size), (None, None), None) => Ok(Figure::Rect { at, size: size.abs() }),
        (None, None, None, (Some(from), Some(to)), None) => Ok(Figure::Wall { from, to }),
        (None, None, None, (None, None), Some(points)) => Ok(Figure::Polygon { points }),
        _ => Err(fields
            .place
            .error("this is not a shape")
            .with_hint("give `at` and `radius`, `at` and `size`, `from` and `to`, or `points`")),
    }
}

fn solid(fields: &Fields) -> Result<Solid> {
    let blocks = Blocks::named(fields.choice("blocks")?).unwrap_or_default();
    Ok(Solid { figure: figure(fields)?, blocks })
}

fn link(fields: &Fields) -> Result<Link> {
    let end = |name: &str| fields.point(name)?.ok_or_else(|| fields.wrong(name, "a vec"));
    let (seconds, is_one_way) = (fields.number("seconds")? as f32, fields.flag("one_way")?);
    Ok(Link { from: end("from")?, to: end("to")?, seconds, is_one_way })
}

fn too_many(what: &str, most: usize) -> ErrorMessage {
    format!("there may be at most {most} {what}\ntake away those that are no longer needed, by setting them to nil")
}

impl Frame<'_, '_> {
    fn door(&self) -> Result<usize, ErrorMessage> {
        let (fixed, name) = (&self.world()?.terrain.obstacles.fixed, self.text(2)?);
        fixed.find_door(&name).ok_or_else(|| {
            format!("there is no door called \"{name}\"\n{}", suggestion(&name, fixed.doors.iter().map(|it| &it.name)))
        })
    }

    fn described<T>(&self, at: i32, keys: &[Key], read: fn(&Fields) -> Result<T>) -> Result<Option<T>, ErrorMessage> {
        self.has(at).then(|| read(&self.options(at, keys)?).map_err(error_message)).transpose()
    }
}

pub(super) fn set_door(frame: &mut Frame, is_open: bool) -> CallResult {
    let door = frame.door()?;
    frame.world_to_change()?.set_door(door, is_open);
    Ok(0)
}

pub(super) fn is_open(frame: &mut Frame) -> CallResult {
    let door = frame.door()?;
    frame.give(frame.world()?.terrain.obstacles.is_open(door))
}

pub(super) fn set_obstacle(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let (name, solid): (Arc<str>, _) = (frame.text(2)?.as_str().into(), frame.described(3, SHAPE, solid)?);
    let context = frame.stage_mut()?;
    let named = &context.terrain.obstacles.named;
    if !named.has_room_for(&name, solid.as_ref()) {
        return Err(too_many("corners in obstacles that have names", limits::NAMED_CORNERS));
    }
    if named.solids.get(&name) != solid.as_ref() {
        context.set_obstacle(&name, solid);
    }
    Ok(0)
}

pub(super) fn set_link(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let (name, link): (Arc<str>, _) = (frame.text(2)?.as_str().into(), frame.described(3, LINK, link)?);
    let context = frame.stage_mut()?;
    if link.is_some() && context.terrain.links.len() >= limits::LINKS && !context.terrain.links.contains_key(&name) {
        return Err(too_many("links", limits::LINKS));
    }
    context.set_link(&name, link);
    Ok(0)
}

pub(super) fn set_cost(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let (name, ground): (Arc<str>, _) = (frame.text(2)?.as_str().into(), frame.described(4, &SHAPE[..6], figure)?);
    let cost = match frame.has(3).then(|| frame.number(3)).transpose()? {
        Some(f64::INFINITY) => Some(f32::INFINITY),
        Some(_) => Some(frame.number_in(3, Range::COST)?),
        None => None,
    };
    let context = frame.context()?;
    let before = context.terrain.costs.get(&name);
    let ground = ground.or_else(|| before?.ground.clone());
    if cost.is_some() && ground.is_none() {
        frame.named(2, "zone", context.terrain.landmarks.zones.iter())?;
    }
    if cost.is_some() && before.is_none() && context.terrain.costs.len() >= limits::COSTS {
        return Err(too_many("costs", limits::COSTS));
    }
    frame.stage_mut()?.set_cost(&name, cost.map(|cost| Cost { cost, ground }));
    Ok(0)
}

pub(super) fn set_visibility(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let zones = frame.context()?.terrain.landmarks.zones.keys().map(|name| (name, name));
    let (zone, visibility) = (frame.named(2, "zone", zones)?.clone(), frame.number_in(3, Range::NOT_NEGATIVE)?);
    frame.stage_mut()?.set_visibility(&zone, visibility);
    Ok(0)
}

pub(super) fn ray(frame: &mut Frame) -> CallResult {
    let (terrain, from) = (&frame.world()?.terrain, frame.vector(2)?);
    let offset = terrain.bounds.offset(from, frame.vector(3)?);
    let hit = terrain.obstacles.raycast(terrain.bounds.wrap(from), unit(offset), length(offset), 0.0);
    frame.give(hit.map_or(length(offset), |hit| hit.distance))?;
    hit.map_or(Ok(1), |hit| frame.give(hit.normal).map(|_| 2))
}

pub(super) fn can_see(frame: &mut Frame) -> CallResult {
    let (terrain, from) = (&frame.world()?.terrain, frame.vector(2)?);
    frame.give(!terrain.obstacles.hide(terrain.bounds.wrap(from), terrain.bounds.offset(from, frame.vector(3)?)))
}
