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
    global: *mut c_void,
    pub call: *const Call,
}

/// The start of `CallInfo`.
#[repr(C)]
pub(super) struct Call {
    base_and_function: [*mut Slot; 2],
    /// The end of the room that it has on the stack.
    pub top: *mut Slot,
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

/// The tags that no script sees.
pub(super) const DEAD_KEY: i32 = 14;
pub(super) const CELL: i32 = 16;

/// `LuaNode`.
#[repr(C)]
pub(super) struct Node {
    pub value: Slot,
    /// Its tag is four bits, under the distance to the next node of its chain.
    pub key: Slot,
}

/// The start of `LuaTable`.
#[repr(C)]
pub(super) struct Table {
    header: [u8; 6],
    pub log_nodes: u8,
    node_mask: u8,
    pub listed: i32,
    pub cursor: i32,
    metatable: *mut Table,
    pub list: *mut Slot,
    pub nodes: *mut Node,
}

/// The start of `Proto`: a function as it is written.
#[repr(C)]
pub(super) struct Prototype {
    header: [u8; 3],
    pub captures: u8,
    pub parameters: u8,
    flags: [u8; 3],
    constants_and_code: [usize; 2],
    pub inner: *const *mut Prototype,
    machine_code_and_lines: [usize; 6],
    pub capture_names: *const *const Text,
    names_and_links: [usize; 6],
    code_length: i32,
    pub inner_count: i32,
    locals_count: i32,
    pub capture_names_count: i32,
}

/// `Closure`, for a function written in Lua.
#[repr(C)]
pub(super) struct Closure<const CAPTURES: usize> {
    /// Its type, its colour for the collector, its category, and whether it is native.
    pub header: [u8; 4],
    pub count: u8,
    pub unused: [u8; 2],
    pub link: usize,
    pub environment: *mut Table,
    pub prototype: *mut Prototype,
    pub captures: [Slot; CAPTURES],
}
