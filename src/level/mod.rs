//! Levels drawn elsewhere: text, Moving AI maps, Tiled and LDtk. Each becomes one plain `Level`, and nothing past this
//! module knows where it came from.

mod draft;
mod element;
mod grid;
mod identities;
mod layout;
mod ldtk;
mod outline;
pub(crate) mod properties;
mod sheets;
pub(crate) mod supplied;
mod text;
mod tiled;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::{Diagnostic, Place, Result, Source};
use crate::files::{Reader, Readings, Wanted};
use crate::shape::{Art, Colour};
use crate::space::{Blocks, Figure, Path, Solid};
use draft::Draft;
use properties::{Properties, Reference};
pub(crate) use text::TILE;

/// What a letter, a class, a layer or an IntGrid value stands for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Agent(Arc<str>),
    Zone(Arc<str>),
    Door(Arc<str>),
    Marker(Arc<str>),
    Obstacle(Blocks),
    Floor,
}

/// What a scene asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Request {
    pub file: Option<String>,
    /// In place of the text of that file.
    pub draft: Option<String>,
    pub rows: Vec<String>,
    /// Of one of an LDtk file's levels.
    pub name: Option<String>,
    /// Whether to load all the levels of an LDtk world.
    pub is_world: bool,
    /// The Tiled project, if it is not the nearest.
    pub project: Option<String>,
    pub solid: Option<Vec<String>>,
    /// The width of a tile, in world units.
    pub tile: Option<f32>,
    pub legend: BTreeMap<Arc<str>, Meaning>,
}

#[derive(Clone, Debug)]
pub(crate) enum Outline {
    Point(Vec2),
    Line(Path),
    Area(Figure),
}

/// Anything that is placed in a level and is not a wall.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    /// Either may be empty.
    pub name: Arc<str>,
    pub class: Arc<str>,
    /// If the legend has one for it.
    pub meaning: Option<Meaning>,
    pub outline: Outline,
    pub heading: Option<f32>,
    pub properties: Properties,
    /// The names of the properties that come from a Tiled class.
    pub inherited: Vec<Arc<str>>,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(crate) struct Level {
    pub size: Vec2,
    pub colour: Option<Colour>,
    pub walls: Vec<Solid>,
    pub objects: Vec<Object>,
    /// By the number of the object that holds them.
    pub references: BTreeMap<usize, Vec<Reference>>,
    /// For each object that is referred to, in case no other name picks it out.
    pub spare_names: BTreeMap<usize, Arc<str>>,
    pub art: Art,
    /// Whether its art is all there, so that its walls need no drawing.
    pub is_painted: bool,
    pub warnings: Vec<Diagnostic>,
    /// The files that it was made from.
    readings: Readings,
    /// The scripts that its art depends on, and whether the project had each.
    scripts: BTreeMap<Wanted, bool>,
}

impl Outline {
    pub fn centre(&self) -> Vec2 {
        match self {
            Self::Point(at) => *at,
            Self::Line(path) => path.points[0],
            Self::Area(figure) => figure.centre(),
        }
    }

    /// A line is a thin wall for each of its legs, and a point is nothing.
    pub fn figures(&self) -> Vec<Figure> {
        match self {
            Self::Point(_) => Vec::new(),
            Self::Line(path) => {
                let ends = path.points.iter().skip(1).chain(path.points.first().filter(|_| path.looped));
                path.points.iter().zip(ends).map(|(&from, &to)| Figure::Wall { from, to }).collect()
            }
            Self::Area(figure) => vec![figure.clone()],
        }
    }
}

impl Level {
    /// `asked` gives the place in the scene of one of the request's fields, or of an item of that.
    pub fn load(request: &Request, reader: &Reader, asked: &dyn Fn(&str, Option<&str>) -> Place) -> Result<Self> {
        let mut draft = Draft::new(request, reader, asked);
        let Some(name) = &request.file else {
            text::read_rows(&mut draft)?;
            return draft.finish();
        };
        let file = draft.named_by_the_scene("file", "level", name)?;
        let redrawn =
            |text: &String| Arc::new(Source { name: file.name.clone(), path: file.path.clone(), text: text.clone() });
        let file = request.draft.as_ref().map(redrawn).unwrap_or(file);
        let ending = name.rsplit('.').next().unwrap_or("").to_lowercase();
        match &*ending {
            "txt" | "map" => text::read_file(&mut draft, &file, ending == "map")?,
            "world" => element::parse(&file, |world| tiled::read_world(&mut draft, world))?,
            "tmx" | "tmj" | "json" | "ldtk" => element::parse(&file, |top| {
                if ending == "ldtk" || top.has("defs") {
                    ldtk::read(&mut draft, top)
                } else {
                    tiled::read(&mut draft, top)
                }
            })?,
            _ => {
                let error = asked("file", None).error(format!("a level cannot be a .{ending} file"));
                return Err(
                    error.with_hint("use .tmx, .tmj or .world from Tiled, .ldtk from LDtk, or text in .txt or .map")
                );
            }
        }
        draft.finish()
    }

    /// Whether it came from files, and they are as they were.
    pub fn is_current(&self, reader: &Reader) -> bool {
        !self.readings.is_empty()
            && self.scripts.iter().all(|(wanted, was_own)| reader.owns(wanted.clone()) == *was_own)
            && self.readings.iter().all(|(wanted, found)| reader.find(wanted.clone()) == *found)
    }
}
