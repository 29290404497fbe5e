//! The order of the states: by the flow from each `start`, and then improved for as long as a budget of work lasts.

use super::machine::Machine;
use super::rows::{Route, Rows};
use super::tracks::Tracks;

/// Roughly, comparisons of two arrows. A layout is made between two frames.
const BUDGET: usize = 3_000_000;
/// What each of these costs, beside the 1 that an arrow does for each `LONG` points of its length.
const CROSSING: usize = 24;
const UPWARDS: usize = 12;
const DETOUR: usize = 6;
const LONG: f32 = 60.0;

/// The transitions among siblings. One from or to a nested state counts for the sibling that holds it.
pub(super) struct Flow {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
    /// Whether a transition from outside its siblings leads to each state.
    is_an_entry: Vec<bool>,
    /// Whether the transitions among its siblings lead to each state from their start.
    is_reached: Vec<bool>,
}

impl Flow {
    pub fn new(machine: &Machine) -> Self {
        let (chains, count) = (machine.chains(), machine.children.len());
        let (mut successors, mut predecessors, mut is_an_entry) =
            (vec![Vec::new(); count], vec![Vec::new(); count], vec![false; count]);
        for &[from, to] in &machine.transitions {
            let shared = chains[from].iter().zip(&chains[to]).take_while(|(a, b)| a == b).count();
            let siblings = chains[from].get(shared).zip(chains[to].get(shared));
            if let Some((&from, &to)) = siblings {
                successors[from].push(to);
                predecessors[to].push(from);
            }
            chains[to].iter().skip(shared + usize::from(siblings.is_some())).for_each(|&it| is_an_entry[it] = true);
        }
        let (mut is_reached, mut waiting) =
            (vec![false; count], Vec::from_iter(machine.children.iter().filter_map(|it| it.first())));
        while let Some(&state) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                waiting.extend(&successors[state]);
            }
        }
        Self { successors, predecessors, is_an_entry, is_reached }
    }

    /// Each search from the start, an entry or any other state adds what it finds, in reverse postorder.
    fn walked(&self, siblings: &[usize]) -> Vec<usize> {
        let mut roots = siblings.to_vec();
        roots[siblings.len().min(1)..].sort_by_key(|&it| (!self.is_an_entry[it], !self.predecessors[it].is_empty()));
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.successors.len()]);
        for root in roots {
            let (first, mut path) = (order.len(), Vec::from_iter((!is_seen[root]).then_some(root)));
            while let Some(&state) = path.last() {
                is_seen[state] = true;
                match self.successors[state].iter().rev().find(|&&next| !is_seen[next]) {
                    Some(&next) => path.push(next),
                    None => order.extend(path.pop()),
                }
            }
            order[first..].reverse();
        }
        order
    }

    /// Lower is better. What matters most is how many states are out of the flow: above every state that leads to
    /// them, or in the middle of a flow that does not lead to them.
    pub fn cost(&self, machine: &Machine, order: &[Vec<usize>]) -> (usize, usize) {
        let rows = Rows::new(machine, order);
        let is_early = |&&state: &&usize| {
            let before = &self.predecessors[state];
            !self.is_an_entry[state]
                && !before.is_empty()
                && before.iter().all(|&it| rows.cards[it].top > rows.cards[state].top)
        };
        let of_arrows = rows.transitions.iter().map(|row| {
            let detour = if let Route::Beside { head } = row.route {
                DETOUR + ((head - row.y).abs() / LONG) as usize
            } else {
                0
            };
            detour + if row.is_down { 0 } else { UPWARDS }
        });
        let early = order.iter().flat_map(|siblings| siblings.iter().skip(1)).filter(is_early).count();
        let pairs = order.iter().flat_map(|siblings| siblings.windows(2));
        let intruding = pairs.filter(|pair| !self.is_reached[pair[0]] && self.is_reached[pair[1]]).count();
        (early + intruding, of_arrows.sum::<usize>() + CROSSING * Tracks::new(&rows).crossings)
    }
}

/// Moves one state at a time among its siblings, and keeps each move that helps. A `start` stays first.
pub(super) fn best(machine: &Machine) -> Vec<Vec<usize>> {
    let flow = Flow::new(machine);
    let mut order = Vec::from_iter(machine.children.iter().map(|siblings| flow.walked(siblings)));
    let (states, arrows) = (machine.children.len(), machine.transitions.len());
    let mut tries = 0..BUDGET / (states.min(arrows).pow(2) + 8 * (states + arrows));
    let (mut least, mut has_improved) = (flow.cost(machine, &order), true);
    while std::mem::take(&mut has_improved) {
        for parent in 0..states {
            let count = order[parent].len();
            // Short moves come first, in case the budget runs out.
            let pairs = (1..count).flat_map(|gap| (1..count - gap).map(move |at| (at, at + gap)));
            for (from, to) in pairs.flat_map(|(a, b)| [(a, b), (b, a)].into_iter().take(b - a)) {
                if tries.next().is_none() {
                    return order;
                }
                let state = order[parent].remove(from);
                order[parent].insert(to, state);
                let cost = flow.cost(machine, &order);
                if cost < least {
                    (least, has_improved) = (cost, true);
                } else {
                    order[parent].remove(to);
                    order[parent].insert(from, state);
                }
            }
        }
    }
    order
}
