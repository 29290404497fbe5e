//! One level of an LDtk project.

use std::collections::HashMap;

use glam::{Affine2, IVec2, UVec2, Vec2};
use serde_json::Value as Json;

use super::draft::{Cells, Draft, rect};
use super::element::{self, Element};
use super::grid::Grid;
use super::properties::{Properties, text};
use super::{Meaning, Object, Outline};
use crate::diagnostic::Result;
use crate::shape::{Colour, Stamp};
use crate::space::Path;
use crate::value::Value;

fn list<'a>(of: Element<'a>, key: &str) -> impl Iterator<Item = Element<'a>> + use<'a> {
    of.children("", key)
}

/// Two numbers in square brackets.
fn pair(of: Element, key: &str) -> Result<Vec2> {
    let part = |nth: usize| of.json(key)?.get(nth)?.as_f64().filter(|it| it.abs() <= crate::limits::MAGNITUDE);
    let pair = part(0).zip(part(1)).map(|(x, y)| Vec2::new(x as f32, y as f32));
    pair.ok_or_else(|| of.error(format!("`{key}` must be two numbers")))
}

fn definition<'a>(project: Element<'a>, sort: &str, uid: Option<&Json>) -> Option<Element<'a>> {
    list(project.child("defs")?, sort).find(|it| uid.is_some() && it.json("uid") == uid)
}

pub(super) fn read(draft: &mut Draft, project: Element) -> Result<()> {
    let worlds = [project].into_iter().chain(list(project, "worlds"));
    let levels: Vec<Element> = worlds.flat_map(|world| list(world, "levels")).collect();
    let names: Vec<&str> = levels.iter().map(|level| level.text("identifier").unwrap_or("")).collect();
    if levels.is_empty() {
        return Err(project.error("this is not an LDtk project, or it has no levels"));
    }
    let chosen = match &draft.request.name {
        None => 0,
        Some(name) => {
            // LDtk turns the spaces in a name into underscores.
            let is_it = |other: &&str| other.eq_ignore_ascii_case(&name.replace(' ', "_"));
            let missing = || (draft.asked)("name", None).error(format!("the file has no level called \"{name}\""));
            let found = names.iter().position(|other| other == name).or_else(|| names.iter().position(is_it));
            found.ok_or_else(|| missing().suggest(name, &names))?
        }
    };
    let level = levels[chosen];
    draft.tile = project.number("defaultGridSize")?.filter(|size| *size > 0.0).unwrap_or(16.0);
    match level.text("externalRelPath").filter(|_| !level.has("layerInstances")) {
        Some(name) => {
            element::parse(&draft.part("level", name, &level.place())?, |level| read_level(draft, project, level))
        }
        None => read_level(draft, project, level),
    }
}

fn read_level(draft: &mut Draft, project: Element, level: Element) -> Result<()> {
    draft.level.size = UVec2::new(level.needed("pxWid")?, level.needed("pxHei")?).as_vec2();
    draft.level.colour = level.text("__bgColor").or(project.text("bgColor")).and_then(|text| Colour::parse(text).ok());
    (draft.place, draft.labels) = (level.place(), Some(Default::default()));
    if let Some((name, fit)) = level.text("bgRelPath").zip(level.child("__bgPos"))
        && let Some(sheet) = draft.sheet(name, None, &project.place())?
    {
        let part = |nth: usize| fit.json("cropRect").and_then(|it| it.get(nth)?.as_f64()).unwrap_or(0.0) as u16;
        let placing = Affine2::from_translation(pair(fit, "topLeftPx")?) * Affine2::from_scale(pair(fit, "scale")?);
        draft.stamp(Stamp::still(sheet, [0, 1, 2, 3].map(part), placing, Colour([255; 4])))?;
    }
    // The top layer is listed first.
    for layer in Vec::from_iter(list(level, "layerInstances")).into_iter().rev() {
        let (name, place) = (layer.text("__identifier").unwrap_or(""), layer.place());
        let meaning = draft.meaning(name, &Vec::new(), None, &place)?;
        let (corner, side) = (layer.pair("__pxTotalOffsetX", "__pxTotalOffsetY")?, layer.needed("__gridSize")? as f32);
        let mut cells = Cells::default();
        if layer.text("__type") == Some("IntGrid") {
            read_values(draft, project, layer, meaning.as_ref(), &mut cells)?;
        }
        read_tiles(draft, project, layer, meaning.as_ref(), &mut cells)?;
        draft.add_cells(cells, Grid::Orthogonal(Vec2::splat(side)), corner, &place)?;
        for entity in list(layer, "entityInstances") {
            read_entity(draft, project, entity, meaning.as_ref(), (corner, side))?;
        }
    }
    Ok(())
}

fn read_values(
    draft: &mut Draft,
    project: Element,
    layer: Element,
    outer: Option<&Meaning>,
    cells: &mut Cells,
) -> Result<()> {
    let (width, height, place) = (layer.needed("__cWid")?, layer.needed("__cHei")?, layer.place());
    draft.make_room(u64::from(width) * u64::from(height))?;
    let mut meanings = HashMap::new();
    let defined = definition(project, "layers", layer.json("layerDefUid"));
    for (value, nth) in defined.into_iter().flat_map(|it| list(it, "intGridValues")).zip(1..) {
        let number = value.whole("value")?.unwrap_or(nth);
        let by_number = draft.meaning(&number.to_string(), &Vec::new(), outer, &place)?;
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

fn read_tiles(
    draft: &mut Draft,
    project: Element,
    layer: Element,
    outer: Option<&Meaning>,
    cells: &mut Cells,
) -> Result<()> {
    let tiles: Vec<Element> = list(layer, "autoLayerTiles").chain(list(layer, "gridTiles")).collect();
    let (tileset, side) =
        (definition(project, "tilesets", layer.json("__tilesetDefUid")), layer.needed("__gridSize")? as f32);
    let path = layer.text("__tilesetRelPath").or_else(|| tileset?.text("relPath"));
    let sheet = match path.filter(|_| !tiles.is_empty() && layer.json("visible") != Some(&Json::Bool(false))) {
        Some(path) => draft.sheet(path, None, &project.place().word(path))?,
        None => None,
    };
    let size = tileset.map(|it| it.number("tileGridSize")).transpose()?.flatten().unwrap_or(side);
    let (corner, opacity) =
        (layer.pair("__pxTotalOffsetX", "__pxTotalOffsetY")?, layer.number("__opacity")?.unwrap_or(1.0));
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

fn read_entity(
    draft: &mut Draft,
    project: Element,
    entity: Element,
    outer: Option<&Meaning>,
    grid: (Vec2, f32),
) -> Result<()> {
    let (defined, (corner, side)) = (definition(project, "entities", entity.json("defUid")), grid);
    let sized = if entity.has("width") { entity } else { defined.unwrap_or(entity) };
    let size = sized.pair("width", "height")?;
    let pivot = if entity.has("__pivot") { pair(entity, "__pivot")? } else { sized.pair("pivotX", "pivotY")? };
    let low = corner + pair(entity, "px")? - pivot * size;
    let cell = |point: Element| point.pair("cx", "cy").map(|cell| corner + (cell + 0.5) * side);
    let (mut properties, mut points): (Properties, _) = (Vec::new(), vec![low + size * 0.5]);
    for field in list(entity, "fieldInstances") {
        let value = match (field.text("__type"), field.json("__value")) {
            (Some("Point"), Some(point)) => Value::Point(cell(field.with(point))?),
            (Some("Array<Point>"), _) if points.len() == 1 => {
                let given = list(field, "__value").filter(|point| point.has("cx"));
                points.extend(given.map(cell).collect::<Result<Vec<_>>>()?);
                continue;
            }
            (_, Some(Json::Bool(flag))) => Value::Flag(*flag),
            (_, Some(Json::String(text))) => Value::Text(text.as_str().into()),
            (_, Some(Json::Number(number))) => Value::Number(number.as_f64().unwrap_or(0.0)),
            _ => continue,
        };
        properties.push((field.text("__identifier").unwrap_or("").into(), value));
    }
    let (class, place) = (entity.text("__identifier").unwrap_or(""), entity.place());
    let meaning = draft.meaning(class, &properties, outer, &place)?;
    let is_resizable = defined
        .is_some_and(|it| ["resizableX", "resizableY"].iter().any(|key| it.json(key) == Some(&Json::Bool(true))));
    let fills = matches!(meaning, Some(Meaning::Obstacle(_) | Meaning::Door(_) | Meaning::Zone(_)));
    let outline = match () {
        () if fills || class.eq_ignore_ascii_case("door") => Outline::Area(rect(low, low + size)),
        () if points.len() > 1 => Outline::Line(Path { points: points.into(), looped: false }),
        () if is_resizable || size.max_element() > 1.5 * side => Outline::Area(rect(low, low + size)),
        () => Outline::Point(points[0]),
    };
    let name = text(&properties, "name").unwrap_or_default();
    draft.add(Object { name, class: class.into(), meaning, outline, heading: None, properties, place })
}
