//! The open list of A*. The lowest estimate comes first, and ties go to the newest node.

use std::collections::BinaryHeap;

#[derive(Default)]
pub(crate) struct OpenList {
    /// Each entry packs a node's estimate and index into one integer, so that the best node is the greatest.
    heap: BinaryHeap<u128>,
    /// The best entry pushed since the last pop. It is often popped next, and then never goes through the heap.
    newest: Option<u128>,
}

impl OpenList {
    pub fn clear(&mut self) {
        self.heap.clear();
        self.newest = None;
    }

    /// The estimate must not be negative, so that its bits sort in the same order as its value.
    #[inline]
    pub fn push(&mut self, estimate: f64, number: u32) {
        let entry = u128::from(!estimate.to_bits()) << 64 | u128::from(number);
        if let Some(other) = self.newest.replace(entry.max(self.newest.unwrap_or(0))) {
            self.heap.push(other.min(entry));
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let Some(mut newest) = self.newest.take() else { return self.heap.pop().map(|entry| entry as u32) };
        if let Some(mut top) = self.heap.peek_mut().filter(|top| **top > newest) {
            std::mem::swap(&mut *top, &mut newest);
        }
        Some(newest as u32)
    }
}
