//! Room for parsers that recurse as deeply as their input nests.

/// Only address space: pages are not used until they are reached.
const STACK_BYTES: usize = 128 << 20;

/// Runs `work` on a thread with a large stack.
pub(crate) fn with_big_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
