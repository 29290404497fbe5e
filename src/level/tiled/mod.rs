//! Tiled's maps, in XML and in JSON. The `tiled` crate reads neither JSON nor the spellings of older versions.

mod data;
mod gid;
mod objects;
mod tilesets;

use std::collections::HashMap;

use glam::{Affine2, BVec2, IVec2, UVec2, Vec2};

use super::Meaning;
use super::draft::{Cells, Draft};
use super::element::Element;
use crate::diagnostic::Result;
use crate::shape::{Colour, Stamp};
use objects::properties;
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
    tilesets: Tilesets,
    tile: Vec2,
    /// In which direction along each axis tiles are drawn.
    order: IVec2,
    /// The first cell that has a tile, and one past the last.
    used: Option<(IVec2, IVec2)>,
    templates: HashMap<String, objects::Written>,
}

/// Tiled puts the opacity first.
fn colour(text: &str) -> Option<Colour> {
    let digits = text.trim_start_matches('#');
    let [opacity, r, g, b] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(Colour([r, g, b, if digits.len() > 6 { opacity } else { 255 }]))
}

pub(super) fn read(draft: &mut Draft, top: Element) -> Result<()> {
    if !matches!(top.sort(), "map" | "") || !top.has("tilewidth") {
        let error = top.place().error("this is not a Tiled map");
        return Err(error.with_hint("name the .tmx or .tmj file, rather than a tileset or a template"));
    }
    if let Some(other) = top.text("orientation").filter(|&it| it != "orthogonal") {
        let what = if other == "staggered" { "isometric (staggered)" } else { other };
        let error = top.place().word(other).error(format!("this map is {what}, and only orthogonal maps can be used"));
        return Err(error.with_hint("in Tiled, set Orientation to Orthogonal under Map Properties"));
    }
    if draft.request.name.is_some() {
        let warning = (draft.asked)("name", None).warning("`name` does nothing for a Tiled map");
        draft.level.warnings.push(warning.with_hint("it chooses among the levels of an LDtk file"));
    }
    let tile = UVec2::new(top.needed("tilewidth")?, top.needed("tileheight")?).as_vec2();
    let order = top.text("renderorder").unwrap_or("");
    let order = IVec2::new(if order.starts_with("left") { -1 } else { 1 }, if order.ends_with("up") { -1 } else { 1 });
    (draft.place, draft.tile, draft.labels) = (top.place(), tile.x, Some(Default::default()));
    draft.level.colour = top.text("backgroundcolor").and_then(colour);
    draft.level.size = top.pair("width", "height")? * tile;
    let tilesets = Tilesets::read(draft, top)?;
    let mut map = Map { draft, tilesets, tile, order, used: None, templates: HashMap::new() };
    map.read_layers(top, &Layer { offset: Vec2::ZERO, tint: Colour([255; 4]), is_visible: true, meaning: None })?;
    let (first, end) = match map.used.filter(|_| top.flag("infinite", false).is_ok_and(|it| it)) {
        // Where it can, it keeps the coordinates that the editor shows.
        Some((first, end)) => (first.min(IVec2::ZERO).as_vec2(), end.as_vec2()),
        None => (Vec2::ZERO, UVec2::new(top.needed("width")?, top.needed("height")?).as_vec2()),
    };
    (draft.origin, draft.level.size) = (first * tile, (end - first) * tile);
    Ok(())
}

impl Map<'_, '_> {
    fn read_layers(&mut self, group: Element, outer: &Layer) -> Result<()> {
        let is_a_layer =
            |it: &Element| !it.is_xml() || ["layer", "objectgroup", "imagelayer", "group"].contains(&it.sort());
        for element in group.children("", "layers").filter(is_a_layer) {
            let (place, properties) = (element.place(), properties(element));
            let tint = element.text("tintcolor").and_then(colour).unwrap_or(Colour([255; 4]));
            let by_class =
                self.draft.meaning(element.text("class").unwrap_or(""), &Vec::new(), outer.meaning.as_ref(), &place)?;
            let layer = Layer {
                offset: outer.offset + element.pair("offsetx", "offsety")?,
                tint: outer.tint.tinted(tint).faded(element.number("opacity")?.unwrap_or(1.0)),
                is_visible: outer.is_visible && element.flag("visible", true)?,
                meaning: self.draft.meaning(
                    element.text("name").unwrap_or(""),
                    &properties,
                    by_class.as_ref(),
                    &place,
                )?,
            };
            match element.sort() {
                "group" => self.read_layers(element, &layer)?,
                "objectgroup" => self.read_objects(element, &layer)?,
                "imagelayer" => self.read_picture(element, &layer)?,
                "layer" | "tilelayer" => self.read_tiles(element, &layer)?,
                other => return Err(element.error(format!("{other:?} is not a type of layer"))),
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
        self.draft.stamp_repeated(stamp, repeats, Vec2::ZERO, self.draft.level.size)
    }

    fn read_tiles(&mut self, element: Element, layer: &Layer) -> Result<()> {
        let (mut tiles, place) = (data::tiles(self.draft, element)?, element.place());
        tiles.sort_by_key(|(cell, _)| (cell.y * self.order.y, cell.x * self.order.x));
        let (mut cells, mut meanings) = (Cells::default(), HashMap::new());
        for (cell, gid) in tiles {
            self.used = Some(self.used.map_or((cell, cell + 1), |(first, end)| (first.min(cell), end.max(cell + 1))));
            let tile = self.tilesets.tile(gid).ok_or_else(|| element.error(gid.lacks_a_tileset()))?;
            let meaning = match meanings.get(&gid.id()) {
                Some(known) => known,
                None => {
                    &*meanings.entry(gid.id()).or_insert(tile.meaning(self.draft, layer.meaning.as_ref(), &place)?)
                }
            };
            // A tile stands on the bottom left corner of its cell, whatever its size.
            let size = tile.size_on_a_grid(self.tile);
            let shown = if gid.is_transposed() { Vec2::new(size.y, size.x) } else { size };
            let corner = layer.offset + (cell + IVec2::Y).as_vec2() * self.tile - shown.with_x(0.0) + tile.offset;
            let placing = Affine2::from_translation(corner) * gid.flips(size) * Affine2::from_scale(size / tile.size);
            match meaning {
                Some(Meaning::Obstacle(blocks)) if !tile.shapes().is_empty() => {
                    let mut figures = tile.shapes().iter().flat_map(|shape| shape.moved(placing).figures());
                    let whole = super::draft::rect(corner, corner + shown);
                    let is_the_cell = shown == self.tile && tile.offset == Vec2::ZERO;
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
        self.draft.add_cells(cells, layer.offset, self.tile, &place)
    }
}
