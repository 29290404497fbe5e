//! The chosen agent's memory, to open up, edit, plot and copy.

use std::collections::HashSet;

use egui::{Key, Label, Sense, TextEdit, Ui};

use super::theme::{self, quiet, text};
use crate::script::Entry;
use crate::simulation::AgentId;
use crate::studio::{Session, plots, spelling};
use crate::value::Value;

/// A table may hold itself, but each level has to be opened by a click.
#[derive(Default)]
pub(super) struct MemoryView {
    /// Their paths, as they are spelt.
    open: HashSet<String>,
    /// The path that is being edited, and what has been typed.
    editing: Option<(String, String)>,
    pub has_new_plot: bool,
}

impl MemoryView {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, id: u32, path: &mut Vec<Value>) {
        let (entries, has_more) =
            session.simulation.agent(AgentId(id)).map(|agent| agent.memory_entries(path)).unwrap_or_default();
        if entries.is_empty() || has_more {
            theme::line(
                ui,
                path.len(),
                quiet(if has_more { "there are too many to list them all" } else { "empty" }),
                |_| {},
            );
        }
        for entry in entries {
            let Some(key) = entry.key.clone() else {
                let value = entry.value.map_or("{ … }".into(), |it| it.to_string());
                theme::line(ui, path.len(), quiet(&format!("[a table or function] = {value}")), |_| {});
                continue;
            };
            path.push(key);
            let spelt = spelling::path(path);
            match self.editing.take_if(|(known, _)| *known == spelt) {
                Some(editing) => self.edit(ui, session, path, editing),
                None => self.entry(ui, session, (id, path), &entry, &spelt),
            }
            if entry.value.is_none() && self.open.contains(&spelt) {
                self.show(ui, session, id, path);
            }
            path.pop();
        }
    }

    fn entry(&mut self, ui: &mut Ui, session: &mut Session, (id, path): (u32, &[Value]), entry: &Entry, spelt: &str) {
        let (key, is_open) = (spelling::path(&path[path.len() - 1..]), self.open.contains(spelt));
        let key = key.trim_start_matches('.');
        let words = match &entry.value {
            Some(value) => format!(
                "{key} = {}",
                value.text().filter(|_| !entry.is_plain).map_or_else(|| value.to_string(), |it| it.to_string())
            ),
            None => format!("{} {key}", if is_open { "⏷" } else { "⏵" }),
        };
        let label = Label::new(text(&words)).truncate().sense(Sense::click());
        let response = theme::line_with(ui, path.len() - 1, label, |ui| {
            if theme::word(ui, "copy", false, &format!("copy {spelt}")).on_hover_text("Copy it, as Lua").clicked() {
                ui.ctx().copy_text(spelling::written(
                    &session.simulation.agent(AgentId(id)).map_or(Value::Nil, |agent| agent.memory_value(path)),
                    "vec",
                ));
                session.tell(format!("copied memory{spelt}"));
            }
            let is_plotted = session.plot_of(id, path).is_some();
            if entry.value.as_ref().and_then(plots::height_of).is_some()
                && theme::word(ui, "plot", is_plotted, &format!("plot {spelt}")).clicked()
            {
                session.toggle_plot(id, path);
                self.has_new_plot = !is_plotted;
            }
        });
        match &entry.value {
            None if response.clicked() && !self.open.remove(spelt) => drop(self.open.insert(spelt.into())),
            Some(value) if entry.is_plain && response.on_hover_text("Click to change it").clicked() => {
                self.editing = Some((spelt.into(), spelling::written(value, "vec")));
            }
            _ => {}
        }
    }

    fn edit(&mut self, ui: &mut Ui, session: &mut Session, path: &[Value], (spelt, mut typed): (String, String)) {
        let id = egui::Id::new(("memory", &spelt));
        let response = ui.horizontal(|ui| {
            ui.scope(|ui| {
                ui.set_max_width(0.5 * ui.available_width());
                ui.add(Label::new(text(&format!("{} =", spelt.trim_start_matches('.')))).truncate());
            });
            theme::focused(ui, id, &mut typed, |typed| TextEdit::singleline(typed).code_editor().lock_focus(false))
        });
        match response.inner.lost_focus() {
            true if ui.input(|input| input.key_pressed(Key::Enter)) && !typed.trim().is_empty() => {
                session.set_memory(path, &typed)
            }
            true => {}
            false => self.editing = Some((spelt, typed)),
        }
    }
}
