//! Luau's own structures, as `lobject.h` and `lstate.h` lay them out in the version that Cargo.toml pins.

use std::ffi::c_void;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) union Payload {
    pub pointer: *mut c_void,
    pub number: f64,
    pub flag: i32,
    pub vector: [f32; 2],
}

/// `TValue`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Slot {
    pub payload: Payload,
    /// The third part of a vector.
    pub extra: i32,
    pub tag: i32,
}

impl Slot {
    pub const NIL: Self = Self { payload: Payload { number: 0.0 }, extra: 0, tag: 0 };
}

/// The start of `lua_State`.
#[repr(C)]
pub(super) struct Thread {
    header: [u8; 7],
    pub top: *mut Slot,
    pub base: *mut Slot,
}

/// `TString`.
#[repr(C)]
pub(super) struct Text {
    header: [u8; 3],
    atom: i16,
    next: *mut Text,
    hash: u32,
    length: u32,
    data: [u8; 0],
}

impl Text {
    /// # Safety
    /// `text` is a string that is not collected while the bytes are in use.
    pub unsafe fn bytes<'a>(text: *const Self) -> &'a [u8] {
        // SAFETY: the bytes follow the header.
        unsafe { std::slice::from_raw_parts((&raw const (*text).data).cast(), (*text).length as usize) }
    }
}
