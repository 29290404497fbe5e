//! Tiled's maps, in XML and in JSON. The `tiled` crate reads neither JSON nor the spellings of older versions.

mod classes;
mod data;
mod gid;
mod objects;
mod projection;
mod properties;
mod tilesets;
mod world;
mod written;

use std::collections::HashMap;

use glam::{Affine2, BVec2, IVec2, Vec2, Vec2Swizzles};

use super::Meaning;
use super::draft::{Cells, Draft};
use super::element::{self, Element};
use super::layout::Placed;
use crate::diagnostic::Result;
use crate::shape::{Colour, Stamp};
use classes::Classes;
use projection::{Orientation, Projection};
use properties::{colour, properties};
use tilesets::Tilesets;

/// What a layer has from itself and from the groups that it is in.
#[derive(Clone)]
struct Layer {
    offset: Vec2,
    tint: Colour,
    is_visible: bool,
    meaning: Option<Meaning>,
}

struct Map<'a, 'b> {
    draft: &'a mut Draft<'b>,
    classes: &'a Classes,
    tilesets: &'a mut Tilesets,
    projection: Projection,
    /// The box that a repeating picture fills.
    extent: (Vec2, Vec2),
    /// The first cell that has a tile, and one past the last.
    used: Option<(IVec2, IVec2)>,
    templates: HashMap<String, written::Written>,
}

pub(super) fn read(draft: &mut Draft, top: Element) -> Result<()> {
    draft.has_no_use_for(&["name", "world"], "a Tiled map");
    (draft.place, draft.labels) = (top.place(), Some(Default::default()));
    let classes = Classes::find(draft, top.source)?;
    let (placed, projection) = read_map(draft, &classes, &mut Tilesets::default(), top, Vec2::ZERO)?;
    // Where it can, an infinite map keeps the coordinates that the editor shows.
    let low = if placed.is_a_rectangle { placed.low.min(Vec2::ZERO) } else { placed.low };
    (draft.origin, draft.tile) = (low, projection.tile.x);
    (draft.level.size, draft.level.colour) = (placed.high - low, placed.colour);
    if placed.is_a_rectangle || top.flag("infinite", false)? {
        return Ok(());
    }
    let size = top.pair("width", "height")?.as_ivec2();
    draft.make_room(2 * (size.x as u64 + size.y as u64))?;
    draft.add_margins(projection.margins(size))
}

pub(super) fn read_world(draft: &mut Draft, world: Element) -> Result<()> {
    draft.has_no_use_for(&["name"], "a Tiled world");
    (draft.place, draft.labels) = (world.place(), Some(Default::default()));
    let (classes, mut tilesets, mut maps) = (Classes::find(draft, world.source)?, Tilesets::default(), Vec::new());
    for (nth, member) in world::members(draft, world)?.into_iter().enumerate() {
        draft.identities.map = nth;
        let file = draft.part("map", &member.file, &member.place)?;
        let (placed, projection) =
            element::parse(&file, |top| read_map(draft, &classes, &mut tilesets, top, member.at))?;
        draft.tile = if nth == 0 { projection.tile.x } else { draft.tile };
        maps.push(placed);
    }
    draft.lay_out(&maps)
}

fn read_map(
    draft: &mut Draft,
    classes: &Classes,
    tilesets: &mut Tilesets,
    top: Element,
    offset: Vec2,
) -> Result<(Placed, Projection)> {
    if !matches!(top.sort(), "map" | "") || !top.has("tilewidth") {
        let error = top.place().error("this is not a Tiled map");
        return Err(error.with_hint("name the .tmx or .tmj file, rather than a tileset or a template"));
    }
    let projection = Projection::read(top)?;
    let (low, high) = projection.extent(IVec2::ZERO, top.pair("width", "height")?.as_ivec2());
    tilesets.read(draft, classes, top)?;
    let (extent, templates) = ((offset + low, offset + high), HashMap::new());
    let mut map = Map { draft, classes, tilesets, projection, extent, used: None, templates };
    map.read_layers(top, &Layer { offset, tint: Colour([255; 4]), is_visible: true, meaning: None })?;
    let (low, high) = match map.used.filter(|_| top.flag("infinite", false).is_ok_and(|it| it)) {
        Some((first, end)) => map.projection.infinite_extent(first, end),
        None => top.needed("width").and(top.needed("height")).map(|_| (low, high))?,
    };
    let (colour, is_a_rectangle) =
        (top.text("backgroundcolor").and_then(colour), map.projection.orientation == Orientation::Orthogonal);
    Ok((Placed { low: offset + low, high: offset + high, colour, is_a_rectangle }, map.projection))
}

impl Map<'_, '_> {
    fn read_layers(&mut self, group: Element, outer: &Layer) -> Result<()> {
        let is_a_layer =
            |it: &Element| !it.is_xml() || ["layer", "objectgroup", "imagelayer", "group"].contains(&it.sort());
        for element in group.children("", "layers").filter(is_a_layer) {
            let (place, before) = (element.place(), self.draft.progress());
            let (name, class) = (element.text("name").unwrap_or(""), element.text("class").unwrap_or(""));
            let given = self.classes.fill_in(self.draft, (class, &["layer"]), properties(element).iter(), &place)?;
            let tint = element.text("tintcolor").and_then(colour).unwrap_or(Colour([255; 4]));
            let by_class = self.draft.meaning(class, &Vec::new(), outer.meaning.as_ref(), &place)?;
            let layer = Layer {
                offset: outer.offset + element.pair("offsetx", "offsety")?,
                tint: outer.tint.tinted(tint).faded(element.number("opacity")?.unwrap_or(1.0)),
                is_visible: outer.is_visible && element.flag("visible", true)?,
                meaning: self.draft.meaning(name, &given.values, by_class.as_ref(), &place)?,
            };
            match element.sort() {
                "group" => self.read_layers(element, &layer)?,
                "objectgroup" => self.read_objects(element, &layer)?,
                "imagelayer" => self.read_picture(element, &layer)?,
                "layer" | "tilelayer" => self.read_tiles(element, &layer)?,
                other => return Err(element.error(format!("{other:?} is not a type of layer"))),
            }
            if [element.number("parallaxx")?, element.number("parallaxy")?].iter().flatten().any(|&it| it != 1.0) {
                self.draft.warn_of_parallax(before, name, &place);
            }
        }
        Ok(())
    }

    fn read_picture(&mut self, element: Element, layer: &Layer) -> Result<()> {
        let picture = tilesets::picture(self.draft, element).map(|it| it.filter(|_| layer.is_visible))?;
        let Some((Some(sheet), size)) = picture else { return Ok(()) };
        // Before Tiled 0.15 its offset was `x` and `y`.
        let placing = Affine2::from_translation(layer.offset + element.pair("x", "y")?);
        let repeats = BVec2::new(element.flag("repeatx", false)?, element.flag("repeaty", false)?);
        let stamp = Stamp::still(sheet, [0, 0, size.x as u16, size.y as u16], placing, layer.tint);
        self.draft.stamp_repeated(stamp, repeats, self.extent.0, self.extent.1)
    }

    fn read_tiles(&mut self, element: Element, layer: &Layer) -> Result<()> {
        let (mut tiles, place) = (data::tiles(self.draft, element)?, element.place());
        tiles.sort_by_key(|(cell, _)| self.projection.depth(*cell));
        let Projection { orientation, grid, tile: cell_size, .. } = self.projection;
        let (mut cells, mut meanings) = (Cells::default(), HashMap::new());
        for (cell, gid) in tiles {
            self.used = Some(self.used.map_or((cell, cell + 1), |(first, end)| (first.min(cell), end.max(cell + 1))));
            let tile = self.tilesets.tile(gid, None).ok_or_else(|| element.error(gid.lacks_a_tileset()))?;
            let meaning = match meanings.get(&gid.id()) {
                Some(known) => known,
                None => &*meanings.entry(gid.id()).or_insert(tile.meaning(
                    self.draft,
                    self.classes,
                    layer.meaning.as_ref(),
                    &place,
                )?),
            };
            let (size, is_hexagonal) = (tile.size_on_a_grid(cell_size), orientation == Orientation::Hexagonal);
            let shown = if gid.is_transposed() && !is_hexagonal { size.yx() } else { size };
            let corner = layer.offset + self.projection.foot(cell) - shown.with_x(0.0) + tile.offset * size / tile.size;
            let flips = if is_hexagonal { gid.hexagonal_flips(size) } else { gid.flips(size) };
            let placing = Affine2::from_translation(corner) * flips * tile.fitted(size);
            match meaning {
                Some(Meaning::Obstacle(blocks)) if !tile.shapes().is_empty() => {
                    let mut figures = tile.shapes().iter().flat_map(|shape| shape.moved(placing).figures());
                    let whole = super::grid::rect(corner, corner + shown);
                    let is_the_cell =
                        orientation == Orientation::Orthogonal && shown == cell_size && tile.offset == Vec2::ZERO;
                    figures.try_for_each(|figure| match is_the_cell && figure == whole {
                        true => {
                            cells.add(&Meaning::Obstacle(*blocks), cell);
                            Ok(())
                        }
                        false => self.draft.add_wall(figure, *blocks),
                    })?;
                }
                Some(meaning) => cells.add(meaning, cell),
                None => {}
            }
            if let Some(stamp) = tile.stamp(placing, layer.tint).filter(|_| layer.is_visible) {
                self.draft.stamp(stamp)?;
            }
        }
        self.draft.add_cells(cells, grid, layer.offset, &place)
    }
}
