//! The level editor's bar, its panel and its keys.

use egui::{Button, ComboBox, Context, DragValue, Event, Key, Modifiers, ScrollArea, Ui};
use glam::Vec2;

use super::pickers::Pickers;
use super::theme::{self, quiet, text};
use super::tools::{Form, Tool, Tools};
use crate::limits;
use crate::studio::Session;
use crate::studio::arrange::{Field, Sort, Thing};

const TOOLS: [Tool; 10] = [
    Tool::Pick,
    Tool::Obstacle,
    Tool::Wall,
    Tool::Zone,
    Tool::Door,
    Tool::Path,
    Tool::Marker,
    Tool::Link,
    Tool::Agents,
    Tool::Tiles,
];

impl Tools {
    pub fn bar(&mut self, ui: &mut Ui, session: &mut Session, pickers: &mut Pickers) {
        ui.horizontal_wrapped(|ui| {
            for tool in TOOLS.into_iter().filter(|tool| *tool != Tool::Tiles || session.tile_size().is_some()) {
                if ui.selectable_value(&mut self.tool, tool, format!("{tool:?}")).changed() {
                    self.corners.clear();
                }
            }
            ui.separator();
            ui.checkbox(&mut session.arranger.snaps, "Snap").on_hover_text("To the grid, and to other things' corners");
            let mut step = session.grid_step();
            let field = DragValue::new(&mut step).range(0.01..=1e6).speed(session.grid_step() * 0.02);
            if session.arranger.snaps && ui.add(field).changed() {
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
        ui.horizontal_wrapped(|ui| self.options(ui, session, pickers));
    }

    fn options(&mut self, ui: &mut Ui, session: &Session, pickers: &mut Pickers) {
        ui.set_min_height(20.0);
        if self.tool == Tool::Agents {
            let program = session.simulation.inspect().latest();
            if self.kind.is_empty() {
                let own = &pickers.catalogue.kinds(program, ui.input(|input| input.time)).own;
                self.kind = own.first().cloned().unwrap_or_default();
            }
            let kind =
                ui.allocate_ui([130.0, 20.0].into(), |ui| pickers.kind(ui, "Kind to place", program, &self.kind));
            kind.inner.into_iter().for_each(|kind| self.choose_kind(kind));
            self.wants_a_new_kind |= ui.button("New kind…").on_hover_text("Make a script from a starter").clicked();
            if self.kind.is_empty() {
                ui.label(quiet("This project has no kinds yet. Make one, or choose a built-in one."));
                return;
            }
            ui.add(DragValue::new(&mut self.count).range(1..=limits::AGENTS).suffix(" in a"));
        }
        for form in [Form::Rect, Form::Circle, Form::Polygon].into_iter().filter(|_| self.tool.has_a_form()) {
            ui.selectable_value(&mut self.form, form, format!("{form:?}"));
        }
        for (letter, words) in session.letters().into_iter().filter(|_| self.tool == Tool::Tiles) {
            ui.selectable_value(&mut self.letter, letter, text(&format!("{letter}  {words}")));
        }
        ui.label(quiet(match self.tool {
            _ if self.is_by_corners() => "Click each corner. The last again, or Enter, ends it; the first closes it.",
            Tool::Pick => "Drag a thing, or its handles. Shift picks more. The right button pans.",
            Tool::Marker => "Click to place one.",
            Tool::Agents => "A click drops in one, and a drag draws an area for a group.",
            Tool::Tiles => "Drag to paint, or with Shift to fill a box.",
            _ => "Drag to draw. Esc goes back to picking.",
        }));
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

/// The fields of what is picked, and a list of all that the scene holds.
pub(super) fn panel(ui: &mut Ui, session: &mut Session) {
    let program = session.simulation.inspect().latest().clone();
    let entries = Vec::from_iter(session.arranger.picked.iter().filter_map(|it| session.entry_of(it)));
    match (&entries[..], &session.arranger.locked) {
        (_, Some(locked)) => drop(ui.label(text(&format!("🔒 {}.", locked.words)))),
        ([entry], _) => {
            ui.label(text(&entry.title(&program.scene)).size(15.0));
            egui::Grid::new("fields").num_columns(2).show(ui, |ui| {
                for field in session.fields(entry) {
                    let label = ui.label(quiet(field.label));
                    let typed = ui.push_id((entry, field.label), |ui| show_field(ui, &field, label.id)).inner;
                    typed.into_iter().for_each(|typed| session.fill_in(entry, &field, &typed));
                    ui.end_row();
                }
            });
        }
        ([], _) if session.arranger.picked.is_empty() => drop(ui.label(quiet("Nothing is picked."))),
        ([], _) => drop(ui.label(quiet("A script spawned this agent, so it is not in the scene."))),
        (several, _) => drop(ui.label(text(&format!("{} things", several.len())).size(15.0))),
    }
    ui.separator();
    let mut things = Vec::from_iter(Thing::own(&program.scene));
    things.sort();
    let level =
        program.scene.request.as_ref().and_then(|it| it.file.as_ref()).filter(|_| session.tile_size().is_none());
    level.into_iter().for_each(|file| drop(ui.label(quiet(&format!("🔒 The rest is in {file}.")))));
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ui.spacing().interact_size.y, things.len(), |ui, rows| {
        for thing in &things[rows] {
            let row = Button::selectable(entries.contains(thing), text(&thing.title(&program.scene))).truncate();
            if ui.add(row).clicked() {
                let kept = session
                    .arranger
                    .picked
                    .clone()
                    .into_iter()
                    .filter(|it| it != thing && ui.input(|input| input.modifiers.shift));
                session.arranger.pick(kept.chain([thing.clone()]));
            }
        }
    });
}

/// Its new value, once there is one.
fn show_field(ui: &mut Ui, field: &Field, label: egui::Id) -> Option<String> {
    match field.sort {
        Sort::Flag => {
            let mut is_on = field.value == "true";
            ui.checkbox(&mut is_on, "").labelled_by(label).changed().then(|| if is_on { "true" } else { "" }.into())
        }
        Sort::Choice(choices) => {
            let now = choices.iter().find(|it| it.eq_ignore_ascii_case(&field.value)).unwrap_or(&choices[0]);
            let picked = ComboBox::from_id_salt("choice")
                .selected_text(*now)
                .show_ui(ui, |ui| choices.iter().filter(|it| ui.selectable_label(*it == now, **it).clicked()).last());
            picked.inner.flatten().map(|it| if *it == choices[0] { "" } else { it }.into())
        }
        _ => {
            let mut typed = field.value.clone();
            theme::entered(ui, &mut typed).labelled_by(label).changed().then_some(typed)
        }
    }
}
