//! The scale that the timeline and the lanes share.

/// From ticks to points across the window, and back.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub left: f32,
    pub start: u32,
    pub points_a_tick: f32,
}

impl Scale {
    pub fn x(self, tick: u32) -> f32 {
        self.left + self.points_a_tick * tick.saturating_sub(self.start) as f32
    }

    pub fn tick(self, x: f32) -> u32 {
        self.start.saturating_add(((x - self.left) / self.points_a_tick).round() as u32)
    }
}
