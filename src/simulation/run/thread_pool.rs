//! A thread pool whose threads stay awake between the stages of a tick.
//!
//! A general pool puts an idle thread to sleep within microseconds, and the caller too while it waits. Every stage
//! would pay to wake them. These spin for a while first, and the caller waits only for those that have begun.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How long a worker thread spins, waiting for more work before it sleeps. A game's frame is many times this.
const SPIN_TIME: Duration = Duration::from_micros(400);

type Job<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct JobSlot {
    job: Option<Job<'static>>,
    panic: Option<Box<dyn Any + Send>>,
    is_closing: bool,
}

#[derive(Default)]
struct Shared {
    slot: Mutex<JobSlot>,
    /// Counts the changes of notice that a worker thread should look at.
    edition: AtomicUsize,
    /// How many threads are running the job. It rises only while the notice is locked.
    at_work: AtomicUsize,
}

#[derive(Default)]
pub(super) struct ThreadPool {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
}

/// Spins, but lets any other thread that wants the core have it.
fn pause() {
    (0..32).for_each(|_| std::hint::spin_loop());
    thread::yield_now();
}

impl Shared {
    fn slot(&self) -> MutexGuard<'_, JobSlot> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        let mut seen = 0;
        loop {
            let idle_since = Instant::now();
            while self.edition.load(Ordering::Acquire) == seen {
                if idle_since.elapsed() < SPIN_TIME { pause() } else { thread::park() }
            }
            let slot = self.slot();
            if slot.is_closing {
                return;
            }
            seen = self.edition.load(Ordering::Acquire);
            let Some(job) = slot.job else { continue };
            self.at_work.fetch_add(1, Ordering::Relaxed);
            drop(slot);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(job)) {
                self.slot().panic = Some(panic);
            }
            self.at_work.fetch_sub(1, Ordering::Release);
        }
    }
}

impl ThreadPool {
    /// Runs `own` here, and meanwhile `job` on whichever worker threads get to it before `own` has ended.
    pub fn lend(&mut self, count: usize, job: Job, own: impl FnOnce()) {
        while self.threads.len() < count {
            let shared = self.shared.clone();
            let Ok(thread) = thread::Builder::new().name("helper".into()).spawn(move || shared.serve()) else { break };
            self.threads.push(thread);
        }
        // SAFETY: the job is taken down below, even after a panic, and this returns only once none is running it.
        self.shared.slot().job = Some(unsafe { std::mem::transmute::<Job, Job<'static>>(job) });
        self.shared.edition.fetch_add(1, Ordering::Release);
        self.threads.iter().take(count).for_each(|helper| helper.thread().unpark());
        let outcome = catch_unwind(AssertUnwindSafe(own));
        self.shared.slot().job = None;
        while self.shared.at_work.load(Ordering::Acquire) > 0 {
            pause();
        }
        let theirs = self.shared.slot().panic.take();
        if let Some(panic) = outcome.err().or(theirs) {
            resume_unwind(panic);
        }
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.shared.slot().is_closing = true;
        self.shared.edition.fetch_add(1, Ordering::Release);
        for helper in self.threads.drain(..) {
            helper.thread().unpark();
            helper.join().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn all_the_work_is_done_once_and_before_it_returns() {
        let mut helpers = ThreadPool::default();
        for round in 0..2000 {
            let (next, sum) = (AtomicUsize::new(0), AtomicUsize::new(0));
            let work = || {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                sum.fetch_add(numbers.take_while(|number| *number <= round).sum(), Ordering::Relaxed);
            };
            helpers.lend(3, &work, work);
            assert_eq!(sum.into_inner(), round * (round + 1) / 2);
        }
    }

    #[test]
    fn a_helper_wakes_from_sleep_and_its_panic_reaches_the_caller() {
        let (mut helpers, both) = (ThreadPool::default(), Barrier::new(2));
        let meet = || _ = both.wait();
        let fail = || {
            meet();
            panic!("on purpose")
        };
        assert!(catch_unwind(AssertUnwindSafe(|| helpers.lend(1, &fail, meet))).is_err());
        thread::sleep(10 * SPIN_TIME);
        helpers.lend(1, &meet, meet);
    }
}
