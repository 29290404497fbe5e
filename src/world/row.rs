//! Per-agent storage: the row of cells in which behaviours, recall and minds keep their state.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// A position in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Cell(pub u32);

impl std::ops::Add<u32> for Cell {
    type Output = Self;

    fn add(self, cells: u32) -> Self {
        Self(self.0 + cells)
    }
}

/// One agent's cells, which start at zero. Only the thread that steers an agent writes its row; the atomics are
/// plain loads and stores that let it do so while the world is shared.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Row(Box<[AtomicU32]>);

impl Clone for Row {
    fn clone(&self) -> Self {
        Self(self.0.iter().map(|cell| AtomicU32::new(cell.load(Relaxed))).collect())
    }
}

impl Row {
    /// Each cell is copied from the old row, or starts at zero.
    pub fn gathered(old: &Self, sources: &[Option<Cell>]) -> Self {
        Self(sources.iter().map(|source| AtomicU32::new(source.map_or(0, |cell| old.bits(cell)))).collect())
    }

    #[inline]
    pub fn length(&self) -> u32 {
        self.0.len() as u32
    }

    /// New cells start at zero.
    pub fn resize(&mut self, length: u32) {
        if length != self.length() {
            let mut cells = Vec::with_capacity(length as usize);
            cells.extend(self.0.iter().take(length as usize).map(|cell| AtomicU32::new(cell.load(Relaxed))));
            cells.resize_with(length as usize, AtomicU32::default);
            self.0 = cells.into();
        }
    }

    /// Adds the cells that another row has after its first so many.
    pub fn append(&mut self, other: &Self, skipped: u32) {
        let (first, more) = (self.length(), other.length().saturating_sub(skipped));
        self.resize(first + more);
        (0..more).for_each(|nth| self.set_bits(Cell(first + nth), other.bits(Cell(skipped + nth))));
    }

    #[inline]
    pub fn bits(&self, cell: Cell) -> u32 {
        self.0[cell.0 as usize].load(Relaxed)
    }

    #[inline]
    pub fn set_bits(&self, cell: Cell, bits: u32) {
        self.0[cell.0 as usize].store(bits, Relaxed);
    }

    #[inline]
    pub fn get(&self, cell: Cell) -> f32 {
        f32::from_bits(self.bits(cell))
    }

    #[inline]
    pub fn set(&self, cell: Cell, value: f32) {
        self.set_bits(cell, value.to_bits());
    }

    #[inline]
    pub(super) fn cells(&self) -> &[AtomicU32] {
        &self.0
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// Puts every cell back afterwards.
    pub fn dry_run<T>(&self, work: impl FnOnce() -> T) -> T {
        let before: smallvec::SmallVec<[u32; 256]> = self.0.iter().map(|cell| cell.load(Relaxed)).collect();
        let result = work();
        self.0.iter().zip(before).for_each(|(cell, bits)| cell.store(bits, Relaxed));
        result
    }

    /// Two cells.
    #[inline]
    pub fn vector(&self, cell: Cell) -> Vec2 {
        Vec2::new(self.get(cell), self.get(cell + 1))
    }

    #[inline]
    pub fn set_vector(&self, cell: Cell, vector: Vec2) {
        self.set(cell, vector.x);
        self.set(cell + 1, vector.y);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stamp {
    Past,
    /// Zero means never.
    PastPlusOne,
    Deadline,
}

/// What a kind keeps in its rows. Cells have keys, by which a migration finds them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layout {
    cells: BTreeMap<String, (Cell, u32)>,
    length: u32,
    /// The cells that hold ticks.
    #[serde(skip)]
    pub stamps: BTreeSet<(Cell, Stamp)>,
}

impl Layout {
    /// Asking twice for one key gives the same cells.
    pub fn reserve(&mut self, key: String, cells: u32) -> Cell {
        let reserved = self.cells.entry(key).or_insert_with(|| {
            self.length += cells;
            (Cell(self.length - cells), cells)
        });
        reserved.0
    }

    /// Whether every cell that it names is within its length.
    pub fn is_sound(&self) -> bool {
        self.cells.values().all(|(cell, cells)| cell.0.checked_add(*cells).is_some_and(|end| end <= self.length))
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn length(&self) -> u32 {
        self.length
    }

    /// A layout whose own cells start at `first`, and that shares some of this one's.
    pub fn continued(&self, first: u32, is_shared: impl Fn(&str) -> bool) -> Self {
        let shared = self.cells.iter().filter(|(key, _)| is_shared(key)).map(|(key, cells)| (key.clone(), *cells));
        Self { cells: shared.collect(), length: first, stamps: BTreeSet::new() }
    }

    pub fn new_row(&self) -> Row {
        Row((0..self.length).map(|_| AtomicU32::new(0)).collect())
    }

    /// The first cell of a key, and how many it has.
    pub fn find(&self, key: &str) -> Option<(Cell, u32)> {
        self.cells.get(key).copied()
    }

    /// For each of its cells, the one in another layout that it carries on from.
    pub fn sources<'a>(&'a self, old: &Self, old_key: impl Fn(&'a str) -> Option<&'a str>) -> Vec<Option<Cell>> {
        let mut sources = vec![None; self.length as usize];
        for (key, &(to, cells)) in &self.cells {
            if let Some((from, _)) = old_key(key).and_then(|key| old.find(key)).filter(|old| old.1 == cells) {
                (0..cells).for_each(|nth| sources[(to + nth).0 as usize] = Some(from + nth));
            }
        }
        sources
    }
}
