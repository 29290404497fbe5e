//! What is to be drawn, and for whom.

use glam::Vec2;

use super::Camera;

#[derive(Clone, Copy)]
pub(crate) struct DrawOptions {
    pub camera: Camera,
    /// In pixels.
    pub screen: Vec2,
    /// The least and the greatest corner of the part that no panel covers. If that has no size, there is no HUD.
    pub uncovered: [Vec2; 2],
    /// How many seconds to draw the agents behind the last tick, to smooth their motion between ticks.
    pub lag: f32,
    pub has_overlay: bool,
    /// Whether to draw the navmesh, and if so the agent whose body it is judged for, if not the first.
    pub navmesh: Option<Option<u32>>,
}

impl DrawOptions {
    /// Whether a point of the world is in the picture, or near enough for what is drawn round it to be.
    pub(super) fn is_near_the_view(&self, at: Vec2) -> bool {
        (self.camera.to_screen(at) - self.screen * 0.5).abs().cmple(self.screen * 0.5 + 200.0).all()
    }
}
