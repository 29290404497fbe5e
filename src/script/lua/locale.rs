//! Luau reads and writes numbers, and classifies letters, with the C library, which follows the host's locale. So a
//! thread uses the "C" locale while it is in Luau. No other thread is affected.

use std::cell::Cell;

thread_local! {
    /// What the innermost guard on this thread has replaced with "C", if anything.
    static HOSTS: Cell<Option<system::Locale>> = const { Cell::new(None) };
}

/// Sets this thread's locale until it is dropped.
pub(crate) struct LocaleGuard {
    /// Whether this is the guard that has to undo its change.
    is_outermost: bool,
}

impl LocaleGuard {
    pub fn plain() -> Self {
        let outer = HOSTS.take();
        let is_outermost = outer.is_none();
        HOSTS.set(outer.or_else(system::use_plain));
        Self { is_outermost }
    }

    /// Runs a game's own code, from inside Luau, in the game's locale.
    pub fn lifted<T>(work: impl FnOnce() -> T) -> T {
        let was_plain = HOSTS.take().map(system::restore).is_some();
        let result = work();
        HOSTS.set(was_plain.then(system::use_plain).flatten());
        result
    }
}

impl Drop for LocaleGuard {
    fn drop(&mut self) {
        if self.is_outermost {
            HOSTS.take().into_iter().for_each(system::restore);
        }
    }
}

#[cfg(unix)]
mod system {
    use std::sync::LazyLock;

    pub struct Locale(libc::locale_t);

    /// The address of a locale that is never freed.
    static PLAIN: LazyLock<usize> = LazyLock::new(|| {
        // SAFETY: the name is a C string. With no base, the categories outside the mask are "C" too.
        unsafe { libc::newlocale(libc::LC_NUMERIC_MASK, c"C".as_ptr(), std::ptr::null_mut()) }.expose_provenance()
    });

    pub fn use_plain() -> Option<Locale> {
        // SAFETY: `PLAIN` is a valid locale, or null, which changes nothing.
        Some(Locale(unsafe { libc::uselocale(std::ptr::with_exposed_provenance_mut(*PLAIN)) }))
    }

    pub fn restore(Locale(locale): Locale) {
        // SAFETY: this thread was using the locale, and its host has had no chance to free it since.
        unsafe { libc::uselocale(locale) };
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::{CStr, CString, c_char, c_int};

    const LC_ALL: c_int = 0;
    const ENABLE_PER_THREAD_LOCALE: c_int = 1;

    unsafe extern "C" {
        fn setlocale(category: c_int, name: *const c_char) -> *const c_char;
        fn _configthreadlocale(mode: c_int) -> c_int;
    }

    /// Its name, and whether the thread had a locale of its own.
    pub struct Locale(CString, c_int);

    pub fn use_plain() -> Option<Locale> {
        // SAFETY: a null name only asks, and the answer is a C string that is copied at once.
        unsafe {
            let name = CStr::from_ptr(setlocale(LC_ALL, std::ptr::null()).as_ref()?);
            let locale = (name != c"C").then(|| Locale(name.into(), _configthreadlocale(ENABLE_PER_THREAD_LOCALE)))?;
            setlocale(LC_ALL, c"C".as_ptr());
            Some(locale)
        }
    }

    pub fn restore(Locale(name, mode): Locale) {
        // SAFETY: the name is a C string, and the mode is one that the C library gave.
        unsafe {
            setlocale(LC_ALL, name.as_ptr());
            if mode > 0 {
                _configthreadlocale(mode);
            }
        }
    }
}
