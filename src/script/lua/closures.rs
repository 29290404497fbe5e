//! Inspecting a closure, and creating one from a prototype that is nested in a known closure's.
//!
//! A variable that closures share and may change lives in a cell, which is Luau's `UpVal`. Any other captured variable
//! is copied into each closure.

use std::mem::offset_of;

use super::layout::{Closure, LuaState, Proto, TString, TValue, UPVALUE};
use super::stack::{FUNCTION, Stack};

/// What is known of a function prototype.
pub(crate) struct Signature {
    /// The prototype's address, which is the same for every closure that is made from it.
    pub address: usize,
    pub parameters: u8,
    pub captures: Vec<String>,
    pub line: u32,
    /// How many functions are written directly inside it.
    pub inner: usize,
}

/// A closure with room for the most captures that a function can have.
#[repr(C)]
struct LargestClosure {
    closure: Closure,
    other_captures: [TValue; u8::MAX as usize - 1],
}

const _: () =
    assert!(offset_of!(LargestClosure, other_captures) == offset_of!(Closure, captures) + size_of::<TValue>());

impl Stack<'_> {
    fn raw_closure(self, at: i32) -> *mut Closure {
        assert!(!self.is_native(self.typed_index(at, FUNCTION)), "this function is not written in Lua");
        // SAFETY: a function's payload is a pointer.
        unsafe { self.slot(at).payload.pointer.cast() }
    }

    fn raw_capture(self, at: i32, nth: usize) -> TValue {
        let closure = self.raw_closure(at);
        // SAFETY: the closure is on the stack, and ends with an array of `count` captures.
        unsafe {
            assert!(nth < (*closure).count.into(), "there is no such capture");
            *(&raw const (*closure).captures).cast::<TValue>().add(nth)
        }
    }

    /// A function's prototype and then those nested in it, in source order.
    fn prototypes(self, at: i32) -> Vec<*mut Proto> {
        // SAFETY: a closure keeps its prototype alive, and a prototype keeps its `inner_count` nested ones alive.
        unsafe {
            let (mut found, mut waiting) = (Vec::new(), vec![(*self.raw_closure(at)).prototype]);
            while let Some(next) = waiting.pop() {
                found.push(next);
                waiting.extend((0..(*next).inner_count as usize).rev().map(|nth| *(*next).inner.add(nth)));
            }
            found
        }
    }

    /// The `address` in the function's `Signature`.
    pub fn prototype_address(self, at: i32) -> usize {
        // SAFETY: `raw_closure` returns a Lua closure that is on the stack.
        unsafe { (*self.raw_closure(at)).prototype.addr() }
    }

    /// A function's signature and then those of the functions nested in it, in source order.
    pub fn signatures(self, at: i32) -> Vec<Signature> {
        // SAFETY: the closure on the stack keeps the prototypes alive, and each has `capture_names_count` names.
        let signature = |prototype: *mut Proto| unsafe {
            let names = (0..(*prototype).capture_names_count as usize).map(|nth| *(*prototype).capture_names.add(nth));
            let captures = names.map(|name| String::from_utf8_lossy(TString::bytes(name)).into()).collect();
            let (line, inner) = ((*prototype).first_line as u32, (*prototype).inner_count as usize);
            Signature { address: prototype.addr(), parameters: (*prototype).parameters, captures, line, inner }
        };
        self.prototypes(at).into_iter().map(signature).collect()
    }

    /// The address of a capture's cell, if it has one. Captures count from 0.
    pub fn cell(self, at: i32, nth: usize) -> Option<usize> {
        let capture = self.raw_capture(at, nth);
        // SAFETY: the payload of a cell is a pointer.
        (capture.tag == UPVALUE).then(|| unsafe { capture.payload.pointer.addr() })
    }

    /// Pushes a closure of the `nth` of the signatures of `outer`. Each capture is the cell of some other closure.
    pub fn push_closure(self, outer: i32, nth: usize, cells: &[(i32, usize)]) {
        let (prototype, outer) = (self.prototypes(outer)[nth], self.raw_closure(outer));
        let mut captures = [TValue::NIL; u8::MAX as usize];
        for (capture, &(closure, nth)) in captures.iter_mut().zip(cells) {
            *capture = self.raw_capture(closure, nth);
            assert!(capture.tag == UPVALUE, "a closure may write to what it captures");
        }
        self.push_nil();
        // SAFETY: Luau's API creates closures only by cloning, so it is given a template on Rust's stack. Every field
        // of that may be zero. It is not white, so the collector never traverses or frees it, and `guard` removes it
        // from Lua's stack before it goes out of scope. Values on Lua's stack keep alive all that it refers to.
        unsafe {
            let (count, environment) = ((*prototype).captures, (*outer).environment);
            assert!(usize::from(count) == cells.len(), "a closure needs all of its captures");
            let ([first, other_captures @ ..], tag) = (captures, FUNCTION as u8);
            let closure = Closure { tag, count, environment, prototype, captures: [first], ..std::mem::zeroed() };
            let mut template = LargestClosure { closure, other_captures };
            let slot = (*self.0.cast::<LuaState>()).top.sub(1);
            ((*slot).payload.pointer, (*slot).tag) = ((&raw mut template).cast(), FUNCTION);
            let guard = NilOnDrop(self, self.top());
            mlua::ffi::lua_clonefunction(self.0, -1);
            drop(guard);
            (*self.raw_closure(-1)).environment = environment;
        }
        self.remove(-2);
    }
}

/// Sets a stack slot to nil when it is dropped, even while an error is unwinding.
struct NilOnDrop<'a>(Stack<'a>, i32);

impl Drop for NilOnDrop<'_> {
    fn drop(&mut self) {
        // SAFETY: the slot is in the running call's part of the stack.
        unsafe { (*self.0.0.cast::<LuaState>()).base.add(self.1 as usize - 1).write(TValue::NIL) };
    }
}
