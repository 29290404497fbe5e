//! Rust functions that Luau calls. None may capture anything, so that each is known by its type alone.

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
/// A value of this type has been handed over.
#[inline(always)]
unsafe fn zero_sized_value<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0, "this function captures something") };
    // SAFETY: all values of a type with no size are the same, and this one may be copied.
    unsafe { std::mem::zeroed() }
}

impl Native {
    pub fn of<F: Fn(Stack) -> i32 + Copy + 'static>(_: F) -> Self {
        unsafe extern "C-unwind" fn call<F: Fn(Stack) -> i32 + Copy>(state: *mut lua_State) -> i32 {
            // SAFETY: Luau is calling it, and `of` was given an `F`.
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
        // SAFETY: the values are there.
        unsafe { ffi::lua_pushcclosure(self.0, function.0, bound.into()) }
    }

    /// Pushes the first value that was bound to the running function.
    pub fn push_bound(self) {
        // SAFETY: outside an interrupt the running function is a native one, and a value that it lacks reads as nil.
        unsafe { ffi::lua_pushvalue(self.0, ffi::lua_upvalueindex(1)) }
    }

    /// A function that is passed `context` on each call.
    pub fn push_function_of<T: Sync, F: Fn(Stack, &'static T) -> i32 + Copy + 'static>(
        self,
        context: &'static T,
        _: F,
    ) {
        let call = |lua: Stack| {
            // SAFETY: only this closure has this value bound to it, and nothing changes a native function's values.
            let (context, function) = unsafe {
                (&*ffi::lua_tolightuserdata(lua.0, ffi::lua_upvalueindex(1)).cast::<T>(), zero_sized_value::<F>())
            };
            function(lua, context)
        };
        // SAFETY: it only pushes a pointer.
        unsafe { ffi::lua_pushlightuserdata(self.0, std::ptr::from_ref(context).cast_mut().cast()) };
        self.push_function(Native::of(call), 1);
    }

    /// In a `__namecall`, the atom of the method's name.
    #[inline]
    pub fn called_atom(self) -> i32 {
        let mut atom = -1;
        // SAFETY: Luau checks that a method is being called.
        unsafe { ffi::lua_namecallatom(self.0, &mut atom) };
        atom
    }

    pub fn called_name(self) -> String {
        // SAFETY: it returns null or a C string.
        unsafe { c_text(ffi::lua_namecallatom(self.0, null_mut())) }
    }

    /// Gives each string a small number when it is first asked for, which is quicker to look up than its text.
    pub fn set_atom_callback<F: Fn(&[u8]) -> i16 + Copy + 'static>(self, _: F) {
        unsafe extern "C-unwind" fn atom<F: Fn(&[u8]) -> i16 + Copy>(
            _: *mut lua_State,
            text: *const c_char,
            length: usize,
        ) -> i16 {
            // SAFETY: Luau passes one of its own strings, and `set_atom_callback` was given an `F`.
            unsafe { zero_sized_value::<F>()(std::slice::from_raw_parts(text.cast(), length)) }
        }
        // SAFETY: only this thread reads or writes this field.
        unsafe { (*ffi::lua_callbacks(self.0)).useratom = Some(atom::<F>) };
    }

    pub fn is_alarm_due(self) -> bool {
        // SAFETY: the machine outlives this call.
        !unsafe { interrupt_slot(self.0) }.load(Relaxed).is_null()
    }

    /// Takes off an [`Alarm`]'s interrupt until it is next due.
    pub fn silence_alarm(self) {
        // SAFETY: the machine outlives this call.
        unsafe { interrupt_slot(self.0) }.store(null_mut(), Relaxed);
    }
}

/// Luau allows its interrupt to be set from another thread.
///
/// # Safety
/// The machine is not closed while this is in use.
unsafe fn interrupt_slot<'a>(state: *mut lua_State) -> &'a AtomicPtr<()> {
    // SAFETY: the field is one aligned pointer.
    unsafe { AtomicPtr::from_ptr((&raw mut (*ffi::lua_callbacks(state)).interrupt).cast()) }
}

/// A thread that installs an interrupt now and then.
pub(crate) struct Alarm {
    thread: Option<(Sender<Duration>, JoinHandle<()>)>,
    period: Cell<Duration>,
    _vm: Rc<Vm>,
}

impl Alarm {
    /// `F` is given the running script's whereabouts. If it returns a text, that is raised as an error in the script
    /// and the interrupt stays on.
    pub fn start<F>(vm: &Rc<Vm>, period: Duration, _: F) -> std::io::Result<Self>
    where
        F: Fn(&dyn Fn() -> super::SourceLocation) -> Option<&'static str> + Copy + 'static,
    {
        unsafe extern "C-unwind" fn interrupt<F>(state: *mut lua_State, collecting: i32)
        where
            F: Fn(&dyn Fn() -> super::SourceLocation) -> Option<&'static str> + Copy,
        {
            // The collector must not be thrown out of.
            if collecting < 0 {
                // SAFETY: Luau is calling it, and `start` was given an `F`.
                let (lua, should_stop) = unsafe { (Stack::new(state), zero_sized_value::<F>()) };
                let Some(error) = should_stop(&|| lua.running_line()) else { return lua.silence_alarm() };
                lua.push_text(error);
                lua.throw()
            }
        }
        // SAFETY: the thread is joined before `_vm` is dropped.
        let ((periods, changes), interrupt_slot) = (channel(), unsafe { interrupt_slot(vm.main) });
        let thread = std::thread::Builder::new().name("watchdog".into()).stack_size(64 << 10).spawn(move || {
            let mut period = period;
            loop {
                match changes.recv_timeout(period) {
                    Ok(changed) => period = changed,
                    Err(RecvTimeoutError::Timeout) => interrupt_slot.store(interrupt::<F> as *mut (), Relaxed),
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        })?;
        Ok(Self { thread: Some((periods, thread)), period: period.into(), _vm: vm.clone() })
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
