use egui::{Pos2, Rect};

use super::order::Flow;
use super::rows::Rows;
use super::tracks::Tracks;
use super::{Diagram, Layout, Machine};
use crate::hash::mix;

/// Every state can be reached from its parent's start.
fn random(seed: u64, states: usize, extra: usize, is_nested: bool) -> Machine {
    let mut draws = (0..).map(|nth| mix(mix(seed) ^ nth) as usize);
    let mut below = |count: usize| draws.next().unwrap() % count;
    let mut machine = Machine { children: vec![Vec::new(); states + 1], transitions: Vec::new() };
    for state in 1..=states {
        let siblings = &mut machine.children[if is_nested && below(3) == 0 { below(state) } else { 0 }];
        if !siblings.is_empty() {
            machine.transitions.push([siblings[below(siblings.len())], state]);
        }
        siblings.insert(if siblings.is_empty() { 0 } else { 1 + below(siblings.len()) }, state);
    }
    machine.transitions.extend((0..extra).map(|_| [below(states + 1), 1 + below(states)]));
    machine
}

fn legs(diagram: &Diagram) -> impl Iterator<Item = Rect> {
    diagram.connectors.iter().flat_map(|it| it.points.windows(2)).map(|ends| Rect::from_two_pos(ends[0], ends[1]))
}

/// The points at which a level line passes right through an upright one that leads elsewhere.
fn drawn_crossings(diagram: &Diagram) -> usize {
    let (mut points, beside) = (Vec::new(), Vec::from_iter(diagram.connectors.iter().filter(|it| !it.is_straight)));
    for (a, b) in beside.iter().flat_map(|a| beside.iter().map(move |b| (&a.points, &b.points))) {
        let upright = Rect::from_two_pos(b[1], b[2]);
        for level in [Rect::from_two_pos(a[0], a[1]), Rect::from_two_pos(a[2], a[3])] {
            let at = Pos2::new(upright.left(), level.top());
            if a[3] != b[3] && level.intersects(upright) && !points.contains(&at) {
                points.push(at);
            }
        }
    }
    points.len()
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let led_by = |nth: usize| {
        let rest = [&items[..nth], &items[nth + 1..]].concat();
        permutations(&rest).into_iter().map(move |rest| [vec![items[nth]], rest].concat())
    };
    if items.is_empty() { vec![Vec::new()] } else { (0..items.len()).flat_map(led_by).collect() }
}

#[test]
fn no_label_or_name_is_touched_by_another_or_by_a_line() {
    for seed in 0..29 {
        let (states, width) = (seed as usize + 2, [170.0, 296.0, 700.0][seed as usize % 3]);
        let layout = Layout::new(random(seed, states, states.min(12), seed % 2 == 0));
        let diagram = layout.diagram(Pos2::ZERO, width);
        let headers = diagram.cards.iter().map(|it| it.header).filter(|it| it.height() > 0.0);
        let boxes =
            Vec::from_iter(headers.chain(diagram.connectors.iter().map(|it| it.label)).map(|it| it.shrink(0.1)));
        let whole = Rect::from_min_size(Pos2::ZERO, [width, layout.height()].into());
        for (nth, rect) in boxes.iter().enumerate() {
            assert!(rect.width() > 20.0 && whole.contains_rect(*rect), "{seed}");
            assert!(!boxes[..nth].iter().copied().chain(legs(&diagram)).any(|it| it.intersects(*rect)), "{seed}");
        }
        for (connector, &[from, to]) in diagram.connectors.iter().zip(&layout.machine.transitions) {
            let ends = [(connector.points[0], from), (connector.points[connector.points.len() - 1], to)];
            assert!(ends.iter().all(|&(at, state)| diagram.cards[state].whole.signed_distance_to_pos(at).abs() < 0.01));
        }
        assert!(legs(&diagram).all(|leg| whole.contains_rect(leg)), "{seed}");
        assert_eq!(drawn_crossings(&diagram), layout.tracks.crossings, "{seed}");
    }
}

#[test]
fn the_flow_runs_down_from_the_start_with_hardly_more_crossings_than_the_best_order_has() {
    let (mut found, mut fewest, mut unsorted) = (0, 0, 0);
    for seed in 0..60 {
        let machine = random(seed, 6, 7, false);
        let (flow, order, siblings) = (Flow::new(&machine), super::order::best(&machine), &machine.children[0]);
        assert_eq!((order[0][0], flow.cost(&machine, &order).0), (siblings[0], 0), "{seed}");
        let crossings = |order: &[Vec<usize>]| Tracks::new(&Rows::new(&machine, order)).crossings;
        let orders = permutations(&siblings[1..])
            .into_iter()
            .map(|rest| [&[[&siblings[..1], &rest].concat()], &order[1..]].concat());
        fewest += orders.filter(|it| flow.cost(&machine, it).0 == 0).map(|it| crossings(&it)).min().unwrap();
        (found, unsorted) = (found + crossings(&order), unsorted + crossings(&machine.children));
    }
    println!("{found} crossings, against {fewest} at best and {unsorted} unsorted");
    assert!(found <= fewest + 20 && 2 * found < unsorted, "{found}, {fewest}, {unsorted}");
}

#[test]
fn a_cycle_is_straight_down_with_one_arrow_back() {
    let mut children = vec![Vec::new(); 5];
    children[0] = vec![3, 1, 2, 4];
    let layout = Layout::new(Machine { children, transitions: vec![[3, 4], [4, 2], [2, 1], [1, 3]] });
    let straight = layout.diagram(Pos2::ZERO, 300.0).connectors.into_iter().map(|it| it.is_straight);
    assert_eq!(Vec::from_iter(straight), [true, true, true, false]);
}

#[test]
fn a_state_that_only_interrupts_comes_after_the_flow_from_the_start() {
    let mut children = vec![Vec::new(); 5];
    children[0] = vec![1, 2, 3, 4];
    let transitions = vec![[1, 3], [3, 4], [0, 2], [2, 3], [2, 3], [2, 3]];
    assert_eq!(super::order::best(&Machine { children, transitions })[0], [1, 3, 4, 2]);
}
