//! Laying out a state machine for a narrow panel.
//!
//! The states are cards in one column, in the order of the flow, each inside its parent. Every transition has a row of
//! its own for its label, so labels cannot overlap. One between neighbours is a straight arrow in the gap between them.
//! Any other leaves its row in the card for a track beside the column: on the right going down, and on the left going
//! up. `order` chooses the order, `rows` the heights, `tracks` the tracks, and this file the widths.

mod machine;
mod order;
mod rows;
#[cfg(test)]
mod tests;
mod tracks;

use egui::{Pos2, Rangef, Rect, pos2};

pub(super) use machine::Machine;
use rows::{HEADER, LABEL, Route, Rows};
use tracks::Tracks;

/// In points: between tracks, from the column to the first, and from a card's side to what is inside it.
const PITCH: f32 = 8.0;
const CLEARANCE: f32 = 13.0;
const INSET: f32 = 7.0;
/// From a card's side to a straight arrow.
const STEM: f32 = 13.0;
const WIDEST: f32 = 340.0;
/// The most of the width that tracks may take, and that nesting may.
const GUTTERS: f32 = 0.42;
const INSETS: f32 = 0.2;

/// All that does not depend on the width.
pub(super) struct Layout {
    pub machine: Machine,
    rows: Rows,
    tracks: Tracks,
}

pub(super) struct Card {
    pub whole: Rect,
    pub header: Rect,
}

pub(super) struct Connector {
    /// From its tail to its head.
    pub points: Vec<Pos2>,
    pub label: Rect,
    /// Whether the line is at the label's right-hand end.
    pub is_to_the_right: bool,
    /// Whether it joins two neighbours directly.
    pub is_straight: bool,
}

/// In the order of the machine's states and transitions. The first card is "any state", and may have no height.
pub(super) struct Diagram {
    pub cards: Vec<Card>,
    pub connectors: Vec<Connector>,
}

impl Layout {
    pub fn new(machine: Machine) -> Self {
        let rows = Rows::new(&machine, &order::best(&machine));
        Self { tracks: Tracks::new(&rows), rows, machine }
    }

    pub fn height(&self) -> f32 {
        self.rows.height
    }

    pub fn diagram(&self, corner: Pos2, width: f32) -> Diagram {
        let [left, right] =
            self.tracks.counts.map(|count| if count == 0 { 0.0 } else { CLEARANCE + PITCH * (count - 1) as f32 });
        let squeeze = (GUTTERS * width / (left + right).max(1.0)).min(1.0);
        let [left, right] = [left, right].map(|gutter| gutter * squeeze + 1.0);
        let spare = (width - left - right - WIDEST).max(0.0) * 0.5;
        let column = Rangef::new(corner.x + left + spare, corner.x + width - right - spare);
        let deepest = self.rows.cards.iter().map(|it| it.depth).max().unwrap_or(0).max(1);
        let inset = INSET.min(0.5 * INSETS * width / deepest as f32);
        let down = |top: f32, height: f32| Rangef::new(corner.y + top, corner.y + top + height);
        let card = |it: &rows::CardRows| {
            let (across, height) = (column.shrink(inset * it.depth as f32), it.bottom - it.top);
            let [whole, header] =
                [height, HEADER.min(height)].map(|height| Rect::from_x_y_ranges(across, down(it.top, height)));
            Card { whole, header }
        };
        let cards = Vec::from_iter(self.rows.cards.iter().map(card));
        let connector = |(nth, &[from, to]): (usize, &[usize; 2])| {
            let (row, from, to) = (&self.rows.transitions[nth], cards[from].whole, cards[to].whole);
            let label =
                |margin: f32| Rect::from_x_y_ranges(from.x_range().shrink(margin), down(row.y - 0.5 * LABEL, LABEL));
            let Route::Beside { head } = row.route else {
                let (x, ys) = match row.is_down {
                    true => (from.left() + STEM, [from.bottom(), to.top()]),
                    false => (from.right() - STEM, [from.top(), to.bottom()]),
                };
                let points = ys.map(|y| pos2(x, y)).into();
                return Connector {
                    points,
                    label: label(STEM + 7.0),
                    is_to_the_right: !row.is_down,
                    is_straight: true,
                };
            };
            let reach = (CLEARANCE + PITCH * self.tracks.of_transitions[nth] as f32) * squeeze;
            let [tail, track, tip] = match row.is_down {
                true => [from.right(), column.max + reach, to.right()],
                false => [from.left(), column.min - reach, to.left()],
            };
            let points =
                [(tail, row.y), (track, row.y), (track, head), (tip, head)].map(|(x, y)| pos2(x, corner.y + y));
            Connector { points: points.into(), label: label(INSET), is_to_the_right: row.is_down, is_straight: false }
        };
        let connectors = self.machine.transitions.iter().enumerate().map(connector).collect();
        Diagram { cards, connectors }
    }
}
