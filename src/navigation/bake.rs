//! Builds the navmesh of the obstacles that never change. This is the only file that uses spade.
//!
//! Wherever the walkable area is at its narrowest, the gap is between two corners or between a corner and a wall. A
//! constrained Delaunay triangulation has an edge across each gap of the first kind. Adding the foot of the
//! perpendicular from the corner to the wall gives it an edge across each of the second (Lens and Boigelot, "From
//! Constrained Delaunay Triangulations to Roadmap Graphs with Arbitrary Clearance").

use std::f64::consts::TAU;

use glam::{DVec2, Vec2};
use smallvec::SmallVec;
use spade::Triangulation;

use super::geometry::{at_angle, fraction_along, lerp, nearest_on, norm, orientation, turn};
use super::navmesh::{Area, HalfEdge, NONE, NavMesh, edges_of, next, previous};
use crate::space::{Edges, Figure, Obstacles, Ring, Union, triangulate_rings};

/// A circle's polygon has at least this many corners, and one more facing each nearby obstacle.
pub(super) const CIRCLE_CORNERS: usize = 16;
/// An obstacle is near a circle within this many radii. Beyond that, a gap is overestimated by at most 0.25%.
const NEAR_A_CIRCLE: f32 = 8.0;
/// Where more obstacle edges than this are near a circle, a shorter distance counts as near.
const CROWDED: usize = 200;
/// How far the navmesh of an open world extends, as a multiple of the size of its contents.
const OPEN_REACH: f64 = 1000.0;

pub(super) fn bake(obstacles: &Obstacles) -> NavMesh {
    let (bounds, size) = (obstacles.bounds, obstacles.bounds.size.as_dvec2());
    let corners = [bounds.origin.as_dvec2(), bounds.end().as_dvec2()];
    let figures = || obstacles.fixed.solids.iter().filter(|it| it.blocks.stops_bodies()).map(|it| &it.figure);
    let (occupied, extent) = match bounds.edges {
        Edges::Walls => (corners, corners),
        Edges::Wrap => ([size * -0.5, size * 1.5], [size * -0.5, size * 1.5]),
        Edges::Open => {
            let boxes = figures().map(Figure::extent);
            let (low, high) = boxes.fold((bounds.origin, bounds.end()), |(a, b), it| (a.min(it.0), b.max(it.1)));
            let (low, high) = (low.as_dvec2(), high.as_dvec2());
            let margin = ((high - low).max_element() * OPEN_REACH).min(2.0 * crate::limits::MAGNITUDE);
            ([low, high], [low - margin, high + margin])
        }
    };
    let mut union = Union::new(bounds.farthest().max_element().into());
    for shift in bounds.shifts() {
        figures().for_each(|figure| add(&mut union, figure, shift, obstacles));
    }
    let tolerance = union.step;
    let mut mesh = triangulate(&union.left_of(extent[0], extent[1]), extent);
    (mesh.extent, mesh.tolerance) = (extent, tolerance);
    add_feet(&mut mesh);
    for edge in 0..mesh.edges.len() as u32 {
        let [a, b] = mesh.ends(edge);
        let width = &mut mesh.edges[edge as usize].width;
        *width = width.min(norm(b - a) as f32);
    }
    mesh.baked_vertices = mesh.points.len() as u32;
    mesh.index(occupied);
    mesh
}

fn add(union: &mut Union, figure: &Figure, shift: Vec2, obstacles: &Obstacles) {
    let placed = |at: &Vec2| (*at + shift).as_dvec2();
    match figure {
        Figure::Circle { at, radius } if f64::from(*radius) < 8.0 * union.step => {
            union.add_line(placed(at), placed(at))
        }
        Figure::Circle { at, radius } => {
            // Every copy in a wrapped world has the same corners, or its outline would not meet itself at a seam.
            let angles = corner_angles(obstacles.bounds.wrap(*at), *radius, obstacles);
            union.add_ring(angles.into_iter().map(|angle| placed(at) + at_angle(angle) * f64::from(*radius)))
        }
        Figure::Rect { size, .. } if f64::from(size.min_element()) >= 8.0 * union.step => {
            union.add_ring(figure.corners().iter().map(placed))
        }
        Figure::Patches(patches) => {
            patches.rings().iter().for_each(|ring| union.add_ring(ring.iter().map(placed)));
            patches.unfused().for_each(|part| add(union, part, shift, obstacles));
        }
        _ => {
            // The outline stops bodies even where it encloses no area.
            figure.edges().iter().for_each(|cdt_edge| union.add_line(placed(&cdt_edge.a), placed(&cdt_edge.b)));
            if let Figure::Polygon { points } = figure {
                union.add_polygon(points.iter().map(placed));
            }
        }
    }
}

/// The angles of the corners of a polygon inscribed in a circle, chosen so that the polygon is the same distance as the
/// circle from each obstacle around it.
fn corner_angles(at: Vec2, radius: f32, obstacles: &Obstacles) -> Vec<f64> {
    let (centre, mut nearest) = (at.as_dvec2(), Vec::new());
    for reach in [1.0, 2.0, 3.0, 5.0, NEAR_A_CIRCLE + 1.0] {
        if nearest.len() < CROWDED / 2 {
            nearest.clear();
            obstacles.fixed_along([at; 2], radius * reach, |cdt_edge| {
                nearest.push((
                    nearest_on(cdt_edge.a.as_dvec2(), cdt_edge.b.as_dvec2(), centre),
                    f64::from(cdt_edge.radius),
                ));
            });
        }
    }
    if obstacles.bounds.edges == Edges::Walls {
        let (low, high) = (obstacles.bounds.origin.as_dvec2(), obstacles.bounds.end().as_dvec2());
        let on_walls = [centre.with_x(low.x), centre.with_y(low.y), centre.with_x(high.x), centre.with_y(high.y)];
        nearest.extend(on_walls.map(|point| (point, 0.0)));
    }
    let radius = f64::from(radius);
    let towards = |&(point, thickness): &(DVec2, f64)| (norm(point - centre) - thickness - radius, point - centre);
    let mut gaps: Vec<(f64, DVec2)> = nearest.iter().filter(|it| it.0 != centre).map(towards).collect();
    gaps.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    let mut angles: Vec<f64> = (0..CIRCLE_CORNERS).map(|nth| TAU * nth as f64 / CIRCLE_CORNERS as f64).collect();
    for (gap, offset) in gaps.into_iter().take(CROWDED) {
        let angle = turn(DVec2::X, offset).rem_euclid(TAU);
        // A corner that is off by a small angle falls short of the circle by half the square of that angle, in radii.
        let is_enough = |other: &f64| radius * (other - angle) * (other - angle) * 0.5 <= gap.abs() * 1e-3;
        if !angles.iter().any(is_enough) {
            angles.push(angle);
        }
    }
    angles.sort_by(f64::total_cmp);
    angles
}

/// The rings enclose the walkable area. A frame goes round them, so that every ring edge has a triangle on both sides.
fn triangulate(rings: &[Ring], [low, high]: [DVec2; 2]) -> NavMesh {
    let margin = (high - low).max_element() * 0.25;
    let (low, high) = (low - margin, high + margin);
    let frame = [low, low.with_x(high.x), high, low.with_y(high.y)];
    let triangulation = triangulate_rings(&frame, rings);

    let mut mesh = NavMesh::default();
    mesh.points = triangulation.vertices().map(|it| DVec2::new(it.position().x, it.position().y)).collect();
    mesh.outgoing = vec![NONE; mesh.points.len()];
    let mut numbers = vec![NONE; triangulation.num_directed_edges()];
    let cdt_edges = || triangulation.inner_faces().flat_map(|face| face.adjacent_edges());
    cdt_edges().zip(0..).for_each(|(cdt_edge, edge)| numbers[cdt_edge.index()] = edge);
    for cdt_edge in cdt_edges() {
        let width = if cdt_edge.is_constraint_edge() { 0.0 } else { f32::INFINITY };
        mesh.outgoing[cdt_edge.from().index()] = mesh.edges.len() as u32;
        mesh.edges.push(HalfEdge {
            width,
            ..HalfEdge::open(cdt_edge.from().index() as u32, numbers[cdt_edge.rev().index()])
        });
    }
    mesh.areas = classify_areas(&mesh);
    mesh
}

/// Flood-fills inwards from the frame. Each wall that is crossed switches between solid and walkable.
fn classify_areas(mesh: &NavMesh) -> Vec<Area> {
    let mut are_walkable = vec![None; mesh.edges.len() / 3];
    let mut pending = Vec::from_iter(mesh.edges.iter().position(|edge| edge.twin == NONE).map(|at| (at / 3, false)));
    while let Some((triangle, is_walkable)) = pending.pop() {
        if are_walkable[triangle].is_none() {
            are_walkable[triangle] = Some(is_walkable);
            let edges = mesh.edges[3 * triangle..][..3].iter().filter(|edge| edge.twin != NONE);
            pending.extend(edges.map(|edge| (edge.twin as usize / 3, is_walkable != (edge.width == 0.0))));
        }
    }
    are_walkable.into_iter().map(|it| if it == Some(true) { Area::DEFAULT } else { Area::SOLID }).collect()
}

/// Finds where a perpendicular from the corner opposite an edge meets a wall, with no vertex in the circle that has the
/// perpendicular as its diameter. Each result is the wall's two vertices and the fraction along it.
fn find_feet(mesh: &NavMesh, opposite: u32, feet: &mut Vec<(u32, u32, f64)>) {
    let corner = mesh.start(previous(opposite));
    let mut passed = SmallVec::<[DVec2; 16]>::new();
    let mut pending = SmallVec::<[(u32, usize); 8]>::from_slice(&[(opposite, 0)]);
    while let Some((edge, depth)) = pending.pop() {
        let [a, b] = mesh.ends(edge);
        let fraction = fraction_along(a, b, corner);
        if fraction <= 0.0 || fraction >= 1.0 || orientation(a, b, corner) <= 0.0 {
            continue;
        }
        passed.truncate(depth);
        let (foot, HalfEdge { from, twin, width, .. }) = (lerp(a, b, fraction), *mesh.edge(edge));
        if width > 0.0 {
            passed.extend([a, b]);
            pending.extend([next(twin), previous(twin)].map(|edge| (edge, passed.len())));
        } else if passed.iter().all(|&other| (other - corner).dot(other - foot) >= 0.0) {
            feet.push((from, mesh.edge(next(edge)).from, fraction));
        }
    }
}

fn add_feet(mesh: &mut NavMesh) {
    let mut feet = Vec::new();
    let floor = mesh.triangles().filter(|&triangle| mesh.areas[triangle as usize].is_walkable());
    floor.flat_map(edges_of).for_each(|edge| find_feet(mesh, edge, &mut feet));
    feet.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    for of_one_wall in feet.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (mut from, to, _) = of_one_wall[0];
        let (a, b) = (mesh.points[from as usize], mesh.points[to as usize]);
        for foot in of_one_wall.iter().map(|foot| lerp(a, b, foot.2)) {
            let is_new = norm(foot - mesh.points[from as usize]).min(norm(foot - b)) > 64.0 * mesh.tolerance;
            if let Some(edge) = mesh.edge_between(from, to).filter(|_| is_new) {
                from = mesh.split_edge(edge, foot);
                restore_delaunay(mesh, from);
            }
        }
    }
}

/// Flips the edges opposite a new vertex until no triangle's circumcircle contains the vertex.
fn restore_delaunay(mesh: &mut NavMesh, vertex: u32) {
    let mut pending: SmallVec<[u32; 16]> = mesh.edges_from(vertex).map(next).collect();
    while let Some(edge) = pending.pop() {
        let HalfEdge { twin, width, .. } = *mesh.edge(edge);
        if twin == NONE || width == 0.0 {
            continue;
        }
        let ([a, b], near, far) = (mesh.ends(edge), mesh.start(previous(edge)), mesh.start(previous(twin)));
        // The far corner is in the circumcircle if the two angles opposite the edge add up to more than a half turn.
        let angle = |at: DVec2, from: DVec2, to: DVec2| DVec2::new((from - at).dot(to - at), orientation(at, from, to));
        let is_in_circle = angle(near, a, b).rotate(angle(far, b, a)).y < 0.0;
        if is_in_circle && mesh.has_other_diagonal(edge, 0.0) {
            mesh.flip(edge);
            pending.extend([previous(edge), next(twin)]);
        }
    }
}
