//! The navmesh overlay: a navmesh with everything that may change carved into it.
//!
//! Doors, named obstacles and zones with costs are modifiers. A gap between a modifier and something else is a
//! bottleneck, which applies only to an agent that the modifier blocks. So opening a door, or changing a cost, does not
//! change the overlay.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, Vec2};
use smallvec::SmallVec;

use super::bake::CIRCLE_CORNERS;
use super::geometry::{at_angle, nearest_pair, norm, unit};
use super::navmesh::{Area, NONE, NavMesh};
use super::seams::Seams;
use crate::space::{Boxes, Edge, Edges, Figure, Terrain};

/// A segment stops widening its search for bottlenecks once it has found this many neighbours.
const NEIGHBOURS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Modifier {
    /// The first modifiers are the doors, in the terrain's order.
    Door(usize),
    /// All the named obstacles together.
    Obstacles,
    Zone(Arc<str>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bottleneck {
    /// The second is `NONE` if the other side is a fixed obstacle.
    pub modifiers: [u32; 2],
    pub width: f32,
    /// The next bottleneck that the same edge is part of.
    pub next: u32,
}

pub(super) struct Overlay {
    pub mesh: Arc<NavMesh>,
    pub modifiers: Vec<Modifier>,
    pub segments: Boxes<(Edge, u32)>,
    pub bottlenecks: Vec<Bottleneck>,
    /// For each area, the zones that it is in.
    pub areas: Vec<SmallVec<[u32; 2]>>,
    pub seams: Option<Seams>,
}

fn ends(segment: &Edge) -> [DVec2; 2] {
    [segment.a.as_dvec2(), segment.b.as_dvec2()]
}

/// Approximates a circle by a polygon. A zone's polygon is circumscribed, so that a path along it pays none of the
/// zone's cost. Any other is inscribed.
fn as_polygon(figure: &Figure, is_a_zone: bool) -> Figure {
    let Figure::Circle { at, radius } = *figure else { return figure.clone() };
    let radius = if is_a_zone { radius / at_angle(TAU / (4 * CIRCLE_CORNERS) as f64).x as f32 } else { radius };
    let corner = |nth: usize| at + at_angle(TAU * nth as f64 / (2 * CIRCLE_CORNERS) as f64).as_vec2() * radius;
    Figure::Polygon { points: (0..2 * CIRCLE_CORNERS).map(corner).collect() }
}

/// A copy of a zone's part, rounded as its outline is. Shifting the tested point instead would round differently for
/// each copy, and could leave a sliver between two zones that touch in neither of them.
fn shifted(part: &Figure, by: Vec2) -> Figure {
    if by == Vec2::ZERO {
        part.clone()
    } else {
        Figure::Polygon { points: part.corners().into_iter().map(|at| at + by).collect() }
    }
}

impl Overlay {
    /// The overlay is valid for bodies up to `max_width` across.
    pub fn new(base: &Arc<NavMesh>, terrain: &Terrain, zones: &[Arc<str>], max_width: f32) -> Self {
        let (doors, named) = (&terrain.obstacles.fixed.doors, &terrain.obstacles.named.solids);
        let modifiers = (0..doors.len()).map(Modifier::Door).chain([Modifier::Obstacles]);
        let modifiers: Vec<Modifier> = modifiers.chain(zones.iter().cloned().map(Modifier::Zone)).collect();
        let solids =
            doors.iter().map(|door| &door.solid).zip(0..).chain(named.values().map(|it| (it, doors.len() as u32)));
        let solids = solids.filter(|(solid, _)| solid.blocks.stops_bodies()).map(|(solid, nth)| (&solid.figure, nth));
        let zones: Vec<(&Figure, u32)> = zones
            .iter()
            .zip(doors.len() as u32 + 1..)
            .filter_map(|(name, nth)| Some((terrain.ground(name)?, nth)))
            .collect();
        let own_segments = solids.chain(zones.iter().copied()).flat_map(|(figure, modifier)| {
            figure
                .edges()
                .into_iter()
                .flat_map(move |segment| terrain.bounds.shifts().map(move |by| (segment.shifted(by), modifier)))
        });
        let segments: Vec<(Edge, u32)> = own_segments.collect();
        let boxed =
            segments.iter().map(|&(segment, modifier)| (segment.boxed().0, segment.boxed().1, (segment, modifier)));
        let mut overlay = Self {
            mesh: base.clone(),
            modifiers,
            segments: Boxes::new(boxed.collect()),
            bottlenecks: Vec::new(),
            areas: vec![SmallVec::new(); Area::DEFAULT.0 as usize + 1],
            seams: None,
        };
        segments.iter().for_each(|(segment, modifier)| overlay.carve_outline(segment, *modifier));
        segments
            .iter()
            .for_each(|(segment, modifier)| overlay.carve_bottlenecks(segment, *modifier, terrain, max_width));
        overlay.seams =
            terrain.bounds.wraps().then(|| Seams::cut(Arc::make_mut(&mut overlay.mesh), terrain.bounds.size));
        overlay.fill_zones(&zones, terrain);
        overlay
    }

    fn carve_bottleneck(&mut self, ends: [DVec2; 2], modifiers: [u32; 2], width: f32) {
        let bottlenecks = &mut self.bottlenecks;
        Arc::make_mut(&mut self.mesh).carve(ends, |mesh, edge| {
            bottlenecks.push(Bottleneck { modifiers, width, next: mesh.edge(edge).bottleneck });
            mesh.mark(edge, |edge| edge.bottleneck = bottlenecks.len() as u32 - 1);
        });
    }

    /// The bottleneck extends a little past both ends, so that rounding leaves no route round them. One long segment
    /// could miss a sharp tip that it only passes through, so the bottleneck is carved to each end first.
    fn carve_across(&mut self, [here, there]: [DVec2; 2], along: DVec2, modifiers: [u32; 2], width: f32) {
        let more = along * 6.0 * self.mesh.tolerance;
        for ends in [[here, there], [here, here - more], [there, there + more]] {
            self.carve_bottleneck(ends, modifiers, width);
        }
    }

    /// An outline is a bottleneck of zero width. A zone's outline is between the zone and itself, so it blocks only if
    /// the zone is barred.
    fn carve_outline(&mut self, segment: &Edge, modifier: u32) {
        let is_a_zone = matches!(self.modifiers[modifier as usize], Modifier::Zone(_));
        let round = (segment.radius > 0.0).then_some(Figure::Circle { at: segment.a, radius: segment.radius });
        for edge in round.map_or(vec![*segment], |circle| as_polygon(&circle, is_a_zone).edges()) {
            self.carve_bottleneck(ends(&edge), [modifier, if is_a_zone { modifier } else { NONE }], 0.0);
        }
    }

    /// Visits each obstacle or modifier segment near a point, with its modifier.
    fn segments_near(&self, terrain: &Terrain, at: Vec2, reach: f32, mut visit: impl FnMut(&Edge, u32)) {
        terrain.obstacles.fixed_along([at; 2], reach, |segment| visit(segment, NONE));
        self.segments.touching(at - reach, at + reach, |(segment, modifier)| visit(segment, *modifier));
    }

    fn carve_bottlenecks(&mut self, segment: &Edge, modifier: u32, terrain: &Terrain, max_width: f32) {
        let mut others = Vec::new();
        for reach in [max_width / 256.0, max_width / 16.0, max_width].map(|reach| reach + segment.radius) {
            if others.len() < NEIGHBOURS {
                others.clear();
                terrain.obstacles.fixed_along([segment.a, segment.b], reach, |other| others.push((*other, NONE)));
                self.segments.along(segment.a, segment.b, reach, |other| others.push(*other));
            }
        }
        if terrain.bounds.edges == Edges::Walls {
            others.extend(Figure::covering(&terrain.bounds).edges().into_iter().map(|wall| (wall, NONE)));
        }
        let (mut carved, obstacles_modifier) = (Vec::new(), terrain.obstacles.fixed.doors.len() as u32);
        // Each pair of modifiers comes up twice, so one order is skipped.
        for (other, other_modifier) in others.into_iter().filter(|other| other.1 >= modifier) {
            let Some([here, there]) = nearest_pair(ends(segment), ends(&other)) else { continue };
            let (along, gap) = (unit(there - here), norm(there - here) as f32 - segment.radius - other.radius);
            // Where a corner of one modifier touches the side of another, the corner's own segment gives the direction
            // across.
            let is_foreign = other_modifier != NONE && (other_modifier != modifier || modifier == obstacles_modifier);
            let [is_ours, is_theirs] = [segment, &other].map(|it| ends(it).contains(&here));
            if here == there && is_foreign && is_ours != is_theirs {
                let [a, b] = ends(if is_ours { segment } else { &other });
                self.carve_across([here; 2], unit(b - a), [modifier, other_modifier], 0.0);
            }
            if here == there || gap > max_width || carved.contains(&(here, there, other_modifier)) {
                continue;
            }
            // Only the locally narrowest gap is needed. Any other has a third obstacle closer to its middle, and so has
            // a narrower bottleneck beside it.
            let (middle, mut is_narrowest) = ((here + along * f64::from(segment.radius + gap * 0.5)).as_vec2(), true);
            let slack = 1e-3 * gap + 1e-6 * middle.abs().max_element();
            self.segments_near(terrain, middle, gap * 0.5, |third, of| {
                let counts = [NONE, obstacles_modifier, modifier, other_modifier].contains(&of);
                is_narrowest &= !counts || third.clearance(middle).0 >= gap * 0.5 - slack;
            });
            if is_narrowest || gap <= 0.0 {
                carved.push((here, there, other_modifier));
                self.carve_across([here, there], along, [modifier, other_modifier], gap.max(0.0));
            }
        }
    }

    fn fill_zones(&mut self, zones: &[(&Figure, u32)], terrain: &Terrain) {
        let parts = zones.iter().flat_map(|&(zone, modifier)| zone.parts().iter().map(move |part| (part, modifier)));
        let copies = parts.flat_map(|(part, modifier)| {
            let part = as_polygon(part, true);
            let (low, high) = part.extent();
            terrain.bounds.shifts().map(move |by| (low + by, high + by, (shifted(&part, by), modifier)))
        });
        let (copies, mut known) = (Boxes::new(copies.collect()), HashMap::new());
        for triangle in self.mesh.triangles().take_while(|_| !copies.is_empty()) {
            let (middle, mut modifiers) = (self.mesh.middle(triangle).as_vec2(), SmallVec::<[u32; 2]>::new());
            copies.touching(middle, middle, |(part, modifier)| {
                modifiers.extend(part.contains(middle).then_some(*modifier))
            });
            if !modifiers.is_empty() && self.mesh.areas[triangle as usize].is_walkable() {
                let area = *known.entry(modifiers).or_insert_with_key(|modifiers| {
                    self.areas.push(modifiers.clone());
                    Area(self.areas.len() as u32 - 1)
                });
                Arc::make_mut(&mut self.mesh).areas[triangle as usize] = area;
            }
        }
    }

    pub fn has_zones(&self) -> bool {
        self.areas.len() > Area::DEFAULT.0 as usize + 1
    }

    pub fn bottlenecks_of(&self, edge: u32) -> impl Iterator<Item = &Bottleneck> {
        let first = self.bottlenecks.get(self.mesh.edge(edge).bottleneck as usize);
        std::iter::successors(first, |bottleneck| self.bottlenecks.get(bottleneck.next as usize))
    }

    /// Maps a point of the world on to the navmesh, and finds its triangle.
    pub fn locate(&self, point: Vec2) -> (DVec2, u32) {
        let at = self.seams.as_ref().map_or(point.as_dvec2(), |seams| seams.inside(point.as_dvec2()));
        let at = at.clamp(self.mesh.extent[0], self.mesh.extent[1]);
        (at, self.mesh.locate(at))
    }
}
