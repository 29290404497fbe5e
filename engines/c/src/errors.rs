//! Turning whatever goes wrong into a text.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

thread_local! {
    static LAST: RefCell<Option<CString>> = const { RefCell::new(None) };
}

/// C would take a NUL for the end.
pub(crate) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Runs the whole of an exported function. If it fails, the result is the default: false, NULL or 0.
pub(crate) fn guard<T: Default>(work: impl FnOnce() -> Result<T>) -> T {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("Ethogram has met a fault of its own; please report it: {}", cause.unwrap_or("a panic")).into())
    });
    // A host may call while its thread is ending, when there is nowhere left to keep this.
    LAST.try_with(|last| last.replace(outcome.as_ref().err().map(|error| c_text(&error.to_string())))).ok();
    outcome.unwrap_or_default()
}

/// The same for a function that frees, which leaves an earlier error where it is. A host may tidy up before it reads
/// the error, and a collector's finalisers may run at any time.
pub(crate) fn guard_quietly(work: impl FnOnce() -> Result<()>) {
    let earlier = LAST.try_with(RefCell::take).ok().flatten();
    guard(work);
    if earlier.is_some() {
        LAST.try_with(|last| last.replace(earlier)).ok();
    }
}

/// Why this thread's last call failed, with the file and line if there is one, or NULL if it did not fail. It lasts until
/// the next call that is not to free something. Errors in running scripts do not fail a call, and come as events.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_last_error() -> *const c_char {
    LAST.try_with(|last| last.borrow().as_ref().map(|text| text.as_ptr())).ok().flatten().unwrap_or_default()
}
