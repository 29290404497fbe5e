//! A level that a game has made, in place of a file. Saved games hold one, so it is a stored format.

use std::sync::Arc;

use glam::{IVec2, Vec2};
use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::grid::{boxes, rect};
use super::{Level, Meaning, Object, Outline, Request};
use crate::diagnostic::{Place, Result};
use crate::files::Reader;
use crate::limits;
use crate::space::{Blocks, Figure, Floor, Path, is_zero};
use crate::value::{Range, Value};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Part {
    Obstacle(Figure, Blocks),
    Door(Arc<str>, Figure),
    Zone(Arc<str>, Figure),
    Marker(Arc<str>, Vec2),
    /// Its points, and whether it is a loop.
    Path(Arc<str>, Vec<Vec2>, bool),
    /// Its ends, its seconds, and whether it is one way.
    Link(Arc<str>, [Vec2; 2], f32, bool),
    /// Walkable polygons, how far to grow them, and what the rest of the level blocks.
    Floor(Vec<Vec<Vec2>>, f32, Blocks),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Supplied {
    #[serde(default, skip_serializing_if = "is_zero")]
    pub origin: Vec2,
    pub size: Vec2,
    pub parts: Vec<Part>,
}

/// The fewest rectangles that a text level would make of these cells.
pub(crate) fn joined_tiles(cells: Vec<IVec2>, tile: Vec2) -> impl Iterator<Item = Figure> {
    boxes(cells).into_iter().map(move |(first, end)| rect(first.as_vec2() * tile, end.as_vec2() * tile))
}

pub(crate) fn check_pair(name: &str, pair: Vec2, range: Range) -> Result<(), String> {
    pair.to_array().into_iter().try_for_each(|part| range.check(name, part.into()).map(drop))
}

fn check_points(points: &[Vec2]) -> Result<(), String> {
    points.iter().try_for_each(|point| check_pair("a corner or centre", *point, Range::ANY))
}

/// For one that comes from outside.
pub(crate) fn check_figure(figure: &Figure) -> Result<(), String> {
    match figure {
        Figure::Circle { at, radius } => {
            check_points(&[*at]).and(check_pair("radius", Vec2::splat(*radius), Range::NOT_NEGATIVE))
        }
        Figure::Wall { from, to } => check_points(&[*from, *to]),
        Figure::Rect { at, size } => check_points(&[*at]).and(check_pair("size", *size, Range::NOT_NEGATIVE)),
        Figure::Polygon { points } if points.len() >= 3 => check_points(points),
        _ => Err("a polygon needs at least three corners".into()),
    }
}

impl Part {
    fn check(&self) -> Result<(), String> {
        match self {
            Self::Door(name, _) | Self::Zone(name, _) | Self::Marker(name, _) | Self::Path(name, ..)
                if name.is_empty() =>
            {
                Err("a door, zone, marker or path needs a name".into())
            }
            Self::Obstacle(figure, _) | Self::Door(_, figure) | Self::Zone(_, figure) => check_figure(figure),
            Self::Marker(_, at) => check_points(&[*at]),
            Self::Path(name, points, _) if points.len() < 2 => Err(format!("the path \"{name}\" needs two points")),
            Self::Path(_, points, _) => check_points(points),
            Self::Link(_, ends, seconds, _) => {
                check_points(ends).and(Range::NOT_NEGATIVE.check("seconds", (*seconds).into()).map(drop))
            }
            Self::Floor(polygons, ..) if polygons.is_empty() => Err("a floor needs at least one polygon".into()),
            Self::Floor(polygons, ..) if polygons.iter().map(Vec::len).sum::<usize>() > limits::LEVEL_CORNERS => {
                Err(format!("a floor may have at most {} corners", limits::LEVEL_CORNERS))
            }
            Self::Floor(polygons, margin, _) => {
                Range::NOT_NEGATIVE.check("margin", (*margin).into())?;
                polygons.iter().try_for_each(|points| check_figure(&Figure::Polygon { points: points.clone() }))
            }
        }
    }
}

impl Supplied {
    pub fn level(&self, reader: &Reader) -> Result<Level> {
        let (request, place) = (Request::default(), Place::named("the game's level"));
        let asked = |_: &str, _: Option<&str>| place.clone();
        let mut draft = Draft::new(&request, reader, &asked);
        draft.level.size = self.size;
        let origin = check_pair("its origin", self.origin, Range::ANY);
        origin.map_err(|why| place.error(why).with_hint("give it the top left of the game's map"))?;
        for (part, nth) in self.parts.iter().zip(1_usize..) {
            let wrong = |why| place.error(why).with_hint(format!("look at part {nth}, counting as they were added"));
            part.check().map_err(wrong)?;
            let (mut class, mut properties) = ("", Vec::new());
            let (name, meaning, outline) = match part.clone() {
                Part::Obstacle(figure, blocks) => {
                    draft.add_wall(figure, blocks)?;
                    continue;
                }
                Part::Door(name, figure) => (name.clone(), Some(Meaning::Door(name)), Outline::Area(figure)),
                Part::Zone(name, figure) => (name.clone(), Some(Meaning::Zone(name)), Outline::Area(figure)),
                Part::Marker(name, at) => (name.clone(), Some(Meaning::Marker(name)), Outline::Point(at)),
                Part::Path(name, points, looped) => (name, None, Outline::Line(Path { points: points.into(), looped })),
                Part::Link(name, ends, seconds, is_one_way) => {
                    class = "link";
                    properties.push(("seconds".into(), Value::Number(seconds.into())));
                    properties.push(("one_way".into(), Value::Flag(is_one_way)));
                    (name, None, Outline::Line(Path { points: ends.into(), looped: false }))
                }
                Part::Floor(..) => continue,
            };
            let (class, place) = (class.into(), place.clone());
            draft.add(Object {
                name,
                class,
                meaning,
                outline,
                heading: None,
                properties,
                inherited: Vec::new(),
                place,
            })?;
        }
        // Any other size is refused next.
        if check_pair("size", self.size, Range::POSITIVE).is_ok() {
            self.wall_in_the_floors(&mut draft)?;
        }
        draft.finish()
    }

    fn wall_in_the_floors(&self, draft: &mut Draft) -> Result<()> {
        let (mut floor, mut rest) = (Floor::new(self.origin, self.origin + self.size), None);
        for part in &self.parts {
            if let Part::Floor(polygons, margin, blocks) = part {
                floor.add(polygons, *margin);
                rest = rest.filter(|it| *it == Blocks::Both).or(Some(*blocks));
            }
        }
        let Some(blocks) = rest else { return Ok(()) };
        floor.surroundings().into_iter().try_for_each(|triangle| draft.add_wall(triangle, blocks))
    }
}
