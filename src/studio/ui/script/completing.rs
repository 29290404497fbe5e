//! The list of completions under the cursor, and the help that goes with a word.

use egui::text_edit::TextEditOutput;
use egui::{Area, Button, Context, Event, EventFilter, Id, Key, Modifiers, Order, RichText, Ui, vec2};

use super::editor::Editor;
use super::layout::FONT;
use crate::studio::code::typing::Replacement;
use crate::studio::code::{Completion, Declaration, Known, Language, is_in_a_word};
use crate::studio::ui::prose::prose;
use crate::studio::ui::theme;

const ROWS: usize = 7;
const WIDTH: f32 = 330.0;

pub(super) fn help(ui: &mut Ui, declaration: &Declaration) {
    ui.label(theme::text(&declaration.title()).font(FONT).color(theme::BLUE));
    if !declaration.doc.is_empty() {
        ui.label(prose(&declaration.doc, 12.5, theme::TEXT));
    }
}

pub(super) struct Offers {
    completion: Completion,
    selected: usize,
    /// Whether Enter takes the offer. It makes a new line after a word that is whole already.
    takes_enter: bool,
    cursor: usize,
}

/// Why the list should open, or be made again.
pub(super) fn is_asked_for(context: &Context, is_open: bool, editor: &Editor) -> bool {
    let (code, cursor) = (&editor.page.code, editor.selection(context).end);
    let mark = code.tokens.get(code.token_from(cursor.saturating_sub(1))).filter(|it| it.bytes.start + 1 == cursor);
    let leads_on = mark.is_some_and(|it| {
        code.text[it.bytes.start..].starts_with(['"', '\''])
            || code.language == Language::Lua && code.text[it.bytes.start..].starts_with(['.', ':'])
    });
    let asks = |event: &Event| match event {
        Event::Text(text) => Some(text.ends_with(is_in_a_word) || leads_on),
        Event::Key { key: Key::Space, pressed: true, modifiers, .. } if modifiers.ctrl => Some(true),
        Event::Key { key: Key::Backspace, pressed: true, .. } => {
            Some(is_open && code.text[..cursor].ends_with(is_in_a_word))
        }
        Event::Key { key: Key::Enter | Key::Tab, pressed: true, .. } => Some(false),
        _ => None,
    };
    context.input(|input| input.events.iter().rev().find_map(asks)).unwrap_or(false)
}

impl Offers {
    pub fn new(editor: &Editor, cursor: usize, known: &[Known]) -> Option<Self> {
        let completion = editor.page.code.completion(cursor, known);
        let takes_enter = !completion.is_whole && completion.word.start < cursor;
        (completion.offers.len() > usize::from(completion.is_whole)).then_some(Self {
            completion,
            selected: 0,
            takes_enter,
            cursor,
        })
    }

    pub fn is_for(&self, selection: &std::ops::Range<usize>) -> bool {
        *selection == (self.cursor..self.cursor)
    }

    fn replacement(&self, nth: usize) -> Replacement {
        let offer = &self.completion.offers[nth];
        (self.completion.word.clone(), format!("{}{}", offer.declaration.name, offer.tail))
    }

    /// Gives the edit if an offer has been taken.
    pub fn take_keys(&mut self, context: &Context) -> Option<Replacement> {
        // These would have changed the list before any key that follows them.
        let has_typing = context.input(|input| input.events.iter().any(|event| matches!(event, Event::Text(_))));
        let took = |key| {
            !has_typing
                && context.input_mut(|input| input.modifiers.is_none() && input.consume_key(Modifiers::NONE, key))
        };
        let count = self.completion.offers.len();
        for (key, step) in [(Key::ArrowDown, 1), (Key::ArrowUp, count - 1)] {
            if took(key) {
                (self.selected, self.takes_enter) = ((self.selected + step) % count, true);
            }
        }
        (took(Key::Tab) || self.takes_enter && took(Key::Enter)).then(|| self.replacement(self.selected))
    }

    /// Gives the edit if an offer has been clicked, and whether the pointer is over the list.
    pub fn show(&self, context: &Context, output: &TextEditOutput, text: &str) -> (Option<Replacement>, bool) {
        // Esc closes the list, and must not also take the keys from the text.
        let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };
        context.memory_mut(|memory| memory.set_focus_lock_filter(output.response.id, filter));
        let word = output.galley.pos_from_cursor(super::editor::cursor_at(text, self.completion.word.start));
        let word = word.translate(output.galley_pos.to_vec2());
        let is_low = word.bottom() > context.content_rect().bottom() - 290.0;
        let (at, pivot) = if is_low {
            (word.left_top(), egui::Align2::LEFT_BOTTOM)
        } else {
            (word.left_bottom(), egui::Align2::LEFT_TOP)
        };
        let area = Area::new(Id::new("completions"))
            .order(Order::Foreground)
            .fade_in(false)
            .pivot(pivot)
            .fixed_pos(at - vec2(12.0, 0.0));
        let contents = |ui: &mut Ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing.y = 1.0;
            let (offers, mut clicked) = (&self.completion.offers, None);
            for (nth, offer) in offers.iter().enumerate().skip((self.selected + 1).saturating_sub(ROWS)).take(ROWS) {
                let name = theme::text(&format!("{}{}", offer.declaration.name, offer.tail.trim_end())).font(FONT);
                let sort = if offer.declaration.doc.is_empty() { &*offer.declaration.lua_type } else { "" };
                let row = Button::selectable(nth == self.selected, name)
                    .right_text(theme::quiet(sort))
                    .min_size(vec2(WIDTH, 0.0));
                clicked = clicked.or(ui.add(row.truncate()).clicked().then_some(nth));
            }
            ui.label(
                RichText::new(format!("{} of {}. Tab takes it.", self.selected + 1, offers.len()))
                    .small()
                    .color(theme::FAINT),
            );
            if !offers[self.selected].declaration.doc.is_empty() {
                ui.separator();
                help(ui, &offers[self.selected].declaration);
            }
            clicked
        };
        let shown = area.show(context, |ui| egui::Frame::popup(ui.style()).show(ui, contents).inner);
        (shown.inner.map(|nth| self.replacement(nth)), shown.response.contains_pointer())
    }
}
