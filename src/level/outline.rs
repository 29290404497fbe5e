//! Making and moving the outlines of objects.

use glam::{Affine2, Vec2};

use super::Outline;
use super::grid::rect;
use crate::space::maths::direction;
use crate::space::{Figure, Path};

/// A curve that is not a circle has a corner this often.
const DEGREES: f32 = 15.0;

impl Outline {
    /// It fills a box of this size at the origin.
    pub(super) fn ellipse(size: Vec2) -> Self {
        Self::Area(Figure::Circle { at: Vec2::ONE, radius: 1.0 }).moved(Affine2::from_scale(size * 0.5))
    }

    /// It fills a box of this size at the origin, and its shorter ends are half circles.
    pub(super) fn capsule(size: Vec2) -> Self {
        if size.x == size.y {
            return Self::ellipse(size);
        }
        let radius = size.min_element() * 0.5;
        let (ends, start) = ([size - radius, Vec2::splat(radius)], if size.x > size.y { -90.0 } else { 0.0 });
        let half_circle = |(centre, from): (Vec2, f32)| {
            (0..=(180.0 / DEGREES) as u8).map(move |nth| centre + direction(from + DEGREES * f32::from(nth)) * radius)
        };
        let points = ends.into_iter().zip([start, start + 180.0]).flat_map(half_circle).collect();
        Self::Area(Figure::Polygon { points })
    }

    pub(super) fn moved(&self, by: Affine2) -> Self {
        let (x, y) = (by.matrix2.x_axis, by.matrix2.y_axis);
        let keeps_shapes = (x.length() - y.length()).abs() < 1e-4 * x.length() && x.dot(y).abs() < 1e-4 * x.dot(x);
        let point = |at: &Vec2| by.transform_point2(*at);
        match self {
            Self::Point(at) => Self::Point(point(at)),
            Self::Line(path) => {
                Self::Line(Path { points: path.points.iter().map(point).collect(), looped: path.looped })
            }
            Self::Area(figure) => Self::Area(match figure {
                Figure::Circle { at, radius } if keeps_shapes => {
                    Figure::Circle { at: point(at), radius: radius * x.length() }
                }
                Figure::Circle { at, radius } => {
                    let rim = (0..(360.0 / DEGREES) as u8)
                        .map(|nth| point(&(*at + direction(DEGREES * f32::from(nth)) * *radius)));
                    Figure::Polygon { points: rim.collect() }
                }
                Figure::Rect { .. } if x.x * x.y == 0.0 && y.x * y.y == 0.0 => {
                    rect(point(&figure.extent().0), point(&figure.extent().1))
                }
                Figure::Wall { from, to } => Figure::Wall { from: point(from), to: point(to) },
                Figure::Patches(patches) => Figure::of(
                    patches.parts.iter().flat_map(|part| Self::Area(part.clone()).moved(by).figures()).collect(),
                ),
                _ => Figure::Polygon { points: figure.corners().iter().map(point).collect() },
            }),
        }
    }
}
