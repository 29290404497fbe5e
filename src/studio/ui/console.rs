//! What the run has said, and a line to type Lua on.

use egui::{Frame, Key, Label, RichText, ScrollArea, Sense, TextEdit, Ui};

use super::theme;
use crate::diagnostic::Place;
use crate::log::LogEntry;
use crate::studio::Session;

#[derive(Default)]
pub(super) struct Console {
    typed: String,
    /// Oldest first, and how far back among them the arrow keys have gone.
    earlier: Vec<String>,
    steps_back: usize,
    pub wants_focus: bool,
}

impl Console {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, to_open: &mut Option<Place>) {
        egui::Panel::bottom("prompt").frame(Frame::NONE).resizable(false).show_separator_line(false).show(ui, |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| self.prompt(ui, session));
        });
        let scroll = ScrollArea::vertical().id_salt("console").auto_shrink(false).stick_to_bottom(true);
        scroll.min_scrolled_height(0.0).show(ui, |ui| entries(ui, session, to_open));
    }

    fn prompt(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.label(theme::quiet(&format!("me = {}", session.simulation.inspect().who(session.chosen.unwrap_or(0)))));
        let edit = TextEdit::singleline(&mut self.typed)
            .id_salt("console")
            .font(egui::TextStyle::Monospace)
            .desired_width(f32::INFINITY);
        let mut output = edit.hint_text("Lua, such as me.memory").show(ui);
        let (response, pressed) = (&output.response, |key| ui.input(|input| input.key_pressed(key)));
        let step = isize::from(pressed(Key::ArrowUp)) - isize::from(pressed(Key::ArrowDown));
        if response.has_focus() && step != 0 {
            self.steps_back = self.steps_back.saturating_add_signed(step).min(self.earlier.len());
            self.typed = self.earlier.get(self.earlier.len() - self.steps_back).cloned().unwrap_or_default();
            let end = egui::text::CCursor::new(self.typed.chars().count());
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::one(end)));
            output.state.store(ui.ctx(), response.id);
        }
        if response.lost_focus() && pressed(Key::Enter) && !self.typed.trim().is_empty() {
            session.run_line(&self.typed).ok();
            self.earlier.push(std::mem::take(&mut self.typed));
            (self.steps_back, self.wants_focus) = (0, true);
        }
        if std::mem::take(&mut self.wants_focus) {
            response.request_focus();
        }
    }
}

/// A line of a report, which is a link if it has a `file:line` in it. Gives that if it has been clicked.
pub(super) fn line_with_a_place(ui: &mut Ui, session: &Session, line: &str) -> Option<Place> {
    let place = line.split([' ', '(', ')', ',']).find_map(|word| {
        let (file, line) = word.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?)))?;
        let sources = session.simulation.inspect().program().library.reader.sources();
        Some(Place::new(sources.iter().find(|it| it.name == file || it.name.rsplit('/').next() == Some(file))?, line))
    });
    let words = RichText::new(line).monospace();
    if place.is_none() {
        ui.label(words);
        return None;
    }
    place.filter(|_| ui.link(words.color(theme::TEXT)).on_hover_text("Show this line").clicked())
}

fn entries(ui: &mut Ui, session: &mut Session, to_open: &mut Option<Place>) {
    if session.console.is_empty() {
        ui.label(theme::quiet("What scripts print appears here, with warnings and errors."));
    }
    let mut copied = None;
    for (time, entry) in &session.console {
        let (words, tint) = match entry {
            LogEntry::Print(text) => (text[..text.floor_char_boundary(crate::limits::TEXT_CHARS)].into(), theme::TEXT),
            LogEntry::Notice(text) => (text.clone(), theme::BLUE),
            LogEntry::Problem(problem) => {
                (problem.brief(), if problem.is_error() { theme::RED } else { theme::ACCENT })
            }
        };
        let line =
            Label::new(RichText::new(format!("{time:7.2}  {words}")).monospace().color(tint)).sense(Sense::click());
        let response = ui.add(line);
        match entry {
            LogEntry::Problem(problem) if !response.secondary_clicked() => {
                let response = response.on_hover_text("Click to show the line, or right-click to copy");
                *to_open = to_open.take().or(response.clicked().then(|| problem.extent()));
            }
            _ if response.clicked() || response.secondary_clicked() => copied = Some(entry.to_string()),
            _ => drop(response.on_hover_text("Click to copy")),
        }
    }
    if let Some(text) = copied {
        ui.ctx().copy_text(text);
        session.flash("copied");
    }
}
