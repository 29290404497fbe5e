//! Colouring a text and laying it out, with wrapped lines indented and room for a note under any line.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Galley, Rect, Ui, Vec2, pos2, vec2};

use crate::files::encoding::indent_of;
use crate::studio::code::{Code, Language, Sort, is_the_engines};
use crate::studio::ui::theme;

pub(super) const FONT: FontId = FontId::monospace(12.0);
const LINE_HEIGHT: f32 = 16.0;

const COMMENT: Color32 = Color32::from_rgb(0x84, 0x8e, 0x9c);
const STRING: Color32 = Color32::from_rgb(0xa5, 0xd6, 0x8a);
const NUMBER: Color32 = Color32::from_rgb(0xf5, 0xa9, 0x6b);
const KEYWORD: Color32 = Color32::from_rgb(0xc7, 0x9b, 0xf2);
const CALL: Color32 = Color32::from_rgb(0x7c, 0xc0, 0xf7);
const KEY: Color32 = Color32::from_rgb(0xe8, 0xd3, 0x94);

/// Some characters of one line. All are counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Span {
    pub line: usize,
    pub columns: Range<usize>,
}

/// Lines that have been laid out, by a hash of their jobs. egui forgets each that is not asked for in a frame.
pub(super) type KnownLines = HashMap<u64, Arc<Galley>>;

/// A text, examined once for as long as it stays the same.
pub(super) struct Page {
    pub code: Code,
    line_starts: Vec<usize>,
    /// The text's stretches that have a colour, in order.
    colours: Vec<(Range<usize>, Color32)>,
}

fn colour_of(code: &Code, nth: usize) -> Option<Color32> {
    let (next, is_a_member) = (code.word(nth + 1), matches!(code.before(nth, 1), "." | ":"));
    match code.tokens[nth].sort {
        Sort::Text => Some(STRING),
        Sort::Number => Some(NUMBER),
        Sort::Keyword => Some(KEYWORD),
        Sort::Name if code.is_at_a_key(nth) && next == if code.language == Language::Lua { "=" } else { ":" } => {
            Some(KEY)
        }
        Sort::Name if next.starts_with(['(', '{', '"', '\'']) => Some(CALL),
        Sort::Name
            if code.language == Language::Lua && !is_a_member && next != "=" && is_the_engines(code.word(nth)) =>
        {
            Some(CALL)
        }
        _ => None,
    }
}

/// egui would draw these in another order than the cursor's. Its fonts have none of them.
fn is_right_to_left(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

impl Page {
    pub fn new(text: &str, language: Language) -> Self {
        let code = Code::new(text, language);
        let tokens =
            code.tokens.iter().enumerate().filter_map(|(nth, it)| Some((it.bytes.clone(), colour_of(&code, nth)?)));
        let mut colours = Vec::from_iter(tokens.chain(code.comments.iter().map(|it| (it.bytes.clone(), COMMENT))));
        colours.sort_by_key(|(bytes, _)| bytes.start);
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { code, line_starts, colours }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn line_of(&self, at: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= at) - 1
    }

    fn bytes_of(&self, line: usize) -> Range<usize> {
        self.line_starts[line]..self.line_starts.get(line + 1).map_or(self.code.text.len(), |next| next - 1)
    }

    /// As much of some bytes as is on their first line.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let (text, line) = (&self.code.text, self.line_of(bytes.start));
        let whole = self.bytes_of(line);
        let column =
            |at: usize| text[whole.start..text.floor_char_boundary(at.clamp(whole.start, whole.end))].chars().count();
        Span { line, columns: column(bytes.start)..column(bytes.end) }
    }

    /// The same for many, in order. One line may hold them all, so each is counted from the last.
    pub fn spans(&self, all: &[Range<usize>]) -> Vec<Span> {
        let (text, mut spans) = (&self.code.text, Vec::<Span>::new());
        for (nth, bytes) in all.iter().enumerate() {
            let span = match spans.last().filter(|last| last.line == self.line_of(bytes.end)) {
                Some(last) => {
                    let column = |at: usize| last.columns.start + text[all[nth - 1].start..at].chars().count();
                    Span { line: last.line, columns: column(bytes.start)..column(bytes.end) }
                }
                None => self.span(bytes.clone()),
            };
            spans.push(span);
        }
        spans
    }

    /// A letter that `is_drawn` refuses is shown as a box.
    fn job(&self, line: usize, width: f32, is_drawn: fn(char) -> bool) -> LayoutJob {
        let (Range { start: mut done, end }, mut job) = (self.bytes_of(line), LayoutJob::default());
        let first = self.colours.partition_point(|(bytes, _)| bytes.end <= done);
        let mut add_up_to = |to: usize, color: Color32| {
            let format = TextFormat { font_id: FONT, color, line_height: Some(LINE_HEIGHT), ..TextFormat::default() };
            if to > done || job.sections.is_empty() {
                let letters = self.code.text[done..to.max(done)].chars().map(|it| if is_drawn(it) { it } else { '◻' });
                job.append(&String::from_iter(letters), 0.0, format);
                done = to.max(done);
            }
        };
        for (bytes, colour) in self.colours[first..].iter().take_while(|(bytes, _)| bytes.start < end) {
            add_up_to(bytes.start, theme::TEXT);
            add_up_to(bytes.end.min(end), *colour);
        }
        add_up_to(end, theme::TEXT);
        (job.wrap.max_width, job.keep_trailing_whitespace) = (width, true);
        job
    }

    /// `gaps` are the heights to leave under some lines. `known` has the lines of the last layout, and gets these.
    pub fn lay_out(&self, ui: &Ui, width: f32, gaps: &[(usize, f32)], known: &mut KnownLines) -> Arc<Galley> {
        let (letter, scale) = (ui.fonts_mut(|fonts| fonts.glyph_width(&FONT, ' ')), ui.pixels_per_point());
        let before = std::mem::take(known);
        let laid = |line: usize| {
            let text = &self.code.text[self.bytes_of(line)];
            let (count, indent) = (text.chars().count(), indent_of(text).len());
            let hang = (((indent + 3) as f32 * letter).min(width / 3.0) * scale).round() / scale;
            let width = if count as f32 * letter > width { width - hang } else { width };
            let job = self.job(line, width, |it| !is_right_to_left(it));
            let (key, lay) = (egui::util::hash(&job), |job| ui.fonts_mut(|fonts| fonts.layout_job(job)));
            let galley = before.get(&key).cloned().unwrap_or_else(|| {
                // Each letter must have one place in the row, or every cursor after it would be in the wrong place.
                let galley = Some(lay(job)).filter(|it| it.end().index.0 == count);
                galley.unwrap_or_else(|| lay(self.job(line, width, |it| it.is_ascii())))
            });
            known.insert(key, galley.clone());
            (galley, hang)
        };
        let (lines, hangs): (Vec<_>, Vec<_>) = (0..self.line_count()).map(laid).unzip();
        let whole = LayoutJob::simple(self.code.text.clone(), FONT, theme::TEXT, width);
        let mut galley = Galley::concat(whole.into(), &lines, scale);
        let (mut line, mut shift) = (0, Vec2::ZERO);
        for row in &mut galley.rows {
            row.pos += shift;
            shift.x = if row.ends_with_newline { 0.0 } else { hangs[line] };
            if row.ends_with_newline {
                shift.y += gaps.iter().filter(|gap| gap.0 == line).map(|gap| gap.1).sum::<f32>();
                line += 1;
            }
        }
        galley.rect.max = pos2(width, galley.rect.bottom() + gaps.iter().map(|gap| gap.1).sum::<f32>());
        galley.mesh_bounds |= galley.rect;
        galley.into()
    }
}

/// Where a galley's lines are on the screen.
pub(super) struct Lines<'a> {
    galley: &'a Galley,
    corner: Vec2,
    first_rows: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(galley: &'a Galley, corner: Vec2) -> Self {
        let after_breaks = galley.rows.iter().zip(1..).filter(|(row, _)| row.ends_with_newline).map(|(_, next)| next);
        Self { galley, corner, first_rows: [0].into_iter().chain(after_breaks).collect() }
    }

    /// The last line stands for any that is past the end.
    fn rows(&self, line: usize) -> &[egui::epaint::text::PlacedRow] {
        let line = line.min(self.first_rows.len() - 1);
        &self.galley.rows
            [self.first_rows[line]..self.first_rows.get(line + 1).copied().unwrap_or(self.galley.rows.len())]
    }

    pub fn rect(&self, line: usize) -> Rect {
        self.rows(line).iter().fold(Rect::NOTHING, |all, row| all | row.rect()).translate(self.corner)
    }

    pub fn visible_in(&self, view: Rect) -> Range<usize> {
        let above = |y: f32| self.first_rows.partition_point(|&row| self.galley.rows[row].min_y() + self.corner.y < y);
        above(view.top()).saturating_sub(1)..above(view.bottom())
    }

    /// One for each row that it is on. An empty span is given the width of a letter.
    pub fn rects(&self, Span { line, columns }: &Span) -> Vec<Rect> {
        let (mut first, mut rects) = (0, Vec::new());
        for row in self.rows(*line) {
            let end = first + row.glyphs.len();
            if columns.start < end && columns.end > first
                || rects.is_empty() && columns.is_empty() && columns.start <= end
            {
                let x =
                    |column: usize| row.pos.x + row.x_offset(egui::text::CharIndex(column.clamp(first, end) - first));
                let size = vec2((x(columns.end) - x(columns.start)).max(7.0), row.height());
                rects.push(Rect::from_min_size(pos2(x(columns.start), row.pos.y) + self.corner, size));
            }
            first = end;
        }
        rects
    }
}
