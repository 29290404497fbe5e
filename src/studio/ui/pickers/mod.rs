//! Menus to choose a value from, in place of typing it. Each gives back what has just been chosen.

mod colour;
mod menu;
mod personality;
mod picture;

use std::sync::Arc;

use egui::{Popup, PopupCloseBehavior, ScrollArea, Ui};

use super::theme::{self, quiet, text};
use crate::program::Program;
use crate::scene::Group;
use crate::studio::arrange::{Field, Sort};
use crate::studio::catalogue::Catalogue;
use crate::studio::references::Referent;
pub(super) use colour::colour;
pub(super) use menu::choice;
use menu::{group, menu, row, time};

#[derive(Default)]
pub(super) struct Pickers {
    pub catalogue: Catalogue,
    thumbnails: picture::Thumbnails,
}

impl Pickers {
    pub fn kind(&mut self, ui: &mut Ui, label: &str, program: &Program, now: &str) -> Option<Arc<str>> {
        menu(ui, label, if now.is_empty() { quiet("choose a kind") } else { text(now) }, |ui| {
            let kinds = self.catalogue.kinds(program, time(ui));
            group(ui, "This project's", &kinds.own, now).or(group(ui, "Built in", &kinds.built_in, now))
        })
    }

    /// For agents that are yet to be placed.
    pub fn one_personality(
        &mut self,
        ui: &mut Ui,
        program: &Program,
        kind: &Arc<str>,
        now: Option<&Arc<str>>,
    ) -> Option<Option<Arc<str>>> {
        let chosen = menu(ui, "Personality to place", now.map_or(quiet("no personality"), |it| text(it)), |ui| {
            let known = self.catalogue.personalities(program, kind, time(ui));
            personality::one(ui, &known, now.map_or("", |it| it))
        });
        chosen.map(|name| Some(name).filter(|it| !it.is_empty()))
    }

    /// It gives an entry's `personality` as a scene writes it, which is empty for none.
    pub fn personality(&mut self, ui: &mut Ui, label: &str, program: &Program, entry: &Group) -> Option<String> {
        personality::picker(ui, label, &self.catalogue.personalities(program, &entry.kind, time(ui)), entry)
    }

    /// It gives an empty name for none.
    pub fn picture(&mut self, ui: &mut Ui, field: &Field, program: &Program) -> Option<String> {
        let (purpose, project) = ((field.label, field.sort == Sort::Texture), &program.library.reader.project);
        self.thumbnails.picker(ui, purpose, &mut self.catalogue, project, &field.value)
    }

    /// The name of something in the scene. With no `referents` it is any text, and every name is on offer.
    pub fn name(
        &mut self,
        ui: &mut Ui,
        label: &str,
        program: &Program,
        referents: &[Referent],
        now: &str,
    ) -> Option<Arc<str>> {
        let mut list = |ui: &mut Ui, referent: Referent, notes_a_lack: bool| {
            let mut names = referent.names(program);
            if referent == Referent::Agent {
                names.extend(self.catalogue.kinds(program, time(ui)).own.iter().cloned());
                names.sort();
                names.dedup();
            }
            if names.is_empty() && notes_a_lack {
                ui.label(quiet(&format!("This scene has no {} yet.", referent.heading().to_lowercase())));
            }
            group(ui, referent.heading(), &names, now)
        };
        if referents.is_empty() {
            ui.spacing_mut().text_edit_width = ui.available_width() - 38.0;
            let typed = typed(ui, label, now);
            let button = ui.small_button("⏷").on_hover_text("Choose a name from the scene");
            let names = Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
                let lists = |ui: &mut Ui| Referent::ALL.into_iter().filter_map(|it| list(ui, it, false)).last();
                ScrollArea::vertical().max_height(menu::HEIGHT).show(ui, lists).inner
            });
            return typed.or(names.and_then(|it| it.inner));
        }
        let shown = match now {
            "" => quiet("none"),
            _ if referents.iter().any(|it| it.has(program, now)) => text(now),
            _ => text(&format!("{now} (not in the scene)")).color(theme::QUIET),
        };
        menu(ui, label, shown, |ui| {
            let may_be_none = referents != [Referent::Agent];
            let none = (may_be_none && row(ui, "none", now.is_empty())).then(Arc::default);
            let chosen = referents.iter().filter_map(|it| list(ui, *it, true)).last();
            ui.separator();
            ui.label(quiet("Or type a name"));
            ui.spacing_mut().text_edit_width = 150.0;
            none.or(chosen).or(typed(ui, "another name", now).inspect(|_| ui.close()))
        })
    }
}

/// A text counts once it is entered, or half a state's name would stop a script.
fn typed(ui: &mut Ui, label: &str, now: &str) -> Option<Arc<str>> {
    let mut typed = now.to_owned();
    let response = theme::entered(ui, &mut typed);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(label));
    response.changed().then(|| typed.into())
}
