//! A local search: A* over a lattice of points round one agent, a radius apart.
//!
//! A point that is too near a surface is moved clear of it, so the lattice follows corridors of any width and direction.

use glam::{IVec2, Vec2};

use super::ground::Ground;
use crate::navigation::OpenList;
use crate::space::maths::length;

/// The lattice extends this many points from the start, in each direction.
const EXTENT: i32 = 100;
const SIDE: i32 = 2 * EXTENT + 1;
/// In radii: how far a point may be moved, and how closely a step may cut a corner.
const SNAP: f32 = 0.75;
const CORNER: f32 = 0.56;
/// A short cut replaces at most this many steps.
const SHORT_CUT: usize = 12;
const NONE: u32 = u32::MAX;

pub(super) trait Problem {
    /// The cost of walking a unit of length at a point: at least 1, and infinite where the agent may not go.
    fn rate(&self, at: Vec2) -> f32;
    /// The cost of ending at a point, if the path may end there.
    fn finish(&self, at: Vec2) -> Option<f32>;
    /// An estimate of all the cost that is left.
    fn estimate(&self, _at: Vec2) -> f32 {
        0.0
    }
}

pub(super) struct Start {
    pub at: Vec2,
    /// The direction of one axis. A lattice that turns with the problem treats left and right alike.
    pub axis: Vec2,
    /// The agent's velocity, as a fraction of its speed. Turning away from it has a cost.
    pub momentum: Vec2,
    pub radius: f32,
    pub most_nodes: usize,
}

pub(super) struct Found {
    pub corners: Vec<Vec2>,
    pub cost: f32,
}

#[derive(Clone, Copy)]
struct Node {
    cell: IVec2,
    at: Vec2,
    clearance: f32,
    rate: f32,
    cost: f32,
    parent: u32,
    is_closed: bool,
}

/// Scratch space, kept from search to search.
#[derive(Default)]
pub(super) struct Lattice {
    /// For each cell, its node. An entry is left over from an earlier search unless that node has this cell.
    cells: Vec<u32>,
    nodes: Vec<Node>,
    open_list: OpenList,
}

impl Lattice {
    /// How many points the last search looked at.
    pub fn effort(&self) -> usize {
        self.nodes.len()
    }

    /// The cheapest path that it finds within the limit.
    pub fn search(&mut self, ground: Ground, start: &Start, problem: &dyn Problem) -> Option<Found> {
        self.cells.resize((SIDE * SIDE) as usize, NONE);
        self.nodes.clear();
        self.open_list.clear();
        let clearance = ground.gap(start.at, 2.0 * start.radius).clearance;
        let rate = problem.rate(start.at).min(1e3);
        let (cell, at) = (IVec2::ZERO, start.at);
        self.nodes.push(Node { cell, at, clearance, rate, cost: 0.0, parent: NONE, is_closed: false });
        self.cells[(EXTENT * SIDE + EXTENT) as usize] = 0;
        self.open_list.push(0.0, 0);
        let mut best = (f32::INFINITY, NONE);
        while let Some(number) = self.open_list.pop() {
            let node = self.nodes[number as usize];
            if std::mem::replace(&mut self.nodes[number as usize].is_closed, true) {
                continue;
            }
            if node.cost + problem.estimate(node.at) >= best.0 || self.nodes.len() >= start.most_nodes {
                break;
            }
            if let Some(total) = problem.finish(node.at).map(|last| node.cost + last).filter(|it| *it < best.0) {
                best = (total, number);
            }
            self.expand(number, ground, start, problem);
        }
        let chain = std::iter::successors(self.nodes.get(best.1 as usize), |it| self.nodes.get(it.parent as usize));
        let mut nodes: Vec<Node> = chain.copied().collect();
        nodes.reverse();
        (!nodes.is_empty()).then(|| Found { corners: smooth(&nodes, ground, start.radius, problem), cost: best.0 })
    }

    fn expand(&mut self, number: u32, ground: Ground, start: &Start, problem: &dyn Problem) {
        let (from, radius) = (self.nodes[number as usize], start.radius);
        for step in [(1, 0), (1, 1), (1, -1), (0, 1), (0, -1), (-1, 1), (-1, -1), (-1, 0)] {
            let Some(next) = self.node_at(from.cell + IVec2::from(step), ground, start, problem) else { continue };
            let to = self.nodes[next as usize];
            let distance = length(to.at - from.at);
            let turn =
                if number == 0 { length(start.momentum) * distance - start.momentum.dot(to.at - from.at) } else { 0.0 };
            let cost = from.cost + distance * (from.rate + to.rate) * 0.5 + turn;
            let is_passable = || {
                let least = (CORNER * radius).min(from.clearance);
                from.clearance + to.clearance - distance >= 2.0 * radius
                    || fits(ground, from.at.midpoint(to.at), radius, least)
            };
            if !to.is_closed && cost < to.cost && is_passable() {
                (self.nodes[next as usize].cost, self.nodes[next as usize].parent) = (cost, number);
                self.open_list.push((cost + problem.estimate(to.at)).into(), next);
            }
        }
    }

    /// A point where the body does not fit has a node that is closed from the start.
    fn node_at(&mut self, cell: IVec2, ground: Ground, start: &Start, problem: &dyn Problem) -> Option<u32> {
        let slot = (cell.abs().max_element() <= EXTENT).then(|| (cell.y + EXTENT) * SIDE + cell.x + EXTENT)?;
        let slot = &mut self.cells[slot as usize];
        if self.nodes.get(*slot as usize).is_none_or(|node| node.cell != cell) {
            let point = start.at + start.axis.rotate(cell.as_vec2() * start.radius);
            let snapped = ground.snap(point, start.radius, SNAP * start.radius);
            let (at, clearance) = snapped.unwrap_or((point, 0.0));
            let rate = if snapped.is_some() { problem.rate(at) } else { f32::INFINITY };
            *slot = self.nodes.len() as u32;
            let (cost, is_closed) = (f32::INFINITY, rate.is_infinite());
            self.nodes.push(Node { cell, at, clearance, rate, cost, parent: NONE, is_closed });
        }
        Some(*slot)
    }
}

/// Whether a body can pass near a point: no surface is nearer than `least`, and any gap there is wide enough.
fn fits(ground: Ground, at: Vec2, radius: f32, least: f32) -> bool {
    let gap = ground.gap(at, 2.0 * radius);
    gap.clearance >= least && gap.width() >= 2.0 * radius
}

/// Replaces runs of steps with straight lines that cost no more.
fn smooth(nodes: &[Node], ground: Ground, radius: f32, problem: &dyn Problem) -> Vec<Vec2> {
    let is_short_cut = |from: &Node, to: &Node| {
        let distance = length(to.at - from.at);
        let parts = (distance / (0.7 * radius)).ceil().max(1.0);
        let mut points = (0..parts as u32).map(|nth| from.at.lerp(to.at, (nth as f32 + 0.5) / parts));
        let rates: f32 = points.clone().map(|at| problem.rate(at)).sum();
        rates * distance / parts <= (to.cost - from.cost) * 1.02
            && points.all(|at| fits(ground, at, radius, 0.9 * radius))
    };
    let (mut corners, mut from) = (vec![nodes[0].at], 0);
    while from + 1 < nodes.len() {
        let further = (from + 2..nodes.len()).take(SHORT_CUT);
        from = further.take_while(|&to| is_short_cut(&nodes[from], &nodes[to])).last().unwrap_or(from + 1);
        corners.push(nodes[from].at);
    }
    corners
}
