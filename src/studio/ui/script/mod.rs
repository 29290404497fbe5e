//! The script pane: any script or scene, beside the world.

mod bars;
mod completing;
mod editor;
mod layout;
mod marks;
mod search;

use egui::text_edit::TextEditOutput;
use egui::{Align, Context, Frame, Id, Key, Layout, Margin, Modifiers, Panel, Ui};

use super::{theme, touch};
use crate::simulation::inspect::explain::Explanation;
use crate::studio::Session;
use crate::studio::code::{Change, Language};
use crate::studio::live::Spot;
use completing::Offers;
use editor::Editor;
use marks::Marks;
use search::Search;

/// Room at the right of the text, for the scroll bar.
const RIGHT_MARGIN: f32 = 12.0;

#[derive(Default)]
pub(super) struct ScriptPane {
    pub is_open: bool,
    /// Of each file that has been shown, the latest last. They hold the undo histories.
    editors: Vec<Editor>,
    offers: Option<Offers>,
    search: Search,
    /// The agent whose script it last turned to.
    pub followed: Option<u32>,
    /// Whether to scroll to where that agent is in its script.
    is_turning: bool,
    /// A byte to put the cursor at.
    destination: Option<usize>,
    /// The error that it last turned to.
    known_error: Option<String>,
}

impl ScriptPane {
    pub fn has_the_keys(&self, context: &Context) -> bool {
        self.editors.last().is_some_and(|editor| context.memory(|memory| memory.has_focus(editor.id)))
    }

    /// Whether a file is on show.
    pub fn shows(&self, session: &Session, file: &str) -> bool {
        self.is_open && session.buffers.shown.is_some_and(|nth| session.buffers.all[nth].name == file)
    }

    /// Opens if it has been asked to show something. True if so.
    pub fn answer_any_summons(&mut self, session: &mut Session) -> bool {
        let Some(at) = session.buffers.summons.take() else { return false };
        (self.is_open, self.destination, self.followed) = (true, at, session.chosen);
        true
    }

    /// It turns to the script of an agent that has just been chosen. Gives the reason if it has no file to show.
    fn follow_the_choice(&mut self, session: &mut Session) -> Option<String> {
        let is_new =
            std::mem::replace(&mut self.followed, session.chosen) != session.chosen && session.chosen.is_some();
        self.is_turning = is_new;
        let shown = session.buffers.shown.map(|nth| &*session.buffers.all[nth].name);
        if shown.is_none() || is_new && !shown.is_some_and(|file| session.is_the_chosen_written_in(file)) {
            let file = session.likeliest_file();
            match session.open_buffer(&file) {
                Ok(nth) => session.buffers.shown = Some(nth),
                Err(why) if session.buffers.shown.is_some() => session.refuse(why),
                Err(why) => return Some(why),
            }
        }
        None
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, why: Option<&Explanation>) {
        let why_empty = self.follow_the_choice(session);
        let (context, spots) = (ui.ctx().clone(), why.map_or(Vec::new(), |why| session.spots(why)));
        let mut open = session.buffers.shown.map(|nth| (nth, self.take_editor(&context, session, nth)));
        let mut next_file = None;
        Panel::top("script's bar").frame(theme::bar()).show(ui, |ui| {
            ui.allocate_ui_with_layout(
                [ui.available_width(), theme::row_height(ui, 20.0)].into(),
                Layout::right_to_left(Align::Center),
                |ui| {
                    self.is_open &= !theme::close_button(ui, "Close the script pane (C)");
                    open.iter_mut()
                        .for_each(|(nth, editor)| bars::buttons(ui, session, *nth, (editor, &mut self.search)));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| next_file = bars::file_menu(ui, session));
                },
            );
            why_empty.iter().for_each(|why| drop(ui.label(theme::text(why).color(theme::QUIET))));
            if let Some((nth, editor)) = &mut open {
                bars::banner(ui, session, *nth);
                editor.follow(&context, &session.buffers.all[*nth].text, Change::Outside);
                if context.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::F)) {
                    self.search.open(&editor.page.code.text[editor.selection(&context)]);
                }
                if self.search.is_open {
                    let is_mutable = session.may_type_in(*nth);
                    self.search.show(ui, editor, &mut session.buffers.all[*nth].text, is_mutable);
                }
            }
        });
        if let Some((nth, mut editor)) = open {
            let status = Panel::bottom("script's status").frame(theme::bar().inner_margin(Margin::symmetric(10, 3)));
            let clicked = status.show(ui, |ui| bars::status(ui, &editor, why.map(|it| &*it.title), &spots)).inner;
            egui::CentralPanel::default()
                .frame(Frame::NONE)
                .show(ui, |ui| self.text(ui, session, (nth, &mut editor), &spots));
            clicked.into_iter().for_each(|place| session.show_in_pane(&place));
            self.editors.push(editor);
        }
        match next_file.map(|file| session.open_buffer(&file)) {
            Some(Ok(nth)) => session.buffers.shown = Some(nth),
            Some(Err(why)) => session.refuse(why),
            None => {}
        }
    }

    fn take_editor(&mut self, context: &Context, session: &Session, nth: usize) -> Editor {
        let buffer = &session.buffers.all[nth];
        let path = buffer.path.as_ref().filter(|_| !buffer.is_from_an_example);
        let id = path.map_or(Id::new(("script", &buffer.name)), |path| Id::new(("script", path)));
        self.offers.take_if(|_| self.editors.last().is_none_or(|it| it.id != id || it.page.code.text != buffer.text));
        let kept = self.editors.extract_if(.., |editor| editor.id == id).last();
        let mut editor = kept.unwrap_or_else(|| Editor::new(id, &buffer.text, Language::of(&buffer.name)));
        editor.follow(context, &buffer.text, Change::Outside);
        if let Some(at) = self.destination.take() {
            editor.select(context, at..at);
            editor.scroll_to = Some(at);
            // With the keys, a finger's drag would select text instead of scrolling it.
            if !touch::has_been_seen(context) {
                context.memory_mut(|memory| memory.request_focus(id));
            }
        }
        editor
    }

    fn marks(
        &mut self,
        ui: &Ui,
        session: &Session,
        (file, editor): (&str, &mut Editor),
        spots: &[Spot],
        width: f32,
    ) -> Marks {
        let (mut marks, page, selection) = (Marks::default(), editor.page.clone(), editor.selection(ui.ctx()));
        spots
            .iter()
            .filter(|it| it.place.source.name == file)
            .for_each(|it| marks.add_spot(it, &page, &mut editor.tracker));
        if let Some(spot) = spots.iter().rfind(|it| it.place.source.name == file).filter(|_| self.is_turning) {
            editor.scroll_to = Some(editor.tracker.bytes(&spot.place, &page).start);
        }
        let problems = || session.simulation.problems().filter(|problem| problem.file() == file);
        problems().for_each(|problem| marks.add_problem(ui, problem, (&page, &mut editor.tracker), width));
        let error = problems().find(|problem| problem.is_error());
        let brief = error.map(|it| it.brief());
        if std::mem::replace(&mut self.known_error, brief.clone()) != brief {
            editor.scroll_to = editor.scroll_to.or(error.map(|it| editor.tracker.bytes(&it.extent(), &page).start));
        }
        self.search.mark(editor, &selection, &mut marks);
        if ui.memory(|memory| memory.has_focus(editor.id)) && selection.is_empty() {
            marks.cursor_line = Some(page.line_of(selection.start));
            let brackets = page.code.bracket_pair(selection.start).into_iter().flatten();
            marks.patches.extend(brackets.map(|bytes| (page.span(bytes), theme::QUIET.gamma_multiply(0.3))));
        }
        marks
    }

    fn text(&mut self, ui: &mut Ui, session: &mut Session, (nth, editor): (usize, &mut Editor), spots: &[Spot]) {
        let (context, is_mutable, file) =
            (ui.ctx().clone(), session.may_type_in(nth), session.buffers.all[nth].name.clone());
        let has_focus = context.memory(|memory| memory.has_focus(editor.id)) && is_mutable;
        if has_focus && editor.refuses_a_paste(&context) {
            session.refuse(format!(
                "that would make the file over {} KiB, so it is not pasted",
                crate::limits::PANE_BYTES >> 10
            ));
        }
        let text = &mut session.buffers.all[nth].text;
        let is_dismissed = context.input(|input| input.key_pressed(Key::Escape));
        self.offers.take_if(|offers| {
            is_dismissed || !offers.is_for(&editor.selection(&context)) || editor.page.code.text != *text
        });
        editor.follow(&context, text, Change::Outside);
        if let Some(taken) = self.offers.as_mut().filter(|_| has_focus).and_then(|it| it.take_keys(&context)) {
            editor.replace(&context, text, taken);
            self.offers = None;
        } else if has_focus {
            editor.take_keys(&context, text);
        }
        let width = (ui.available_width() - editor.gutter() - RIGHT_MARGIN).floor();
        let marks = self.marks(ui, session, (&file, editor), spots, width);
        let output = editor.show(ui, &mut session.buffers.all[nth].text, is_mutable, &marks, width);
        let selection = editor.selection(&context);
        if has_focus && selection.is_empty() && completing::is_asked_for(&context, self.offers.is_some(), editor) {
            self.offers = Offers::new(editor, selection.start, &session.names_for(&file));
        } else if output.response.changed() {
            self.offers = None;
        }
        let text = &mut session.buffers.all[nth].text;
        match self.offers.as_ref().map(|offers| offers.show(&context, &output, text)) {
            Some((Some(clicked), _)) => {
                editor.replace(&context, text, clicked);
                output.response.request_focus();
                self.offers = None;
            }
            Some((None, is_pointed_at)) => {
                drop(self.offers.take_if(|_| !is_pointed_at && !output.response.has_focus()))
            }
            None => explain_the_pointed(&output, editor, session, &file),
        }
        // The marks were made before this frame's keys.
        if output.response.changed()
            || marks.cursor_line.is_some_and(|line| line != editor.page.line_of(selection.start))
        {
            context.request_repaint();
        }
    }
}

/// A tooltip with the value of a param or a memory, or else the help of a word.
fn explain_the_pointed(output: &TextEditOutput, editor: &Editor, session: &Session, file: &str) {
    let Some(pointer) = output.response.hover_pos().map(|at| at - output.galley_pos) else { return };
    // A cursor goes between letters, so half a letter back finds the one under the pointer.
    let cursor = output.galley.cursor_from_pos(pointer - egui::vec2(3.5, 0.0));
    if !output.galley.pos_from_cursor(cursor).expand2(egui::vec2(9.0, 0.0)).contains(pointer.to_pos2()) {
        return;
    }
    let (code, at) = (&editor.page.code, editor::byte_at(&editor.page.code.text, cursor));
    let response = output.response.response.clone();
    if let Some((value, whose)) = code.reference(at).and_then(|reference| session.value_of(&reference, file)) {
        response.on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(380.0);
            ui.label(theme::text(&value).font(layout::FONT).color(theme::ACCENT));
            ui.label(theme::quiet(&whose));
        });
    } else if let Some(declaration) = code.help(at) {
        response.on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(380.0);
            completing::help(ui, &declaration);
        });
    }
}
