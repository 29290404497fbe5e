//! The level editor's panel: the fields of what is picked, or else of the world, and a list of all that the scene holds.

use egui::{Align, Button, DragValue, Label, Layout, ScrollArea, Ui};

use super::Studio;
use super::params::Rows;
use super::pickers::{self, Pickers};
use super::theme::{self, quiet, text};
use super::tools::Tool;
use crate::limits;
use crate::program::Program;
use crate::scene::Group;
use crate::studio::Session;
use crate::studio::arrange::{EntryParam, Field, Sort, Thing};
use crate::studio::spelling::written;

const LABEL_WIDTH: f32 = 58.0;
/// The height that is always left for the list.
const LIST: f32 = 110.0;

fn tip(label: &str) -> &'static str {
    match label {
        "name" => "What scripts and params call it",
        "at" => "Its position, as (x, y)",
        "size" => "Its width and height",
        "radius" => "The distance from its centre to its edge",
        "from" | "to" => "One of its ends, as (x, y)",
        "colour" => "Any CSS colour",
        "texture" => "A picture that is repeated across it",
        "sprite" => "One picture that stands on it, such as a tree",
        "blocks" => "Whether it blocks sight, movement or both",
        "open" => "Whether it starts open",
        "seconds" => "How long it takes to cross",
        "one_way" => "Whether it can be crossed only from its start",
        "looped" => "Whether its last waypoint leads back to its first",
        "kind" => "The script that these agents run",
        "count" => "How many agents there are",
        "personality" => "A named set of values for the kind's params",
        "heading" => "The way that they face at first, in degrees clockwise from the right",
        "edges" => "Walls are solid, Wrap leads to the opposite edge, and Open lets agents leave",
        _ => "",
    }
}

fn heading(ui: &mut Ui, title: &str) {
    ui.add(Label::new(text(title).size(15.0)).wrap());
}

/// `editor` is given its label.
fn labelled<T>(ui: &mut Ui, label: &str, editor: impl FnOnce(&mut Ui, egui::Id) -> T) -> T {
    let line = ui.horizontal(|ui| {
        let size = [LABEL_WIDTH, ui.spacing().interact_size.y].into();
        let name = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.label(quiet(&label.replace('_', " "))).on_hover_text(tip(label)).id
        });
        ui.push_id(label, |ui| editor(ui, name.inner)).inner
    });
    line.inner
}

fn typed(ui: &mut Ui, now: &str, label: egui::Id) -> Option<String> {
    let mut typed = now.to_owned();
    ui.spacing_mut().text_edit_width = ui.available_width() - 8.0;
    theme::entered(ui, &mut typed).labelled_by(label).changed().then_some(typed)
}

/// Its new value, once there is one.
fn show(ui: &mut Ui, pickers: &mut Pickers, program: &Program, group: Option<&Group>, field: &Field) -> Option<String> {
    let (name, now) = (field.label, &*field.value);
    labelled(ui, name, |ui, label| match field.sort {
        Sort::Flag => {
            let mut is_on = now == "true";
            ui.checkbox(&mut is_on, "").labelled_by(label).changed().then(|| if is_on { "true" } else { "" }.into())
        }
        Sort::Choice(choices) => {
            pickers::choice(ui, name, choices, now).map(|it| if it == choices[0] { "" } else { it }.into())
        }
        Sort::Edges => pickers::choice(ui, name, &["Walls", "Wrap", "Open"], now).map(Into::into),
        Sort::Count => {
            let mut count = group?.count;
            let field = DragValue::new(&mut count).range(0..=limits::AGENTS).speed(0.2).update_while_editing(false);
            ui.add(field).labelled_by(label).changed().then(|| count.to_string())
        }
        Sort::Colour => pickers::colour(ui, name, now, true),
        Sort::Texture | Sort::Sprite => pickers.picture(ui, field, program),
        Sort::Kind => pickers.kind(ui, name, program, &group?.kind).map(|it| it.to_string()),
        Sort::Personality => pickers.personality(ui, name, program, group?),
        Sort::Key | Sort::Text | Sort::Written => typed(ui, now, label),
    })
}

fn entry_params(ui: &mut Ui, session: &mut Session, pickers: &mut Pickers, entry: usize) {
    let Some((kind, params)) = session.entry_params(entry).filter(|(_, params)| !params.is_empty()) else { return };
    ui.separator();
    ui.add(Label::new(quiet("Params, for these agents only")).wrap());
    let (rows, mut changes) = (Rows::new(ui, session.simulation.inspect().latest(), kind), Vec::new());
    for EntryParam { name, value, written: own } in params {
        let (tint, mut is_reset) = (if own.is_some() { theme::ACCENT } else { theme::TEXT }, false);
        let reset = |ui: &mut Ui| {
            is_reset = own.is_some()
                && theme::word(ui, "reset", false, &format!("Reset {name}"))
                    .on_hover_text("Go back to the value of its kind or its personality")
                    .clicked();
        };
        // A `Between`, or a value that the kind no longer takes, is shown as the scene has it.
        let new = match kind.params.accept(&name, &value) {
            Ok(param) => rows.show(ui, pickers, (param, tint), &value, reset).map(|it| written(&it, "")),
            Err(_) => rows.row(ui, (&name, tint), |ui, label| typed(ui, own.as_deref().unwrap_or(""), label), reset),
        };
        if is_reset || new.is_some() {
            changes.push((name, new.filter(|it| !is_reset && !it.trim().is_empty())));
        }
    }
    changes.into_iter().for_each(|(name, new)| session.set_entry_param(entry, &name, new.as_deref()));
}

fn entry(ui: &mut Ui, session: &mut Session, pickers: &mut Pickers, entry: &Thing) {
    let program = session.simulation.inspect().latest().clone();
    let nth = if let Thing::Group(nth) = entry { Some(*nth) } else { None };
    heading(ui, &entry.title(&program.scene));
    for field in session.fields(entry) {
        let new = show(ui, pickers, &program, nth.and_then(|nth| program.scene.groups.get(nth)), &field);
        new.into_iter().for_each(|new| session.fill_in(entry, &field, &new));
    }
    nth.into_iter().for_each(|nth| entry_params(ui, session, pickers, nth));
}

/// True if it has started a tile map.
fn world(ui: &mut Ui, session: &mut Session, pickers: &mut Pickers) -> bool {
    let program = session.simulation.inspect().latest().clone();
    heading(ui, "World");
    let mut size = program.scene.bounds.size;
    let is_resized = labelled(ui, "size", |ui, _| {
        let [width, height] = size.as_mut();
        [("width", width), ("height", height)].into_iter().fold(false, |is_changed, (name, length)| {
            let field = DragValue::new(length).range(1.0..=1e6).clamp_existing_to_range(false);
            let field = ui.add(field.update_while_editing(false).min_decimals(0)).on_hover_text(name);
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(name));
            is_changed | field.changed()
        })
    });
    if is_resized {
        session.resize_the_world(size);
    }
    for field in session.world_fields() {
        show(ui, pickers, &program, None, &field).into_iter().for_each(|new| session.fill_in_the_world(&field, &new));
    }
    ui.add_space(2.0);
    program.scene.level.is_none()
        && ui.button("Start a tile map").on_hover_text("Add a grid on which the Tiles tool paints walls").clicked()
        && session.start_a_tile_map()
}

fn list(ui: &mut Ui, session: &mut Session, entries: &[Thing]) {
    let program = session.simulation.inspect().latest().clone();
    let mut things = Vec::from_iter(Thing::own(&program.scene));
    things.sort();
    let level =
        program.scene.request.as_ref().and_then(|it| it.file.as_ref()).filter(|_| session.tile_size().is_none());
    level.into_iter().for_each(|file| drop(ui.label(quiet(&format!("🔒 The rest is in {file}.")))));
    let is_the_world = session.arranger.picked.is_empty() && session.arranger.locked.is_none();
    if ui.selectable_label(is_the_world, "the world").clicked() {
        session.arranger.pick([]);
    }
    let area = ScrollArea::vertical().id_salt("things").auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(ui, ui.spacing().interact_size.y, things.len(), |ui, rows| {
        for thing in &things[rows] {
            let title = text(&thing.title(&program.scene));
            let row = Button::selectable(entries.contains(thing), title.clone()).truncate();
            if ui.add(row).on_hover_text(title).clicked() {
                let is_added = ui.input(|input| input.modifiers.shift);
                let kept = session.arranger.picked.clone().into_iter().filter(|it| it != thing && is_added);
                session.arranger.pick(kept.chain([thing.clone()]));
            }
        }
    });
}

fn picked_entries(session: &Session) -> Vec<Thing> {
    Vec::from_iter(session.arranger.picked.iter().filter_map(|it| session.entry_of(it)))
}

impl Studio {
    pub(super) fn properties(&mut self, ui: &mut Ui) {
        self.fields(ui, ui.available_height() - LIST);
        ui.separator();
        self.list_of_things(ui);
    }

    pub(super) fn list_of_things(&mut self, ui: &mut Ui) {
        let entries = picked_entries(&self.session);
        list(ui, &mut self.session, &entries);
    }

    pub(super) fn fields(&mut self, ui: &mut Ui, max_height: f32) {
        let (session, pickers) = (&mut self.session, &mut self.pickers);
        if ui.input(|it| it.pointer.any_pressed() || !(it.pointer.any_down() || it.pointer.any_released())) {
            session.arranger.dragged_field = None;
        }
        let entries = picked_entries(session);
        let area = ScrollArea::vertical().id_salt(&entries).max_height(max_height);
        area.auto_shrink([false, true]).show(ui, |ui| match (&entries[..], &session.arranger.locked) {
            (_, Some(locked)) => drop(ui.label(text(&format!("🔒 {}.", locked.words)))),
            ([one], _) => drop(ui.push_id(one, |ui| entry(ui, session, pickers, one))),
            ([], _) if session.arranger.picked.is_empty() => {
                if world(ui, session, pickers) {
                    self.arranging.iter_mut().for_each(|tools| tools.tool = Tool::Tiles);
                }
            }
            ([], _) => drop(ui.label(quiet("A script spawned this agent, so it is not in the scene."))),
            (several, _) => heading(ui, &format!("{} things", several.len())),
        });
    }
}
