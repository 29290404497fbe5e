//! Modal dialogs, and one that asks for the name of something new.

use egui::{Align, Context, Id, Key, Label, Layout, Modal, TextEdit, Ui};

use super::theme::{self, quiet, text};

const WIDTH: f32 = 400.0;
/// What a dialog leaves of a small screen's width and height, for its own margins and a gap round them.
const MARGINS: f32 = 56.0;

#[derive(PartialEq)]
pub(super) enum Answer {
    Waiting,
    Cancelled,
    Confirmed,
}

pub(super) fn modal(context: &Context, title: &str, contents: impl FnOnce(&mut Ui) -> Answer) -> Answer {
    let modal = Modal::new(Id::new(title)).frame(theme::card(theme::WELL).inner_margin(16)).show(context, |ui| {
        ui.set_width(WIDTH.min(context.content_rect().width() - MARGINS).max(1.0));
        theme::within_the_screen(ui, MARGINS, |ui| {
            ui.label(text(title).size(17.0));
            ui.add_space(6.0);
            contents(ui)
        })
    });
    if modal.should_close() { Answer::Cancelled } else { modal.inner }
}

/// Cancel, and the button that confirms.
pub(super) fn buttons(ui: &mut Ui, name: &str, is_enabled: bool, takes_enter: bool) -> Answer {
    let row = |ui: &mut Ui| {
        let is_entered = is_enabled && takes_enter && ui.input(|input| input.key_pressed(Key::Enter));
        match (ui.add_enabled(is_enabled, theme::main_button(name)).clicked(), ui.button("Cancel").clicked()) {
            (_, true) => Answer::Cancelled,
            (is_clicked, _) if is_clicked || is_entered => Answer::Confirmed,
            _ => Answer::Waiting,
        }
    };
    let size = [ui.available_width(), theme::row_height(ui, 22.0)].into();
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), row).inner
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
        modal(context, title, |ui| {
            let focused = ui.memory(|memory| memory.focused());
            let is_another_field_typed_in = context.text_edit_focused() && focused != Some(Id::new((title, "name")));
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
            ui.allocate_ui_with_layout([ui.available_width(), 32.0].into(), Layout::top_down(Align::Min), |ui| {
                ui.set_min_height(32.0);
                let words = match verdict {
                    Err(why) if !self.typed.is_empty() => text(why).color(theme::RED),
                    Ok(words) | Err(words) => quiet(words),
                };
                ui.add(Label::new(words).wrap());
            });
            buttons(ui, "Create", verdict.is_ok(), !is_another_field_typed_in)
        })
    }
}
