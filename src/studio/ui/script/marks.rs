//! What is drawn round the text: line numbers, where the chosen agent is, problems and matches.

use std::ops::Range;
use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Rect, Shape, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::layout::{FONT, Lines, Page, Span};
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::studio::live::{Activity, Spot};
use crate::studio::merge::Moves;
use crate::studio::ui::theme;

/// The most problems that are written under their lines.
const NOTES: usize = 30;
const NOTE_MARGIN: f32 = 4.0;

pub(super) fn tint_of(activity: Activity) -> Color32 {
    match activity {
        Activity::State => theme::ACCENT,
        Activity::Node => theme::GREEN,
        Activity::Await => theme::BLUE,
    }
}

/// A problem, written under its line.
struct Note {
    span: Span,
    words: Arc<Galley>,
    tint: Color32,
}

#[derive(Default)]
pub(super) struct Marks {
    /// With the first and the last of their lines.
    spots: Vec<(Activity, [usize; 2])>,
    notes: Vec<Note>,
    /// Filled, such as matches.
    pub patches: Vec<(Span, Color32)>,
    pub cursor_line: Option<usize>,
}

/// Finds places of the texts that were loaded in the text as it has been typed.
#[derive(Default)]
pub(super) struct Tracker(Vec<(Arc<Source>, Moves)>);

impl Tracker {
    pub fn bytes(&mut self, place: &Place, page: &Page) -> Range<usize> {
        if place.line == 0 {
            return 0..0;
        }
        // Rewinding through edits brings one text after another.
        self.0.drain(..self.0.len().saturating_sub(8));
        let nth = self.0.iter().position(|(source, _)| Arc::ptr_eq(source, &place.source)).unwrap_or_else(|| {
            self.0.push((place.source.clone(), Moves::between(&place.source.text, &page.code.text)));
            self.0.len() - 1
        });
        let Range { start, end } = place.resolve().1;
        let start = self.0[nth].1.byte(start);
        start..self.0[nth].1.byte(end).max(start)
    }
}

impl Marks {
    pub fn add_spot(&mut self, spot: &Spot, page: &Page, tracker: &mut Tracker) {
        let start = tracker.bytes(&spot.place, page).start;
        let entry = page.code.entry_from(start).filter(|_| spot.activity == Activity::State);
        self.spots.push((spot.activity, [start, entry.map_or(start, |it| it.end)].map(|at| page.line_of(at))));
    }

    pub fn add_problem(&mut self, ui: &Ui, problem: &Diagnostic, (page, tracker): (&Page, &mut Tracker), width: f32) {
        if self.notes.len() < NOTES {
            let tint = if problem.is_error() { theme::RED } else { theme::ACCENT };
            let words = Vec::from_iter([problem.message()].into_iter().chain(problem.hint())).join("\n");
            let font = FontId::proportional(12.5);
            let words = ui.painter().layout(words, font, theme::TEXT, width - 4.0 * NOTE_MARGIN);
            self.notes.push(Note { span: page.span(tracker.bytes(&problem.extent(), page)), words, tint });
        }
    }

    pub fn gaps(&self) -> Vec<(usize, f32)> {
        self.notes.iter().map(|note| (note.span.line, note.height())).collect()
    }

    /// What goes under the text. `area` is all of the page that can be seen, and the text starts at `left`.
    pub fn shapes(&self, ui: &Ui, lines: &Lines, area: Rect, left: f32) -> Vec<Shape> {
        let (mut shapes, across) = (Vec::new(), |rect: Rect| Rect::from_x_y_ranges(area.x_range(), rect.y_range()));
        let name = |rect: Rect, label: String| {
            let response = ui.interact(rect, ui.id().with(&label), egui::Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, &label));
        };
        shapes.extend(
            self.cursor_line
                .map(|line| Shape::rect_filled(across(lines.rect(line)), 0, theme::WELL.gamma_multiply(0.5))),
        );
        for &(activity, [first, last]) in &self.spots {
            let (tint, head) = (tint_of(activity), across(lines.rect(first)));
            let whole = head | across(lines.rect(last));
            shapes.push(Shape::rect_filled(whole, 0, tint.gamma_multiply(0.05)));
            shapes.push(Shape::rect_filled(head, 0, tint.gamma_multiply(0.13)));
            shapes.push(Shape::rect_filled(Rect::from_x_y_ranges(left - 6.0..=left - 3.0, whole.y_range()), 1, tint));
            name(head.with_max_x(left), format!("{} at line {}", activity.word(), first + 1));
        }
        for line in lines.visible_in(area) {
            let note = self.notes.iter().find(|note| note.span.line == line);
            let colour =
                note.map_or(if self.cursor_line == Some(line) { theme::TEXT } else { theme::FAINT }, |it| it.tint);
            let (at, number) = (pos2(left - 10.0, lines.rect(line).top()), line + 1);
            shapes.push(ui.fonts_mut(|fonts| Shape::text(fonts, at, Align2::RIGHT_TOP, number, FONT, colour)));
        }
        for (span, fill) in self.patches.iter().filter(|(span, _)| lines.visible_in(area).contains(&span.line)) {
            shapes.extend(lines.rects(span).into_iter().map(|rect| Shape::rect_filled(rect, 2, *fill)));
        }
        for (nth, note) in self.notes.iter().enumerate() {
            let above = self.notes[..nth].iter().filter(|it| it.span.line == note.span.line).map(Note::height);
            let top = lines.rect(note.span.line).bottom() + above.sum::<f32>() + NOTE_MARGIN / 2.0;
            let card = Rect::from_min_size(pos2(left, top), note.words.size() + vec2(3.0, 1.0) * NOTE_MARGIN);
            let underline = |rect: Rect| Shape::hline(rect.x_range(), rect.bottom() - 1.0, Stroke::new(1.5, note.tint));
            shapes.extend(lines.rects(&note.span).into_iter().map(underline));
            shapes.push(Shape::rect_filled(card, 3, note.tint.gamma_multiply(0.28)));
            shapes.push(Shape::galley(card.min + vec2(1.5, 0.5) * NOTE_MARGIN, note.words.clone(), theme::TEXT));
            name(card, format!("under line {}: {}", note.span.line + 1, note.words.text()));
        }
        shapes
    }
}

impl Note {
    fn height(&self) -> f32 {
        (self.words.size().y + 2.0 * NOTE_MARGIN).ceil()
    }
}
