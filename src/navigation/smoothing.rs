//! Path smoothing: turns the corridor that a search found into the steps that a body takes.

use std::f64::consts::FRAC_PI_3;
use std::sync::Arc;

use glam::{DVec2, Vec2};
use smallvec::SmallVec;

use super::funnel::{self, LEFT};
use super::geometry::{at_angle, distance_from, lerp, norm, unit};
use super::navmesh::next;
use super::path::{LinkTraversal, PathStep};
use super::query::PathQuery;
use super::search::CorridorStep;
use super::string_pulling::{self, Corner, Disc, Wall};

/// A body keeps this fraction of its radius away from a corner, where there is enough clearance.
const CORNER_MARGIN: f32 = 0.25;
const CORNER_MARGIN_SECONDS: f32 = 0.008;

/// Points closer together than this fraction of a radius are merged.
const MERGE_DISTANCE: f64 = 0.05;

/// An edge that a path crosses, and the offset that moves the edge to where the unwrapped path crosses it.
type Portal = (u32, DVec2);

/// The path of a point as far as the next off-mesh link, and the portal ends that a body must avoid.
#[derive(Default)]
struct PointPath {
    line: Vec<Corner>,
    portal_ends: Vec<(DVec2, f64)>,
    /// The portal ends that are on a more expensive area. The body's arc round a corner must not take it past one.
    cost_borders: Vec<DVec2>,
}

/// Tiny triangles beside an obstacle's corner make the line zigzag, and so does a vertex beside a waypoint or an end.
/// Such a leg has no reliable left or right, so its unconstrained corner is merged into the other.
fn merges_into(minor: &Corner, major: &Corner, radius: f64) -> bool {
    let centre = major.round.map_or(major.at, |(vertex, _)| vertex);
    minor.is_unconstrained() && !major.is_unconstrained() && norm(minor.at - centre) < 0.25 * radius
}

impl PointPath {
    /// Drops the last corners if they merge into the one that comes next.
    fn merge_into(&mut self, next: &Corner, radius: f64) {
        while self.line.pop_if(|last| merges_into(last, next, radius)).is_some() {}
    }

    fn bend(&mut self, corner: Corner, radius: f64) {
        self.merge_into(&corner, radius);
        // An interval through a vertex of a seam can go right round the vertex, and come back to where it was.
        let unconstrained = self.line.iter().rev().take_while(|it| it.is_unconstrained()).count();
        let is_repeated =
            |earlier: &Corner| corner.is_unconstrained() && norm(corner.at - earlier.at) < MERGE_DISTANCE * radius;
        if let Some(back) = self.line.iter().rev().take(unconstrained + 1).position(is_repeated) {
            self.line.truncate(self.line.len() - back);
        } else if !self.line.last().is_some_and(|last| merges_into(&corner, last, radius)) {
            self.line.push(corner);
        }
    }

    /// The waypoints, each with its index in the line. Of a tight cluster, only the first and the last are kept.
    fn waypoints(&self, radius: f64) -> Vec<(usize, DVec2)> {
        let mut all = self.line.iter().enumerate().filter_map(|(nth, it)| Some((nth, it.waypoint?))).peekable();
        let mut kept = Vec::from_iter(all.next());
        while let Some(waypoint) = all.next() {
            let [back, on] = [kept.last(), all.peek()].map(|it| it.map(|other| norm(other.1 - waypoint.1) / radius));
            let is_needless = back.zip(on).is_some_and(|(back, on)| back < MERGE_DISTANCE || back.max(on) < 0.5);
            kept.extend((!is_needless).then_some(waypoint));
        }
        kept
    }
}

impl PathQuery<'_> {
    /// `from` and `to` are in the navmesh's coordinates.
    pub(super) fn smooth(&self, from: DVec2, corridor: &[CorridorStep], to: DVec2) -> Vec<PathStep> {
        let (mesh, mut steps, mut portals, mut unwrapping) = (&self.overlay.mesh, Vec::new(), Vec::new(), DVec2::ZERO);
        let mut point_path = PointPath { line: vec![Corner::fixed(from)], ..PointPath::default() };
        for &corridor_step in corridor {
            match corridor_step {
                CorridorStep::Enter(edge) => portals.push((edge, unwrapping)),
                CorridorStep::Wrap(edge) => {
                    portals.push((mesh.edge(edge).twin, unwrapping));
                    unwrapping -= self.overlay.seams.as_ref().map_or(DVec2::ZERO, |seams| seams.across(mesh, edge).0);
                }
                CorridorStep::Cross(edge, at) => {
                    let [a, b] = mesh.ends(edge);
                    let fraction = (0.1 * f64::from(self.radius) / norm((a + b) * 0.5 - at)).min(0.5);
                    let at = lerp(at, (a + b) * 0.5, fraction) + unwrapping;
                    let crossing = Corner { at, round: None, waypoint: self.clear_point_near(at) };
                    self.extend(&mut point_path, &std::mem::take(&mut portals), crossing);
                    self.add_portal_ends(&mut point_path, (edge, unwrapping));
                }
                CorridorStep::OffMeshLink(nth) => {
                    let link = self.links[nth];
                    self.extend(
                        &mut point_path,
                        &std::mem::take(&mut portals),
                        Corner::fixed(link.from.0 + unwrapping),
                    );
                    self.finish(&std::mem::take(&mut point_path), &mut steps);
                    if let Some(((name, declared), last)) =
                        self.terrain.links.iter().nth(link.index).zip(steps.last_mut())
                    {
                        let to = self.terrain.bounds.wrap(link.to.0.as_vec2());
                        last.link = Some(Arc::new(LinkTraversal { name: name.clone(), to, seconds: declared.seconds }));
                    }
                    (point_path.line, unwrapping) = (vec![Corner::fixed(link.to.0)], DVec2::ZERO);
                }
            }
        }
        self.extend(&mut point_path, &portals, Corner::fixed(to + unwrapping));
        self.finish(&point_path, &mut steps);
        for nth in 1..steps.len() {
            if steps[nth - 1].radius == 0.0 {
                steps[nth - 1].out = steps[nth].into;
            }
        }
        steps
    }

    fn add_portal_ends(&self, point_path: &mut PointPath, (edge, shift): Portal) {
        let (overlay, mesh) = (&*self.overlay, &self.overlay.mesh);
        let (cost, has_costs) = (self.filter.cost(mesh.area(edge)), overlay.has_zones());
        for (end, sign) in [(edge, 1.0), (next(edge), -1.0)] {
            if self.filter.is_avoided(overlay, mesh.edge(end).from, f64::MAX) {
                point_path.portal_ends.push((mesh.start(end) + shift, sign));
            } else if has_costs && self.filter.is_avoided(overlay, mesh.edge(end).from, cost) {
                point_path.cost_borders.push(mesh.start(end) + shift);
            }
        }
    }

    /// Visits the cost border vertices near a leg, as walls that the body's centre need only just miss.
    fn cost_borders_beside(&self, point_path: &PointPath, [from, to]: [DVec2; 2], visit: &mut dyn FnMut(Wall)) {
        let radius = f64::from(self.radius);
        let is_clear = |at: DVec2| self.obstacles.is_free(self.terrain.bounds.wrap(at.as_vec2()), self.radius * 1.05);
        let near = point_path.cost_borders.iter().filter(|&&at| distance_from(from, to, at) < radius && is_clear(at));
        near.for_each(|&at| visit(([at; 2], -0.98 * radius)));
    }

    fn clear_point_near(&self, at: DVec2) -> Option<DVec2> {
        let here = self.terrain.bounds.wrap(at.as_vec2());
        self.push_clear(here).map(|clear| at + self.terrain.bounds.offset(here, clear).as_dvec2())
    }

    /// Adds a stretch of the path that is all at one cost.
    fn extend(&self, point_path: &mut PointPath, portals: &[Portal], end: Corner) {
        let (overlay, mesh, radius) = (&*self.overlay, &self.overlay.mesh, f64::from(self.radius));
        let ends = |&(edge, shift): &Portal| mesh.ends(edge).map(|end| end + shift);
        // The point path keeps just off every vertex, so that each vertex is clearly on one side of it.
        let narrowed = |[a, b]: [DVec2; 2]| {
            let fraction = (0.1 * radius / norm(b - a)).min(0.25);
            [lerp(a, b, fraction), lerp(b, a, fraction)]
        };
        let narrowed: Vec<[DVec2; 2]> = portals.iter().map(ends).map(narrowed).collect();
        let (from, first) =
            (point_path.line.last().map_or(end.at, |last| last.at), point_path.line.len().saturating_sub(1));
        for (portal, which) in funnel::pull(from, &narrowed, end.at) {
            let (edge, sign) = (portals[portal].0, if which == LEFT { 1.0 } else { -1.0 });
            let (vertex, at) = (mesh.edge(if which == LEFT { edge } else { next(edge) }).from, narrowed[portal][which]);
            let (point, cost) = (ends(&portals[portal])[which], self.filter.cost(mesh.area(edge)));
            let round = self.filter.is_avoided(overlay, vertex, f64::MAX).then_some((point, sign));
            // A corner of an expensive area is not an obstacle, and walls may push the body on to it.
            let is_expensive = round.is_none() && self.filter.is_avoided(overlay, vertex, cost);
            let waypoint = is_expensive.then(|| {
                let out = self.away_from_expensive(vertex, cost) * f64::from(self.radius * CORNER_MARGIN);
                let is_walled = self.obstacles.divide(self.terrain.bounds.wrap(at.as_vec2()), out.as_vec2());
                self.clear_point_near(if is_walled { at } else { at + out })
            });
            point_path.bend(Corner { at, round, waypoint: waypoint.flatten() }, radius);
        }
        portals.iter().for_each(|portal| self.add_portal_ends(point_path, *portal));
        point_path.merge_into(&end, radius);
        point_path.line.push(end);
        let anchors = (first..point_path.line.len()).filter(|&nth| !point_path.line[nth].is_unconstrained());
        let anchors: SmallVec<[usize; 32]> = anchors.collect();
        anchors.windows(2).for_each(|pair| self.add_waypoints(&mut point_path.line[pair[0]..=pair[1]]));
    }

    /// Turns unconstrained corners that are far from the straight line into waypoints, since that line has not been
    /// checked for obstacles.
    fn add_waypoints(&self, line: &mut [Corner]) {
        let [first, unconstrained @ .., last] = &*line else { return };
        let offsets = unconstrained.iter().map(|corner| distance_from(first.at, last.at, corner.at)).zip(1..);
        let farthest = offsets.max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, nth)) = farthest.filter(|it| it.0 > 0.5 * f64::from(self.radius)) {
            line[nth].waypoint = self.clear_point_near(line[nth].at);
            self.add_waypoints(&mut line[..=nth]);
            self.add_waypoints(&mut line[nth..]);
        }
    }

    /// The direction from a vertex that leads most directly away from the adjacent areas that cost more than `cost`.
    fn away_from_expensive(&self, vertex: u32, cost: f64) -> DVec2 {
        let mesh = &self.overlay.mesh;
        let is_expensive = |edge: u32| f64::from(self.filter.cost(mesh.area(edge)) > cost);
        let outwards = |edge: u32| {
            unit(mesh.start(next(edge)) - mesh.start(edge)).perp()
                * (is_expensive(mesh.edge(edge).twin) - is_expensive(edge))
        };
        unit(mesh.edges_from(vertex).map(outwards).sum())
    }

    /// Runs string pulling from each waypoint to the next.
    fn finish(&self, point_path: &PointPath, steps: &mut Vec<PathStep>) {
        for pair in point_path.waypoints(self.radius.into()).windows(2) {
            let (line, ends) = (&point_path.line[pair[0].0..=pair[1].0], [pair[0].1, pair[1].1]);
            let puller = string_pulling::StringPuller {
                line,
                portal_ends: &point_path.portal_ends,
                ends,
                radius: self.radius.into(),
            };
            let discs = puller.pull(|ends, reach, visit| {
                self.walls_beside(ends, reach, visit);
                self.cost_borders_beside(point_path, ends, visit);
            });
            for (nth, pair) in discs.windows(2).enumerate() {
                self.add_steps(&pair[0], &pair[1], discs.get(nth + 2), steps);
            }
        }
    }

    /// Adds the leg from one disc to the next, and the arc round the second.
    fn add_steps(&self, before: &Disc, disc: &Disc, after: Option<&Disc>, steps: &mut Vec<PathStep>) {
        let (mut into, bounds) = (before.towards(disc), self.terrain.bounds);
        let (from, to) = (before.touched(into), disc.touched(into));
        let legs = (norm(to - from) / self.max_leg_length()).ceil().clamp(1.0, 1e4);
        let mut length = (norm(to - from) / legs) as f32;
        let step = |exit: DVec2, into: DVec2, out: DVec2, radius: f64, length: f32| PathStep {
            exit: bounds.wrap(exit.as_vec2()),
            into: into.as_vec2(),
            out: out.as_vec2(),
            radius: radius as f32,
            margin: 0.0,
            length,
            link: None,
        };
        steps.extend((1..legs as u32).map(|nth| step(lerp(from, to, f64::from(nth) / legs), into, into, 0.0, length)));
        let Some(after) = after else { return steps.push(step(to, into, into, 0.0, length)) };
        let arcs = (disc.turn / FRAC_PI_3.min(self.max_leg_length() / disc.radius.abs())).ceil().clamp(1.0, 1e3);
        let (each, first) = (at_angle(disc.turn / arcs * disc.radius.signum()), steps.len());
        for nth in 1..=arcs as u32 {
            let out = if nth == arcs as u32 { disc.towards(after) } else { each.rotate(into) };
            steps.push(step(disc.touched(out), into, out, disc.radius, std::mem::take(&mut length)));
            into = out;
        }
        // A body that moves further in a tick than its own size needs a wider margin than its radius would give it.
        let margins = [self.agent.speed * CORNER_MARGIN_SECONDS, self.radius * CORNER_MARGIN];
        let fits =
            |margin: &f32| *margin >= margins[1] && steps[first..].iter().all(|step| self.has_margin(step, *margin));
        let margin = margins.into_iter().find(fits).unwrap_or(0.0);
        steps[first..].iter_mut().for_each(|step| step.margin = margin);
    }

    fn has_margin(&self, step: &PathStep, margin: f32) -> bool {
        let bounds = self.terrain.bounds;
        let outwards = unit((step.into + step.out).as_dvec2()).as_vec2().perp() * -step.radius.signum();
        let at: Vec2 = bounds.wrap(step.exit + step.inwards() + outwards * (step.radius.abs() + margin));
        let mut has_margin = bounds.confine(at, self.radius + margin) == at;
        self.obstacles
            .near(at, self.radius + margin, |wall| has_margin &= wall.clearance(at).0 > self.radius + margin * 0.6);
        has_margin
    }
}
