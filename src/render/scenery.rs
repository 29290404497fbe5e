//! The shapes of everything that is not an agent.

use glam::Vec2;

use crate::scene::Scene;
use crate::shape::{Colour, Shape};
use crate::space::{Edges, Figure, Terrain};
use crate::world::World;

impl Figure {
    pub fn outline(&self, width: f32, colour: Colour) -> Shape {
        let mut points = self.corners();
        points.push(points[0]);
        match *self {
            Self::Circle { at, radius } => Shape::Ring { at, radius, colour },
            Self::Wall { from, to } => Shape::Line { from, to, width: width * 3.0, colour },
            _ => Shape::Polyline { points, width, colour },
        }
    }

    fn filled(&self, colour: Colour) -> Option<Shape> {
        match *self {
            Self::Circle { at, radius } => Some(Shape::Disc { at, radius, colour }),
            Self::Wall { .. } => None,
            _ => Some(Shape::Polygon { points: self.corners(), colour }),
        }
    }
}

pub(super) fn draw(world: &World, terrain: &Terrain, scene: &Scene, shapes: &mut Vec<Shape>) {
    let (ground, ink, size, landmarks) = (scene.ground, scene.ground.ink(), terrain.bounds.size, &terrain.landmarks);
    let tint = |name: &str, opacity: f32| {
        scene.colours.get(name).map_or(ink.faded(opacity), |own| own.faded((opacity * 5.0).min(1.0)))
    };
    let caption = |at: Vec2, name: &std::sync::Arc<str>| Shape::Text {
        at,
        text: name.clone(),
        size: 12.0,
        colour: ink.faded(0.45),
    };
    for (name, zone) in &landmarks.zones {
        shapes.extend(zone.filled(tint(name, 0.035)).into_iter().chain([zone.outline(1.0, tint(name, 0.08))]));
        shapes.push(caption(Vec2::new(zone.centre().x, zone.extent().0.y + 13.0), name));
    }
    for scent in &world.scents {
        let strongest = scent.amounts.iter().copied().fold(1e-6, f32::max);
        let cells = scent.amounts.iter().enumerate().filter(|(_, amount)| **amount > strongest * 0.002);
        shapes.extend(cells.map(|(at, amount)| {
            let corner = Vec2::new((at % scent.columns) as f32, (at / scent.columns) as f32) * scent.cell;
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
            let along = flow.at(at, world.clock.time(), &terrain.bounds, world.seed) * step * 0.2;
            shapes.push(Shape::Arrow { from: at - along, to: at + along, colour: ink.faded(0.08) });
        }
    }
    for (name, path) in &landmarks.paths {
        let points = path.points.iter().chain(path.points.first().filter(|_| path.looped)).copied().collect();
        shapes.push(Shape::Polyline { points, width: 1.0, colour: tint(name, 0.15) });
        shapes.extend(path.points.iter().map(|&at| Shape::Disc { at, radius: 2.5, colour: tint(name, 0.3) }));
    }
    let (stone, rim) = (ground.towards(ink, 0.13), ground.towards(ink, 0.3));
    shapes.extend(terrain.obstacles.solids().map(|it| it.figure.outline(1.0, rim)));
    shapes.extend(terrain.obstacles.solids().filter_map(|it| it.figure.filled(stone)));
    if terrain.bounds.edges == Edges::Walls {
        shapes.push(Figure::Rect { at: size * 0.5, size }.outline(3.0, rim));
    }
    for (name, &at) in landmarks.markers.iter().flat_map(|(name, all)| all.iter().map(move |at| (name, at))) {
        shapes.extend([Shape::Ring { at, radius: 5.0, colour: tint(name, 0.45) }, caption(at + Vec2::Y * 16.0, name)]);
    }
}
