//! A mesh with all that may change drawn into it: doors, obstacles that have names, and zones that have costs.
//!
//! Each of these is a piece. A gap between a piece and something else is a squeeze, which counts only for a traveller
//! that the piece is in the way of. So opening a door, or changing a cost, changes nothing here.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, Vec2};
use smallvec::SmallVec;

use super::bake::CIRCLE_CORNERS;
use super::geometry::{at_angle, nearest_pair, norm, unit};
use super::navmesh::{Ground, Mesh, NONE};
use super::seams::Seams;
use crate::space::{Boxes, Edge, Edges, Figure, Terrain};

/// An edge stops looking further for squeezes once it has found this many neighbours.
const NEIGHBOURS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    /// The first pieces are the doors, in their own order.
    Door(usize),
    /// All those that have names.
    Obstacles,
    Zone(Arc<str>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Squeeze {
    /// The second is `NONE` if it is a fixed obstacle.
    pub pieces: [u32; 2],
    pub width: f32,
    /// Another that the same side is part of.
    pub next: u32,
}

pub(super) struct Chart {
    pub mesh: Arc<Mesh>,
    pub pieces: Vec<Piece>,
    pub edges: Boxes<(Edge, u32)>,
    pub squeezes: Vec<Squeeze>,
    /// The zones that each ground is in.
    pub grounds: Vec<SmallVec<[u32; 2]>>,
    pub seams: Option<Seams>,
}

fn ends(edge: &Edge) -> [DVec2; 2] {
    [edge.a.as_dvec2(), edge.b.as_dvec2()]
}

/// A circle as a polygon: round it for a zone, so that a way along its side pays nothing, and otherwise inside it.
fn straightened(figure: &Figure, is_a_zone: bool) -> Figure {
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

impl Chart {
    /// It serves bodies up to `widest` across.
    pub fn new(base: &Arc<Mesh>, terrain: &Terrain, zones: &[Arc<str>], widest: f32) -> Self {
        let (doors, named) = (&terrain.obstacles.fixed.doors, &terrain.obstacles.named.solids);
        let pieces = (0..doors.len()).map(Piece::Door).chain([Piece::Obstacles]);
        let pieces: Vec<Piece> = pieces.chain(zones.iter().cloned().map(Piece::Zone)).collect();
        let solids =
            doors.iter().map(|door| &door.solid).zip(0..).chain(named.values().map(|it| (it, doors.len() as u32)));
        let solids = solids.filter(|(solid, _)| solid.blocks.stops_bodies()).map(|(solid, nth)| (&solid.figure, nth));
        let zones: Vec<(&Figure, u32)> = zones
            .iter()
            .zip(doors.len() as u32 + 1..)
            .filter_map(|(name, nth)| Some((terrain.ground(name)?, nth)))
            .collect();
        let own_edges = solids.chain(zones.iter().copied()).flat_map(|(figure, piece)| {
            figure
                .edges()
                .into_iter()
                .flat_map(move |edge| terrain.bounds.shifts().map(move |by| (edge.shifted(by), piece)))
        });
        let edges: Vec<(Edge, u32)> = own_edges.collect();
        let boxed = edges.iter().map(|&(edge, piece)| (edge.boxed().0, edge.boxed().1, (edge, piece)));
        let mut chart = Self {
            mesh: base.clone(),
            pieces,
            edges: Boxes::new(boxed.collect()),
            squeezes: Vec::new(),
            grounds: vec![SmallVec::new(); Ground::PLAIN.0 as usize + 1],
            seams: None,
        };
        edges.iter().for_each(|(edge, piece)| chart.draw_outline(edge, *piece));
        edges.iter().for_each(|(edge, piece)| chart.draw_squeezes(edge, *piece, terrain, widest));
        chart.seams = terrain.bounds.wraps().then(|| Seams::cut(Arc::make_mut(&mut chart.mesh), terrain.bounds.size));
        chart.fill_zones(&zones, terrain);
        chart
    }

    fn draw_squeeze(&mut self, ends: [DVec2; 2], pieces: [u32; 2], width: f32) {
        let squeezes = &mut self.squeezes;
        Arc::make_mut(&mut self.mesh).carve(ends, |mesh, side| {
            squeezes.push(Squeeze { pieces, width, next: mesh.side(side).squeeze });
            mesh.mark(side, |side| side.squeeze = squeezes.len() as u32 - 1);
        });
    }

    /// It goes a little way past both ends, so that no rounding leaves a way round them. It may miss a sharp tip that it
    /// only passes through, so it is drawn to each end first.
    fn draw_across(&mut self, [here, there]: [DVec2; 2], along: DVec2, pieces: [u32; 2], width: f32) {
        let more = along * 6.0 * self.mesh.grain;
        for ends in [[here, there], [here, here - more], [there, there + more]] {
            self.draw_squeeze(ends, pieces, width);
        }
    }

    /// An outline is a squeeze of no width. A zone's is between it and itself, which counts only if it is barred.
    fn draw_outline(&mut self, edge: &Edge, piece: u32) {
        let is_a_zone = matches!(self.pieces[piece as usize], Piece::Zone(_));
        let round = (edge.radius > 0.0).then_some(Figure::Circle { at: edge.a, radius: edge.radius });
        for side in round.map_or(vec![*edge], |circle| straightened(&circle, is_a_zone).edges()) {
            self.draw_squeeze(ends(&side), [piece, if is_a_zone { piece } else { NONE }], 0.0);
        }
    }

    /// Visits each edge near a point, with its piece.
    fn edges_near(&self, terrain: &Terrain, at: Vec2, reach: f32, mut visit: impl FnMut(&Edge, u32)) {
        terrain.obstacles.fixed_along([at; 2], reach, |edge| visit(edge, NONE));
        self.edges.touching(at - reach, at + reach, |(edge, piece)| visit(edge, *piece));
    }

    fn draw_squeezes(&mut self, edge: &Edge, piece: u32, terrain: &Terrain, widest: f32) {
        let (size, mut others) = (terrain.bounds.size, Vec::new());
        for reach in [widest / 256.0, widest / 16.0, widest].map(|reach| reach + edge.radius) {
            if others.len() < NEIGHBOURS {
                others.clear();
                terrain.obstacles.fixed_along([edge.a, edge.b], reach, |other| others.push((*other, NONE)));
                self.edges.along(edge.a, edge.b, reach, |other| others.push(*other));
            }
        }
        if terrain.bounds.edges == Edges::Walls {
            others.extend(Figure::Rect { at: size * 0.5, size }.edges().into_iter().map(|wall| (wall, NONE)));
        }
        let (mut drawn, always) = (Vec::new(), terrain.obstacles.fixed.doors.len() as u32);
        // Each pair of pieces comes up twice.
        for (other, its_piece) in others.into_iter().filter(|other| other.1 >= piece) {
            let Some([here, there]) = nearest_pair(ends(edge), ends(&other)) else { continue };
            let (along, gap) = (unit(there - here), norm(there - here) as f32 - edge.radius - other.radius);
            // Where a corner of one piece touches the side of another, the corner's own edge leads across.
            let is_foreign = its_piece != NONE && (its_piece != piece || piece == always);
            let [is_ours, is_theirs] = [edge, &other].map(|it| ends(it).contains(&here));
            if here == there && is_foreign && is_ours != is_theirs {
                let [a, b] = ends(if is_ours { edge } else { &other });
                self.draw_across([here; 2], unit(b - a), [piece, its_piece], 0.0);
            }
            if here == there || gap > widest || drawn.contains(&(here, there, its_piece)) {
                continue;
            }
            // Any other gap has something nearer on the way across, and so a narrower squeeze beside it.
            let (middle, mut is_narrowest) = ((here + along * f64::from(edge.radius + gap * 0.5)).as_vec2(), true);
            let slack = 1e-3 * gap + 1e-6 * middle.abs().max_element();
            self.edges_near(terrain, middle, gap * 0.5, |third, of| {
                let counts = [NONE, always, piece, its_piece].contains(&of);
                is_narrowest &= !counts || third.clearance(middle).0 >= gap * 0.5 - slack;
            });
            if is_narrowest || gap <= 0.0 {
                drawn.push((here, there, its_piece));
                self.draw_across([here, there], along, [piece, its_piece], gap.max(0.0));
            }
        }
    }

    fn fill_zones(&mut self, zones: &[(&Figure, u32)], terrain: &Terrain) {
        let parts = zones.iter().flat_map(|&(zone, piece)| zone.parts().iter().map(move |part| (part, piece)));
        let copies = parts.flat_map(|(part, piece)| {
            let part = straightened(part, true);
            let (low, high) = part.extent();
            terrain.bounds.shifts().map(move |by| (low + by, high + by, (shifted(&part, by), piece)))
        });
        let (copies, mut known) = (Boxes::new(copies.collect()), HashMap::new());
        for triangle in self.mesh.triangles().take_while(|_| !copies.is_empty()) {
            let (middle, mut pieces) = (self.mesh.middle(triangle).as_vec2(), SmallVec::<[u32; 2]>::new());
            copies.touching(middle, middle, |(part, piece)| pieces.extend(part.contains(middle).then_some(*piece)));
            if !pieces.is_empty() && self.mesh.grounds[triangle as usize].is_floor() {
                let ground = *known.entry(pieces).or_insert_with_key(|pieces| {
                    self.grounds.push(pieces.clone());
                    Ground(self.grounds.len() as u32 - 1)
                });
                Arc::make_mut(&mut self.mesh).grounds[triangle as usize] = ground;
            }
        }
    }

    pub fn has_zones(&self) -> bool {
        self.grounds.len() > Ground::PLAIN.0 as usize + 1
    }

    pub fn squeezes_of(&self, side: u32) -> impl Iterator<Item = &Squeeze> {
        let first = self.squeezes.get(self.mesh.side(side).squeeze as usize);
        std::iter::successors(first, |squeeze| self.squeezes.get(squeeze.next as usize))
    }

    /// Where a point of the world is on the mesh, and its triangle.
    pub fn locate(&self, point: Vec2) -> (DVec2, u32) {
        let at = self.seams.as_ref().map_or(point.as_dvec2(), |seams| seams.inside(point.as_dvec2()));
        let at = at.clamp(self.mesh.extent[0], self.mesh.extent[1]);
        (at, self.mesh.locate(at))
    }
}
