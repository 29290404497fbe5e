//! What a search has yet to look at: the cheapest first, and of equals the latest.

use std::collections::BinaryHeap;

#[derive(Default)]
pub(super) struct OpenList {
    /// Each is its estimate and its number in one integer, of which the greatest is first.
    heap: BinaryHeap<u128>,
    /// The best of those added since the last was taken. It is often next, and then never goes through the heap.
    newest: Option<u128>,
}

impl OpenList {
    pub fn clear(&mut self) {
        self.heap.clear();
        self.newest = None;
    }

    /// The bits of an estimate that is not negative sort as it does.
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
