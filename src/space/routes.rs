//! Ways round obstacles, over a graph of the corners that a body can see from each other.
//!
//! Everything here is a function of the obstacles, the radius and the goal, so it is cached but never snapshotted.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use glam::Vec2;

use super::maths::{direction, length, unit};
use super::{Figure, Grid, Obstacles};

/// Each corner is linked to at most this many of its nearest, which keeps a large graph linear in size.
const LINKS: usize = 160;
/// Searches kept. Moving goals would otherwise fill memory.
const SEARCHES_KEPT: usize = 256;

struct Graph {
    corners: Vec<Vec2>,
    links: Vec<Vec<(u32, f32)>>,
    grid: Grid,
    radius: f32,
}

/// How to reach one goal from every corner.
pub(crate) struct Search {
    graph: Arc<Graph>,
    /// The distance left, and the next corner unless the goal is in sight.
    onward: Vec<(f32, Option<u32>)>,
}

#[derive(Default)]
struct Cache {
    graphs: HashMap<u32, Arc<Graph>>,
    searches: HashMap<[u32; 3], Arc<Search>>,
}

#[derive(Default)]
pub(crate) struct Routes(Mutex<Cache>);

/// Points just clear of an obstacle, between which a body can get round it.
fn corners_round(figure: &Figure, clearance: f32, out: &mut Vec<Vec2>) {
    if let Figure::Circle { at, radius } = figure {
        let reach = (radius + clearance) / direction(15.0).x;
        return out.extend((0..12).map(|step| *at + direction(step as f32 * 30.0) * reach));
    }
    let corners = figure.corners();
    for (index, &corner) in corners.iter().enumerate() {
        let beside = |step: usize| unit(corner - corners[(index + step) % corners.len()]);
        let (from_before, from_after) = (beside(corners.len() - 1), beside(1));
        let outward = unit(from_before + from_after);
        // Two points cut across the corner; one alone would stand far out from a sharp one.
        for side in [from_before, from_after].into_iter().zip([1.0, -1.0]) {
            let normal = side.0.perp() * side.0.perp_dot(outward).signum();
            let normal = if from_before == from_after { side.0.perp() * side.1 } else { normal };
            let between = unit(normal + outward);
            out.push(corner + between * clearance / between.dot(outward).max(0.5));
        }
    }
}

impl Graph {
    fn new(obstacles: &Obstacles, radius: f32) -> Self {
        let (mut corners, mut roomy, mut tight) = (Vec::new(), Vec::new(), Vec::new());
        for figure in obstacles.solids().map(|solid| &solid.figure) {
            corners_round(figure, radius * 1.5 + 2.0, &mut roomy);
            corners_round(figure, radius * 1.02 + 0.01, &mut tight);
        }
        for (roomy, tight) in roomy.into_iter().zip(tight) {
            // In a narrow gap only the tight way round will do.
            let is_roomy = obstacles.is_free(roomy, radius * 1.5 + 1.0);
            let corner = Some(if is_roomy { roomy } else { tight }).filter(|at| obstacles.is_free(*at, radius));
            corners.extend(corner.map(|at| obstacles.bounds.wrap(at)));
        }
        let mut grid = Grid::default();
        let spacing = (obstacles.bounds.size.element_product() / corners.len().max(1) as f32).sqrt();
        grid.fill(&(0..corners.len() as u32).collect::<Vec<_>>(), &corners, &corners, spacing * 4.0, &obstacles.bounds);
        let mut graph = Self { links: vec![Vec::new(); corners.len()], corners, grid, radius };
        for from in 0..graph.corners.len() {
            for (to, offset) in graph.nearest(obstacles, graph.corners[from]) {
                let is_new = to as usize != from && graph.links[from].iter().all(|link| link.0 != to);
                if is_new && obstacles.is_clear(graph.corners[from], offset, radius) {
                    graph.links[from].push((to, length(offset)));
                    graph.links[to as usize].push((from as u32, length(offset)));
                }
            }
        }
        graph
    }

    /// The nearest corners, with the offset to each.
    fn nearest(&self, obstacles: &Obstacles, from: Vec2) -> Vec<(u32, Vec2)> {
        let (mut found, mut reach) = (Vec::new(), self.grid.cell * 2.0);
        while found.len() < LINKS.min(self.corners.len()) && reach < 1e18 {
            found.clear();
            self.grid.within(from, reach, &obstacles.bounds, |slot, to, _| found.push((self.grid.agents[slot], to)));
            reach *= 2.0;
        }
        found.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()).then(a.0.cmp(&b.0)));
        found.truncate(LINKS);
        found
    }
}

impl Routes {
    /// The search for this goal, shared by every body of about this radius.
    pub fn search(&self, obstacles: &Obstacles, radius: f32, goal: Vec2) -> Arc<Search> {
        let radius = (radius * 2.0).ceil() / 2.0;
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [radius, goal.x, goal.y].map(f32::to_bits);
        if let Some(search) = cache.searches.get(&key) {
            return search.clone();
        }
        if cache.searches.len() >= SEARCHES_KEPT {
            cache.searches.clear();
        }
        let graph = cache.graphs.entry(key[0]).or_insert_with(|| Arc::new(Graph::new(obstacles, radius))).clone();
        cache.searches.entry(key).or_insert(Arc::new(Search::new(graph, obstacles, goal))).clone()
    }
}

impl Search {
    fn new(graph: Arc<Graph>, obstacles: &Obstacles, goal: Vec2) -> Self {
        let mut onward = vec![(f32::INFINITY, None); graph.corners.len()];
        // The bits of a float that is not negative sort as the float does.
        let mut frontier = BinaryHeap::new();
        for (corner, offset) in graph.nearest(obstacles, goal) {
            if obstacles.is_clear(goal, offset, graph.radius) {
                frontier.push(Reverse((length(offset).to_bits(), corner, None)));
            }
        }
        while let Some(Reverse((bits, corner, next))) = frontier.pop() {
            if onward[corner as usize].0.is_infinite() {
                let left = f32::from_bits(bits);
                onward[corner as usize] = (left, next);
                let fresh = graph.links[corner as usize].iter().filter(|link| onward[link.0 as usize].0.is_infinite());
                frontier.extend(fresh.map(|&(to, far)| Reverse(((left + far).to_bits(), to, Some(corner)))));
            }
        }
        Self { graph, onward }
    }

    /// The corner in plain reach of `from` that makes for the shortest way, if there is a way.
    pub fn first_corner(&self, obstacles: &Obstacles, from: Vec2, radius: f32) -> Option<u32> {
        let total = |(corner, offset): &(u32, Vec2)| length(*offset) + self.onward[*corner as usize].0;
        let mut corners = self.graph.nearest(obstacles, from);
        corners.retain(|corner| total(corner).is_finite());
        corners.sort_by(|a, b| total(a).total_cmp(&total(b)));
        corners.into_iter().find(|(_, offset)| obstacles.is_clear(from, *offset, radius)).map(|(corner, _)| corner)
    }

    /// The corners from `first` to the last before the goal. None if `first` is from another graph or leads nowhere.
    pub fn corners_from(&self, first: u32) -> impl Iterator<Item = (u32, Vec2)> {
        let first = self.onward.get(first as usize).filter(|onward| onward.0.is_finite()).map(|_| first);
        let corners = std::iter::successors(first, |&corner| self.onward[corner as usize].1);
        corners.map(|corner| (corner, self.graph.corners[corner as usize]))
    }
}
