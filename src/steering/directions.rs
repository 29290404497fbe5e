//! The directions that context steering chooses among.

use glam::Vec2;

use crate::space::maths::greater;

pub(super) const DIRECTIONS: usize = 24;

/// A number for each direction. Loops over these have no branches, so they compile to vector code.
pub(crate) type Marks = [f32; DIRECTIONS];

/// Unit vectors, evenly round the circle.
pub(crate) struct Ways {
    pub(super) x: Marks,
    pub(super) y: Marks,
}

impl Ways {
    pub(super) fn of(ways: [Vec2; DIRECTIONS]) -> Self {
        Self { x: ways.map(|way| way.x), y: ways.map(|way| way.y) }
    }

    #[inline(always)]
    pub fn get(&self, nth: usize) -> Vec2 {
        Vec2::new(self.x[nth], self.y[nth])
    }

    #[inline(always)]
    pub(super) fn starting_at(&self, first: Vec2) -> Self {
        let mut ways = Self { x: [0.0; DIRECTIONS], y: [0.0; DIRECTIONS] };
        for nth in 0..DIRECTIONS {
            ways.x[nth] = self.x[nth] * first.x - self.y[nth] * first.y;
            ways.y[nth] = self.y[nth] * first.x + self.x[nth] * first.y;
        }
        ways
    }

    /// Raises each mark to a function of how well its way agrees with a vector.
    #[inline(always)]
    pub(super) fn raise(&self, marks: &mut Marks, towards: Vec2, level: impl Fn(f32) -> f32) {
        for ((mark, x), y) in marks.iter_mut().zip(&self.x).zip(&self.y) {
            *mark = greater(level(x * towards.x + y * towards.y), *mark);
        }
    }
}
