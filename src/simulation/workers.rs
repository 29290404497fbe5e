//! Sharing a stage's batches between threads. Each batch writes only its own agents, so the order does not matter.

use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Fewer agents than this are quicker to steer than to share out.
const CROWD: usize = 1500;

#[derive(Default)]
pub(crate) struct Workers {
    /// One for each core if not set.
    pub threads: Option<usize>,
    /// All but the calling thread, which works too. They start when they are first needed.
    helpers: Option<ThreadPool>,
}

impl Workers {
    fn helpers(&mut self) -> Option<&ThreadPool> {
        let threads = *self.threads.get_or_insert_with(|| std::thread::available_parallelism().map_or(1, usize::from));
        if threads > 1 && self.helpers.is_none() {
            self.helpers = ThreadPoolBuilder::new().num_threads(threads - 1).build().ok();
        }
        self.helpers.as_ref()
    }

    /// `agents` is how many the batches hold between them.
    pub fn share<T>(&mut self, agents: usize, batches: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
        let Some(helpers) = (agents >= CROWD).then(|| self.helpers()).flatten() else { return batches.for_each(work) };
        let batches = Mutex::new(batches);
        let take_turns =
            || std::iter::from_fn(|| batches.lock().unwrap_or_else(PoisonError::into_inner).next()).for_each(&work);
        helpers.in_place_scope(|scope| {
            (0..helpers.current_num_threads().min(agents * 2 / CROWD)).for_each(|_| scope.spawn(|_| take_turns()));
            take_turns();
        });
    }
}
