//! The bar along the bottom.

use egui::{Align, Button, Layout, Rect, RichText, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::keys::SPEEDS;
use super::scale::Scale;
use super::{Studio, theme, watch};
use crate::shape::Colour;
use crate::studio::history::Mark;

const FOUND: Colour = Colour::rgb(0xf48fb1);
const TYPED: Colour = Colour::rgb(0xc792ea);

impl Studio {
    pub(super) fn timeline(&mut self, ui: &mut Ui) {
        let bar = ui.horizontal(|ui| {
            let name = self.session.scene_name();
            ui.menu_button(theme::text(&format!("{name} ⏷")), |ui| {
                egui::ScrollArea::vertical().max_height(500.0).show(ui, |ui| {
                    let scenes = self.session.scenes().into_iter();
                    if let Some((_, project)) = scenes.filter(|(name, _)| ui.button(theme::text(name)).clicked()).last()
                    {
                        self.open(project);
                    }
                });
            });
            let session = &mut self.session;
            if ui.button("⏮").on_hover_text("Restart (R)").clicked() {
                session.restart();
            }
            session.is_paused ^= ui
                .add(Button::new(if session.is_paused { "▶" } else { "⏸" }).min_size(vec2(30.0, 0.0)))
                .on_hover_text("Pause or play (Space)")
                .clicked();
            ui.menu_button(format!("{}×", session.speed), |ui| {
                SPEEDS
                    .into_iter()
                    .for_each(|speed| drop(ui.selectable_value(&mut session.speed, speed, format!("{speed}×"))))
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.switches(ui);
                ui.add_sized([52.0, 16.0], egui::Label::new(format!("{:.2} s", self.session.simulation.time())));
                self.track(ui)
            })
            .inner
        });
        super::lanes::show(ui, &mut self.session, bar.inner);
    }

    /// From right to left.
    fn switches(&mut self, ui: &mut Ui) {
        let rate = if self.session.is_paused { "paused".into() } else { format!("{} fps", self.frames.len()) };
        ui.add_sized([42.0, 16.0], egui::Label::new(theme::quiet(&rate)));
        let mut switch =
            |name: &str, is_on: bool, tip: &str| ui.selectable_label(is_on, name).on_hover_text(tip).clicked();
        self.shows_help ^= switch("Keys", self.shows_help, "The keys (H)");
        if switch("Watch", self.watch.is_some(), "The console, search, findings, plots and profile (W)") {
            self.watch = self.watch.xor(Some(watch::Tab::Console));
        }
        if switch("Arrange", self.arranging.is_some(), "Move, add and delete things (A)") {
            self.toggle_arranging();
        }
        if switch(
            "What if",
            self.session.shows_future && self.session.is_paused,
            "Pause, and show the next few seconds (G)",
        ) {
            self.toggle_what_if();
        }
        self.has_overlay ^= switch("Overlay", self.has_overlay, "What every behaviour is doing (D)");
        self.shows_all_signals ^= switch("Signals", self.shows_all_signals, "Everyone's sounds and messages (S)");
        self.shows_mind ^= switch("Mind", self.shows_mind, "The chosen agent's states and tree (B)");
        let findings = self.session.history.findings.count();
        if findings > 0
            && ui
                .button(RichText::new(format!("⚠ {findings}")).color(theme::ACCENT))
                .on_hover_text("Stuck agents and flickers")
                .clicked()
        {
            self.watch = Some(watch::Tab::Findings);
        }
        if ui.button("Export").on_hover_text("Write this moment as a saved game (E)").clicked() {
            self.session.export(".".as_ref());
        }
        if self.session.has_unsaved_changes()
            && ui
                .button(RichText::new("Save").color(theme::ACCENT))
                .on_hover_text("Write the changes to the files (Ctrl+S)")
                .clicked()
        {
            self.session.save();
        }
    }

    fn track(&mut self, ui: &mut Ui) -> Scale {
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width().max(40.0), 18.0), Sense::click_and_drag());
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
