//! Placing cards over the world, inside its area and clear of each other.

use egui::{Align, Align2, Context, Id, LayerId, Rect, Sense, Ui, UiBuilder, Vec2};

const MARGIN: f32 = 12.0;
const GAP: f32 = 6.0;

/// The part of an area that no card has taken yet.
pub(super) struct Room<'a> {
    context: &'a Context,
    area: Rect,
    free: Rect,
}

impl<'a> Room<'a> {
    pub fn new(context: &'a Context, area: Rect) -> Self {
        Self { context, area, free: area.shrink(MARGIN) }
    }

    /// The pointer passes through it.
    pub fn float(&mut self, name: &str, corner: Align2, contents: impl FnOnce(&mut Ui)) {
        self.place(name, corner, Sense::hover(), contents);
    }

    pub fn float_with_buttons(&mut self, name: &str, corner: Align2, contents: impl FnOnce(&mut Ui)) {
        self.place(name, corner, Sense::click_and_drag(), contents);
    }

    /// It shares the world's layer. An `Area` has one of its own, which takes every click that lands on it.
    fn place(&mut self, name: &str, corner: Align2, sense: Sense, contents: impl FnOnce(&mut Ui)) {
        // It is placed by the size that it had a frame ago.
        let (context, id) = (self.context, Id::new(("floating", name)));
        let known = context.data(|data| data.get_temp::<Vec2>(id));
        let at = corner.align_size_within_rect(known.unwrap_or_default(), self.free).min.max(self.free.min).round();
        let room = Rect::from_min_size(at, self.free.size().max(Vec2::splat(50.0)));
        let builder = UiBuilder::new().layer_id(LayerId::background()).max_rect(room).sense(sense);
        let mut ui = Ui::new(context.clone(), id, if known.is_some() { builder } else { builder.invisible() });
        ui.set_clip_rect(self.area);
        contents(&mut ui);
        let size = ui.min_size().round();
        if known != Some(size) {
            context.data_mut(|data| data.insert_temp(id, size));
            context.request_repaint();
        }
        match corner.y() {
            Align::Min => self.free.min.y += size.y + GAP,
            Align::Max => self.free.max.y -= size.y + GAP,
            Align::Center => {}
        }
    }
}
