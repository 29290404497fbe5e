//! Multithreading: sharing a stage's batches between threads. Each batch writes only its own agents, so the order does
//! not matter, and nor does it matter that the clock decides whether they are shared.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::thread_pool::ThreadPool;
use crate::steering::RUN;

/// The most agents that a thread takes at a time.
pub(super) const BATCH: usize = 256;
/// A crowd that has enough agents is cut into about this many batches, so that no thread waits long for the last.
const BATCHES: usize = 32;
/// Less work than this for each thread is quicker to do than to share out.
const WORTHWHILE: Duration = Duration::from_micros(40);

pub(super) fn batch_size(agents: usize) -> usize {
    agents.div_ceil(BATCHES).next_multiple_of(RUN).clamp(RUN, BATCH)
}

#[derive(Default)]
pub(crate) struct Workers {
    /// One for each core if not set.
    pub threads: Option<usize>,
    /// All but the calling thread, which works too. They start when they are first needed.
    helpers: ThreadPool,
}

impl Workers {
    pub fn share<T, B>(&mut self, mut batches: B, work: impl Fn(T) + Sync)
    where
        B: ExactSizeIterator<Item = T> + DoubleEndedIterator + Send,
    {
        if batches.len() < 4 || self.threads == Some(1) {
            return batches.for_each(work);
        }
        let mut shares = batches.len() / 2;
        if batches.len() <= BATCHES {
            // Whether a small crowd is worth sharing depends on what it does.
            let started = Instant::now();
            batches.next().into_iter().for_each(&work);
            shares = shares.min((started.elapsed() * batches.len() as u32).div_duration_f32(WORTHWHILE) as usize);
        }
        let threads = *self.threads.get_or_insert_with(|| std::thread::available_parallelism().map_or(1, usize::from));
        let helpers = threads.min(shares).saturating_sub(1);
        if helpers == 0 {
            return batches.for_each(work);
        }
        let batches = Mutex::new(batches);
        // The caller works from one end and the rest from the other, so each meets the same agents on each tick.
        let take = |next: fn(&mut B) -> Option<T>| {
            std::iter::from_fn(|| next(&mut batches.lock().unwrap_or_else(PoisonError::into_inner))).for_each(&work)
        };
        self.helpers.lend(helpers, &|| take(B::next_back), || take(B::next));
    }
}
