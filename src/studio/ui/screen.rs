//! What sort of screen the studio is on.

use egui::Context;

/// In points: the least width for the desktop's bars, and for any panel beside the world.
const DESKTOP: f32 = 900.0;
const TWO_COLUMNS: f32 = 600.0;

/// A phone, a small tablet or a narrow window.
pub(super) fn is_small(context: &Context) -> bool {
    context.content_rect().width() < DESKTOP
}

/// Whether panels go one above another, as on a phone that is held upright.
pub(super) fn is_one_column(context: &Context) -> bool {
    let size = context.content_rect().size();
    size.x < TWO_COLUMNS || is_small(context) && size.x < size.y
}
