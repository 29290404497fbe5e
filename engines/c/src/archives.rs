//! Reading a host's files through its own function.

use std::ffi::{c_char, c_void};
use std::path::Path;

use crate::arguments::slice;
use crate::errors::{Result, c_text};

/// It returns a file's bytes and writes their `length`, or returns NULL if it cannot. They are copied at once. It runs
/// on the thread that is calling the loader or the simulation, and must return: no exception or `longjmp` may leave it.
pub type EthogramReader =
    Option<unsafe extern "C" fn(context: *mut c_void, path: *const c_char, length: *mut usize) -> *const u8>;

pub(crate) unsafe fn wrapped_reader(
    reader: EthogramReader,
    context: *mut c_void,
) -> Result<impl Fn(&Path) -> Option<Vec<u8>> + Copy + Send + Sync + 'static> {
    let (reader, context) = (reader.ok_or("`reader` is NULL")?, context.expose_provenance());
    Ok(move |path: &Path| {
        let (path, mut length) = (c_text(&path.to_string_lossy()), 0);
        // SAFETY: the host gave these to be called so, and what it returns is as long as it says.
        unsafe {
            let bytes = reader(std::ptr::with_exposed_provenance_mut(context), path.as_ptr(), &mut length);
            slice(bytes, length, "bytes").ok().filter(|_| !bytes.is_null()).map(<[u8]>::to_vec)
        }
    })
}
