//! Which part of the world is on the screen.

use glam::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// The world point at the top left of the picture.
    pub origin: Vec2,
    /// Pixels to a world unit.
    pub zoom: f32,
    /// Pixels to a point, for line widths and text on a dense screen.
    pub scale: f32,
}

impl Camera {
    /// Shows the whole world in the middle of an area of the picture.
    pub fn fitting(world: Vec2, corner: Vec2, area: Vec2, scale: f32) -> Self {
        let zoom = (area.max(Vec2::ONE) / world).min_element();
        Self { origin: world * 0.5 - (corner + area * 0.5) / zoom, zoom, scale }
    }

    /// World units to a point. What marks the world, rather than being part of it, is measured in these.
    pub fn pen(self) -> f32 {
        self.scale / self.zoom
    }

    #[inline]
    pub fn to_screen(self, point: Vec2) -> Vec2 {
        (point - self.origin) * self.zoom
    }
}
