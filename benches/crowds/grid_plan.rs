//! A joint plan on a grid. It shows that a case has a solution, and how long one takes.

use std::collections::{BTreeMap, VecDeque};

use super::dice::Dice;

/// The cells are numbered row by row.
pub struct Map {
    pub width: usize,
    pub is_free: Vec<bool>,
}

impl Map {
    pub fn new(width: usize, height: usize, is_free: impl FnMut((usize, usize)) -> bool) -> Self {
        Self { width, is_free: (0..width * height).map(|cell| (cell % width, cell / width)).map(is_free).collect() }
    }

    /// The cell itself, and the free ones beside it.
    fn moves(&self, cell: usize) -> Vec<usize> {
        let (x, width) = (cell % self.width, self.width);
        let beside = [
            (x > 0).then(|| cell - 1),
            (x + 1 < width).then_some(cell + 1),
            cell.checked_sub(width),
            Some(cell + width),
        ];
        [cell]
            .into_iter()
            .chain(beside.into_iter().flatten().filter(|&it| self.is_free.get(it) == Some(&true)))
            .collect()
    }

    /// The steps from each cell, or `usize::MAX`.
    pub fn steps_to(&self, goal: usize) -> Vec<usize> {
        let (mut steps, mut queue) = (vec![usize::MAX; self.is_free.len()], VecDeque::from([goal]));
        steps[goal] = 0;
        while let Some(cell) = queue.pop_front() {
            for other in self.moves(cell) {
                if steps[other] == usize::MAX {
                    steps[other] = steps[cell] + 1;
                    queue.push_back(other);
                }
            }
        }
        steps
    }
}

/// One joint step, which is proposed by priority inheritance (Okumura and others' PIBT).
struct Proposal<'a> {
    map: &'a Map,
    far: &'a [Vec<usize>],
    now: &'a [usize],
    to: Vec<Option<usize>>,
    dice: &'a mut Dice,
}

impl Proposal<'_> {
    fn occupant(&self, cell: usize, other_than: usize) -> Option<usize> {
        self.now.iter().position(|&at| at == cell).filter(|&it| it != other_than)
    }

    fn may_take(&self, walker: usize, cell: usize) -> bool {
        let is_a_swap = self.occupant(cell, walker).is_some_and(|other| self.to[other] == Some(self.now[walker]));
        !self.to.contains(&Some(cell)) && !is_a_swap
    }

    fn advance(&mut self, walker: usize) -> bool {
        let mut cells = self.map.moves(self.now[walker]);
        cells.sort_by_cached_key(|&cell| (self.far[walker][cell], self.dice.below(1000)));
        for cell in cells {
            if self.may_take(walker, cell) {
                self.to[walker] = Some(cell);
                if self.occupant(cell, walker).is_none_or(|other| self.to[other].is_some() || self.advance(other)) {
                    return true;
                }
            }
        }
        self.to[walker] = Some(self.now[walker]);
        false
    }

    /// `fixed` are the moves of the first walkers in `order`.
    fn complete(mut self, order: &[usize], fixed: &[usize]) -> Option<Vec<usize>> {
        for (&walker, &cell) in order.iter().zip(fixed) {
            self.to[walker] = Some(self.may_take(walker, cell).then_some(cell)?);
        }
        order.iter().all(|&walker| self.to[walker].is_some() || self.advance(walker)).then_some(())?;
        let then: Vec<usize> = self.to.into_iter().flatten().collect();
        (0..then.len()).all(|nth| !then[..nth].contains(&then[nth])).then_some(then)
    }
}

struct Placing {
    depth: usize,
    waited: Vec<f32>,
    untried: VecDeque<Vec<usize>>,
}

/// The steps of one plan, from a depth-first search over placings (Okumura's LaCAM).
pub fn steps(map: &Map, starts: &[usize], goals: &[usize], dice: &mut Dice) -> Option<usize> {
    let far: Vec<Vec<usize>> = goals.iter().map(|&goal| map.steps_to(goal)).collect();
    let placing = |depth, waited| Placing { depth, waited, untried: VecDeque::from([Vec::new()]) };
    let waited = far.iter().zip(starts).map(|(far, &start)| far[start] as f32 / 1e4).collect();
    let (mut known, mut stack) = (BTreeMap::from([(starts.to_vec(), placing(0, waited))]), vec![starts.to_vec()]);
    for _ in 0..1500 {
        let now = stack.last()?.clone();
        let Placing { depth, waited, untried } = known.get_mut(&now)?;
        if now == goals {
            return Some(*depth);
        }
        let Some(fixed) = untried.pop_front() else {
            stack.pop();
            continue;
        };
        let mut order = Vec::from_iter(0..now.len());
        order.sort_by(|&a, &b| waited[b].total_cmp(&waited[a]));
        let moves = order.get(fixed.len()).map(|&next| map.moves(now[next])).unwrap_or_default();
        untried.extend(moves.into_iter().map(|cell| [&fixed[..], &[cell]].concat()));
        if let Some(then) =
            (Proposal { map, far: &far, now: &now, to: vec![None; now.len()], dice }).complete(&order, &fixed)
        {
            let waited =
                (0..now.len()).map(|it| if then[it] == goals[it] { waited[it].fract() } else { waited[it] + 1.0 });
            let next = placing(*depth + 1, waited.collect());
            known.entry(then.clone()).or_insert(next);
            stack.push(then);
        }
    }
    None
}
