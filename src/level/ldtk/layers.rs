//! The cells and tiles of LDtk's layers.

use std::collections::HashMap;

use glam::{Affine2, IVec2, UVec2, Vec2};
use serde_json::Value as Json;

use super::project::{Project, list, pair};
use crate::diagnostic::Result;
use crate::level::Meaning;
use crate::level::draft::{Cells, Draft};
use crate::level::element::Element;
use crate::level::grid::Grid;
use crate::shape::{Colour, Stamp};

/// What a layer gives to everything in it.
pub(super) struct Layer {
    pub corner: Vec2,
    pub side: f32,
    pub opacity: f32,
    pub is_visible: bool,
    pub meaning: Option<Meaning>,
}

/// `offset` is where its level is.
pub(super) fn read(draft: &mut Draft, project: &Project, element: Element, offset: Vec2) -> Result<Layer> {
    let (place, mut cells) = (element.place(), Cells::default());
    let layer = Layer {
        corner: offset + element.pair("__pxTotalOffsetX", "__pxTotalOffsetY")?,
        side: element.needed("__gridSize")? as f32,
        opacity: element.number("__opacity")?.unwrap_or(1.0),
        is_visible: element.json("visible") != Some(&Json::Bool(false)),
        meaning: draft.meaning(element.text("__identifier").unwrap_or(""), &Vec::new(), None, &place)?,
    };
    if element.text("__type") == Some("IntGrid") {
        read_values(draft, project, element, layer.meaning.as_ref(), &mut cells)?;
    }
    read_tiles(draft, project, element, &layer, &mut cells)?;
    draft.add_cells(cells, Grid::Orthogonal(Vec2::splat(layer.side)), layer.corner, &place)?;
    Ok(layer)
}

fn read_values(
    draft: &mut Draft,
    project: &Project,
    layer: Element,
    outer: Option<&Meaning>,
    cells: &mut Cells,
) -> Result<()> {
    let (width, height, place) = (layer.needed("__cWid")?, layer.needed("__cHei")?, layer.place());
    draft.make_room(u64::from(width) * u64::from(height))?;
    let mut meanings = HashMap::new();
    let defined = project.definition("layers", layer, "layerDefUid");
    let mut groups = HashMap::new();
    for group in defined.into_iter().flat_map(|it| list(it, "intGridValuesGroups")) {
        let meaning = draft.meaning(group.text("identifier").unwrap_or(""), &Vec::new(), outer, &place)?;
        groups.extend(group.whole("uid")?.map(|uid| (uid, meaning)));
    }
    for (value, nth) in defined.into_iter().flat_map(|it| list(it, "intGridValues")).zip(1..) {
        let number = value.whole("value")?.unwrap_or(nth);
        let by_group = value.whole("groupUid")?.and_then(|uid| groups.get(&uid)).map_or(outer, Option::as_ref);
        let by_number = draft.meaning(&number.to_string(), &Vec::new(), by_group, &place)?;
        let meaning = draft.meaning(value.text("identifier").unwrap_or(""), &Vec::new(), by_number.as_ref(), &place)?;
        meanings.insert(u64::from(number), meaning);
    }
    let mut add = |at: u32, value: u64| {
        let meaning = meanings.get(&value).map_or(outer, Option::as_ref).filter(|_| value > 0);
        meaning.into_iter().for_each(|meaning| cells.add(meaning, UVec2::new(at % width, at / width).as_ivec2()));
    };
    // Before LDtk 0.8 only the cells that were set were listed, and values counted from 0.
    let Some(values) = layer.json("intGridCsv").and_then(Json::as_array) else {
        return list(layer, "intGrid").try_for_each(|cell| {
            let at = cell
                .whole("coordId")?
                .filter(|&at| at < width * height)
                .ok_or_else(|| layer.error("a cell is outside this layer"))?;
            cell.whole("v").map(|value| add(at, u64::from(value.unwrap_or(0)) + 1))
        });
    };
    if values.len() != (width * height) as usize {
        return Err(layer.error(format!("this layer has {} cells, and should have {}", values.len(), width * height)));
    }
    values.iter().zip(0..).try_for_each(|(value, at)| {
        value
            .as_u64()
            .map(|value| add(at, value))
            .ok_or_else(|| layer.error(format!("{value} is not a value of an IntGrid")))
    })
}

fn read_tiles(draft: &mut Draft, project: &Project, layer: Element, given: &Layer, cells: &mut Cells) -> Result<()> {
    let (&Layer { corner, side, opacity, .. }, outer) = (given, given.meaning.as_ref());
    let tiles: Vec<Element> = list(layer, "autoLayerTiles").chain(list(layer, "gridTiles")).collect();
    let tileset = project.definition("tilesets", layer, "__tilesetDefUid");
    let is_shown = given.is_visible && !tiles.is_empty();
    // LDtk's own icons are in no file.
    let path = layer.text("__tilesetRelPath").or_else(|| tileset?.text("relPath")).filter(|_| is_shown);
    let sheet = path.map(|path| project.sheet(draft, path)).transpose()?.flatten();
    draft.level.is_painted &= sheet.is_some() || !is_shown;
    let size = tileset.map(|it| it.number("tileGridSize")).transpose()?.flatten().unwrap_or(side);
    // It places a tile that is not the size of its cell.
    let pivot = project.definition("layers", layer, "layerDefUid").map(|it| it.pair("tilePivotX", "tilePivotY"));
    let corner = corner + pivot.transpose()?.unwrap_or_default() * (side - size);
    // A tile's tags do what a class does in Tiled. An IntGrid's tiles are only its look.
    let (mut tagged, is_its_own) = (HashMap::new(), layer.text("__type") != Some("IntGrid"));
    for tag in tileset.into_iter().flat_map(|it| list(it, "enumTags")).filter(|_| is_its_own) {
        let meaning = draft.meaning(tag.text("enumValueId").unwrap_or(""), &Vec::new(), outer, &layer.place())?;
        let ids = tag.json("tileIds").and_then(Json::as_array).into_iter().flatten().filter_map(Json::as_u64);
        tagged.extend(ids.filter_map(|id| Some((id, meaning.clone()?))));
    }
    for tile in tiles {
        let (at, from, flips) = (pair(tile, "px")?, pair(tile, "src")?, tile.whole("f")?.unwrap_or(0));
        if let Some(meaning) = tile.json("t").and_then(|id| tagged.get(&id.as_u64()?)).or(outer).filter(|_| is_its_own)
        {
            cells.add(meaning, (at / side).round().as_ivec2().clamp(IVec2::splat(-1 << 30), IVec2::splat(1 << 30)));
        }
        if let Some(sheet) = sheet {
            let sign = Vec2::new(if flips & 1 == 0 { 1.0 } else { -1.0 }, if flips & 2 == 0 { 1.0 } else { -1.0 });
            let placing =
                Affine2::from_translation(corner + at + (1.0 - sign) * size * 0.5) * Affine2::from_scale(sign);
            let tint = Colour([255; 4]).faded(opacity * tile.number("a")?.unwrap_or(1.0));
            draft.stamp(Stamp::still(sheet, [from.x, from.y, size, size].map(|it| it as u16), placing, tint))?;
        }
    }
    Ok(())
}
