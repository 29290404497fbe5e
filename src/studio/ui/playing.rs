//! The keys and buttons while they are the game's, and the signs that say whose they are.

use egui::{Align2, Context, Event, Key, PointerButton, Rect, RichText, Stroke, StrokeKind, Ui};

use super::floating::Room;
use super::{Follow, Studio, theme, touch};
use crate::input::KeyCode;

impl Studio {
    pub(super) fn play(&mut self) {
        self.session.play();
        self.arranging = None;
        self.session.let_go();
        self.session.arranger.pick([]);
        // The director's camera is taken up afresh.
        self.led = None;
    }

    /// Takes over the chosen agent, or hands back the one that is taken.
    pub(super) fn toggle_taking(&mut self) {
        let taken = self.session.simulation.inspect().controls().taken;
        match self.session.chosen.filter(|&id| Some(id) != taken) {
            Some(id) => {
                self.play();
                self.session.take_agent(Some(id));
                self.follows = Follow::Player;
            }
            None if taken.is_some() => self.session.take_agent(None),
            None => self.session.refuse("click an agent first, and T takes it over"),
        }
    }

    /// By their places, so that WASD is the same four keys on any keyboard.
    pub(super) fn take_game_key(&mut self, event: &Event) {
        match *event {
            Event::Key { key: Key::Escape, pressed: true, .. } => self.session.stop_playing(),
            Event::Key { repeat: true, .. } => {}
            Event::Key { key, physical_key, pressed, .. } => {
                if let Some(key) = KeyCode::named(physical_key.unwrap_or(key).name()) {
                    self.session.player.set_key(key, pressed);
                }
            }
            Event::WindowFocused(false) => self.session.lose_focus(),
            _ => {}
        }
    }

    /// A press counts only over the world, and a release anywhere.
    pub(super) fn take_game_buttons(&mut self, ui: &Ui, is_over_the_world: bool, does_a_drag_pan: bool) {
        for event in ui.input(|input| input.events.clone()) {
            let Event::PointerButton { button, pressed, .. } = event else { continue };
            let name = match button {
                PointerButton::Primary if !does_a_drag_pan => "mouse_left",
                PointerButton::Secondary => "mouse_right",
                PointerButton::Middle => "mouse_middle",
                _ => continue,
            };
            if let Some(key) = KeyCode::named(name).filter(|_| is_over_the_world || !pressed) {
                self.session.player.set_key(key, pressed);
            }
        }
    }

    /// There is none in a scene that nobody plays.
    pub fn sign(&self) -> Option<(egui::Color32, &'static str)> {
        let (session, simulation) = (&self.session, &self.session.simulation);
        let is_played = simulation.inspect().controls().taken.or(simulation.inspect().player()).is_some();
        if session.player.has_keys {
            Some((theme::GREEN, "Keys go to the game. Esc gives them to the studio."))
        } else if self.was_typing && is_played {
            Some((theme::QUIET, "Keys go to the text. Esc gives them to the studio."))
        } else if simulation.inspect().is_replaying_a_game() {
            Some((theme::BLUE, "Replaying a game. Enter takes over from it."))
        } else if simulation.inspect().is_replaying() && (is_played || session.tick() >= session.history.end) {
            Some((theme::BLUE, "Replaying input. Keys go to the studio, and Enter takes over."))
        } else {
            is_played.then_some((theme::QUIET, "Keys go to the studio. Enter plays from here."))
        }
    }

    /// On a touch screen, it goes without saying that the keys are the studio's.
    pub(super) fn shown_sign(&self, context: &Context) -> Option<(egui::Color32, &'static str)> {
        let (tint, words) = self.sign()?;
        match () {
            () if !touch::has_been_seen(context) => Some((tint, words)),
            () if self.session.player.has_keys => Some((tint, "Touches go to the game. Pause to select an agent.")),
            () => self.session.simulation.inspect().is_replaying().then_some((theme::BLUE, "Replaying input.")),
        }
    }

    pub(super) fn whose_keys(&self, context: &Context, area: Rect, room: &mut Room) {
        let Some((tint, words)) = self.shown_sign(context) else { return };
        let (session, simulation) = (&self.session, &self.session.simulation);
        let taken = simulation.inspect().controls().taken;
        if session.player.has_keys {
            context.layer_painter(egui::LayerId::background()).rect_stroke(
                area,
                0,
                Stroke::new(3.0, tint),
                StrokeKind::Inside,
            );
        }
        room.float("keys", Align2::RIGHT_BOTTOM, |ui| {
            theme::card(tint).show(ui, |ui| {
                ui.label(RichText::new(words).color(tint));
                if let Some(agent) = taken.and_then(|id| simulation.agent(crate::AgentId(id))) {
                    let how = touch::wording(context, "In the studio, T hands it back.", "Steer hands it back.");
                    ui.label(theme::quiet(&format!("You steer {} {}. {how}", agent.kind(), agent.id())));
                }
            });
        });
    }
}
