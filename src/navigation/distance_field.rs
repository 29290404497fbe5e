//! A distance field: the approximate walking distance from the nearest of some points to everywhere around them.
//!
//! It is Dijkstra's algorithm over sample points on the navmesh's edges, and stops at a horizon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use glam::{DVec2, Vec2};

use super::geometry::{lerp, nearest_on, norm};
use super::navmesh::{Area, NONE, edges_of};
use super::query::PathQuery;
use crate::space::maths::{length, unit};

/// The most samples on one edge, and the most that are settled in one field.
const SAMPLES_PER_EDGE: f64 = 6.0;
const MOST_SAMPLES: usize = 600;
/// Samples are at least this fraction of the horizon apart.
const SPACING: f64 = 0.12;

#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub at: Vec2,
    pub distance: f32,
    /// Where the shortest path to it comes from.
    pub previous: Vec2,
    /// Which of the sources that path starts at.
    pub source: u32,
    parent: u32,
    edge: u32,
    is_settled: bool,
}

impl Sample {
    /// The start of every path from one source.
    fn at_source(at: Vec2, source: u32) -> Self {
        Self { at, distance: 0.0, previous: at, source, parent: NONE, edge: NONE, is_settled: true }
    }
}

pub(crate) struct DistanceField<'a> {
    query: &'a PathQuery<'a>,
    sources: &'a [Vec2],
    /// Whether a clear straight line is always a path.
    trusts_straight_lines: bool,
    samples: Vec<Sample>,
    /// By the lesser of an edge's two halves: one more than its first sample, or zero if it has not been reached; and
    /// how many it has.
    of_edge: Vec<[u32; 2]>,
    open: BinaryHeap<Reverse<(u32, u32)>>,
    /// Nothing is known of what is further than this.
    pub horizon: f32,
}

impl<'a> PathQuery<'a> {
    /// The distances from the query's own starting point, which is `origin`.
    pub fn distances_from_here(&'a self, origin: &'a Vec2, horizon: f32) -> DistanceField<'a> {
        DistanceField::new(self, std::slice::from_ref(origin), horizon, !self.has_barred_zones)
    }

    /// The distances for others, who are assumed to fit where the agent does.
    pub fn distances_from(&'a self, sources: &'a [Vec2], horizon: f32) -> DistanceField<'a> {
        DistanceField::new(self, sources, horizon, true)
    }

    fn is_open(&self, area: Area) -> bool {
        area.is_walkable() && self.filter.cost(area).is_finite()
    }
}

impl<'a> DistanceField<'a> {
    fn new(query: &'a PathQuery<'a>, sources: &'a [Vec2], horizon: f32, trusts_straight_lines: bool) -> Self {
        let (samples, open) = Default::default();
        let of_edge = vec![[0; 2]; query.overlay.mesh.edges.len()];
        let mut field = Self { query, sources, trusts_straight_lines, samples, of_edge, open, horizon };
        for (&at, source) in sources.iter().zip(0..) {
            let triangle = query.overlay.locate(query.obstacles.eject(at, 0.5 * query.radius)).1;
            field.spread(&Sample::at_source(at, source), NONE, triangle);
        }
        let mut settled = 0;
        while let Some(Reverse((_, nth))) = field.open.pop() {
            let sample = field.samples[nth as usize];
            if sample.is_settled {
                continue;
            } else if settled == MOST_SAMPLES || sample.distance > horizon {
                field.horizon = sample.distance.min(horizon);
                break;
            }
            (field.samples[nth as usize].is_settled, settled) = (true, settled + 1);
            field.spread_from(&sample, nth);
        }
        field
    }

    fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        self.query.terrain.bounds.offset(from, to)
    }

    fn spread_from(&mut self, sample: &Sample, nth: u32) {
        let (query, mesh) = (self.query, &*self.query.overlay.mesh);
        for edge in [sample.edge, mesh.edge(sample.edge).twin] {
            match &query.overlay.seams {
                Some(seams) if mesh.area(edge) == Area::PAST_SEAM => {
                    let across = seams.across(mesh, mesh.edge(edge).twin).1;
                    across.for_each(|edge| self.spread(sample, nth, edge / 3));
                }
                _ => self.spread(sample, nth, edge / 3),
            }
        }
    }

    /// Offers a path by way of one sample to those on the edges of a triangle.
    fn spread(&mut self, from: &Sample, parent: u32, triangle: u32) {
        if !self.query.is_open(self.query.overlay.mesh.areas[triangle as usize]) {
            return;
        }
        for edge in edges_of(triangle) {
            for nth in self.samples_on(edge, from.at) {
                let to = self.samples[nth as usize];
                if to.distance <= from.distance {
                    continue;
                }
                let distance = from.distance + length(self.offset(from.at, to.at));
                if distance < to.distance && !to.is_settled {
                    self.samples[nth as usize] =
                        Sample { distance, previous: from.at, source: from.source, parent, ..to };
                    self.open.push(Reverse((distance.to_bits(), nth)));
                }
            }
        }
    }

    fn known_on(&self, edge: u32) -> Option<Range<u32>> {
        let [first, count] = self.of_edge[edge.min(self.query.overlay.mesh.edge(edge).twin) as usize];
        first.checked_sub(1).map(|first| first..first + count)
    }

    /// Makes the samples of an edge when it is first reached. One that the body cannot cross has none.
    fn samples_on(&mut self, edge: u32, reached_from: Vec2) -> Range<u32> {
        let (query, mesh) = (self.query, &*self.query.overlay.mesh);
        let twin = mesh.edge(edge).twin;
        if let Some(known) = self.known_on(edge) {
            return known;
        }
        let first = self.samples.len() as u32;
        let is_passable = twin != NONE
            && (query.is_open(mesh.area(twin)) || mesh.area(twin) == Area::PAST_SEAM)
            && query.filter.gap(&query.overlay, edge) >= query.filter.width;
        if is_passable {
            let [a, b] = self.within_the_horizon(mesh.ends(edge), reached_from);
            let margin = (f64::from(query.radius) / norm(b - a)).min(0.5);
            let gaps = (norm(b - a) / (SPACING * f64::from(self.horizon))).round().min(SAMPLES_PER_EDGE - 1.0);
            for nth in 0..=gaps as u32 {
                let share = if gaps == 0.0 { 0.5 } else { margin + (1.0 - 2.0 * margin) * f64::from(nth) / gaps };
                let at = query.terrain.bounds.wrap(lerp(a, b, share).as_vec2());
                let distance = f32::INFINITY;
                self.samples.push(Sample {
                    at,
                    distance,
                    previous: at,
                    source: 0,
                    parent: NONE,
                    edge,
                    is_settled: false,
                });
            }
        }
        self.of_edge[edge.min(twin) as usize] = [first + 1, self.samples.len() as u32 - first];
        first..self.samples.len() as u32
    }

    /// The part of a long edge that is worth sampling.
    fn within_the_horizon(&self, [a, b]: [DVec2; 2], point: Vec2) -> [DVec2; 2] {
        let (middle, reach) = (nearest_on(a, b, point.as_dvec2()), f64::from(self.horizon));
        let is_long = norm(b - a) > reach && self.query.overlay.seams.is_none();
        [a, b].map(|end| if is_long { lerp(middle, end, (reach / norm(end - middle)).min(1.0)) } else { end })
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(|it| it.is_settled)
    }

    /// The settled samples on the edges of the triangle that a point is in.
    fn around(&self, point: Vec2) -> impl Iterator<Item = &Sample> {
        let ranges = edges_of(self.query.overlay.locate(point).1).into_iter().filter_map(|edge| self.known_on(edge));
        ranges.flat_map(|range| &self.samples[range.start as usize..range.end as usize]).filter(|it| it.is_settled)
    }

    /// The last leg of the shortest path to a point, or `None` if no path is known.
    pub fn reach(&self, point: Vec2) -> Option<Sample> {
        let leg = |from: &Sample, parent| {
            let distance = from.distance + length(self.offset(from.at, point));
            Sample { at: point, distance, previous: from.at, parent, ..*from }
        };
        let start = |(&at, source): (&Vec2, u32)| leg(&Sample::at_source(at, source), NONE);
        let nearer = |a: &Sample, b: &Sample| a.distance.total_cmp(&b.distance);
        let is_direct = |it: &Sample| {
            let is_clear = || !self.query.obstacles.divide(it.previous, self.offset(it.previous, point));
            let triangle = |at| self.query.overlay.locate(at).1;
            if self.trusts_straight_lines { is_clear() } else { triangle(it.previous) == triangle(point) }
        };
        let starts = self.sources.iter().zip(0..).map(start);
        let nearest = starts.clone().min_by(nearer).filter(is_direct);
        nearest.or_else(|| {
            let indirect = self.around(point).map(|it| leg(it, self.index_of(it)));
            starts.filter(is_direct).chain(indirect).min_by(nearer)
        })
    }

    fn index_of(&self, sample: &Sample) -> u32 {
        self.samples.element_offset(sample).map_or(NONE, |nth| nth as u32)
    }

    /// The legs of a path, from its last back to its first.
    pub fn legs_back(&self, last: Sample) -> impl Iterator<Item = Sample> {
        std::iter::successors(Some(last), |it| self.samples.get(it.parent as usize).copied())
    }

    /// Whether paths from one source come to a point from opposite sides, as they do at the far side of a loop.
    pub fn is_on_a_loop(&self, last: &Sample, within: f32) -> bool {
        // One leg may cut across a corridor, so the direction is taken over several.
        let along = |it: &Sample| {
            let is_recent = |leg: &Sample| it.distance - leg.distance < 0.5 * within;
            let start = self.legs_back(*it).take_while(is_recent).last().map_or(it.previous, |leg| leg.previous);
            unit(self.offset(start, it.at))
        };
        let arriving = along(last);
        let is_opposed = |it: &Sample| {
            let towards = self.offset(it.at, last.at);
            it.source == last.source
                && length(towards) <= within
                && along(it).dot(arriving) < -0.5
                && along(it).dot(towards) >= 0.0
                && !self.query.obstacles.divide(it.at, towards)
        };
        self.samples().any(is_opposed)
    }
}
