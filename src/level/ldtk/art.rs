//! The pictures of LDtk's entities, and a level's background.

use glam::{Affine2, BVec2, Vec2};

use super::project::{Project, four, pair};
use crate::diagnostic::Result;
use crate::level::draft::Draft;
use crate::level::element::Element;
use crate::shape::{Colour, Stamp};

fn part(corner: Vec2, size: Vec2) -> [u16; 4] {
    [corner.x, corner.y, size.x, size.y].map(|it| it.round() as u16)
}

pub(super) fn background(draft: &mut Draft, project: &Project, level: Element, low: Vec2, size: Vec2) -> Result<()> {
    let Some((path, fit)) = level.text("bgRelPath").zip(level.child("__bgPos")) else { return Ok(()) };
    let Some(sheet) = project.sheet(draft, path)? else { return Ok(()) };
    let stamp = |part, placing| Stamp::still(sheet, part, placing, Colour([255; 4]));
    if level.text("bgPos") == Some("Repeat") {
        let whole = draft.level.art.sheets[sheet as usize].size.as_vec2();
        let corner = low + (level.pair("bgPivotX", "bgPivotY")? * (size - whole)).round();
        let first = stamp(part(Vec2::ZERO, whole), Affine2::from_translation(corner));
        return draft.stamp_repeated(first, BVec2::TRUE, low, low + size);
    }
    let placing = Affine2::from_translation(low + pair(fit, "topLeftPx")?) * Affine2::from_scale(pair(fit, "scale")?);
    draft.stamp(stamp(four(fit, "cropRect"), placing))
}

/// Where an entity is.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: Vec2,
    pub size: Vec2,
    pub pivot: Vec2,
}

pub(super) fn entity(
    draft: &mut Draft,
    project: &Project,
    (entity, defined): (Element, Element),
    Bounds { low, size, pivot }: Bounds,
    opacity: f32,
) -> Result<()> {
    let Some(tile) = entity.child("__tile") else { return Ok(()) };
    let path = project.definition("tilesets", tile, "tilesetUid").and_then(|tileset| tileset.text("relPath"));
    // LDtk's own icons have no path. They mark an entity in the editor, and are not art.
    let Some(path) = path else { return Ok(()) };
    // The walls are no less visible if this picture is missing.
    let was_painted = draft.level.is_painted;
    let sheet = project.sheet(draft, path)?;
    draft.level.is_painted = was_painted;
    // Before LDtk 1.0 the rectangle was a list.
    let [x, y, width, height] = four(tile, "srcRect").map(f32::from);
    let (from, own) = match tile.has("srcRect") {
        true => (Vec2::new(x, y), Vec2::new(width, height)),
        false => (tile.pair("x", "y")?, tile.pair("w", "h")?),
    };
    let Some(sheet) = sheet.filter(|_| own.min_element() >= 1.0 && size.min_element() > 0.0) else { return Ok(()) };
    let tint = Colour([255; 4]).faded(opacity * defined.number("tileOpacity")?.unwrap_or(1.0));
    let stamp = |skipped: Vec2, shown: Vec2, at: Vec2, scale: Vec2| {
        let placing = Affine2::from_translation(at) * Affine2::from_scale(scale);
        Stamp::still(sheet, part(from + skipped, shown), placing, tint)
    };
    let (shown, scale) = match defined.text("tileRenderMode").unwrap_or("FitInside") {
        "Repeat" => return draft.stamp_repeated(stamp(Vec2::ZERO, own, low, Vec2::ONE), BVec2::TRUE, low, low + size),
        "NineSlice" => {
            let [top, right, bottom, left] = four(defined, "nineSliceBorders").map(f32::from);
            let cuts = |whole: Vec2| [Vec2::ZERO, Vec2::new(left, top), whole - Vec2::new(right, bottom), whole];
            for (x, y) in (0..9).map(|nth| (nth % 3, nth / 3)) {
                let slice = |cuts: [Vec2; 4]| [0, 1].map(|next| Vec2::new(cuts[x + next].x, cuts[y + next].y));
                let ([first, end], [start, stop]) = (slice(cuts(own)), slice(cuts(size)).map(|at| low + at));
                if first.cmplt(end).all() && start.cmplt(stop).all() {
                    draft.stamp_repeated(stamp(first, end - first, start, Vec2::ONE), BVec2::TRUE, start, stop)?;
                }
            }
            return Ok(());
        }
        "Stretch" => (own, size / own),
        "Cover" => (size / (size / own).max_element(), Vec2::splat((size / own).max_element())),
        "FullSizeCropped" | "Crop" => (own.min(size), Vec2::ONE),
        "FullSizeUncropped" => (own, Vec2::ONE),
        _ => (own, Vec2::splat((size / own).min_element())),
    };
    draft.stamp(stamp(pivot * (own - shown), shown, low + pivot * (size - shown * scale), scale))
}
