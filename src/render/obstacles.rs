//! Obstacles and doors, plain or styled.

use std::collections::{HashMap, HashSet};

use glam::Vec2;

use super::DrawOptions;
use super::pixels::round;
use crate::scene::{Scene, Style};
use crate::shape::{Colour, Shape};
use crate::space::{Blocks, Edges, Figure, Solid, Terrain};

const DOOR: Colour = Colour::rgb(0xb9824a);
const BLACK: Colour = Colour::rgb(0);

impl Scene {
    pub(super) fn paving(&self, figure: &Figure, texture: &str) -> impl Iterator<Item = Shape> {
        let (sprite, scale) = (self.pictures.get(texture), self.level.as_ref().map_or(1.0, |level| level.art.scale));
        figure.parts().iter().filter_map(move |part| {
            let points = match *part {
                Figure::Circle { at, radius } => {
                    round(Vec2::ZERO, 200.0).map(|it| at + it * (radius / 200.0)).collect()
                }
                _ => part.corners(),
            };
            Some(Shape::Paving { points, sprite: sprite?.clone(), scale })
        })
    }

    /// A picture that is as wide as a figure and stands on its lowest point, with how far down the world it is.
    pub(super) fn prop(&self, figure: &Figure, style: &Style) -> Option<(f32, Shape)> {
        let ((low, high), sprite) = (figure.extent(), self.pictures.get(style.sprite.as_ref()?)?.clone());
        let middle = low.midpoint(high);
        Some((middle.y, Shape::Prop { foot: middle.with_y(high.y), width: high.x - low.x, sprite }))
    }
}

/// Those that are pictures go into `props`, to be drawn among the agents.
pub(super) fn draw(
    terrain: &Terrain,
    scene: &Scene,
    options: DrawOptions,
    shapes: &mut Vec<Shape>,
    props: &mut Vec<(f32, Shape)>,
) {
    let (ground, ink, obstacles, plain) = (scene.ground, scene.ground.ink(), &terrain.obstacles, Style::default());
    let contrast = if ground.is_light() || scene.texture.is_some() { 2.2 } else { 1.0 };
    let (stone, rim) = (ground.towards(ink, 0.13 * contrast), ground.towards(ink, 0.3 * contrast));
    let is_painted = scene.level.as_ref().is_some_and(|level| level.is_painted);
    let extent = |solid: &Solid| <[Vec2; 2]>::from(solid.figure.extent()).map(|at| at.to_array().map(f32::to_bits));
    let painted: HashSet<_> = scene.level_obstacles.iter().filter(|_| is_painted).map(|it| extent(&it.solid)).collect();
    // The scene's own come first and in order, unless a game has replaced them.
    let mut listed = scene.obstacles.iter().filter(|it| it.name.is_none());
    let fixed = obstacles.fixed.solids.iter().map(|solid| {
        let style = listed.next().filter(|it| it.solid == *solid).map_or(&plain, |it| &it.style);
        (solid, style, style.colour)
    });
    let styles: HashMap<_, _> =
        scene.obstacles.iter().rev().filter_map(|it| Some((it.name.as_ref()?, &it.style))).collect();
    let named = obstacles.named.solids.iter().map(|(name, solid)| {
        let style = styles.get(name).copied().unwrap_or(&plain);
        (solid, style, style.colour.or(scene.colours.get(name).copied()))
    });
    let (mut fills, mut hidden) = (Vec::new(), Vec::new());
    for (solid @ Solid { figure, blocks }, style, colour) in fixed.chain(named) {
        let prop = scene.prop(figure, style);
        if prop.is_some() || (colour.is_none() && painted.contains(&extent(solid))) {
            props.extend(prop);
            hidden.push(figure);
            continue;
        }
        // Rims go under every fill, so that obstacles which touch look like one.
        shapes.extend(match colour {
            Some(colour) if matches!(figure, Figure::Wall { .. }) => figure.outline(1.5, colour),
            Some(colour) => figure.outline(3.0, colour.towards(BLACK, 0.4).faded(f32::from(colour.0[3]) / 255.0)),
            None if style.texture.is_some() => figure.outline(3.0, ground.towards(BLACK, 0.5)),
            None => figure.outline(1.0, rim),
        });
        fills.extend(figure.filled(colour.unwrap_or(match blocks {
            Blocks::Both => stone,
            Blocks::Sight => Colour::GREEN.faded(0.25),
            Blocks::Movement => Colour::BLUE.faded(0.25),
        })));
        fills.extend(style.texture.iter().flat_map(|texture| scene.paving(figure, texture)));
    }
    shapes.append(&mut fills);
    if options.has_overlay || options.navmesh.is_some() {
        shapes.extend(hidden.iter().flat_map(|figure| figure.outline(1.0, Colour::YELLOW.faded(0.8))));
    }
    for (nth, door) in obstacles.fixed.doors.iter().enumerate() {
        let (figure, style) = (&door.solid.figure, scene.door_styles.get(&door.name).unwrap_or(&plain));
        let colour = style.colour.or(scene.colours.get(&door.name).copied()).unwrap_or(DOOR);
        if obstacles.is_open(nth) {
            shapes.extend(figure.outline(1.0, colour.faded(0.45)));
        } else if let Some(prop) = scene.prop(figure, style) {
            props.push(prop);
        } else {
            let paving = style.texture.iter().flat_map(|texture| scene.paving(figure, texture));
            shapes.extend(figure.filled(colour).chain(paving).chain(figure.outline(1.0, colour)));
        }
    }
    if terrain.bounds.edges == Edges::Walls && !is_painted {
        shapes.extend(Figure::covering(&terrain.bounds).outline(3.0, rim));
    }
}
