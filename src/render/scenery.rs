//! The shapes of everything that is not an agent.

use glam::Vec2;

use super::{DrawOptions, obstacles};
use crate::shape::{Colour, Shape};
use crate::simulation::Inspector;
use crate::space::Figure;

/// With more parts than this, walls are drawn with no rims, and as one mosaic.
const RIMMED: usize = 1500;
/// Over a zone whose visibility is 0.
const SHADE: Colour = Colour([0x04, 0x06, 0x14, 0xa0]);

impl Figure {
    pub fn outline(&self, width: f32, colour: Colour) -> Vec<Shape> {
        let closed = |corners: &[Vec2]| Shape::Polyline {
            points: corners.iter().chain(corners.first()).copied().collect(),
            width,
            colour,
        };
        match self {
            &Self::Circle { at, radius } => vec![Shape::Ring { at, radius, colour }],
            &Self::Wall { from, to } => vec![Shape::Line { from, to, width: width * 3.0, colour }],
            Self::Patches(patches) => {
                let (rings, parts) = if patches.parts.len() > RIMMED {
                    (&[][..], &patches.sorted().1[..])
                } else {
                    (patches.rings(), &patches.parts[..])
                };
                let unfused = parts.iter().filter(|part| part.is_unfused()).flat_map(|it| it.outline(width, colour));
                rings.iter().map(|ring| closed(ring)).chain(unfused).collect()
            }
            _ => vec![closed(&self.corners())],
        }
    }

    pub fn filled(&self, colour: Colour) -> impl Iterator<Item = Shape> {
        let (mosaic, parts) = match self {
            Self::Patches(patches) if patches.parts.len() > RIMMED => {
                let (tiles, rest) = patches.sorted();
                (Some(Shape::Mosaic { tiles: tiles.clone(), colour }), &rest[..])
            }
            _ => (None, self.parts()),
        };
        mosaic.into_iter().chain(parts.iter().filter_map(move |part| match *part {
            Self::Circle { at, radius } => Some(Shape::Disc { at, radius, colour }),
            Self::Wall { .. } => None,
            // Smoothed edges would show the seams between them.
            Self::Rect { at, size } if self.parts().len() > 1 => {
                Some(Shape::Tile { corner: at - size * 0.5, size, colour })
            }
            _ => Some(Shape::Polygon { points: part.corners(), colour }),
        }))
    }
}

/// It gives back what stands up from the ground, to be drawn among the agents.
pub(super) fn draw(run: Inspector, options: DrawOptions, shapes: &mut Vec<Shape>) -> Vec<(f32, Shape)> {
    let (terrain, scene) = (run.terrain(), run.scene());
    let (ink, size, landmarks, pen) =
        (scene.ground.ink(), terrain.bounds.size, &terrain.landmarks, options.camera.pen());
    // Art says for itself where the pond is.
    let is_plain =
        options.has_overlay || options.navmesh.is_some() || !scene.level.as_ref().is_some_and(|level| level.is_painted);
    let is_shown = |name: &str| is_plain || scene.colours.contains_key(name);
    let tint = |name: &str, opacity: f32| {
        scene.colours.get(name).map_or(ink.faded(opacity), |own| own.faded((opacity * 5.0).min(1.0)))
    };
    let caption = |at: Vec2, name: &std::sync::Arc<str>| Shape::Text {
        at,
        text: name.clone(),
        size: 12.0,
        colour: ink.faded(0.45),
    };
    let patches = terrain.costs.iter().filter_map(|(name, cost)| Some((name, cost.ground.as_ref()?)));
    let (mut props, whole) = (Vec::new(), Figure::covering(&terrain.bounds));
    shapes.extend(scene.texture.iter().flat_map(|texture| scene.paving(&whole, texture)));
    for (zone, style) in scene.zone_styles.iter().filter_map(|(name, style)| Some((landmarks.zones.get(name)?, style)))
    {
        shapes.extend(style.texture.iter().flat_map(|texture| scene.paving(zone, texture)));
        // A zone is ground, so its picture lies under everyone.
        shapes.extend(scene.prop(zone, style).map(|(_, prop)| prop));
    }
    let is_bare = |name: &str| {
        options.has_overlay || scene.zone_styles.get(name).is_none_or(|it| it.texture.is_none() && it.sprite.is_none())
    };
    for (name, zone) in landmarks.zones.iter().filter(|(name, _)| is_shown(name) && is_bare(name)).chain(patches) {
        shapes.extend(zone.filled(tint(name, 0.035)).chain(zone.outline(1.0, tint(name, 0.08))));
        let top = zone.parts().iter().find(|part| part.contains(zone.centre())).unwrap_or(zone).extent().0.y;
        shapes.push(caption(Vec2::new(zone.centre().x, top + 13.0 * pen), name));
    }
    for (_, zone, visibility) in terrain.dim_zones().filter(|(.., visibility)| *visibility < 1.0) {
        shapes.extend(zone.filled(SHADE.faded(1.0 - visibility)));
    }
    for scent in run.scents() {
        let strongest = scent.amounts.iter().copied().fold(1e-6, f32::max);
        let cells = scent.amounts.iter().enumerate().filter(|(_, amount)| **amount > strongest * 0.002);
        shapes.extend(cells.map(|(at, amount)| {
            let corner = terrain.bounds.origin
                + Vec2::new((at % scent.columns) as f32, (at / scent.columns) as f32) * scent.cell;
            Shape::Tile {
                corner,
                size: scent.cell,
                colour: scent.rules.colour.faded(0.6 * (amount / strongest).sqrt()),
            }
        }));
    }
    let step = size.max_element() / 24.0;
    let across = (size / step).ceil().as_uvec2();
    for flow in landmarks.flows.values().take(4) {
        for cell in 0..across.x * across.y {
            let at = (Vec2::new((cell % across.x) as f32, (cell / across.x) as f32) + 0.5) * size / across.as_vec2();
            let at = terrain.bounds.origin + at;
            let along = flow.at(at, run.clock().time(), &terrain.bounds, run.seed()) * step * 0.2;
            shapes.push(Shape::Arrow { from: at - along, to: at + along, colour: ink.faded(0.08) });
        }
    }
    for (name, path) in landmarks.paths.iter().filter(|(name, _)| is_shown(name)) {
        let points = path.points.iter().chain(path.points.first().filter(|_| path.looped)).copied().collect();
        shapes.push(Shape::Polyline { points, width: 1.0, colour: tint(name, 0.15) });
        shapes.extend(path.points.iter().map(|&at| Shape::Disc { at, radius: 2.5 * pen, colour: tint(name, 0.3) }));
    }
    obstacles::draw(terrain, scene, options, shapes, &mut props);
    for (name, link) in terrain.links.iter().filter(|(name, _)| is_shown(name)) {
        let colour = scene.colours.get(name).copied().unwrap_or(Colour::BLUE).faded(0.6);
        shapes.extend([link.from, link.to].map(|at| Shape::Ring { at, radius: 6.0 * pen, colour }));
        shapes.push(Shape::Arrow { from: link.from, to: link.to, colour });
        shapes.extend((!link.is_one_way).then_some(Shape::Arrow { from: link.to, to: link.from, colour }));
    }
    for (name, points) in landmarks.markers.iter().filter(|(name, _)| is_shown(name)) {
        shapes.extend(points.iter().map(|&at| Shape::Ring { at, radius: 5.0 * pen, colour: tint(name, 0.45) }));
        shapes.extend(points.iter().take(20).map(|&at| caption(at + Vec2::Y * 16.0 * pen, name)));
    }
    props
}
