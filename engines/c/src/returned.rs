//! Memory that a host is given to read.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_char;

use crate::errors::c_text;

/// What its pointers lead to stays where it is until this is dropped.
#[derive(Default)]
pub(crate) struct Arena(Vec<Box<dyn Any>>);

thread_local! {
    /// The last that each function has returned.
    static KEPT: RefCell<BTreeMap<&'static str, Arena>> = const { RefCell::new(BTreeMap::new()) };
}

impl Arena {
    pub fn items<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let pointer = items.as_ptr();
        self.0.push(Box::new(items));
        pointer
    }

    pub fn text(&mut self, text: &str) -> *const c_char {
        self.items(c_text(text).into_bytes_with_nul()).cast()
    }

    pub fn optional_text(&mut self, text: Option<&str>) -> *const c_char {
        text.map(|text| self.text(text)).unwrap_or_default()
    }
}

/// Makes a function's result, and only then drops its last, which may have been among its arguments.
pub(crate) fn returned<T>(function: &'static str, make: impl FnOnce(&mut Arena) -> T) -> T {
    let mut arena = Arena::default();
    let result = make(&mut arena);
    KEPT.with_borrow_mut(|kept| kept.insert(function, arena));
    result
}
