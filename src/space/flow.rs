//! Fields that give a direction everywhere.

use glam::Vec2;

use super::Bounds;
use super::maths::{direction, unit};
use super::perlin::perlin;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flow {
    Uniform {
        direction: Vec2,
    },
    /// `pull` leans the flow inwards: at 1 it runs inwards as fast as it runs round.
    Vortex {
        at: Vec2,
        clockwise: bool,
        pull: f32,
    },
    /// `scale` is the size of a swirl; `drift` is how many times a second the pattern renews itself.
    Perlin {
        scale: f32,
        drift: f32,
    },
    /// Rows of vectors stretched over the world, each at the centre of its cell.
    Grid {
        rows: Vec<Vec<Vec2>>,
    },
}

impl Flow {
    /// A unit vector, or zero where the field is still.
    pub fn at(&self, point: Vec2, time: f64, bounds: &Bounds, seed: u64) -> Vec2 {
        let (point, world_size) = (bounds.wrap(point), bounds.size);
        match self {
            Self::Uniform { direction } => unit(*direction),
            Self::Vortex { at, clockwise, pull } => {
                let out = unit(bounds.offset(*at, point));
                unit(out.perp() * if *clockwise { 1.0 } else { -1.0 } - out * *pull)
            }
            Self::Perlin { scale, drift } => {
                let at = (point / *scale).as_dvec2();
                direction(360.0 * perlin(seed, [at.x, at.y, time * f64::from(*drift)]) as f32)
            }
            Self::Grid { rows } => {
                let cells = Vec2::new(rows[0].len() as f32, rows.len() as f32);
                let at = ((point - bounds.origin) / world_size * cells - 0.5).clamp(Vec2::ZERO, cells - 1.0);
                let cell = |x: f32, y: f32| rows[y as usize][x as usize];
                let row = |y: f32| cell(at.x.floor(), y).lerp(cell(at.x.ceil(), y), at.x.fract());
                unit(row(at.y.floor()).lerp(row(at.y.ceil()), at.y.fract()))
            }
        }
    }
}
