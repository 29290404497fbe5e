//! Passes the decision context through Lua, from the code that calls a script to the engine functions that the script
//! calls.

use std::cell::Cell;
use std::ptr::NonNull;

use crate::mind::DecisionContext;

/// Holds a `&mut DecisionContext` for the length of a closure.
///
/// A borrower takes the pointer out of the slot, so there is never a second `&mut`, however Lua is re-entered. To let
/// Lua see the context again, the borrower must lend it back, and the borrow checker then suspends its own use.
#[derive(Default)]
pub(crate) struct ContextSlot(Cell<Option<NonNull<()>>>);

/// Puts back what a slot held, even when a Lua error or a panic unwinds through it.
struct Restore<'a>(&'a ContextSlot, Option<NonNull<()>>);

impl Drop for Restore<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.0.set(self.1);
    }
}

impl ContextSlot {
    /// Makes `context` available to `borrow` while `work` runs. `None` hides whatever was lent before.
    #[inline(always)]
    pub fn lend<T>(&self, context: Option<&mut DecisionContext>, work: impl FnOnce() -> T) -> T {
        let _restore = Restore(self, self.0.replace(context.map(|context| NonNull::from(context).cast())));
        work()
    }

    /// `work` gets `None` if nothing is lent, or if it is already borrowed.
    #[inline(always)]
    pub fn borrow<T>(&self, work: impl for<'a, 's> FnOnce(Option<&'a mut DecisionContext<'s>>) -> T) -> T {
        let restore = Restore(self, self.0.take());
        // SAFETY: the pointer is from a `lend` further up the call stack, which holds the context exclusively until it
        // returns. The slot is empty until `work` ends, so this is the only reference. `work` must accept any two
        // lifetimes, so it can neither keep a reference nor put a shorter-lived one into the context.
        work(restore.1.map(|context| unsafe { context.cast::<DecisionContext>().as_mut() }))
    }
}
