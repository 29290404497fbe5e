//! The keyboard.

use egui::{Context, Event, FocusDirection, Key, Modifiers};

use super::{Follow, Studio, watch};
use crate::input::KeyCode;

pub(super) const SPEEDS: [f64; 7] = [0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

/// Otherwise Tab and the arrows would walk between buttons, and Space would press one.
pub(super) fn keep_from_the_buttons(context: &Context) {
    context.memory_mut(|memory| {
        memory.move_focus(FocusDirection::None);
        memory.focused().into_iter().for_each(|focused| memory.surrender_focus(focused));
    });
}

impl Studio {
    /// After a stall, a click and the typing that followed it come in one frame. The typing waits for the next, by
    /// when the click has given the keys to its text.
    fn defer_typing_after_a_click(&mut self, context: &Context) {
        let mut has_clicked = false;
        let must_wait = |event: &mut Event| {
            has_clicked |= matches!(event, Event::PointerButton { .. }) && !self.session.player.has_keys;
            has_clicked && matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_))
        };
        self.deferred = context.input_mut(|input| {
            input.events.splice(..0, std::mem::take(&mut self.deferred));
            input.events.extract_if(.., must_wait).collect()
        });
        if !self.deferred.is_empty() {
            context.request_repaint();
        }
    }

    pub(super) fn take_keys(&mut self, context: &Context) {
        self.defer_typing_after_a_click(context);
        if std::mem::take(&mut self.is_save_due) {
            self.session.save();
        }
        // While the keys are the game's, all of them are.
        if !self.session.player.has_keys {
            let presses = context.input_mut(|input| input.count_and_consume_key(Modifiers::COMMAND, Key::Q));
            (0..presses).for_each(|_| self.quit());
        }
        if context.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        } else if self.start_page.is_some() {
            if context.input(|input| input.key_pressed(Key::Escape)) {
                self.leave_the_start_page();
            }
            return;
        }
        // Esc takes the focus from a field before the frame begins, and is meant for the field alone.
        if context.text_edit_focused() || self.was_typing {
            self.session.stop_playing();
            // The field gives up its text first, and the save follows on the next frame.
            if context.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::S)) {
                if !self.script.has_the_keys(context) {
                    context.memory_mut(|memory| memory.focused().into_iter().for_each(|it| memory.surrender_focus(it)));
                }
                self.is_save_due = true;
            }
            return;
        }
        if egui::Popup::is_any_open(context) && context.input(|input| input.key_pressed(Key::Escape)) {
            return;
        }
        keep_from_the_buttons(context);
        // Enter and Esc change whose the keys are, part of the way through a frame's events.
        for event in context.input(|input| input.events.clone()) {
            match event {
                _ if self.session.player.has_keys => self.take_game_key(&event),
                _ if self
                    .arranging
                    .as_mut()
                    .is_some_and(|tools| tools.take_event(context, &mut self.session, &event)) => {}
                Event::Key { key, pressed: true, repeat, modifiers, .. }
                    if !repeat || [Key::Comma, Key::Period, Key::ArrowLeft, Key::ArrowRight].contains(&key) =>
                {
                    let for_director = KeyCode::named(key.name()).filter(|_| modifiers.is_none());
                    if !for_director.is_some_and(|key| self.session.send(key)) {
                        self.press(key, modifiers);
                    }
                }
                _ => {}
            }
        }
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let session = &mut self.session;
        let second = i64::from(session.simulation.inspect().clock().ticks(1.0).max(1));
        match key {
            Key::S if modifiers.command => session.save(),
            Key::Z if modifiers.command && !modifiers.shift => session.undo(),
            Key::Z | Key::Y if modifiers.command => session.redo(),
            _ if modifiers.command || modifiers.alt => {}
            Key::Space => session.is_paused ^= true,
            Key::Period => session.skip(1),
            Key::Comma => session.skip(-1),
            Key::ArrowRight => session.skip(second),
            Key::ArrowLeft => session.skip(-second),
            Key::OpenBracket => {
                session.speed = SPEEDS.into_iter().rfind(|speed| *speed < session.speed).unwrap_or(session.speed)
            }
            Key::CloseBracket => {
                session.speed = SPEEDS.into_iter().find(|speed| *speed > session.speed).unwrap_or(session.speed)
            }
            Key::R => session.restart(),
            Key::Escape => (session.chosen, self.shows_help) = (None, false),
            Key::Home => (self.framing, self.follows) = (None, Follow::Nobody),
            Key::F => self.toggle_following(),
            Key::Enter => self.play(),
            Key::T => self.toggle_taking(),
            Key::D => self.has_overlay ^= true,
            Key::M => self.shows_mesh ^= true,
            Key::B => self.toggle_mind(),
            Key::C => self.toggle_script(),
            Key::S => self.shows_all_signals ^= true,
            Key::L => (self.watch, self.console.wants_focus) = (Some(watch::Tab::Console), true),
            Key::Slash => (self.watch, self.find.wants_focus) = (Some(watch::Tab::Find), true),
            Key::H | Key::F1 => self.shows_help ^= true,
            Key::Tab => self.shows_panels ^= true,
            Key::G => self.toggle_what_if(),
            Key::A => self.toggle_arranging(),
            Key::W => self.watch = self.watch.xor(Some(watch::Tab::Console)),
            Key::E => session.export(".".as_ref()),
            Key::K => session.export_recording(".".as_ref()),
            Key::P => self.screenshot(),
            Key::PageUp | Key::PageDown => {
                let mut scenes = session.scenes();
                let now = scenes
                    .iter()
                    .position(|(_, project)| project.scene == session.simulation.inspect().project().scene)
                    .unwrap_or(0);
                let next = (now + if key == Key::PageDown { 1 } else { scenes.len() - 1 }) % scenes.len();
                self.open(scenes.swap_remove(next).1);
            }
            _ => {}
        }
    }
}
