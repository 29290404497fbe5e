//! The points that an awaited node has as targets. They are kept in the agent's cells and not in the plan, so that
//! agents who are each sent to a place of their own still share one plan.

use glam::Vec2;
use smallvec::SmallVec;

use super::operand::slot;
use super::{CATALOGUE, Takes};
use crate::space::maths::is_usable;
use crate::value::{Call, Value};
use crate::world::{Cell, Row};

/// The target of a behaviour, if it is a point.
pub(crate) fn given_point(call: &Call) -> Option<Vec2> {
    let takes_a_target = || CATALOGUE.iter().any(|spec| spec.name == call.name && matches!(spec.takes, Takes::Target));
    match call.arguments.list.first() {
        Some(&Value::Point(point)) if is_usable(point) && takes_a_target() => Some(point),
        _ => None,
    }
}

/// The distinct points in a node, in the order that they are written.
#[derive(Clone, Default)]
pub(crate) struct GivenPoints(SmallVec<[Vec2; 2]>);

impl GivenPoints {
    pub fn of(node: &Value) -> Self {
        let mut points = Self::default();
        points.add(node);
        points
    }

    fn add(&mut self, value: &Value) {
        let table = match value {
            Value::Call(call) => {
                self.0.extend(given_point(call).filter(|&point| self.position(point).is_none()));
                &call.arguments
            }
            Value::Table(table) => table,
            _ => return,
        };
        table.list.iter().chain(table.map.iter().map(|(_, value)| value)).for_each(|value| self.add(value));
    }

    pub fn position(&self, point: Vec2) -> Option<usize> {
        self.0.iter().position(|it| it.to_array().map(f32::to_bits) == point.to_array().map(f32::to_bits))
    }
}

/// Where a plan reads its points.
#[derive(Default)]
pub(crate) struct PointCells {
    /// Those of the node that the plan was built from.
    built_from: GivenPoints,
    /// Each with its point's position among those.
    cells: Vec<(usize, Cell)>,
}

impl PointCells {
    pub fn new(node: &Value) -> Self {
        Self { built_from: GivenPoints::of(node), cells: Vec::new() }
    }

    pub(super) fn add(&mut self, point: Vec2, cell: Cell) {
        self.cells.extend(self.built_from.position(point).map(|nth| (nth, cell)));
    }

    /// The node must differ only in its points from the one that the plan was built from.
    pub fn write(&self, row: &Row, node: &Value) {
        let points = if self.cells.is_empty() { return } else { GivenPoints::of(node) };
        self.cells.iter().for_each(|&(nth, cell)| slot::write(row, cell, slot::Held::Vector(points.0[nth])));
    }

    /// An agent's own target for one of the behaviours that the plan was built from.
    pub fn read(&self, row: &Row, behaviour: &Value) -> Option<Vec2> {
        let Value::Call(call) = behaviour else { return None };
        let nth = self.built_from.position(given_point(call)?)?;
        let &(_, cell) = self.cells.iter().find(|it| it.0 == nth)?;
        if let slot::Held::Vector(point) = slot::read(row, cell) { Some(point) } else { None }
    }
}
