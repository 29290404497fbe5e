//! The bar along the bottom.

use egui::{Align, Button, Layout, Rect, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::keys::SPEEDS;
use super::scale::Scale;
use super::{Studio, screen, theme};
use crate::shape::Colour;
use crate::studio::Session;
use crate::studio::history::Mark;

const FOUND: Colour = Colour::rgb(0xf48fb1);
const TYPED: Colour = Colour::rgb(0xc792ea);

impl Studio {
    pub(super) fn timeline(&mut self, ui: &mut Ui) {
        let has_two_rows = screen::is_one_column(ui.ctx());
        let bar = ui.horizontal(|ui| {
            let session = &mut self.session;
            if ui.button("⏮").on_hover_text("Restart (R)").clicked() {
                session.restart();
            }
            let second = i64::from(session.simulation.inspect().clock().ticks(1.0).max(1));
            let step = |ui: &mut Ui, session: &mut Session, name, tip, direction| {
                if ui.button(name).on_hover_text(tip).clicked() {
                    session.skip(direction * if ui.input(|input| input.modifiers.shift) { second } else { 1 });
                }
            };
            step(ui, session, "−1", "Back a tick (,), or with Shift a second (Left)", -1);
            session.is_paused ^= ui
                .add(Button::new(if session.is_paused { "▶" } else { "⏸" }).min_size(vec2(30.0, 0.0)))
                .on_hover_text("Pause or run (Space)")
                .clicked();
            step(ui, session, "+1", "Forward a tick (.), or with Shift a second (Right)", 1);
            ui.menu_button(format!("{}×", session.speed), |ui| {
                SPEEDS
                    .into_iter()
                    .for_each(|speed| drop(ui.selectable_value(&mut session.speed, speed, format!("{speed}×"))))
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.right_end(ui);
                (!has_two_rows).then(|| self.time_and_track(ui, 52.0))
            })
            .inner
        });
        // The time is then at the left, where the lanes need room for their names.
        let scale = bar.inner.unwrap_or_else(|| ui.horizontal(|ui| self.time_and_track(ui, 60.0)).inner);
        super::lanes::show(ui, &mut self.session, scale);
    }

    fn time_and_track(&mut self, ui: &mut Ui, width: f32) -> Scale {
        ui.add_sized([width, 16.0], egui::Label::new(format!("{:.2} s", self.session.simulation.time())));
        self.track(ui)
    }

    /// From right to left.
    fn right_end(&mut self, ui: &mut Ui) {
        let rate = if self.session.is_paused { "paused".into() } else { format!("{} fps", self.frames.len()) };
        if !screen::is_one_column(ui.ctx()) {
            ui.add_sized([42.0, 16.0], egui::Label::new(theme::quiet(&rate)));
        }
        let (has_keys, tip) =
            (self.session.player.has_keys, "Send the keys and the mouse to the game (Enter), or take them back (Esc)");
        if ui.selectable_label(has_keys, "Play the game").on_hover_text(tip).clicked() {
            if has_keys { self.session.stop_playing() } else { self.play() }
        }
    }

    fn track(&mut self, ui: &mut Ui) -> Scale {
        let size = vec2(ui.available_width().max(40.0), ui.spacing().interact_size.y);
        let (whole, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, "timeline"));
        let (session, rect) = (&mut self.session, whole.shrink2(vec2(6.0, 0.0)));
        let (start, end) = (session.history.start(), session.history.end);
        // It fills up over the first half minute, and then keeps its length.
        let span = (end - start).max(session.simulation.inspect().clock().ticks(30.0)).max(1) as f32;
        let scale = Scale { left: rect.left(), start, points_a_tick: rect.width() / span };
        if let Some(at) = response.interact_pointer_pos() {
            session.is_paused = true;
            session.seek(scale.tick(at.x).into());
        }
        let (painter, y) = (ui.painter(), rect.center().y);
        let x = |tick: u32| scale.x(tick);
        let now = x(session.seeking.unwrap_or(session.tick()).min(end));
        for (to, fill) in
            [(rect.right(), theme::WELL), (x(end), theme::QUIET.gamma_multiply(0.45)), (now, theme::QUIET)]
        {
            painter.rect_filled(Rect::from_min_max(pos2(rect.left(), y - 2.0), pos2(to, y + 2.0)), 2, fill);
        }
        let marks = session.history.marks.iter().map(|&(tick, mark)| match mark {
            Mark::Error => (tick, theme::RED, 7.0),
            Mark::Reload => (tick, theme::BLUE, 7.0),
            Mark::Console => (tick, theme::colour(TYPED), 7.0),
            Mark::Outcome(is_win) => (tick, if is_win { theme::GREEN } else { theme::TEXT }, 9.0),
        });
        let hits = session.finder.search.iter().flat_map(|it| &it.hits).filter(|hit| hit.tick >= start);
        for (tick, fill, reach) in hits.map(|hit| (hit.tick, theme::colour(FOUND), 5.0)).chain(marks) {
            painter.rect_filled(Rect::from_center_size(pos2(x(tick), y), vec2(2.0, reach * 2.0)), 1, fill);
        }
        painter.circle_filled(pos2(now, y), 6.0, theme::TEXT);
        response.on_hover_text(format!(
            "Drag to rewind. Blue marks a reload, violet a line of the console, pink what a search found, red an error, \
             green a win and white a loss.\nThe history holds {} MiB.",
            session.history.bytes() >> 20
        ));
        scale
    }
}
