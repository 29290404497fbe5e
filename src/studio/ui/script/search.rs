//! Finding and replacing in the file that is shown.

use std::ops::Range;

use egui::{Button, Id, Key, TextEdit, Ui};

use super::editor::Editor;
use super::layout::FONT;
use super::marks::Marks;
use crate::studio::code::{Change, typing};
use crate::studio::ui::theme;

/// The most matches that are lit.
const LIT: usize = 500;

#[derive(Default)]
pub(super) struct Search {
    pub is_open: bool,
    sought: String,
    replacement: String,
    wants_focus: bool,
}

fn field<'a>(typed: &'a mut String, name: &'static str, width: f32) -> TextEdit<'a> {
    TextEdit::singleline(typed).id(Id::new(name)).hint_text(name).font(FONT).desired_width(width)
}

impl Search {
    /// It seeks what is selected, if that is on one line.
    pub fn open(&mut self, selected: &str) {
        if !selected.is_empty() && !selected.contains('\n') {
            self.sought = selected.into();
        }
        (self.is_open, self.wants_focus) = (true, true);
    }

    pub fn mark(&self, editor: &Editor, selection: &Range<usize>, marks: &mut Marks) {
        let matches = typing::matches(&editor.page.code.text, if self.is_open { &self.sought } else { "" });
        let first = matches.partition_point(|it| it.start < selection.start).saturating_sub(LIT / 2);
        let fill = |bytes: &Range<usize>| theme::ACCENT.gamma_multiply(if bytes == selection { 0.5 } else { 0.18 });
        let lit = &matches[first..matches.len().min(first + LIT)];
        marks.patches.extend(editor.page.spans(lit).into_iter().zip(lit.iter().map(fill)));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, text: &mut String, is_mutable: bool) {
        let (context, width) = (ui.ctx().clone(), (ui.available_width() - 200.0).max(60.0));
        let (selection, pressed) = (editor.selection(&context), |key| context.input(|input| input.key_pressed(key)));
        // Where to look from, and whether backwards.
        let (mut step, mut is_closing) = (None, false);
        let row = ui.horizontal(|ui| {
            let mut output = field(&mut self.sought, "Find", width).show(ui);
            let is_entered = output.response.lost_focus() && pressed(Key::Enter);
            if std::mem::take(&mut self.wants_focus) {
                theme::select_all(&mut output);
            } else if is_entered {
                output.response.request_focus();
            }
            let is_back = ui.button("⏶").on_hover_text("The previous one (Shift+Enter)").clicked()
                || is_entered && ui.input(|it| it.modifiers.shift);
            if ui.button("⏷").on_hover_text("The next one (Enter)").clicked() || is_entered || is_back {
                step = Some(if is_back { (selection.start, true) } else { (selection.end, false) });
            } else if output.response.changed() {
                step = Some((selection.start, false));
            }
            is_closing = output.response.lost_focus() && pressed(Key::Escape);
            let matches = typing::matches(text, &self.sought);
            ui.label(theme::quiet(&match matches.iter().position(|it| *it == selection) {
                _ if self.sought.is_empty() => String::new(),
                Some(nth) => format!("{} of {}", nth + 1, matches.len()),
                None => format!("{} found", matches.len()),
            }));
            matches
        });
        let (matches, may_replace) = (&row.inner, is_mutable && !row.inner.is_empty());
        ui.horizontal(|ui| {
            is_closing |=
                ui.add(field(&mut self.replacement, "Replace with", width)).lost_focus() && pressed(Key::Escape);
            if ui.add_enabled(may_replace, Button::new("Replace")).clicked() {
                if matches.contains(&selection) {
                    editor.replace(&context, text, (selection.clone(), self.replacement.clone()));
                }
                step = Some((editor.selection(&context).end, false));
            } else if ui.add_enabled(may_replace, Button::new("Replace all")).clicked() {
                let between = [0]
                    .into_iter()
                    .chain(matches.iter().map(|it| it.end))
                    .zip(matches.iter().map(|it| it.start).chain([text.len()]));
                *text = Vec::from_iter(between.map(|(start, end)| &text[start..end])).join(&self.replacement);
                editor.follow(&context, text, Change::Command);
            }
        });
        if let Some((from, is_back)) = step {
            let matches = typing::matches(text, &self.sought);
            let next = matches.partition_point(|it| it.start < from) + matches.len()
                - usize::from(is_back && !matches.is_empty());
            if let Some(found) = next.checked_rem(matches.len()).map(|nth| matches[nth].clone()) {
                editor.scroll_to = Some(found.start);
                editor.select(&context, found);
                context.request_repaint();
            }
        }
        if is_closing {
            self.is_open = false;
            context.memory_mut(|memory| memory.request_focus(editor.id));
        }
    }
}
