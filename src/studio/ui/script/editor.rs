//! The text itself: egui's `TextEdit`, with the keys of a code editor.

use std::any::TypeId;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange, CharIndex};
use egui::text_edit::{TextEditOutput, TextEditState};
use egui::{
    Align, Context, Event, Frame, Galley, Id, Key, Modifiers, Rect, ScrollArea, Shape, TextBuffer, TextEdit, Ui,
};

use super::layout::{FONT, KnownLines, Lines, Page};
use super::marks::{Marks, Tracker};
use crate::limits;
use crate::studio::code::typing::{self, Replacement};
use crate::studio::code::{Change, History, Language};
use crate::studio::merge::Moves;
use crate::studio::ui::theme;

pub(super) fn byte_at(text: &str, cursor: CCursor) -> usize {
    text.byte_index_from_char_index(cursor.index).0
}

pub(super) fn cursor_at(text: &str, byte: usize) -> CCursor {
    CCursor::new(text[..text.floor_char_boundary(byte)].chars().count())
}

/// Takes the keys of undo and redo from a frame's events. Each is true if it is a redo.
fn take_undos(context: &Context) -> Vec<bool> {
    let is_redo = |event: &Event| match *event {
        Event::Key { key: key @ (Key::Z | Key::Y), pressed: true, modifiers, .. }
            if modifiers.command && !modifiers.alt =>
        {
            Some(key == Key::Y || modifiers.shift)
        }
        _ => None,
    };
    context.input_mut(|input| {
        input.events.extract_if(.., |it| is_redo(it).is_some()).filter_map(|it| is_redo(&it)).collect()
    })
}

/// A text that indents as it is typed in. This keeps the order of keys that arrive in one frame.
struct Indenting<'a> {
    text: &'a mut String,
    language: Language,
    is_mutable: bool,
}

impl TextBuffer for Indenting<'_> {
    fn is_mutable(&self) -> bool {
        self.is_mutable
    }

    fn as_str(&self) -> &str {
        self.text
    }

    fn insert_text(&mut self, text: &str, at: CharIndex) -> usize {
        if self.is_mutable { self.text.insert_text(text, at) } else { 0 }
    }

    fn delete_char_range(&mut self, chars: Range<CharIndex>) {
        if self.is_mutable {
            self.text.delete_char_range(chars);
        }
    }

    fn insert_text_at(&mut self, cursor: &mut CCursor, typed: &str, _: usize) {
        if self.is_mutable {
            let typed = typed.replace("\r\n", "\n").replace('\r', "\n");
            let (bytes, new) = typing::typed(self.text, byte_at(self.text, *cursor), &typed, self.language);
            self.text.replace_range(bytes.clone(), &new);
            *cursor = cursor_at(self.text, bytes.start + new.len());
        }
    }

    fn type_id(&self) -> TypeId {
        TypeId::of::<Indenting<'static>>()
    }
}

/// A galley, and what it was made from.
struct Laid {
    galley: Arc<Galley>,
    lines: KnownLines,
    page: Rc<Page>,
    room: (f32, Vec<(usize, f32)>),
    /// egui keeps this for as long as its fonts stay the same.
    witness: Arc<Galley>,
}

/// The editor of one file.
pub(super) struct Editor {
    pub id: Id,
    pub page: Rc<Page>,
    pub tracker: Tracker,
    pub history: History,
    laid: Option<Laid>,
    /// A byte to bring into view.
    pub scroll_to: Option<usize>,
}

impl Editor {
    pub fn new(id: Id, text: &str, language: Language) -> Self {
        Self {
            id,
            page: Page::new(text, language).into(),
            tracker: Tracker::default(),
            history: History::default(),
            laid: None,
            scroll_to: None,
        }
    }

    fn change_state(&self, context: &Context, change: impl FnOnce(&mut TextEditState)) {
        let mut state = TextEditState::load(context, self.id).unwrap_or_default();
        change(&mut state);
        state.store(context, self.id);
    }

    /// In bytes.
    pub fn selection(&self, context: &Context) -> Range<usize> {
        let range = TextEditState::load(context, self.id).and_then(|it| it.cursor.char_range()).unwrap_or_default();
        let [start, end] = range.sorted_cursors().map(|cursor| byte_at(&self.page.code.text, cursor));
        start..end
    }

    pub fn select(&self, context: &Context, bytes: Range<usize>) {
        let [start, end] = [bytes.start, bytes.end].map(|at| cursor_at(&self.page.code.text, at));
        self.change_state(context, |state| state.cursor.set_char_range(Some(CCursorRange::two(start, end))));
    }

    fn examine(&mut self, text: &str) {
        (self.page, self.tracker) = (Page::new(text, self.page.code.language).into(), Tracker::default());
    }

    fn record(&mut self, context: &Context, text: &str, change: Change) {
        if self.page.code.text != text {
            self.history.record(&self.page.code.text, text, change, context.input(|input| input.time));
            self.examine(text);
        }
    }

    /// Takes in a change that was not typed here. It can be undone, and the cursor stays with its text.
    pub fn follow(&mut self, context: &Context, text: &str, change: Change) {
        if self.page.code.text != text {
            let (moves, Range { start, end }) = (Moves::between(&self.page.code.text, text), self.selection(context));
            self.record(context, text, change);
            self.select(context, moves.byte(start)..moves.byte(end));
        }
    }

    /// Leaves the cursor after what is new.
    pub fn replace(&mut self, context: &Context, text: &mut String, (bytes, new): Replacement) {
        text.replace_range(bytes.clone(), &new);
        self.record(context, text, Change::Command);
        self.select(context, bytes.start + new.len()..bytes.start + new.len());
    }

    pub fn undo(&mut self, context: &Context, text: &mut String, is_redo: bool) {
        self.follow(context, text, Change::Outside);
        if let Some(at) = self.history.step(text, is_redo) {
            self.examine(text);
            self.select(context, at..at);
            self.scroll_to = Some(at);
            context.request_repaint();
        }
    }

    /// The keys that act on whole lines.
    pub fn take_keys(&mut self, context: &Context, text: &mut String) {
        let (selection, language) = (self.selection(context), self.page.code.language);
        let took = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        let lines = if took(Modifiers::SHIFT, Key::Tab) {
            typing::indented(text, &selection, true, language)
        } else if !selection.is_empty() && took(Modifiers::NONE, Key::Tab) {
            typing::indented(text, &selection, false, language)
        } else if let Some(mark) = language.comment().filter(|_| took(Modifiers::COMMAND, Key::Slash)) {
            typing::commented(text, &selection, mark)
        } else {
            return;
        };
        let changed = lines.0.start..lines.0.start + lines.1.len();
        text.replace_range(lines.0, &lines.1);
        self.follow(context, text, Change::Command);
        if !selection.is_empty() {
            self.select(context, changed);
        }
    }

    fn galley(&mut self, ui: &Ui, text: &str, room: (f32, Vec<(usize, f32)>)) -> Arc<Galley> {
        self.record(ui.ctx(), text, Change::Typed);
        let witness = ui.painter().layout_no_wrap("0".into(), FONT, theme::TEXT);
        let laid = match self.laid.take().filter(|it| Arc::ptr_eq(&it.witness, &witness)) {
            Some(laid) if Rc::ptr_eq(&laid.page, &self.page) && laid.room == room => laid,
            older => {
                let mut lines = older.map(|it| it.lines).unwrap_or_default();
                let galley = self.page.lay_out(ui, room.0, &room.1, &mut lines);
                Laid { galley, lines, page: self.page.clone(), room, witness }
            }
        };
        self.laid.insert(laid).galley.clone()
    }

    /// The width of the line numbers' column.
    pub fn gutter(&self) -> f32 {
        18.0 + 7.3 * self.page.line_count().max(10).to_string().len() as f32
    }

    /// Refuses a paste that would take the text past the limit. True if it has.
    pub fn refuses_a_paste(&self, context: &Context) -> bool {
        let room = limits::PANE_BYTES.saturating_sub(self.page.code.text.len() - self.selection(context).len());
        let is_too_long = |event: &mut Event| matches!(event, Event::Paste(text) if text.len() > room);
        context.input_mut(|input| input.events.extract_if(.., is_too_long).count() > 0)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        text: &mut String,
        is_mutable: bool,
        marks: &Marks,
        width: f32,
    ) -> TextEditOutput {
        let (id, language, gutter, height) = (self.id, self.page.code.language, self.gutter(), ui.available_height());
        let undos = if ui.memory(|memory| memory.has_focus(id)) { take_undos(ui.ctx()) } else { Vec::new() };
        let contents = |ui: &mut Ui| {
            let (beneath, whole) = (ui.painter().add(Shape::Noop), ui.available_rect_before_wrap());
            let mut layouter =
                |ui: &Ui, text: &dyn TextBuffer, _| self.galley(ui, text.as_str(), (width, marks.gaps()));
            let mut buffer = Indenting { text, language, is_mutable };
            let edit = TextEdit::multiline(&mut buffer).id(id).code_editor().font(FONT).frame(Frame::NONE);
            let edit = edit.desired_width(width).desired_rows((height / 14.5) as usize).layouter(&mut layouter);
            let room = Rect::from_min_size(whole.min + egui::vec2(gutter, 4.0), egui::vec2(width, height));
            let output = ui.scope_builder(egui::UiBuilder::new().max_rect(room), |ui| edit.show(ui)).inner;
            let lines = Lines::new(&output.galley, output.galley_pos.to_vec2());
            let area = Rect::from_x_y_ranges(whole.x_range(), ui.clip_rect().y_range());
            ui.painter().set(beneath, marks.shapes(ui, &lines, area, output.galley_pos.x));
            if let Some(rect) = self.scroll_to.take().map(|at| lines.rect(self.page.line_of(at))) {
                let is_well_in_view = ui.clip_rect().shrink2(egui::vec2(0.0, 40.0)).y_range().contains(rect.center().y);
                let instantly = egui::style::ScrollAnimation::none();
                (!is_well_in_view).then(|| ui.scroll_to_rect_animation(rect, Some(Align::Center), instantly));
            }
            output
        };
        let output = ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, contents).inner;
        self.change_state(ui.ctx(), TextEditState::clear_undoer);
        undos.into_iter().for_each(|is_redo| self.undo(ui.ctx(), text, is_redo));
        output
    }
}
