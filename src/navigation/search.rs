//! Finds the cheapest corridor of triangles from one point to another.
//!
//! The search is A* over intervals. An interval is the part of an edge that is visible from a root point, so the result
//! is the shortest any-angle path (Cui, Harabor and Grastien's Polyanya). An interval is pruned when it is cheaper to
//! reach along its edge from one end (Xin and Wang's filter). On a cost border, a few sample points become new roots.

use std::cell::RefCell;
use std::collections::HashMap;

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use super::filter::QueryFilter;
use super::geometry::{distance_from, fraction_along, lerp, nearest_on, norm, orientation};
use super::navmesh::{Area, NONE, edges_of, next, previous};
use super::open_list::OpenList;
use super::overlay::{Modifier, Overlay};
use super::toll::{Toll, toll_between};

/// Costs with a smaller relative difference than this are equal, and so are fractions of an edge.
const TIE: f64 = 1e-10;
/// A cost border keeps one crossing for each of this many parts of an edge.
const CROSSINGS: f64 = 32.0;

/// A door that opens is worth another search only if it could save this fraction of the cost.
const MIN_GAIN: f64 = 0.1;

/// A point on the navmesh, with its triangle.
pub(super) type Location = (DVec2, u32);

/// Parts of an edge, each from one fraction of it to another.
pub(super) type Spans = SmallVec<[[f64; 2]; 2]>;

/// An off-mesh link, in one direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct OffMeshLink {
    pub from: Location,
    pub to: Location,
    pub cost: f64,
    /// The index among the terrain's links.
    pub index: usize,
}

/// One element of a corridor.
#[derive(Clone, Copy, Debug)]
pub(super) enum CorridorStep {
    /// Enters a triangle by one of its edges.
    Enter(u32),
    /// Enters a triangle of a different cost, at this point.
    Cross(u32, DVec2),
    /// Leaves the navmesh by an edge on a seam.
    Wrap(u32),
    OffMeshLink(usize),
}

#[derive(Clone, Copy)]
enum NodeKind {
    Interval,
    /// An interval whose root is on its own edge.
    Crossing,
    OffMeshLink(u32),
    Goal,
}

#[derive(Clone, Copy)]
struct Interval {
    kind: NodeKind,
    /// An edge of the triangle that the interval leads into. The edge starts at the interval's left.
    edge: u32,
    /// The fractions of the edge at the interval's left and right ends.
    span: [f64; 2],
    root: DVec2,
    /// The cost of reaching the root.
    cost: f64,
    parent: u32,
    /// The seam edge that the interval has just crossed, or `NONE`.
    seam: u32,
}

/// The lowest cost at which an interval has touched each end of an edge, and which node that was.
#[derive(Clone, Copy, Default)]
struct EdgeCosts {
    search: u32,
    costs: [f64; 2],
    intervals: [u32; 2],
}

#[derive(Default)]
struct Scratch {
    search: u32,
    intervals: Vec<Interval>,
    best: Vec<EdgeCosts>,
    open_list: OpenList,
    /// The lowest cost of each crossing, keyed by its edge and part, and of each off-mesh link.
    points: HashMap<(u32, u32), f64>,
    /// The spans with enough clearance on each cost border met so far.
    borders: HashMap<u32, Spans>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(super) struct SearchRequest<'a> {
    pub overlay: &'a Overlay,
    pub filter: &'a QueryFilter,
    /// Gives the spans of a segment where the body fits.
    pub clear_spans: &'a dyn Fn([DVec2; 2]) -> Spans,
    /// Sorted by the triangle that each starts in.
    pub links: &'a [OffMeshLink],
    pub tolls: &'a [Toll],
    pub from: Location,
    pub to: Location,
    /// The search discards anything more expensive.
    pub max_cost: f64,
    /// If false, the search takes new roots on every edge, and accepts gaps beside an expensive area that the body
    /// cannot pass without entering that area. It is then slower and its path is longer, but rounding cannot make it
    /// miss a path that exists.
    pub is_exact: bool,
}

pub(super) struct SearchResult {
    pub corridor: Vec<CorridorStep>,
    /// The shut doors that may have blocked a better path.
    pub shut_doors: Vec<u32>,
}

struct Search<'a> {
    request: &'a SearchRequest<'a>,
    scratch: &'a mut Scratch,
    /// A lower bound on the cost of any path that takes an off-mesh link, from its last link on.
    min_cost_by_link: f64,
    /// Each door, with a lower bound on the cost of a path through it.
    shut_doors: Vec<(u32, f64)>,
}

impl SearchRequest<'_> {
    pub fn run(&self) -> Option<SearchResult> {
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.intervals.clear();
            scratch.open_list.clear();
            scratch.points.clear();
            scratch.borders.clear();
            scratch.search = scratch.search.wrapping_add(1);
            if scratch.search == 0 || scratch.best.len() < self.overlay.mesh.edges.len() {
                (scratch.search, scratch.best) = (1, vec![EdgeCosts::default(); self.overlay.mesh.edges.len()]);
            }
            let after =
                |link: &OffMeshLink| link.cost + self.filter.min_cost * self.distance_to_goal(link.to.0, link.to.0);
            let min_cost_by_link = self.links.iter().map(after).fold(f64::INFINITY, f64::min);
            Search { request: self, scratch, min_cost_by_link, shut_doors: Vec::new() }.run()
        })
    }

    /// The distance from the nearest point of a segment to the nearest copy of the goal.
    fn distance_to_goal(&self, a: DVec2, b: DVec2) -> f64 {
        let to = |goal: DVec2| distance_from(a, b, goal);
        let Some(seams) = &self.overlay.seams else { return to(self.to.0) };
        let copies = (0..9).map(|nth| DVec2::new(f64::from(nth % 3 - 1), f64::from(nth / 3 - 1)) * seams.size);
        copies.map(|shift| to(self.to.0 + shift)).fold(f64::INFINITY, f64::min)
    }
}

/// The length of the shortest path from `root` to `to` that touches the segment from `left` to `right`.
#[inline]
fn length_through(root: DVec2, [left, right]: [DVec2; 2], to: DVec2) -> f64 {
    let (across, height) = ((right - left).perp(), orientation(left, right, to));
    let to = if height < 0.0 { to - across * (2.0 * height / across.length_squared()) } else { to };
    if orientation(root, left, to) > 0.0 {
        norm(left - root) + norm(to - left)
    } else if orientation(root, right, to) < 0.0 {
        norm(right - root) + norm(to - right)
    } else {
        norm(to - root)
    }
}

impl Search<'_> {
    fn run(mut self) -> Option<SearchResult> {
        self.expand_point(self.request.from, 0.0, NONE);
        while let Some(number) = self.scratch.open_list.pop() {
            let interval = self.scratch.intervals[number as usize];
            match interval.kind {
                NodeKind::Goal => return Some(self.reconstruct(number)),
                NodeKind::OffMeshLink(link) => {
                    self.expand_point(self.request.links[link as usize].to, interval.cost, number)
                }
                NodeKind::Interval => self.expand_interval(&interval, number),
                NodeKind::Crossing => {
                    self.expand_interval(&interval, number);
                    self.cross_back(&interval, number);
                }
            }
        }
        None
    }

    #[inline(always)]
    fn add(&mut self, interval: Interval, estimate: f64) {
        // No search needs nearly this many nodes. The limit is here so that rounding cannot make a search endless.
        let has_capacity = self.scratch.intervals.len() < (1 << 16) + 64 * self.request.overlay.mesh.edges.len();
        if estimate <= self.request.max_cost && has_capacity {
            self.scratch.open_list.push(estimate, self.scratch.intervals.len() as u32);
            self.scratch.intervals.push(interval);
        }
    }

    /// Records the cost of a crossing or an off-mesh link, and returns whether it is the lowest so far.
    fn is_cheapest(&mut self, point: (u32, u32), cost: f64) -> bool {
        let least = self.scratch.points.entry(point).or_insert(f64::INFINITY);
        let is_cheapest = cost < *least * (1.0 - TIE);
        *least = least.min(cost);
        is_cheapest
    }

    fn expand_point(&mut self, (root, triangle): Location, cost: f64, parent: u32) {
        let rate = self.request.filter.cost(self.request.overlay.mesh.areas[triangle as usize]);
        let tolls = self.request.tolls;
        self.visit(triangle, parent, |to| cost + rate * norm(to - root) + toll_between(tolls, root, to));
        edges_of(triangle).into_iter().for_each(|edge| self.leave(edge, [0.0, 1.0], root, cost, parent));
    }

    /// Adds nodes for the goal and for the off-mesh links, if any is in this triangle.
    #[inline]
    fn visit(&mut self, triangle: u32, parent: u32, cost_to: impl Fn(DVec2) -> f64) {
        let SearchRequest { to, links, filter, .. } = *self.request;
        let point = |kind, root, cost| Interval { kind, edge: NONE, span: [0.0; 2], root, cost, parent, seam: NONE };
        if triangle == to.1 {
            self.add(point(NodeKind::Goal, to.0, cost_to(to.0)), cost_to(to.0));
        }
        let first = links.partition_point(|link| link.from.1 < triangle);
        for (link, nth) in links[first..].iter().zip(first as u32..).take_while(|(link, _)| link.from.1 == triangle) {
            let cost = cost_to(link.from.0) + link.cost;
            if self.is_cheapest((NONE, nth), cost) {
                let left =
                    (filter.min_cost * self.request.distance_to_goal(link.to.0, link.to.0)).min(self.min_cost_by_link);
                self.add(point(NodeKind::OffMeshLink(nth), link.to.0, cost), cost + left);
            }
        }
    }

    /// Projects an interval across its triangle, and turns round either corner that it touches.
    fn expand_interval(&mut self, interval: &Interval, number: u32) {
        let mesh = &*self.request.overlay.mesh;
        let ([a, b], apex) = (mesh.ends(interval.edge), mesh.start(previous(interval.edge)));
        let (rate, root) = (self.request.filter.cost(mesh.area(interval.edge)), interval.root);
        let [left, right] = interval.span.map(|fraction| lerp(a, b, fraction));
        let costs = [left, right].map(|end| self.cost_to(interval, end, rate));
        if self.is_dominated(interval, costs, [a, b], rate) {
            return;
        }
        let tolls = self.request.tolls;
        self.visit(interval.edge / 3, number, |to| {
            let by = if tolls.is_empty() { to } else { nearest_on(left, right, to) };
            let toll = toll_between(tolls, root, by) + toll_between(tolls, by, to);
            interval.cost + rate * length_through(root, [left, right], to) + toll
        });
        // Positions on the two far edges run from 0 at `a`, through 1 at the apex, to 2 at `b`.
        let mut project = |[first, last]: [f64; 2], root: DVec2, cost: f64| {
            if first < 1.0 - TIE && last > first + TIE {
                self.leave(previous(interval.edge), [first, last.min(1.0)], root, cost, number);
            }
            if last > 1.0 + TIE && last > first + TIE {
                self.leave(next(interval.edge), [(first - 1.0).max(0.0), last - 1.0], root, cost, number);
            }
        };
        if -orientation(a, b, root) <= mesh.tolerance * 1e-3 * norm(b - a) {
            // The root is collinear with the edge, so the whole triangle is visible from the interval's nearest point.
            let start = nearest_on(left, right, root);
            let to_start = interval.cost + rate * norm(start - root) + toll_between(tolls, root, start);
            return project([0.0, 2.0], start, to_start);
        }
        let place = |end: DVec2| {
            let [of_a, of_apex, of_b] = [a, apex, b].map(|corner| orientation(root, end, corner));
            let (base, fraction) =
                if of_apex > 0.0 { (1.0, of_apex / (of_apex - of_b)) } else { (0.0, of_a / (of_a - of_apex)) };
            base + if fraction.is_nan() { 1.0 } else { fraction.clamp(0.0, 1.0) }
        };
        let seen = [place(left), place(right)];
        project(seen, root, interval.cost);
        let best = self.scratch.best[interval.edge as usize];
        let turns = [([0.0, seen[0]], a), ([seen[1], 2.0], b)];
        for (end, ([first, last], corner)) in turns.into_iter().enumerate() {
            let is_first = best.search == self.scratch.search && best.intervals[end] == number;
            if is_first
                && last > first + TIE
                && self.may_bend_at(mesh.edge([interval.edge, next(interval.edge)][end]).from, rate)
            {
                if first < 1.0 - TIE {
                    self.leave(previous(interval.edge), [first, last.min(1.0)], corner, costs[end], number);
                }
                if last > 1.0 + TIE {
                    self.leave(next(interval.edge), [(first - 1.0).max(0.0), last - 1.0], corner, costs[end], number);
                }
            }
        }
    }

    /// A bottleneck ends a little inside the obstacles that it joins, or at the centre of a circle, so a path may bend
    /// at its vertices too.
    fn may_bend_at(&self, vertex: u32, rate: f64) -> bool {
        let SearchRequest { overlay, filter, .. } = *self.request;
        let is_too_narrow = |edge: u32| overlay.bottlenecks_of(edge).any(|it| filter.is_too_narrow(it, rate));
        filter.is_avoided(overlay, vertex, rate) || overlay.mesh.edges_from(vertex).any(is_too_narrow)
    }

    /// The cost of reaching a point that is visible from an interval's root.
    #[inline(always)]
    fn cost_to(&self, interval: &Interval, point: DVec2, rate: f64) -> f64 {
        interval.cost + rate * norm(point - interval.root) + toll_between(self.request.tolls, interval.root, point)
    }

    /// Whether every point of an interval is cheaper to reach along its edge, which runs from `a` to `b`.
    #[inline(always)]
    fn is_dominated(&self, interval: &Interval, costs: [f64; 2], [a, b]: [DVec2; 2], rate: f64) -> bool {
        if toll_between(self.request.tolls, a, b) > 0.0 {
            return false;
        }
        let along = rate * norm(b - a);
        let dominates = |[to_left, to_right]: [f64; 2]| match interval.kind {
            NodeKind::Interval => {
                to_left + along * interval.span[1] < costs[1] * (1.0 - TIE)
                    && to_left + along * interval.span[0] < costs[0] * (1.0 + TIE)
                    || to_right + along * (1.0 - interval.span[0]) < costs[0] * (1.0 - TIE)
                        && to_right + along * (1.0 - interval.span[1]) < costs[1] * (1.0 + TIE)
            }
            _ => false,
        };
        let known = |edge: u32| Some(&self.scratch.best[edge as usize]).filter(|it| it.search == self.scratch.search);
        let twin = self.request.overlay.mesh.edge(interval.edge).twin;
        known(interval.edge).is_some_and(|best| dominates(best.costs))
            || known(twin).is_some_and(|best| dominates([best.costs[1], best.costs[0]]))
    }

    fn is_passable(&mut self, edge: u32, rate: f64, root: DVec2, cost: f64) -> bool {
        let SearchRequest { overlay, filter, is_exact, .. } = *self.request;
        if overlay.mesh.edge(edge).width < filter.width {
            return false;
        }
        let rate = if is_exact { rate } else { f64::MAX };
        let mut bottlenecks = overlay.bottlenecks_of(edge);
        let Some(narrow) = bottlenecks.find(|it| filter.is_too_narrow(it, rate)) else { return true };
        let is_door = |modifier: &u32| matches!(overlay.modifiers.get(*modifier as usize), Some(Modifier::Door(_)));
        let [a, b] = overlay.mesh.ends(edge);
        let onward = (filter.min_cost * self.request.distance_to_goal(a, b)).min(self.min_cost_by_link);
        let least = cost + filter.min_cost * distance_from(a, b, root) + onward;
        self.shut_doors.extend(narrow.modifiers.into_iter().filter(is_door).map(|door| (door, least)));
        false
    }

    /// Leaves a triangle through part of an edge. The span runs from the edge's end to its start.
    #[inline]
    fn leave(&mut self, edge: u32, span: [f64; 2], root: DVec2, cost: f64, parent: u32) {
        let (overlay, mesh) = (self.request.overlay, &*self.request.overlay.mesh);
        let (rate, twin) = (self.request.filter.cost(mesh.area(edge)), mesh.edge(edge).twin);
        if !self.is_passable(edge, rate, root, cost) {
            return;
        }
        let interval = Interval { kind: NodeKind::Interval, edge: twin, span, root, cost, parent, seam: NONE };
        let Some(seams) = overlay.seams.as_ref().filter(|_| mesh.area(twin) == Area::PAST_SEAM) else {
            return self.enter(interval, rate);
        };
        let ((shift, edges), [a, b]) = (seams.across(mesh, edge), mesh.ends(twin));
        let interval = Interval { seam: edge, ..interval };
        for edge in edges {
            let [left, right] = mesh.ends(edge);
            let span = span.map(|fraction| fraction_along(left, right, lerp(a, b, fraction) + shift).clamp(0.0, 1.0));
            let tolerance = seams.tolerance() / norm(right - left);
            let span = [
                if span[0] < tolerance { 0.0 } else { span[0] },
                if span[1] > 1.0 - tolerance { 1.0 } else { span[1] },
            ];
            if span[1] > span[0] {
                // `enter` stops an interval from circling a vertex only if its root is exactly on that vertex.
                let vertex = [left, right].into_iter().find(|&end| norm(root + shift - end) <= seams.tolerance());
                self.enter(Interval { edge, span, root: vertex.unwrap_or(root + shift), ..interval }, rate);
            }
        }
    }

    /// `rate` is the cost of the area that the interval has just crossed.
    #[inline]
    fn enter(&mut self, mut interval: Interval, rate: f64) {
        let mesh = &*self.request.overlay.mesh;
        let new_rate = self.request.filter.cost(mesh.area(interval.edge));
        if new_rate != rate || !self.request.is_exact {
            return if new_rate.is_finite() {
                self.cross(interval, rate, new_rate)
            };
        }
        let [a, b] = mesh.ends(interval.edge);
        // A seam leaves a crack between two intervals, and one of them must touch any corner that is in the crack.
        let slack = self.request.overlay.seams.as_ref().map_or(TIE, |seams| 8.0 * seams.tolerance() / norm(b - a));
        let touches = [interval.span[0] <= slack, interval.span[1] >= 1.0 - slack];
        interval.span =
            [if touches[0] { 0.0 } else { interval.span[0] }, if touches[1] { 1.0 } else { interval.span[1] }];
        let ends = interval.span.map(|fraction| lerp(a, b, fraction));
        let costs = ends.map(|end| self.cost_to(&interval, end, rate));
        if self.is_dominated(&interval, costs, [a, b], rate) {
            return;
        }
        let estimate = self.estimate(&interval, ends, rate);
        if estimate > self.request.max_cost {
            return;
        }
        let (number, search) = (self.scratch.intervals.len() as u32, self.scratch.search);
        let best = &mut self.scratch.best[interval.edge as usize];
        if best.search != search {
            *best = EdgeCosts { search, costs: [f64::INFINITY; 2], intervals: [NONE; 2] };
        }
        let is_first = |end: usize| touches[end] && costs[end] < best.costs[end] * (1.0 - TIE);
        let are_first = [is_first(0), is_first(1)];
        // Without this check, the search could circle a corner for ever.
        if (0..2).any(|end| interval.root == [a, b][end] && !are_first[end]) {
            return;
        }
        for end in (0..2).filter(|&end| are_first[end]) {
            (best.costs[end], best.intervals[end]) = (costs[end], number);
        }
        self.add(interval, estimate);
    }

    /// A lower bound on the cost of a path through an interval.
    #[inline(always)]
    fn estimate(&self, interval: &Interval, [left, right]: [DVec2; 2], rate: f64) -> f64 {
        let (least, goal) = (self.request.filter.min_cost, self.request.to.0);
        let is_plain = rate == least && self.min_cost_by_link.is_infinite() && self.request.overlay.seams.is_none();
        if is_plain {
            return interval.cost + rate * length_through(interval.root, [left, right], goal);
        }
        let near = distance_from(left, right, interval.root);
        let onward = match self.request.overlay.seams {
            Some(_) => self.request.distance_to_goal(left, right),
            None => (length_through(interval.root, [left, right], goal) - near).max(0.0),
        };
        interval.cost + rate * near + (least * onward).min(self.min_cost_by_link)
    }

    /// Samples a cost border at points that include its ends, its middle, the nearest point, and the one in line with
    /// the goal.
    #[cold]
    fn cross(&mut self, interval: Interval, rate: f64, new_rate: f64) {
        let ([a, b], [first, last], goal) =
            (self.request.overlay.mesh.ends(interval.edge), interval.span, self.request.to.0);
        let (of_a, of_b) = (orientation(interval.root, goal, a), orientation(interval.root, goal, b));
        let in_line = if of_a == of_b { 0.5 } else { of_a / (of_a - of_b) };
        let (nearest, goals) = (fraction_along(a, b, interval.root), fraction_along(a, b, goal));
        let fractions =
            [0.0, 0.25, 0.5, 0.75, 1.0, nearest, in_line, (nearest + in_line) * 0.5, goals, (goals + in_line) * 0.5];
        // A point could slip along a wall to cross where an expensive area is thin, but a body cannot.
        let clear_spans =
            || if self.request.is_exact { (self.request.clear_spans)([a, b]) } else { smallvec![[0.0, 1.0]] };
        let parts = self.scratch.borders.entry(interval.edge).or_insert_with(clear_spans).clone();
        let visible = parts.into_iter().map(|part| (part[0].max(first), part[1].min(last))).filter(|it| it.0 <= it.1);
        // A narrow span clamps most of the samples to its ends, and each would cost a lookup.
        let samples = |(first, last): (f64, f64)| {
            let all = fractions.map(|fraction| fraction.max(first).min(last));
            (0..all.len()).filter(move |&nth| !all[..nth].contains(&all[nth])).map(move |nth| all[nth])
        };
        for fraction in visible.flat_map(samples) {
            let root = lerp(a, b, fraction);
            // Without a penalty, stepping on to a corner and off again would cost the same as going round it.
            let cost =
                interval.cost + rate * (norm(root - interval.root) + 0.05 * f64::from(self.request.filter.width));
            let cost = cost + toll_between(self.request.tolls, interval.root, root);
            if self.is_cheapest((interval.edge, (fraction * CROSSINGS).round() as u32), cost) {
                let crossing = Interval { kind: NodeKind::Crossing, span: [0.0, 1.0], root, cost, ..interval };
                self.add(crossing, self.estimate(&crossing, [a, b], new_rate));
            }
        }
    }

    /// A goal in an expensive area may be cheapest to reach by leaving that area, following its border, and going back
    /// in by the same edge. An interval only ever leads on to a triangle's other two edges, so it cannot find that path.
    #[cold]
    fn cross_back(&mut self, interval: &Interval, number: u32) {
        let SearchRequest { overlay, filter, to: (goal, triangle), .. } = *self.request;
        let (mesh, edge) = (&*overlay.mesh, overlay.mesh.edge(interval.edge).twin);
        let [rate, new_rate] = [interval.edge, edge].map(|edge| filter.cost(mesh.area(edge)));
        if interval.seam == NONE && rate < new_rate && rate < filter.cost(mesh.areas[triangle as usize]) {
            let [a, b] = mesh.ends(edge);
            let span = [fraction_along(a, b, goal).clamp(0.0, 1.0); 2];
            self.cross(Interval { edge, span, parent: number, ..*interval }, rate, new_rate);
        }
    }

    fn reconstruct(self, last: u32) -> SearchResult {
        let (intervals, mesh) = (&self.scratch.intervals, &self.request.overlay.mesh);
        let rate_of = |edge: u32| self.request.filter.cost(mesh.area(edge));
        let chain =
            std::iter::successors(intervals.get(last as usize), |interval| intervals.get(interval.parent as usize));
        let as_corridor_steps = |interval: &Interval| {
            let own = match interval.kind {
                NodeKind::Interval => Some(CorridorStep::Enter(interval.edge)),
                NodeKind::Crossing if rate_of(interval.edge) == rate_of(mesh.edge(interval.edge).twin) => {
                    Some(CorridorStep::Enter(interval.edge))
                }
                NodeKind::Crossing => Some(CorridorStep::Cross(interval.edge, interval.root)),
                NodeKind::OffMeshLink(link) => Some(CorridorStep::OffMeshLink(link as usize)),
                NodeKind::Goal => None,
            };
            own.into_iter().chain((interval.seam != NONE).then_some(CorridorStep::Wrap(interval.seam)))
        };
        let mut corridor: Vec<CorridorStep> = chain.flat_map(as_corridor_steps).collect();
        corridor.reverse();
        let worthwhile = intervals[last as usize].cost * (1.0 - MIN_GAIN);
        let mut shut_doors =
            Vec::from_iter(self.shut_doors.iter().filter(|door| door.1 < worthwhile).map(|door| door.0));
        shut_doors.sort_unstable();
        shut_doors.dedup();
        SearchResult { corridor, shut_doors }
    }
}
