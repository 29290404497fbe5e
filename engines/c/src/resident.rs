//! Keeping a library in memory. Godot's library has this file too.
//!
//! The threads that watch files and share out steering end a moment after their simulation does. A host that unloads
//! the library in that moment, as Godot and LÖVE do when they quit, would take their code from under them.

use std::sync::Once;

/// From now on, nothing unloads the library that this is part of.
pub(crate) fn stay_loaded() {
    static ONCE: Once = Once::new();
    ONCE.call_once(pin);
}

#[cfg(target_family = "wasm")]
fn pin() {}

#[cfg(all(unix, not(target_family = "wasm")))]
fn pin() {
    // SAFETY: zeros are a valid `Dl_info`, and `dladdr` gives a C string when it succeeds. Nothing new is loaded.
    unsafe {
        let mut library: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(pin as *const _, &mut library) != 0 {
            libc::dlopen(library.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}

#[cfg(windows)]
fn pin() {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the second argument is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, pin as *const _, &mut std::ptr::null_mut()) };
}
