//! A modal dialog that asks for the name of something new.

use egui::{Align, Button, Context, Id, Key, Label, Layout, Modal, TextEdit, Ui};

use super::theme::{self, quiet, text};

const WIDTH: f32 = 400.0;

#[derive(PartialEq)]
pub(super) enum Answer {
    Waiting,
    Cancelled,
    Confirmed,
}

#[derive(Default)]
pub(super) struct NameDialog {
    pub typed: String,
    /// The name that was last vetted, and what will be made of it or why nothing can be.
    verdict: Option<(String, Result<String, String>)>,
}

impl NameDialog {
    pub fn new(typed: String) -> Self {
        Self { typed, verdict: None }
    }

    pub fn name(&self) -> &str {
        self.typed.trim()
    }

    /// Says why a name that had passed could not be used after all.
    pub fn refuse(&mut self, why: String) {
        self.verdict = Some((self.typed.clone(), Err(why)));
    }

    /// `vet` may read files, so it is called only when the name changes. `body` may change the name.
    pub fn show(
        &mut self,
        context: &Context,
        title: &str,
        vet: impl FnOnce(&str) -> Result<String, String>,
        body: impl FnOnce(&mut Ui, &mut String),
    ) -> Answer {
        let frame = theme::card(theme::WELL).inner_margin(16);
        let modal = Modal::new(Id::new(title)).frame(frame).show(context, |ui| {
            ui.set_width(WIDTH);
            ui.label(text(title).size(17.0));
            ui.add_space(6.0);
            body(ui, &mut self.typed);
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                let label = ui.label("Name");
                theme::focused(ui, Id::new((title, "name")), &mut self.typed, |typed| {
                    TextEdit::singleline(typed).desired_width(f32::INFINITY).return_key(None)
                })
                .labelled_by(label.id);
            });
            self.verdict.take_if(|(vetted, _)| *vetted != self.typed);
            let verdict = &self.verdict.get_or_insert_with(|| (self.typed.clone(), vet(self.typed.trim()))).1;
            // The room is for two lines, so that the buttons hold still.
            ui.allocate_ui_with_layout([WIDTH, 32.0].into(), Layout::top_down(Align::Min), |ui| {
                ui.set_min_height(32.0);
                let words = verdict.as_ref().map_or_else(|why| text(why).color(theme::RED), |what| quiet(what));
                ui.add(Label::new(words).wrap());
            });
            let buttons = |ui: &mut Ui| {
                let create = Button::new("Create").fill(ui.visuals().selection.bg_fill);
                let is_entered = verdict.is_ok() && ui.input(|input| input.key_pressed(Key::Enter));
                match (ui.add_enabled(verdict.is_ok(), create).clicked(), ui.button("Cancel").clicked()) {
                    (_, true) => Answer::Cancelled,
                    (is_clicked, _) if is_clicked || is_entered => Answer::Confirmed,
                    _ => Answer::Waiting,
                }
            };
            ui.allocate_ui_with_layout([WIDTH, 22.0].into(), Layout::right_to_left(Align::Center), buttons).inner
        });
        if modal.should_close() { Answer::Cancelled } else { modal.inner }
    }
}
