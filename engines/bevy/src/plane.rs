//! Where the level lies in Bevy's space.

use bevy_math::{Quat, Vec2, Vec3, Vec3Swizzles};

/// The plane that agents move on, and its scale. The default is [`xy`](Self::xy) at a scale of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroundPlane {
    is_xz: bool,
    /// The level's units in one of Bevy's.
    scale: f32,
}

impl Default for GroundPlane {
    fn default() -> Self {
        Self::xy(1.0)
    }
}

impl GroundPlane {
    /// For 2D. The level's y is -y, z is left to the game, and an agent's x axis is along its heading.
    pub fn xy(units_per_metre: f32) -> Self {
        Self::new(false, units_per_metre)
    }

    /// For 3D. The level's y is z, y is left to the game, and an agent's `forward` is along its heading.
    pub fn xz(units_per_metre: f32) -> Self {
        Self::new(true, units_per_metre)
    }

    fn new(is_xz: bool, scale: f32) -> Self {
        if scale.is_normal() && scale > 0.0 {
            return Self { is_xz, scale };
        }
        log::error!("`units_per_metre` must be a number above 0, so 1 is used in place of {scale}");
        Self { is_xz, scale: 1.0 }
    }

    /// A point or a velocity of Bevy's, for the simulation's own methods.
    pub fn to_level(self, vector: Vec3) -> [f32; 2] {
        self.flat_to_level(if self.is_xz { vector.xz() } else { vector.xy() })
    }

    /// A point or a velocity of the simulation's, in Bevy's terms. The coordinate that is left to the game is 0.
    pub fn to_bevy(self, vector: [f32; 2]) -> Vec3 {
        self.moved(Vec3::ZERO, vector)
    }

    /// A translation, moved along the plane to a point of the level.
    pub(crate) fn moved(self, translation: Vec3, to: [f32; 2]) -> Vec3 {
        let to = self.flat_to_bevy(to);
        if self.is_xz { translation.with_xz(to) } else { translation.with_xy(to) }
    }

    pub(crate) fn flat_to_level(self, vector: Vec2) -> [f32; 2] {
        (vector * self.signed_scale()).into()
    }

    pub(crate) fn flat_to_bevy(self, vector: [f32; 2]) -> Vec2 {
        Vec2::from(vector) / self.signed_scale()
    }

    fn signed_scale(self) -> Vec2 {
        Vec2::new(self.scale, if self.is_xz { self.scale } else { -self.scale })
    }

    /// The turn to a heading of the simulation's, with no trigonometry.
    pub(crate) fn rotation(self, [x, y]: [f32; 2]) -> Quat {
        let (axis, cosine, sine) = if self.is_xz { (Vec3::Y, -y, -x) } else { (Vec3::Z, x, -y) };
        let [half_sine, half_cosine] = [-cosine, cosine].map(|it| (0.5 + 0.5 * it).max(0.0).sqrt());
        Quat::from_vec4((axis * half_sine.copysign(sine)).extend(half_cosine))
    }
}
