//! Profiling of steering behaviours.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// One thread's timings.
#[derive(Default)]
pub(crate) struct Timer {
    /// By the node's address, without the nodes inside it.
    pub times: RefCell<BTreeMap<usize, Duration>>,
    /// The sum of those.
    total: Cell<Duration>,
}

impl Timer {
    #[cold]
    pub(super) fn time<N, T>(&self, node: &N, work: impl FnOnce() -> T) -> T {
        let (before, started) = (self.total.get(), Instant::now());
        let result = work();
        let time = started.elapsed();
        let inside = self.total.replace(before + time) - before;
        *self.times.borrow_mut().entry(std::ptr::from_ref(node).addr()).or_default() += time.saturating_sub(inside);
        result
    }
}
