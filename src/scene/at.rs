//! Checking one value of a scene, so that an error points at where it is written.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;

use super::format::{Point, Real};
use super::outline::{Node, Step};
use crate::diagnostic::{Diagnostic, Place, Result, Source};
use crate::limits;
use crate::shape::{COLOUR_HINT, Colour};
use crate::value::{Range, short};

/// A value in the scene.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub source: &'a Arc<Source>,
    pub node: &'a Node,
    pub name: &'a str,
}

impl<'a> At<'a> {
    pub fn key(self, name: &'a str) -> Self {
        let british = || self.node.child(&Step::Key(name.replace("color", "colour")));
        Self { node: self.node.child(&name.into()).or_else(british).unwrap_or(self.node), name, ..self }
    }

    pub fn nth(self, nth: usize) -> Self {
        Self { node: self.node.child(&Step::Nth(nth)).unwrap_or(self.node), ..self }
    }

    pub fn error(self, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Place::span(self.source, self.node.entry()).error(message).with_hint(hint)
    }

    pub fn number(self, number: impl Into<f64>, range: Range) -> Result<f64> {
        let hint = || format!("use a number from {} to {}", short(range.min), short(range.max));
        range.check(self.name, number.into()).map_err(|why| self.error(why, hint()))
    }

    pub fn optional(self, number: Option<Real>, range: Range) -> Result<Option<f32>> {
        number.map(|number| Ok(self.number(number, range)? as f32)).transpose()
    }

    pub fn count(self, Real(number): Real) -> Result<usize> {
        if self.number(number, Range { min: 0.0, max: limits::AGENTS as f64 })?.fract() != 0.0 {
            return Err(
                self.error(format!("`{}` must be a whole number, not {number}", self.name), "leave out the fraction")
            );
        }
        Ok(number as usize)
    }

    pub fn pair(self, Point(x, y): Point, range: Range) -> Result<Vec2> {
        Ok(Vec2::new(self.number(x, range)? as f32, self.number(y, range)? as f32))
    }

    pub fn point(self, point: Point) -> Result<Vec2> {
        self.pair(point, Range::ANY)
    }

    pub fn points(self, points: Vec<Point>, fewest: usize) -> Result<Vec<Vec2>> {
        if points.len() < fewest {
            return Err(self.error(
                format!("`{}` needs at least {fewest}", self.name),
                "write them like [(0, 0), (100, 0), (50, 80)]",
            ));
        }
        self.list(points, Self::point)
    }

    pub fn list<T, U>(self, items: Vec<T>, read: impl Fn(Self, T) -> Result<U>) -> Result<Vec<U>> {
        items.into_iter().enumerate().map(|(nth, item)| read(self.nth(nth), item)).collect()
    }

    /// Walks the outline rather than the map, which has silently dropped any repeated name.
    pub fn map<T, U>(
        self,
        mut items: BTreeMap<String, T>,
        read: impl Fn(Self, T) -> Result<U>,
    ) -> Result<BTreeMap<Arc<str>, U>> {
        let entries =
            self.node.children.iter().filter_map(|node| Some(Self { node, name: &node.key.as_ref()?.0, ..self }));
        let is_empty = items.is_empty();
        let read = |at: Self| {
            let item = items
                .remove(at.name)
                .ok_or_else(|| at.error(format!("\"{}\" is given twice", at.name), "rename one of them"))?;
            Ok((at.name.into(), read(at, item)?))
        };
        entries.filter(|_| !is_empty).map(read).collect()
    }

    pub fn colour(self, text: String) -> Result<Colour> {
        Colour::parse(&text).map_err(|why| self.error(why, COLOUR_HINT))
    }

    pub fn at_most(self, count: usize, most: usize) -> Result<()> {
        let too_many = || self.error(format!("there may be at most {most} {}", self.name), "take some out");
        (count <= most).then_some(()).ok_or_else(too_many)
    }
}
