//! The level editor's bar and its keys.

use egui::{Button, Context, DragValue, Event, Key, Label, Modifiers, Ui};
use glam::Vec2;

use super::pickers::{self, Pickers};
use super::theme::{quiet, text};
use super::tools::{Form, Tool, Tools};
use super::touch;
use crate::limits;
use crate::studio::Session;

/// From this width, the hint fits beside any tool's options.
const WIDE: f32 = 950.0;

const FORMS: [Form; 3] = [Form::Rectangle, Form::Circle, Form::Polygon];
const TOOLS: [(Tool, &str); 10] = [
    (Tool::Pick, "Select, move and reshape things"),
    (Tool::Obstacle, "Draw a solid shape, which blocks movement and sight"),
    (Tool::Wall, "Draw a thin, straight wall"),
    (Tool::Zone, "Draw a named area, such as a pasture. It is not solid"),
    (Tool::Door, "Draw an obstacle that can be opened"),
    (Tool::Path, "Draw waypoints for an agent to follow, such as a patrol"),
    (Tool::Marker, "Place a named point for agents to go to"),
    (Tool::Link, "Join two places with a jump, a ladder or a teleport"),
    (Tool::Agents, "Place one agent or a group, or make a new kind"),
    (Tool::Tiles, "Paint the tile map"),
];

impl Tools {
    pub fn bar(&mut self, ui: &mut Ui, session: &mut Session, pickers: &mut Pickers) {
        let is_wide = ui.available_width() >= WIDE;
        ui.horizontal_wrapped(|ui| {
            let has_tiles = session.tile_size().is_some();
            // Undo may have taken the map away.
            if self.tool == Tool::Tiles && !has_tiles {
                self.tool = Tool::Pick;
            }
            for (tool, tip) in TOOLS.into_iter().filter(|(tool, _)| *tool != Tool::Tiles || has_tiles) {
                if ui.selectable_value(&mut self.tool, tool, format!("{tool:?}")).on_hover_text(tip).changed() {
                    self.corners.clear();
                }
            }
            if is_wide {
                ui.separator();
            } else {
                ui.end_row();
            }
            ui.checkbox(&mut session.arranger.snaps, "Snap")
                .on_hover_text("Snap to the grid, and to other things' corners");
            let mut step = session.grid_step();
            let field = DragValue::new(&mut step).range(0.01..=1e6).speed(session.grid_step() * 0.02);
            if session.arranger.snaps && ui.add(field).on_hover_text("The step of the grid").changed() {
                session.arranger.step = Some(step);
            }
            ui.separator();
            let (arranger, has_copied) = (&session.arranger, self.copied.is_some());
            let (can_undo, can_redo, has_picked) =
                (arranger.can_undo(), arranger.can_redo(), !arranger.picked.is_empty());
            let mut button = |name: &str, is_enabled: bool, keys: &str| {
                ui.add_enabled(is_enabled, Button::new(name)).on_hover_text(keys).clicked()
            };
            let actions = [
                ("Undo", can_undo, "Ctrl+Z"),
                ("Redo", can_redo, "Ctrl+Y"),
                ("Copy", has_picked, "Ctrl+C"),
                ("Paste", has_copied, "Ctrl+V"),
                ("Delete", has_picked, "Delete"),
            ];
            match actions.map(|(name, is_enabled, keys)| button(name, is_enabled, keys)) {
                [true, ..] => session.undo(),
                [_, true, ..] => session.redo(),
                [_, _, true, ..] => self.copy(ui.ctx(), session),
                [.., true, _] => session.paste(self.copied.as_deref().unwrap_or(""), None),
                [.., true] => session.delete(),
                _ => {}
            }
        });
        // The bar is as high for one tool as for another, so that the world holds still.
        let has_options = self.tool.has_a_form() || self.tool == Tool::Tiles;
        let is_hint_below = has_options && !is_wide;
        let hint = touch::tapping(ui.ctx(), self.hint(touch::has_been_seen(ui.ctx())));
        ui.horizontal_wrapped(|ui| {
            self.options(ui, session, pickers);
            if !is_hint_below {
                ui.label(quiet(&hint));
            }
        });
        if !is_wide {
            ui.add(Label::new(quiet(if is_hint_below { &hint } else { "" })).wrap());
        }
    }

    fn options(&mut self, ui: &mut Ui, session: &Session, pickers: &mut Pickers) {
        ui.set_min_height(20.0);
        if self.tool == Tool::Agents {
            self.agent_options(ui, session, pickers);
        }
        for form in FORMS.into_iter().filter(|_| self.tool.has_a_form() && self.tool != Tool::Agents) {
            if ui.selectable_value(&mut self.form, form, format!("{form:?}")).changed() {
                self.corners.clear();
            }
        }
        let letters = if self.tool == Tool::Tiles { session.letters() } else { Vec::new() };
        if letters.iter().all(|(letter, _)| *letter != self.letter) {
            self.letter = letters.first().map_or(self.letter, |(letter, _)| *letter);
        }
        for (letter, words) in letters {
            ui.selectable_value(&mut self.letter, letter, text(&format!("{letter}  {words}")));
        }
    }

    fn agent_options(&mut self, ui: &mut Ui, session: &Session, pickers: &mut Pickers) {
        let (program, now) = (session.simulation.inspect().latest(), ui.input(|input| input.time));
        if self.kind.is_empty() {
            self.kind = pickers.catalogue.kinds(program, now).own.first().cloned().unwrap_or_default();
        }
        self.wants_a_new_kind |= ui.button("New kind…").on_hover_text("Make a script from a starter").clicked();
        let size = [110.0, ui.spacing().interact_size.y].into();
        let kind = ui.allocate_ui(size, |ui| pickers.kind(ui, "Kind to place", program, &self.kind));
        kind.inner.into_iter().for_each(|kind| self.choose_kind(kind));
        if !self.kind.is_empty() {
            let picker = |ui: &mut Ui| pickers.one_personality(ui, program, &self.kind, self.personality.as_ref());
            self.personality = ui.allocate_ui(size, picker).inner.unwrap_or(self.personality.take());
            ui.add(DragValue::new(&mut self.count).range(1..=limits::AGENTS).suffix(" in a"))
                .on_hover_text("How many start in an area that you draw");
            let names = FORMS.map(|form| format!("{form:?}"));
            let (choices, now) = (names.each_ref().map(|it| &**it), format!("{:?}", self.form));
            let chosen = ui.allocate_ui(size, |ui| pickers::choice(ui, "Shape of the area", &choices, &now)).inner;
            if let Some(nth) = choices.iter().position(|it| Some(*it) == chosen) {
                (self.form, self.corners) = (FORMS[nth], Vec::new());
            }
        }
    }

    fn hint(&self, is_touched: bool) -> &'static str {
        match self.tool {
            Tool::Agents if self.kind.is_empty() => {
                "This project has no kinds yet. Make one, or choose a built-in one."
            }
            Tool::Path => "Click each waypoint. To finish, click the first one for a loop, or the last one again.",
            _ if self.is_by_corners() => "Click each corner. To finish, click the first one again.",
            Tool::Pick if is_touched => "Tap a thing to edit it, and drag it or its handles. Two fingers pan.",
            Tool::Tiles if is_touched => "Drag to paint.",
            Tool::Pick => {
                "Click a thing to edit it, and drag it or its handles. Shift picks more. The right button pans."
            }
            Tool::Marker => "Click to place a marker.",
            Tool::Agents => "Click to place one agent, or drag out an area for a group.",
            Tool::Tiles => "Drag to paint. Hold Shift to fill a box.",
            Tool::Wall | Tool::Link => "Drag from one end to the other.",
            Tool::Obstacle | Tool::Zone | Tool::Door => "Drag out the shape.",
        }
    }

    fn copy(&mut self, context: &Context, session: &mut Session) {
        if let Some(text) = session.copy() {
            context.copy_text(text.clone());
            self.copied = Some(text);
        }
    }

    /// False if the event is not the editor's.
    pub fn take_event(&mut self, context: &Context, session: &mut Session, event: &Event) -> bool {
        let has_picked = !session.arranger.picked.is_empty();
        match event {
            Event::Copy => self.copy(context, session),
            Event::Cut => {
                self.copy(context, session);
                session.arranger.corner = None;
                session.delete();
            }
            Event::Paste(text) => session.paste(text, session.player.mouse),
            Event::Key { key, pressed: true, modifiers, .. } => match key {
                Key::D if modifiers.command => session.copy().into_iter().for_each(|text| session.paste(&text, None)),
                Key::Enter if !self.corners.is_empty() => self.finish(session, false),
                Key::Backspace | Key::Delete if self.corners.pop().is_some() => {}
                Key::Backspace | Key::Delete => session.delete(),
                Key::Escape if self.cancel() => {}
                Key::Escape if has_picked => session.arranger.pick([]),
                _ if has_picked
                    && *modifiers == Modifiers::NONE
                    && let Some(along) = arrow(*key) =>
                {
                    session.nudge(along)
                }
                _ => return false,
            },
            _ => return false,
        }
        true
    }
}

fn arrow(key: Key) -> Option<Vec2> {
    let directions =
        [(Key::ArrowLeft, -Vec2::X), (Key::ArrowRight, Vec2::X), (Key::ArrowUp, -Vec2::Y), (Key::ArrowDown, Vec2::Y)];
    directions.into_iter().find(|(known, _)| *known == key).map(|(_, along)| along)
}
