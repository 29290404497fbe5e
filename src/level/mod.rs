//! Levels drawn elsewhere: text, Moving AI maps, Tiled and LDtk. Each becomes one plain `Level`, and nothing past this
//! module knows where it came from.

mod draft;
mod element;
mod grid;
mod ldtk;
mod outline;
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
use crate::value::Value;
use draft::Draft;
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
    pub properties: Vec<(Arc<str>, Value)>,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(crate) struct Level {
    pub size: Vec2,
    pub colour: Option<Colour>,
    pub walls: Vec<Solid>,
    pub objects: Vec<Object>,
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

/// In any letter case.
pub(crate) fn property<'a>(properties: &'a [(Arc<str>, Value)], name: &str) -> Option<&'a Value> {
    properties.iter().rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// Old editors had only texts.
pub(crate) fn flag(properties: &[(Arc<str>, Value)], name: &str) -> Option<bool> {
    match property(properties, name)? {
        Value::Flag(flag) => Some(*flag),
        Value::Number(number) => Some(*number != 0.0),
        Value::Text(text) => Some(text.eq_ignore_ascii_case("true") || &**text == "1"),
        _ => None,
    }
}

/// It too may be a text.
pub(crate) fn number(properties: &[(Arc<str>, Value)], name: &str) -> Option<f64> {
    property(properties, name).and_then(|it| it.number().or_else(|| it.text()?.parse().ok()))
}

pub(crate) fn blocks(properties: &[(Arc<str>, Value)], place: &Place) -> Result<Option<Blocks>> {
    let Some(Value::Text(text)) = property(properties, "blocks") else { return Ok(None) };
    let wrong = || place.error(format!("`blocks` cannot be \"{text}\"")).suggest(text, Blocks::NAMES);
    Blocks::named(text.trim()).map(Some).ok_or_else(wrong)
}

impl Level {
    /// `asked` gives the place in the scene of one of the request's fields, or of an item of that.
    pub fn load(request: &Request, reader: &Reader, asked: &dyn Fn(&str, Option<&str>) -> Place) -> Result<Self> {
        let mut draft = Draft::new(request, reader, asked);
        let Some(name) = &request.file else {
            text::read_rows(&mut draft)?;
            return draft.finish();
        };
        let missing = || {
            let error = asked("file", None).error(format!("there is no level called \"{name}\""));
            error.with_hint("give its path from the scene's folder or from the project's root")
        };
        let file = draft.text(Wanted::Level(name.clone()))?.ok_or_else(missing)?;
        let redrawn =
            |text: &String| Arc::new(Source { name: file.name.clone(), path: file.path.clone(), text: text.clone() });
        let file = request.draft.as_ref().map(redrawn).unwrap_or(file);
        let ending = name.rsplit('.').next().unwrap_or("").to_lowercase();
        match &*ending {
            "txt" | "map" => text::read_file(&mut draft, &file, ending == "map")?,
            "tmx" | "tmj" | "json" | "ldtk" => element::parse(&file, |top| {
                if ending == "ldtk" || top.has("defs") {
                    ldtk::read(&mut draft, top)
                } else {
                    tiled::read(&mut draft, top)
                }
            })?,
            _ => {
                let error = asked("file", None).error(format!("a level cannot be a .{ending} file"));
                return Err(error.with_hint("use .tmx or .tmj from Tiled, .ldtk from LDtk, or text in .txt or .map"));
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
