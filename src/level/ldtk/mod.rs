//! An LDtk project: one of its levels, or all those of a world.

mod art;
mod entities;
mod layers;
mod project;

use glam::{UVec2, Vec2};

use super::draft::Draft;
use super::element::{self, Element};
use super::layout::Placed;
use crate::diagnostic::Result;
use crate::shape::Colour;
use project::{Project, list};

fn name_of<'a>(element: &Element<'a>) -> &'a str {
    element.text("identifier").unwrap_or("")
}

/// The level that the scene names, after its world. A world's name stands for its first level, if all are wanted.
fn choose<'a>(draft: &Draft, top: Element<'a>) -> Result<(Element<'a>, Element<'a>)> {
    let worlds = Vec::from_iter([top].into_iter().chain(list(top, "worlds")));
    let levels = worlds.iter().flat_map(|&world| list(world, "levels").map(move |it| (name_of(&it), (world, it))));
    let firsts = worlds.iter().filter_map(|&world| Some((name_of(&world), (world, list(world, "levels").next()?))));
    let choices = Vec::from_iter(firsts.filter(|_| draft.request.is_world).chain(levels));
    let first = choices.first().ok_or_else(|| top.error("this is not an LDtk project, or it has no levels"))?;
    let Some(name) = &draft.request.name else { return Ok(first.1) };
    // LDtk turns the spaces in a name into underscores.
    let similar = || choices.iter().find(|other| other.0.eq_ignore_ascii_case(&name.replace(' ', "_")));
    choices.iter().find(|other| other.0 == name).or_else(similar).map(|found| found.1).ok_or_else(|| {
        let error = (draft.asked)("name", None).error(format!("the file has no level called \"{name}\""));
        error.suggest(name, choices.iter().map(|it| it.0).filter(|it| !it.is_empty()))
    })
}

pub(super) fn read(draft: &mut Draft, top: Element) -> Result<()> {
    draft.has_no_use_for(&["project"], "an LDtk file");
    let (project, (world, chosen)) = (Project::new(top), choose(draft, top)?);
    (draft.place, draft.labels) = (chosen.place(), Some(Default::default()));
    let levels = if draft.request.is_world { at_the_same_depth(draft, world, chosen)? } else { vec![chosen] };
    let (mut maps, mut has_tiles) = (Vec::<Placed>::new(), false);
    for level in levels {
        let reached = maps.last().map_or(Vec2::ZERO, |last| last.high);
        let offset = match world.text("worldLayout") {
            _ if !draft.request.is_world => Vec2::ZERO,
            Some("LinearHorizontal") => reached.with_y(0.0),
            Some("LinearVertical") => reached.with_x(0.0),
            _ => level.pair("worldX", "worldY")?,
        };
        let file = level.text("externalRelPath").filter(|_| !level.has("layerInstances"));
        let file = file.map(|name| draft.part("level", name, &level.place())).transpose()?;
        let mut read = |level: Element| {
            draft.tile = if maps.is_empty() { tile_size(top, level)? } else { draft.tile };
            read_level(draft, &project, level, offset, &mut has_tiles)
        };
        let placed = if let Some(file) = file { element::parse(&file, read)? } else { read(level)? };
        maps.push(placed);
    }
    // The pictures of a few entities do not show where the walls are.
    draft.level.is_painted &= has_tiles;
    draft.lay_out(&maps)
}

/// Levels at different depths lie on top of each other, so only one depth can be loaded.
fn at_the_same_depth<'a>(draft: &mut Draft, world: Element<'a>, chosen: Element) -> Result<Vec<Element<'a>>> {
    let depth = |level: Element| level.json("worldDepth").and_then(|it| it.as_i64()).unwrap_or(0);
    let (levels, others): (Vec<_>, Vec<_>) = list(world, "levels").partition(|&it| depth(it) == depth(chosen));
    if !others.is_empty() && draft.request.name.is_none() {
        let names = Vec::from_iter(others.iter().take(10).map(name_of)).join(", ");
        let message = format!("the levels at other depths are left out: {names}");
        draft.warn(&(draft.asked)("world", None), message, "choose a depth by giving one of its levels as `name`");
    }
    draft.check_maps(levels.len()).map(|()| levels)
}

/// Each layer has a grid of its own. The project's default counts only if a layer of cells has it.
fn tile_size(top: Element, level: Element) -> Result<f32> {
    let default = top.number("defaultGridSize")?.filter(|size| *size > 0.0).unwrap_or(16.0);
    let rank = |layer: Element| {
        let (sort, side) = (layer.text("__type"), layer.needed("__gridSize")? as f32);
        Ok(((sort == Some("Entities"), side != default, sort != Some("IntGrid")), side))
    };
    let ranked = list(level, "layerInstances").map(rank).collect::<Result<Vec<_>>>()?;
    Ok(ranked.into_iter().min_by_key(|it| it.0).map_or(default, |it| it.1))
}

fn read_level(draft: &mut Draft, project: &Project, level: Element, low: Vec2, has_tiles: &mut bool) -> Result<Placed> {
    let size = UVec2::new(level.needed("pxWid")?, level.needed("pxHei")?).as_vec2();
    let stamps = |draft: &Draft| draft.level.art.stamps.len();
    let mut drawn = stamps(draft);
    art::background(draft, project, level, low, size)?;
    // The top layer is listed first.
    for element in Vec::from_iter(list(level, "layerInstances")).into_iter().rev() {
        let before = draft.progress();
        let layer = layers::read(draft, project, element, low)?;
        *has_tiles |= stamps(draft) > drawn;
        list(element, "entityInstances").try_for_each(|entity| entities::read(draft, project, entity, &layer))?;
        drawn = stamps(draft);
        let defined = project.definition("layers", element, "layerDefUid");
        let parallax = defined.map(|it| it.pair("parallaxFactorX", "parallaxFactorY")).transpose()?;
        if parallax.is_some_and(|it| it != Vec2::ZERO) {
            draft.warn_of_parallax(before, element.text("__identifier").unwrap_or(""), &element.place());
        }
    }
    *has_tiles |= stamps(draft) > drawn;
    let colour = level.text("__bgColor").or(project.top.text("bgColor")).and_then(|text| Colour::parse(text).ok());
    Ok(Placed { low, high: low + size, colour, is_a_rectangle: true })
}
