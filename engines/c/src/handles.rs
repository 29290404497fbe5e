//! What a host holds. A handle looks like a pointer, but is a number that is never given twice, so a stale or a wrong
//! one is found out.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::errors::{Result, guard, guard_quietly};

pub(crate) trait Held: Send + 'static {
    const NAME: &'static str;
}

struct Table {
    last: usize,
    held: BTreeMap<usize, Arc<dyn Any + Send + Sync>>,
}

static TABLE: Mutex<Table> = Mutex::new(Table { last: 0x10000, held: BTreeMap::new() });

thread_local! {
    /// Those that this thread is inside a call on. A game's function that used one would wait for itself.
    static IN_USE: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

struct Use;

impl Drop for Use {
    fn drop(&mut self) {
        IN_USE.with_borrow_mut(Vec::pop);
    }
}

fn table() -> MutexGuard<'static, Table> {
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn hold<T: Held>(thing: T) -> *mut T {
    let mut table = table();
    // Some hosts keep marks in the low bits of a pointer.
    let number = table.last + 16;
    table.last = number;
    table.held.insert(number, Arc::new(Mutex::new(thing)));
    std::ptr::without_provenance_mut(number)
}

fn find<T: Held>(handle: *const T) -> Result<Arc<Mutex<T>>> {
    let found = table().held.get(&handle.addr()).cloned().and_then(|held| held.downcast().ok());
    found.ok_or_else(|| match handle.is_null() {
        true => format!("the {} is NULL", T::NAME).into(),
        false => format!("this is no {0}, or one that has been freed", T::NAME).into(),
    })
}

pub(crate) fn borrow<T: Held, R>(handle: *const T, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
    let held = find(handle)?;
    if IN_USE.with_borrow(|in_use| in_use.contains(&handle.addr())) {
        return Err(format!("a game's function cannot use the {} that is calling it", T::NAME).into());
    }
    IN_USE.with_borrow_mut(|in_use| in_use.push(handle.addr()));
    let _use = Use;
    let mut thing = held.lock().map_err(|_| format!("this {} has met a fault, and can only be freed", T::NAME))?;
    work(&mut thing)
}

/// The whole of an exported function that works on one thing.
pub(crate) fn with<T: Held, R: Default>(handle: *const T, work: impl FnOnce(&mut T) -> Result<R>) -> R {
    guard(|| borrow(handle, work))
}

/// The same for one that says only whether it worked.
pub(crate) fn change<T: Held>(handle: *const T, work: impl FnOnce(&mut T) -> Result<()>) -> bool {
    with(handle, |thing| work(thing).map(|()| true))
}

/// One that is in use goes when that call ends.
pub(crate) fn free<T: Held>(handle: *const T) {
    guard_quietly(|| find(handle).map(|_dropped_outside_the_lock| drop(table().held.remove(&handle.addr()))))
}

#[cfg(test)]
impl Held for u8 {
    const NAME: &'static str = "byte";
}

#[cfg(test)]
#[test]
fn a_panic_is_an_error_and_what_it_was_working_on_can_then_only_be_freed() {
    use crate::errors::ethogram_last_error;
    // SAFETY: there is an error each time.
    let error = || unsafe { std::ffi::CStr::from_ptr(ethogram_last_error()) }.to_str().unwrap().to_owned();
    let (hurt, other) = (hold(1_u8), hold(2_u8));
    assert!(!change(hurt, |_| panic!("on {}", "purpose")) && error().ends_with("on purpose"));
    assert!(!change(hurt, |_| Ok(())) && error().contains("can only be freed"));
    free(hurt);
    assert!(!change(hurt, |_| Ok(())) && error().contains("has been freed"));
    assert!(with(other, |byte| Ok(*byte)) == 2 && ethogram_last_error().is_null());
}
