//! Taking a closure apart, and making another from a function that is written inside a known one.
//!
//! A variable that closures share and may change lives in a cell. Any other is copied into each of them.

use std::mem::offset_of;

use super::layout::{Closure, LuaState, Proto, TString, TValue, UPVALUE};
use super::stack::{FUNCTION, Stack};

/// What can be told of a function as it is written.
pub(crate) struct Signature {
    /// The same for every closure that is made from it.
    pub address: usize,
    pub parameters: u8,
    pub captures: Vec<String>,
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
        // SAFETY: its captures follow it, and there are so many.
        unsafe {
            assert!(nth < (*closure).count.into(), "there is no such capture");
            *(&raw const (*closure).captures).cast::<TValue>().add(nth)
        }
    }

    /// A function's own, and then those of the functions inside it, in the order written.
    fn prototypes(self, at: i32) -> Vec<*mut Proto> {
        // SAFETY: a closure keeps its prototype alive, and that keeps those inside it.
        unsafe {
            let (mut found, mut waiting) = (Vec::new(), vec![(*self.raw_closure(at)).prototype]);
            while let Some(next) = waiting.pop() {
                found.push(next);
                waiting.extend((0..(*next).inner_count as usize).rev().map(|nth| *(*next).inner.add(nth)));
            }
            found
        }
    }

    /// The `address` of its signature.
    pub fn prototype_address(self, at: i32) -> usize {
        // SAFETY: it is a closure.
        unsafe { (*self.raw_closure(at)).prototype.addr() }
    }

    /// Its own, and then those of the functions inside it, in the order written.
    pub fn signatures(self, at: i32) -> Vec<Signature> {
        // SAFETY: the prototypes are alive, and have so many names.
        let signature = |prototype: *mut Proto| unsafe {
            let names = (0..(*prototype).capture_names_count as usize).map(|nth| *(*prototype).capture_names.add(nth));
            let captures = names.map(|name| String::from_utf8_lossy(TString::bytes(name)).into()).collect();
            Signature { address: prototype.addr(), parameters: (*prototype).parameters, captures }
        };
        self.prototypes(at).into_iter().map(signature).collect()
    }

    /// The address of the cell that a capture lives in, if it does. They count from 0.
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
        // SAFETY: Luau makes closures only by copying, so it is shown a model. That is unmarked, which the collector
        // takes as needing no visit, and is off the stack before it goes. What it refers to is alive on the stack.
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

/// Sets a slot of the stack to nil, even if an error is on its way out.
struct NilOnDrop<'a>(Stack<'a>, i32);

impl Drop for NilOnDrop<'_> {
    fn drop(&mut self) {
        // SAFETY: the slot is in the running call's part of the stack.
        unsafe { (*self.0.0.cast::<LuaState>()).base.add(self.1 as usize - 1).write(TValue::NIL) };
    }
}
