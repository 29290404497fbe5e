//! The game alone, for a playtester: none of the designer's panels, hints or shortcuts.

use std::time::Duration;

use egui::{Align2, CentralPanel, Context, Event, Key, Label, RichText, Ui, vec2};

use super::bindings::Bindings;
use super::floating::Room;
use super::{Studio, keys, theme, touch};

/// In seconds: how long the controls are shown, and the last part of that in which they fade.
const CONTROLS_TIME: f64 = 10.0;
const FADE_TIME: f64 = 1.0;
const TOUCH_CONTROLS_TIME: f64 = 4.0;

pub(super) struct Game {
    pub bindings: Bindings,
    /// When the line of controls goes. It is set by the first frame.
    controls_end: Option<f64>,
    was_touched: bool,
    /// The error that the player has closed.
    dismissed: Option<String>,
    size: egui::Vec2,
}

impl Studio {
    pub fn show_only_the_game(&mut self) {
        let bindings = Bindings::of(&self.session.simulation);
        self.game =
            Some(Game { bindings, controls_end: None, was_touched: false, dismissed: None, size: egui::Vec2::ZERO });
        (self.shows_panels, self.has_overlay, self.start_page, self.session.chosen) = (false, false, None, None);
        self.play();
    }

    pub fn is_only_the_game(&self) -> bool {
        self.game.is_some()
    }

    pub(super) fn game(&mut self, ui: &mut Ui) {
        let (context, size) = (ui.ctx().clone(), ui.available_size());
        // Whatever has paused the run, the player has no way to start it again.
        self.session.play();
        self.take_the_players_keys(&context);
        // The width that a script asks of the camera is fitted again when a page is resized or a phone is turned.
        if self.game.as_mut().is_some_and(|game| std::mem::replace(&mut game.size, size) != size) {
            self.led = None;
        }
        let area = CentralPanel::no_frame().show(ui, |ui| self.canvas(ui)).inner;
        let mut room = Room::new(&context, area);
        self.script_error(&mut room);
        if self.session.simulation.outcome().is_some() {
            self.offer_to_play_again(&mut room);
        } else if let Some(game) = &mut self.game {
            game.controls(&context, &mut room);
        }
    }

    fn take_the_players_keys(&mut self, context: &Context) {
        keys::keep_from_the_buttons(context);
        for event in context.input(|input| input.events.clone()) {
            match event {
                Event::Key { key: Key::Escape, .. } => {}
                Event::Key { key: Key::Enter, pressed: true, repeat: false, .. } if self.does_enter_play_again() => {
                    self.play_again()
                }
                _ => self.take_game_key(&event),
            }
        }
    }

    fn does_enter_play_again(&self) -> bool {
        self.session.simulation.outcome().is_some() && self.game.as_ref().is_some_and(|it| !it.bindings.has("enter"))
    }

    fn play_again(&mut self) {
        self.session.restart();
        self.play();
    }

    fn offer_to_play_again(&mut self, room: &mut Room) {
        room.float_with_buttons("play again", Align2::CENTER_BOTTOM, |ui| {
            let has_a_key = self.does_enter_play_again() && !touch::has_been_seen(ui.ctx());
            let name = if has_a_key { "Play again (Enter)" } else { "Play again" };
            ui.spacing_mut().button_padding = vec2(24.0, 12.0);
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(17.0));
            if ui.add(theme::main_button(name)).clicked() {
                self.play_again();
            }
        });
    }

    fn script_error(&mut self, room: &mut Room) {
        let error = self.session.simulation.problems().find(|problem| problem.is_error()).map(|it| it.brief());
        let (Some(game), Some(error)) = (&mut self.game, error) else { return };
        if game.dismissed.as_ref() == Some(&error) {
            return;
        }
        room.float_with_buttons("script error", Align2::CENTER_BOTTOM, |ui| {
            theme::card(theme::RED).show(ui, |ui| {
                ui.label(RichText::new("This game has an error.").color(theme::RED));
                ui.add(Label::new(theme::text(&error)).wrap());
                if ui.button("Close").clicked() {
                    game.dismissed = Some(error);
                }
            });
        });
    }
}

impl Game {
    fn controls(&mut self, context: &Context, room: &mut Room) {
        let is_a_press = |event: &Event| {
            matches!(event, Event::Key { pressed: true, .. } | Event::PointerButton { pressed: true, .. })
        };
        let (now, has_input) = context.input(|input| (input.time, input.events.iter().any(is_a_press)));
        let end = self.controls_end.get_or_insert(now + CONTROLS_TIME);
        let is_touched = touch::has_been_seen(context);
        // Only the first touch tells that the words were for the wrong device, so the right ones get their own time.
        if !std::mem::replace(&mut self.was_touched, is_touched) && is_touched {
            *end = now + TOUCH_CONTROLS_TIME;
        } else if has_input {
            *end = end.min(now + FADE_TIME);
        }
        let left = *end - now;
        if left <= 0.0 {
            return;
        }
        context.request_repaint_after(Duration::from_secs_f64((left - FADE_TIME).max(0.0)));
        room.float("controls", Align2::CENTER_BOTTOM, |ui| {
            ui.multiply_opacity((left / FADE_TIME).min(1.0) as f32);
            let words = if is_touched { self.bindings.in_words_for_touch() } else { self.bindings.in_words() };
            theme::card(theme::WELL).show(ui, |ui| ui.label(words));
        });
    }
}
