//! The one function that the page's script calls.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Page;

thread_local! {
    static PAGE: RefCell<Option<Page>> = const { RefCell::new(None) };
    static REPLY: RefCell<CString> = RefCell::default();
}

fn call(command: &str) -> Result<String, String> {
    PAGE.with_borrow_mut(|slot| {
        if slot.is_none() {
            let page = slot.insert(Page::new("/".into())?);
            // The studio exports saves, recordings and screenshots to the current folder.
            std::env::set_current_dir(page.browser().downloads()).map_err(|error| error.to_string())?;
        }
        slot.as_mut().map_or_else(|| Err(String::new()), |page| page.call(command))
    })
}

/// Gives JSON that lasts until the next call: a reply, or a string that says why the studio cannot go on.
///
/// # Safety
/// `command` must be a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn studio_call(command: *const c_char) -> *const c_char {
    // SAFETY: the caller promises it.
    let command = unsafe { CStr::from_ptr(command) }.to_string_lossy();
    let outcome = catch_unwind(AssertUnwindSafe(|| call(&command))).unwrap_or_else(|panic| {
        let words = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(words.unwrap_or("a panic").into())
    });
    let json = outcome.unwrap_or_else(|why| serde_json::Value::String(why).to_string());
    REPLY.with_borrow_mut(|reply| {
        *reply = CString::new(json).unwrap_or_default();
        reply.as_ptr()
    })
}
