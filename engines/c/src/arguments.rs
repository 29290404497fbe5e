//! Reading through a host's pointers. Each is NULL, or else leads to as much as the header says.

use std::ffi::{CStr, c_char};

use crate::errors::Result;

pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    if pointer.is_null() {
        return Err(format!("`{name}` is NULL").into());
    }
    // SAFETY: it is not null, so it is a C string.
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| format!("`{name}` is not UTF-8").into())
}

fn check<T>(pointer: *const T, count: usize, name: &str) -> Result<()> {
    let fault = match () {
        () if pointer.is_null() => "is NULL",
        () if !pointer.is_aligned() => "is not aligned",
        () if count > (u32::MAX as usize).min(isize::MAX as usize / size_of::<T>()) => {
            "has a count that cannot be right"
        }
        () => return Ok(()),
    };
    Err(format!("`{name}` {fault}").into())
}

/// An empty one may be NULL.
pub(crate) unsafe fn slice<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    // SAFETY: it has been checked, and leads to so many.
    check(pointer, count, name).map(|()| unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// Writes as many as there is room for. The room need not have been initialised.
pub(crate) unsafe fn fill<T>(
    pointer: *mut T,
    room: usize,
    name: &str,
    items: impl IntoIterator<Item = T>,
) -> Result<()> {
    if room > 0 {
        check(pointer, room, name)?;
        // SAFETY: it has been checked, and has so much room.
        items.into_iter().take(room).enumerate().for_each(|(nth, item)| unsafe { pointer.add(nth).write(item) });
    }
    Ok(())
}
