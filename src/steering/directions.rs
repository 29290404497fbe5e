//! The directions that context steering chooses among.

use glam::Vec2;

use crate::space::maths::greater;

pub(super) const DIRECTIONS: usize = 24;

/// A number for each direction. Loops over these have no branches, so they compile to vector code.
pub(crate) type ContextMap = [f32; DIRECTIONS];

/// Unit vectors, evenly round the circle.
pub(crate) struct Directions {
    pub(super) x: ContextMap,
    pub(super) y: ContextMap,
}

impl Directions {
    pub(super) fn of(directions: [Vec2; DIRECTIONS]) -> Self {
        Self { x: directions.map(|along| along.x), y: directions.map(|along| along.y) }
    }

    #[inline(always)]
    pub fn get(&self, nth: usize) -> Vec2 {
        Vec2::new(self.x[nth], self.y[nth])
    }

    #[inline(always)]
    pub(super) fn starting_at(&self, first: Vec2) -> Self {
        let mut directions = Self { x: [0.0; DIRECTIONS], y: [0.0; DIRECTIONS] };
        for nth in 0..DIRECTIONS {
            directions.x[nth] = self.x[nth] * first.x - self.y[nth] * first.y;
            directions.y[nth] = self.y[nth] * first.x + self.x[nth] * first.y;
        }
        directions
    }

    /// Raises each value in the map to a function of how well its direction agrees with a vector.
    #[inline(always)]
    pub(super) fn raise(&self, marks: &mut ContextMap, towards: Vec2, level: impl Fn(f32) -> f32) {
        for ((mark, x), y) in marks.iter_mut().zip(&self.x).zip(&self.y) {
            *mark = greater(level(x * towards.x + y * towards.y), *mark);
        }
    }
}
