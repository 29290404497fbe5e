//! A Rust game that is built with `panic = "abort"`. It steps a scene, and prints its hash.

use std::ffi::{CString, c_char, c_void};

unsafe extern "C" {
    fn ethogram_load(scene_path: *const c_char) -> *mut c_void;
    fn ethogram_step(simulation: *mut c_void);
    fn ethogram_hash(simulation: *const c_void) -> u64;
}

fn main() {
    assert!(cfg!(panic = "abort"));
    let scene = CString::new(std::env::args().nth(1).unwrap()).unwrap();
    // SAFETY: the text is a C string, and the library checks its handles.
    unsafe {
        let simulation = ethogram_load(scene.as_ptr());
        (0..3).for_each(|_| ethogram_step(simulation));
        println!("{:016x}", ethogram_hash(simulation));
    }
}
