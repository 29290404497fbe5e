//! The dialogs for a new kind, script, scene and personality.

use egui::{Context, DragValue, Grid, Label, ScrollArea};
use glam::Vec2;

use super::dialog::{Answer, NameDialog};
use super::theme::{quiet, text};
use super::tools::{Tool, Tools};
use super::{Studio, screen};
use crate::studio::naming::suggested;
use crate::studio::personality::Recipe;
use crate::studio::spelling::written;
use crate::studio::starters::{STARTERS, WORLD_SIZE};

const SIZES: [(&str, Vec2); 3] =
    [("Small", Vec2::new(640.0, 480.0)), ("Medium", WORLD_SIZE), ("Large", Vec2::new(1920.0, 1280.0))];

pub(super) enum Creating {
    Kind { dialog: NameDialog, starter: usize },
    Script { dialog: NameDialog, is_a_director: bool },
    Scene { dialog: NameDialog, size: Vec2, saves_first: bool },
    Personality { dialog: NameDialog, recipe: Recipe },
}

impl Studio {
    pub fn ask_for_a_new_kind(&mut self) {
        if self.session.may_create_files() {
            self.session.stop_playing();
            let name = suggested(STARTERS[0].name, |name| self.session.path_for_kind(name));
            self.creating = Some(Creating::Kind { dialog: NameDialog::new(name), starter: 0 });
        }
    }

    pub fn ask_for_a_new_script(&mut self) {
        if self.session.may_create_files() {
            self.session.stop_playing();
            let dialog = NameDialog::new(suggested("rules", |name| self.session.path_for_kind(name)));
            self.creating = Some(Creating::Script { dialog, is_a_director: true });
        }
    }

    pub fn ask_for_a_new_scene(&mut self) {
        if self.session.may_create_files() {
            self.session.stop_playing();
            let dialog = NameDialog::new(suggested("level", |name| self.session.path_for_scene(name)));
            self.creating = Some(Creating::Scene { dialog, size: WORLD_SIZE, saves_first: true });
        }
    }

    fn ask_for_a_new_personality(&mut self) {
        self.session.stop_playing();
        match self.session.personality_recipe() {
            Ok(recipe) => self.creating = Some(Creating::Personality { dialog: NameDialog::default(), recipe }),
            Err(why) => self.session.refuse(why),
        }
    }

    /// Shows whichever dialog is open.
    pub(super) fn create(&mut self, context: &Context) {
        if self.arranging.as_mut().is_some_and(|tools| std::mem::take(&mut tools.wants_a_new_kind)) {
            self.ask_for_a_new_kind();
        }
        if std::mem::take(&mut self.sliders.wants_a_personality) {
            self.ask_for_a_new_personality();
        }
        let Some(mut creating) = self.creating.take() else { return };
        let answer = match &mut creating {
            Creating::Kind { dialog, starter } => self.new_kind(context, dialog, starter),
            Creating::Script { dialog, is_a_director } => self.new_script(context, dialog, is_a_director),
            Creating::Scene { dialog, size, saves_first } => self.new_scene(context, dialog, size, saves_first),
            Creating::Personality { dialog, recipe } => self.new_personality(context, dialog, recipe),
        };
        self.creating = (answer == Answer::Waiting).then_some(creating);
    }

    pub(super) fn level_editor(&mut self) -> &mut Tools {
        if self.arranging.is_none() {
            self.toggle_arranging();
        }
        self.shows_panels = true;
        self.arranging.get_or_insert_with(|| Tools::new(&self.session))
    }

    fn new_kind(&mut self, context: &Context, dialog: &mut NameDialog, starter: &mut usize) -> Answer {
        let session = &self.session;
        let vet =
            |name: &str| session.path_for_kind(name).map(|path| format!("Makes {}", session.name_in_project(&path)));
        let usual_name = |nth: usize| suggested(STARTERS[nth].name, |name| session.path_for_kind(name));
        let answer = dialog.show(context, "New kind", vet, |ui, typed| {
            ui.label(quiet("A kind is one script, for any number of agents. Choose what yours starts as."));
            ui.add_space(4.0);
            Grid::new("starters").num_columns(2).show(ui, |ui| {
                for (nth, it) in STARTERS.iter().enumerate() {
                    if ui.radio(*starter == nth, it.title).clicked() {
                        // A name that the designer has typed stays.
                        if *typed == usual_name(*starter) {
                            *typed = usual_name(nth);
                        }
                        *starter = nth;
                    }
                    let summary = Label::new(quiet(it.summary));
                    ui.add(if screen::is_small(context) { summary.wrap() } else { summary });
                    ui.end_row();
                }
            });
        });
        if answer != Answer::Confirmed {
            return answer;
        }
        let Ok(place) = self.session.create_kind(dialog.name(), &STARTERS[*starter]).map_err(|why| dialog.refuse(why))
        else {
            return Answer::Waiting;
        };
        self.pickers.catalogue.forget();
        let tools = self.level_editor();
        tools.cancel();
        tools.choose_kind(dialog.name().to_lowercase().into());
        (tools.tool, self.to_open) = (Tool::Agents, Some(place));
        answer
    }

    fn new_script(&mut self, context: &Context, dialog: &mut NameDialog, is_a_director: &mut bool) -> Answer {
        let session = &self.session;
        let vet =
            |name: &str| session.path_for_kind(name).map(|path| format!("Makes {}", session.name_in_project(&path)));
        let answer = dialog.show(context, "New script", vet, |ui, _| {
            ui.radio_value(is_a_director, true, "A director: the rules of a scene");
            ui.radio_value(is_a_director, false, "A module, for other scripts to require");
        });
        if answer != Answer::Confirmed {
            return answer;
        }
        self.to_open = self.session.create_script(dialog.name(), *is_a_director).map_err(|why| dialog.refuse(why)).ok();
        if self.to_open.is_some() { answer } else { Answer::Waiting }
    }

    fn new_scene(&mut self, context: &Context, dialog: &mut NameDialog, size: &mut Vec2, saves: &mut bool) -> Answer {
        let session = &self.session;
        let vet =
            |name: &str| session.path_for_scene(name).map(|path| format!("Makes {}", session.name_in_project(&path)));
        let answer = dialog.show(context, "New scene", vet, |ui, _| {
            ui.label(quiet("An empty world, to draw a level in. It can use all of this project's kinds."));
            ui.add_space(4.0);
            ui.horizontal_wrapped(|ui| {
                ui.label("Size");
                SIZES.iter().for_each(|(title, it)| drop(ui.selectable_value(size, *it, *title)));
                if screen::is_one_column(context) {
                    ui.end_row();
                }
                ui.add(DragValue::new(&mut size.x).range(10.0..=100_000.0).max_decimals(0)).on_hover_text("Width");
                ui.label(quiet("by"));
                ui.add(DragValue::new(&mut size.y).range(10.0..=100_000.0).max_decimals(0)).on_hover_text("Height");
            });
            if session.has_unsaved_changes() {
                ui.checkbox(saves, text(&format!("Save the changes to {} first", session.scene_name())));
            }
        });
        if answer != Answer::Confirmed {
            return answer;
        }
        if *saves && self.session.has_unsaved_changes() {
            self.session.save();
        }
        if !self.session.may_leave_unasked() {
            return Answer::Waiting;
        }
        let Ok(project) = self.session.create_scene(dialog.name(), *size).map_err(|why| dialog.refuse(why)) else {
            return Answer::Waiting;
        };
        self.open(project);
        self.level_editor();
        answer
    }

    fn new_personality(&mut self, context: &Context, dialog: &mut NameDialog, recipe: &mut Recipe) -> Answer {
        let (session, kind, file) = (&self.session, recipe.kind.clone(), recipe.file.clone());
        let vet = |name: &str| session.vet_personality(&kind, name).map(|()| format!("Adds it to {file}"));
        let answer = dialog.show(context, "New personality", vet, |ui, _| {
            ui.label(quiet(&format!("A personality is a named set of values that any {kind} can be given.")));
            ui.add_space(4.0);
            ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                for it in &mut recipe.values {
                    ui.checkbox(&mut it.is_wanted, text(&format!("{} = {}", it.param, written(&it.value, "vec"))));
                }
            });
        });
        if answer != Answer::Confirmed {
            return answer;
        }
        if let Err(why) = self.session.save_personality(recipe, dialog.name()) {
            dialog.refuse(format!("It is not saved: {why}."));
            return Answer::Waiting;
        }
        self.sliders.forget_the_reach();
        answer
    }
}
