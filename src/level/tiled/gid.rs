//! A tile's number, with its flips.

use glam::{Affine2, Mat2, Vec2};

use crate::space::maths::direction;

/// A tile's number among all the tilesets, with its flips in the top bits.
#[derive(Clone, Copy)]
pub(super) struct Gid(pub u32);

impl Gid {
    pub fn id(self) -> u32 {
        self.0 & 0x0fff_ffff
    }

    pub fn is_transposed(self) -> bool {
        self.0 & 1 << 29 != 0
    }

    /// Takes a box of this size to the same place, flipped. The diagonal flip comes first.
    pub fn flips(self, size: Vec2) -> Affine2 {
        let turn = if self.is_transposed() { Mat2::from_cols(Vec2::Y, Vec2::X) } else { Mat2::IDENTITY };
        let sign = Vec2::from([31, 30].map(|bit| if self.0 >> bit & 1 == 0 { 1.0 } else { -1.0 }));
        Affine2::from_mat2_translation(Mat2::from_diagonal(sign) * turn, (1.0 - sign) * 0.5 * (turn * size))
    }

    /// The same on a hexagonal map, where two of the bits turn a tile about its centre, after the flips.
    pub fn hexagonal_flips(self, size: Vec2) -> Affine2 {
        let along = direction((60 * (self.0 >> 29 & 1) + 120 * (self.0 >> 28 & 1)) as f32);
        let turn = Mat2::from_cols(along, along.perp());
        Affine2::from_mat2_translation(turn, size * 0.5 - turn * size * 0.5) * Self(self.0 & !(1 << 29)).flips(size)
    }

    pub fn lacks_a_tileset(self) -> String {
        format!("tile {} is in none of the map's tilesets", self.id())
    }
}
