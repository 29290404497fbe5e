//! The height of every card and label, for one order of the states.

use super::machine::Machine;

/// In points.
pub(super) const HEADER: f32 = 20.0;
pub(super) const LABEL: f32 = 15.0;
const GAP: f32 = 6.0;
/// Room for an arrowhead under a card's last row.
const FOOT: f32 = 10.0;

#[derive(Clone, Copy, Default)]
pub(super) struct CardRows {
    pub top: f32,
    pub bottom: f32,
    /// 0 for an outermost state.
    pub depth: usize,
    /// Where an arrow from further down comes in. It is under the card's own arrows, so that it crosses none of them.
    foot: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Route {
    Straight,
    /// With the height of its arrowhead.
    Beside {
        head: f32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct TransitionRow {
    /// The middle of its label.
    pub y: f32,
    pub is_down: bool,
    pub route: Route,
}

pub(super) struct Rows {
    pub cards: Vec<CardRows>,
    pub transitions: Vec<TransitionRow>,
    pub height: f32,
}

struct Stacker<'a> {
    machine: &'a Machine,
    order: &'a [Vec<usize>],
    /// The transitions out of each state, from the top row down.
    exits: Vec<Vec<usize>>,
    is_entered_from_below: Vec<bool>,
    rows: Rows,
}

fn preorder(order: &[Vec<usize>]) -> Vec<usize> {
    let (mut ranks, mut waiting, mut next) = (vec![0; order.len()], vec![0], 0..);
    while let Some(state) = waiting.pop() {
        ranks[state] = next.next().unwrap_or_default();
        waiting.extend(order[state].iter().rev());
    }
    ranks
}

impl Stacker<'_> {
    /// Gives a row to each of a state's exits that is wanted, and says how many were.
    fn labels(&mut self, state: usize, is_wanted: impl Fn(TransitionRow, usize) -> bool) -> usize {
        let mut count = 0;
        for &nth in &self.exits[state] {
            if is_wanted(self.rows.transitions[nth], self.machine.transitions[nth][1]) {
                self.rows.transitions[nth].y = self.rows.height + 0.5 * LABEL + 2.0;
                (self.rows.height, count) = (self.rows.height + LABEL, count + 1);
            }
        }
        count
    }

    fn children(&mut self, parent: usize, depth: usize) {
        let order = self.order;
        for (nth, &state) in order[parent].iter().enumerate() {
            if let Some(above) = nth.checked_sub(1).map(|nth| order[parent][nth]) {
                let count = self.labels(above, |row, to| row.route == Route::Straight && to == state)
                    + self.labels(state, |row, to| row.route == Route::Straight && to == above);
                self.rows.height += if count > 0 { GAP + 1.0 } else { GAP };
            }
            self.card(state, depth);
        }
    }

    fn card(&mut self, state: usize, depth: usize) {
        let top = self.rows.height;
        self.rows.height += HEADER;
        let has_labels = self.labels(state, |row, _| row.route != Route::Straight) > 0;
        let has_children = state != 0 && !self.order[state].is_empty();
        self.rows.height += if has_labels || has_children { 4.0 } else { 0.0 };
        if has_children {
            self.children(state, depth + 1);
            self.rows.height += GAP;
        }
        let leaves_upwards = |&nth: &usize| {
            matches!(self.rows.transitions[nth], TransitionRow { is_down: false, route: Route::Beside { .. }, .. })
        };
        let has_a_foot =
            self.is_entered_from_below[state] && (has_children || self.exits[state].iter().any(leaves_upwards));
        self.rows.height += if has_a_foot { FOOT - 4.0 } else { 0.0 };
        let foot = if has_a_foot { self.rows.height - 0.6 * FOOT } else { top + 0.5 * HEADER };
        self.rows.cards[state] = CardRows { top, bottom: self.rows.height, depth, foot };
    }
}

impl Rows {
    /// `order` is the machine's `children`, rearranged.
    pub fn new(machine: &Machine, order: &[Vec<usize>]) -> Self {
        let (ranks, count) = (preorder(order), order.len());
        let (mut next, mut exits, mut is_entered_from_below) =
            (vec![None; count], vec![Vec::new(); count], vec![false; count]);
        order.iter().flat_map(|it| it.windows(2)).for_each(|pair| next[pair[0]] = Some(pair[1]));
        let mut transitions = Vec::new();
        for (nth, &[from, to]) in machine.transitions.iter().enumerate() {
            let (is_straight, is_down) = (next[from] == Some(to) || next[to] == Some(from), ranks[to] > ranks[from]);
            let route = if is_straight { Route::Straight } else { Route::Beside { head: 0.0 } };
            is_entered_from_below[to] |= !is_straight && !is_down && from != to;
            transitions.push(TransitionRow { y: 0.0, is_down, route });
            exits[from].push(nth);
        }
        // Lower targets take higher rows, so that a card's arrows nest on both sides.
        exits.iter_mut().for_each(|it| it.sort_by_key(|&nth| std::cmp::Reverse(ranks[machine.transitions[nth][1]])));
        let rows = Self { cards: vec![CardRows::default(); count], transitions, height: 0.0 };
        let mut stacker = Stacker { machine, order, exits, is_entered_from_below, rows };
        if !stacker.exits[0].is_empty() {
            stacker.card(0, 0);
            stacker.rows.height += GAP;
        }
        stacker.children(0, 0);
        let mut rows = stacker.rows;
        for (row, &[_, to]) in rows.transitions.iter_mut().zip(&machine.transitions) {
            if let Route::Beside { head } = &mut row.route {
                let card = rows.cards[to];
                *head = if row.y > card.bottom { card.foot } else { card.top + 0.5 * HEADER };
            }
        }
        rows
    }
}
