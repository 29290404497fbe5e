//! A level as it is being read: what is solid, what the legend says, and the limits.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, IVec2, Vec2};

use super::grid::Grid;
use super::identities::Identities;
use super::properties::{Properties, Reference, blocks, flag};
use super::{Level, Meaning, Object, Outline, Request};
use crate::diagnostic::{Diagnostic, Place, Result, Source};
use crate::files::{Found, Reader, Wanted};
use crate::limits;
use crate::shape::Colour;
use crate::space::{Blocks, Figure, Solid};
use crate::value::Value;

/// Properties, layers and values with these names are solid, unless the scene says what is.
const SOLID_PROPERTIES: [&str; 3] = ["solid", "collides", "collision"];
const SOLID_NAMES: [&str; 2] = ["walls", "collisions"];

/// Cells of one grid, by what they stand for.
#[derive(Default)]
pub(super) struct Cells(Vec<(Meaning, Vec<IVec2>)>);

impl Cells {
    /// They come row by row, or chunk by chunk.
    pub fn add(&mut self, meaning: &Meaning, cell: IVec2) {
        match self.0.iter_mut().find(|(known, _)| known == meaning) {
            Some((_, cells)) => cells.push(cell),
            None => self.0.push((meaning.clone(), vec![cell])),
        }
    }
}

/// The pictures that have been asked for, by file and colour key, and the number of each that can be used.
#[derive(Default)]
pub(super) struct Sheets {
    pub numbers: HashMap<(String, Option<Colour>), Option<u32>>,
    pub pixels: u64,
}

/// It is in the file's own pixels until it is finished.
pub(super) struct Draft<'a> {
    pub request: &'a Request,
    reader: &'a Reader,
    pub asked: &'a dyn Fn(&str, Option<&str>) -> Place,
    pub level: Level,
    /// The file's coordinates of the level's top left, and the width of its tiles.
    pub origin: Vec2,
    pub tile: f32,
    /// Every layer, value and class, if the format has such things.
    pub labels: Option<BTreeSet<String>>,
    /// Where to point for what is wrong with the whole.
    pub place: Place,
    walls: [Vec<Figure>; 3],
    corners: usize,
    /// Those of them that the designer did not draw.
    margin_corners: usize,
    cells: usize,
    properties: usize,
    pub sheets: Sheets,
    pub identities: Identities,
}

impl<'a> Draft<'a> {
    pub fn new(request: &'a Request, reader: &'a Reader, asked: &'a dyn Fn(&str, Option<&str>) -> Place) -> Self {
        Self {
            request,
            reader,
            asked,
            level: Level { is_painted: true, ..Level::default() },
            origin: Vec2::ZERO,
            tile: 1.0,
            labels: None,
            place: asked(if request.file.is_some() { "file" } else { "rows" }, None),
            walls: Default::default(),
            corners: 0,
            margin_corners: 0,
            cells: 0,
            properties: 0,
            sheets: Sheets::default(),
            identities: Identities::default(),
        }
    }

    pub fn too_large(&self, what: &str, most: usize) -> Diagnostic {
        self.place
            .error(format!("this level has more than the limit of {most} {what}"))
            .with_hint("split it into several")
    }

    /// A slip that is made in every object is reported only so many times.
    pub fn warn(&mut self, place: &Place, message: impl Into<String>, hint: &str) {
        if self.level.warnings.len() < limits::LEVEL_WARNINGS {
            self.level.warnings.push(place.warning(message).with_hint(hint));
        }
    }

    /// Warns of each of these fields that the scene gives, since they do nothing for this sort of file.
    pub fn has_no_use_for(&mut self, keys: &[&str], sort: &str) {
        let fields = [
            ("name", self.request.name.is_some(), "it chooses among the levels of an LDtk file"),
            ("world", self.request.is_world, "it loads all the levels of an LDtk file; for Tiled, name a .world file"),
            ("project", self.request.project.is_some(), "it names the project that has a Tiled map's classes"),
        ];
        for (key, _, hint) in fields.into_iter().filter(|(key, is_given, _)| *is_given && keys.contains(key)) {
            self.warn(&(self.asked)(key, None), format!("`{key}` does nothing for {sort}"), hint);
        }
    }

    pub fn find(&mut self, wanted: Wanted) -> Result<Option<Found>> {
        let found = self.reader.find(wanted.clone());
        self.level.readings.insert(wanted, found.clone());
        let has_room = self.level.readings.len() <= limits::LEVEL_FILES;
        has_room.then_some(found).ok_or_else(|| self.too_large("files", limits::LEVEL_FILES))
    }

    pub fn text(&mut self, wanted: Wanted) -> Result<Option<Arc<Source>>> {
        self.find(wanted.clone())?;
        self.reader.source(wanted)
    }

    /// The file that one of the request's fields names.
    pub fn named_by_the_scene(&mut self, key: &str, sort: &str, name: &str) -> Result<Arc<Source>> {
        self.text(Wanted::Level(name.into()))?.ok_or_else(|| {
            let error = (self.asked)(key, None).error(format!("there is no {sort} called \"{name}\""));
            error.with_hint("give its path from the scene's folder or from the project's root")
        })
    }

    /// A file that another names, such as a tileset.
    pub fn part(&mut self, sort: &str, name: &str, named_at: &Place) -> Result<Arc<Source>> {
        let missing = || {
            let error = named_at.error(format!("cannot find the {sort} \"{name}\""));
            error.with_hint("its path starts from this file's folder; put it there, or mend the path in the editor")
        };
        self.text(Wanted::part_of(&named_at.source, name))?.ok_or_else(missing)
    }

    /// Before so many cells are read or unpacked.
    pub fn make_room(&mut self, cells: u64) -> Result<()> {
        self.cells = self.cells.saturating_add(cells.try_into().unwrap_or(usize::MAX));
        if self.cells > limits::LEVEL_TILES {
            Err(self.too_large("tiles in all its layers", limits::LEVEL_TILES))
        } else {
            Ok(())
        }
    }

    pub fn count_properties(&mut self, count: usize) -> Result<()> {
        self.properties += count;
        let has_room = self.properties <= limits::LEVEL_PROPERTIES;
        has_room.then_some(()).ok_or_else(|| self.too_large("properties", limits::LEVEL_PROPERTIES))
    }

    /// Properties say nothing if the scene says what is solid.
    pub fn says_solid(&self, properties: &Properties) -> Option<bool> {
        SOLID_PROPERTIES.iter().filter_map(|name| flag(properties, name)).max().filter(|_| self.request.solid.is_none())
    }

    /// What a layer, a value or a class says of whatever has it. What it leaves unsaid comes from `outer`.
    pub fn meaning(
        &mut self,
        label: &str,
        properties: &Properties,
        outer: Option<&Meaning>,
        place: &Place,
    ) -> Result<Option<Meaning>> {
        let is_it = |name: &&str| name.trim().to_lowercase() == label.trim().to_lowercase();
        self.labels.get_or_insert_default().extend((!label.is_empty()).then(|| label.to_owned()));
        let legend = &self.request.legend;
        if let Some(meaning) = legend.get(label).or_else(|| Some(legend.iter().find(|it| is_it(&&**it.0))?.1)) {
            return Ok(Some(meaning.clone()));
        }
        let blocks = blocks(properties, place)?;
        let is_solid = match &self.request.solid {
            Some(names) => names.iter().any(|name| is_it(&&**name)).then_some(true),
            None => {
                let said = self.says_solid(properties);
                said.or((blocks.is_some() || SOLID_PROPERTIES.iter().chain(&SOLID_NAMES).any(is_it)).then_some(true))
            }
        };
        Ok(match (is_solid, outer) {
            (Some(false), None | Some(Meaning::Obstacle(_))) => Some(Meaning::Floor),
            (_, Some(Meaning::Obstacle(outer))) => Some(Meaning::Obstacle(blocks.unwrap_or(*outer))),
            (Some(true), _) => Some(Meaning::Obstacle(blocks.unwrap_or_default())),
            _ => outer.cloned(),
        })
    }

    pub fn is_an_agent(&mut self, class: &str, meaning: Option<&Meaning>) -> bool {
        let wanted = Wanted::Script(class.to_lowercase());
        let may_look = self.level.scripts.len() < limits::LEVEL_FILES || self.level.scripts.contains_key(&wanted);
        let may_look = may_look && !class.is_empty();
        let is_a_kind = may_look && self.reader.owns(wanted.clone());
        self.level.scripts.extend(may_look.then_some((wanted, is_a_kind)));
        is_a_kind || matches!(meaning, Some(Meaning::Agent(_)))
    }

    /// Whether an object will be an agent or a door, which move and so are no part of the art.
    pub fn is_drawn_live(&mut self, class: &str, meaning: Option<&Meaning>) -> bool {
        let is_a_door = class.eq_ignore_ascii_case("door") || matches!(meaning, Some(Meaning::Door(_)));
        self.is_an_agent(class, meaning) || is_a_door
    }

    pub fn add_wall(&mut self, figure: Figure, blocks: Blocks) -> Result<()> {
        self.corners += figure.corners().len();
        self.walls[blocks as usize].push(figure);
        let has_room = self.corners <= limits::LEVEL_CORNERS;
        has_room.then_some(()).ok_or_else(|| self.too_large("corners in its walls", limits::LEVEL_CORNERS))
    }

    /// Ground in the level's box that is on no map. Nothing may walk there, or it could go round the end of a wall.
    pub fn add_margins(&mut self, figures: impl Iterator<Item = Figure>) -> Result<()> {
        let is_all_open = self.request.solid.as_ref().is_some_and(Vec::is_empty);
        for figure in figures.take_while(|_| !is_all_open) {
            self.margin_corners += figure.corners().len();
            self.add_wall(figure, Blocks::Movement)?;
        }
        Ok(())
    }

    pub fn add(&mut self, object: Object) -> Result<()> {
        self.level.objects.push(object);
        let has_room = self.level.objects.len() <= limits::LEVEL_OBJECTS;
        has_room.then_some(()).ok_or_else(|| self.too_large("objects", limits::LEVEL_OBJECTS))
    }

    /// One that has an id in its editor, or refers to those that have.
    pub fn add_known(&mut self, object: Object, id: Option<String>, references: Vec<Reference<String>>) -> Result<()> {
        let is_an_agent = !references.is_empty() && self.is_an_agent(&object.class, object.meaning.as_ref());
        self.identities.add(self.level.objects.len(), id, references, is_an_agent);
        self.add(object)
    }

    /// How much has been read so far, for `warn_of_parallax`.
    pub fn progress(&self) -> (usize, usize) {
        (self.corners, self.level.objects.len())
    }

    /// For a layer that has parallax, if it has added anything but art since then.
    pub fn warn_of_parallax(&mut self, (corners, objects): (usize, usize), name: &str, place: &Place) {
        let is_scenery = |it: &Object| it.name.is_empty() && it.class.is_empty() && it.meaning.is_none();
        if self.corners > corners || !self.level.objects[objects..].iter().all(is_scenery) {
            let message = format!("the parallax of \"{name}\" is ignored, so the editor may show it somewhere else");
            self.warn(place, message, "keep walls and objects on layers that have no parallax");
        }
    }

    pub fn add_cells(&mut self, cells: Cells, grid: Grid, offset: Vec2, place: &Place) -> Result<()> {
        for (meaning, cells) in cells.0 {
            let outlines: Box<dyn Iterator<Item = Outline>> = match meaning {
                Meaning::Floor => continue,
                Meaning::Agent(_) | Meaning::Marker(_) => {
                    Box::new(cells.into_iter().map(|cell| Outline::Point(grid.centre(cell, offset))))
                }
                _ => Box::new(grid.figures(cells, offset).map(Outline::Area)),
            };
            for outline in outlines {
                match (&meaning, outline) {
                    (Meaning::Obstacle(blocks), Outline::Area(figure)) => self.add_wall(figure, *blocks)?,
                    (_, outline) => self.add(Object {
                        name: "".into(),
                        class: "".into(),
                        meaning: Some(meaning.clone()),
                        outline,
                        heading: None,
                        properties: Vec::new(),
                        inherited: Vec::new(),
                        place: place.clone(),
                    })?,
                }
            }
        }
        Ok(())
    }

    /// A name in the scene that the level lacks is a slip, and so is a level with nothing solid.
    fn check_labels(&mut self) {
        let Some(labels) = &self.labels else { return };
        let lacks = |name: &str| labels.iter().all(|label| label.trim().to_lowercase() != name.trim().to_lowercase());
        let lacking = |name: &str| format!("the level has no layer, value or class called \"{name}\"");
        for name in self.request.solid.iter().flatten().filter(|name| lacks(name)) {
            self.level.warnings.push((self.asked)("solid", None).warning(lacking(name)).suggest(name, labels));
        }
        for name in self.request.legend.keys().filter(|name| lacks(name)) {
            self.level.warnings.push((self.asked)("legend", Some(name)).warning(lacking(name)).suggest(name, labels));
        }
        let is_a_wall = |object: &Object| matches!(object.meaning, Some(Meaning::Obstacle(_)));
        if self.corners == self.margin_corners
            && self.request.solid.is_none()
            && !self.level.objects.iter().any(is_a_wall)
        {
            let listed: Vec<String> = labels.iter().take(30).map(|label| format!("\"{label}\"")).collect();
            let hint =
                format!("name what is, as in `solid: [\"...\"]`, or write `solid: []`; it has {}", listed.join(", "));
            self.level
                .warnings
                .push((self.asked)("file", None).warning("nothing in this level is solid").with_hint(hint));
        }
    }

    pub fn finish(mut self) -> Result<Level> {
        self.check_labels();
        let scale = self.request.tile.map_or(1.0, |tile| tile / self.tile);
        let to_world = Affine2::from_scale(Vec2::splat(scale)) * Affine2::from_translation(-self.origin);
        let (mut level, is_moved) = (self.level, to_world != Affine2::IDENTITY);
        self.identities.resolve(&mut level);
        (level.size, level.art.size, level.art.scale) = (level.size * scale, level.size, scale);
        level.is_painted &= !level.art.stamps.is_empty();
        level.art.stamps.iter_mut().for_each(|stamp| stamp.placing.translation -= self.origin);
        for object in level.objects.iter_mut().filter(|_| is_moved) {
            object.outline = object.outline.moved(to_world);
            for (_, value) in &mut object.properties {
                *value = if let Value::Point(at) = value {
                    Value::Point(to_world.transform_point2(*at))
                } else {
                    value.clone()
                };
            }
        }
        for (figures, blocks) in self.walls.into_iter().zip(Blocks::ALL).filter(|(figures, _)| !figures.is_empty()) {
            let moved = |figure: Figure| Outline::Area(figure).moved(to_world).figures();
            let figures = if is_moved { figures.into_iter().flat_map(moved).collect() } else { figures };
            level.walls.push(Solid { figure: Figure::of(figures), blocks });
        }
        let figures = level
            .objects
            .iter()
            .flat_map(|it| it.outline.figures())
            .chain(level.walls.iter().map(|it| it.figure.clone()));
        let points = figures.flat_map(|figure| <[Vec2; 2]>::from(figure.extent()));
        let mut points = points.chain(level.objects.iter().map(|it| it.outline.centre())).chain([level.size]);
        if !points.all(|at| at.abs().cmple(Vec2::splat(limits::MAGNITUDE as f32)).all())
            || level.size.min_element() < limits::TINY as f32
        {
            let error = self
                .place
                .error(format!("this level must have a size, and reach no further than {}", limits::MAGNITUDE));
            return Err(error.with_hint("check its size, its objects and `tile`"));
        }
        Ok(level)
    }
}
