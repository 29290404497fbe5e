//! Rust functions that Luau calls. None may capture anything, so that each can be called given only its type.

use std::cell::Cell;
use std::ffi::c_char;
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use mlua::ffi::{self, lua_State};

use super::stack::c_text;
use super::{Stack, Vm};

/// A function that returns how many of the values on top of the stack are its results.
#[derive(Clone, Copy)]
pub(crate) struct Native(ffi::lua_CFunction);

/// # Safety
/// The caller has been given a value of this type.
#[inline(always)]
unsafe fn zero_sized_value<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0, "this function captures something") };
    // SAFETY: all values of a zero-sized type are the same, one of them exists, and the type is `Copy`.
    unsafe { std::mem::zeroed() }
}

impl Native {
    pub fn of<F: Fn(Stack) -> i32 + Copy + 'static>(_: F) -> Self {
        unsafe extern "C-unwind" fn call<F: Fn(Stack) -> i32 + Copy>(state: *mut lua_State) -> i32 {
            // SAFETY: Luau is calling this function inside a protected call, and `of` was given an `F`.
            let (lua, function) = unsafe { (Stack::new(state), zero_sized_value::<F>()) };
            let results = function(lua);
            lua.needs(results);
            results
        }
        Self(call::<F>)
    }
}

impl Stack<'_> {
    /// Pops `bound` values, which the function can read with `push_bound`.
    pub fn push_function(self, function: Native, bound: u8) {
        self.needs(bound.into());
        // SAFETY: the stack holds at least `bound` values.
        unsafe { ffi::lua_pushcclosure(self.0, function.0, bound.into()) }
    }

    /// Pushes the first value that was bound to the running function.
    pub fn push_bound(self) {
        // SAFETY: outside an interrupt the running function is a native one, and an upvalue that it lacks reads as nil.
        unsafe { ffi::lua_pushvalue(self.0, ffi::lua_upvalueindex(1)) }
    }

    /// Pushes a function that is passed `context` on each call.
    pub fn push_function_of<T: Sync, F: Fn(Stack, &'static T) -> i32 + Copy + 'static>(
        self,
        context: &'static T,
        _: F,
    ) {
        let call = |lua: Stack| {
            // SAFETY: this closure is only ever pushed with a `&'static T` as its upvalue, nothing changes a native
            // function's upvalues, and `push_function_of` was given an `F`.
            let (context, function) = unsafe {
                (&*ffi::lua_tolightuserdata(lua.0, ffi::lua_upvalueindex(1)).cast::<T>(), zero_sized_value::<F>())
            };
            function(lua, context)
        };
        // SAFETY: Luau grows the stack as needed, and never dereferences a light userdata.
        unsafe { ffi::lua_pushlightuserdata(self.0, std::ptr::from_ref(context).cast_mut().cast()) };
        self.push_function(Native::of(call), 1);
    }

    /// In a `__namecall`, the atom of the method's name.
    #[inline]
    pub fn called_atom(self) -> i32 {
        let mut atom = -1;
        // SAFETY: the state is alive, and Luau returns null if no method is being called.
        unsafe { ffi::lua_namecallatom(self.0, &mut atom) };
        atom
    }

    pub fn called_name(self) -> String {
        // SAFETY: `lua_namecallatom` returns null or a C string.
        unsafe { c_text(ffi::lua_namecallatom(self.0, null_mut())) }
    }

    /// Sets the function that gives each string its atom when that is first asked for. An atom is a small number, which
    /// is quicker to look up than the text.
    pub fn set_atom_callback<F: Fn(&[u8]) -> i16 + Copy + 'static>(self, _: F) {
        unsafe extern "C-unwind" fn atom<F: Fn(&[u8]) -> i16 + Copy>(
            _: *mut lua_State,
            text: *const c_char,
            length: usize,
        ) -> i16 {
            // SAFETY: Luau passes one of its own strings, and `set_atom_callback` was given an `F`.
            unsafe { zero_sized_value::<F>()(std::slice::from_raw_parts(text.cast(), length)) }
        }
        // SAFETY: the state is alive, and the alarm's thread never touches `useratom`.
        unsafe { (*ffi::lua_callbacks(self.0)).useratom = Some(atom::<F>) };
    }

    pub fn is_alarm_due(self) -> bool {
        // SAFETY: the machine outlives this call.
        !unsafe { interrupt_slot(self.0) }.load(Relaxed).is_null()
    }

    /// Removes an [`Alarm`]'s interrupt until the alarm is next due.
    pub fn silence_alarm(self) {
        // SAFETY: the machine outlives this call.
        unsafe { interrupt_slot(self.0) }.store(null_mut(), Relaxed);
    }
}

/// Luau allows its interrupt callback to be set from another thread.
///
/// # Safety
/// The VM is not closed while the result is in use.
unsafe fn interrupt_slot<'a>(state: *mut lua_State) -> &'a AtomicPtr<()> {
    // SAFETY: the field is one aligned pointer, which Rust accesses only through this atomic.
    unsafe { AtomicPtr::from_ptr((&raw mut (*ffi::lua_callbacks(state)).interrupt).cast()) }
}

/// What an interrupt does next.
pub(crate) enum Verdict {
    /// It removes itself until the alarm is next due.
    Sleep,
    /// It stays installed.
    Poll,
    /// It raises this as an error in the script, and stays installed.
    Stop(&'static str),
}

/// An interrupt callback, and a thread that installs it at regular intervals.
pub(crate) struct Alarm {
    thread: Option<(Sender<Duration>, JoinHandle<()>)>,
    period: Cell<Duration>,
    interrupt: unsafe extern "C-unwind" fn(*mut lua_State, i32),
    vm: Rc<Vm>,
}

impl Alarm {
    /// `F` is given the bytes that Lua is using, and a function that finds the running script's source location. With
    /// no `period`, or where no thread can start, only `ring` installs the interrupt.
    pub fn start<F>(vm: &Rc<Vm>, period: Option<Duration>, _: F) -> Self
    where
        F: Fn(usize, &dyn Fn() -> super::SourceLocation) -> Verdict + Copy + 'static,
    {
        unsafe extern "C-unwind" fn interrupt<F>(state: *mut lua_State, collecting: i32)
        where
            F: Fn(usize, &dyn Fn() -> super::SourceLocation) -> Verdict + Copy,
        {
            // An interrupt from the garbage collector must not throw.
            if collecting < 0 {
                // SAFETY: Luau is calling this function inside a protected call, and `start` was given an `F`.
                let (lua, heap, judge) =
                    unsafe { (Stack::new(state), ffi::lua_totalbytes(state, -1), zero_sized_value::<F>()) };
                match judge(heap, &|| lua.running_line()) {
                    Verdict::Sleep => lua.silence_alarm(),
                    Verdict::Poll => {}
                    Verdict::Stop(error) => {
                        lua.push_text(error);
                        lua.throw()
                    }
                }
            }
        }
        // SAFETY: the thread is joined before `vm` is dropped.
        let ((periods, changes), interrupt_slot) = (channel(), unsafe { interrupt_slot(vm.main) });
        let watch = move |mut period: Duration| loop {
            match changes.recv_timeout(period) {
                Ok(changed) => period = changed,
                Err(RecvTimeoutError::Timeout) => interrupt_slot.store(interrupt::<F> as *mut (), Relaxed),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        };
        let builder = std::thread::Builder::new().name("watchdog".into()).stack_size(64 << 10);
        let thread = period.and_then(|period| Some((periods, builder.spawn(move || watch(period)).ok()?)));
        Self { thread, period: period.unwrap_or_default().into(), interrupt: interrupt::<F>, vm: vm.clone() }
    }

    pub fn has_a_thread(&self) -> bool {
        self.thread.is_some()
    }

    /// Installs the interrupt now.
    pub fn ring(&self) {
        // SAFETY: `self` keeps the machine open.
        unsafe { interrupt_slot(self.vm.main) }.store(self.interrupt as *mut (), Relaxed);
    }

    #[inline]
    pub fn set_period(&self, period: Duration) {
        if let Some((periods, _)) = self.thread.as_ref().filter(|_| self.period.replace(period) != period) {
            periods.send(period).ok();
        }
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some((periods, thread)) = self.thread.take() {
            drop(periods);
            thread.join().ok();
        }
    }
}
