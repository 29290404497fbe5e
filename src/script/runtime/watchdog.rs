//! Stops a script that runs for too long.
//!
//! An interrupt that is always installed slows every call. So a thread installs it now and then, and it takes itself
//! off again. Each visit proves that the script has been running, so time spent waiting for a busy processor counts
//! for little.

use std::cell::Cell;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use mlua::ffi::lua_State;

use super::host::Host;
use crate::limits;
use crate::script::lua::stack::Stack;

const PERIOD: Duration = Duration::from_millis(20);
/// The most that one gap between visits counts for.
const LONGEST_GAP: Duration = Duration::from_millis(60);

pub(crate) struct Watchdog {
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

/// Luau allows its interrupt to be set from another thread.
fn hook(lua: Stack) -> &'static AtomicPtr<()> {
    // SAFETY: the field is one aligned pointer, and the watchdog stops before the machine is closed.
    unsafe { AtomicPtr::from_ptr((&raw mut (*lua.callbacks()).interrupt).cast()) }
}

impl Watchdog {
    pub fn start(lua: Stack) -> std::io::Result<Self> {
        let ((stop, stopped), hook) = (channel(), hook(lua));
        let thread = std::thread::Builder::new().name("watchdog".into()).stack_size(64 << 10).spawn(move || {
            while stopped.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                hook.store(interrupt as *mut (), Relaxed);
            }
        })?;
        Ok(Self { thread: Some((stop, thread)) })
    }

    /// Forgets a visit that fell due while no script was running.
    pub fn reset(&self, lua: Stack) {
        hook(lua).store(std::ptr::null_mut(), Relaxed);
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.thread.take() {
            drop(stop);
            thread.join().ok();
        }
    }
}

/// The time used since Lua was entered.
#[derive(Default)]
pub(crate) struct Stopwatch {
    /// Counts the calls into scripts.
    pub calls: Cell<u64>,
    /// Why the present call is being stopped. It is raised again and again, so `pcall` cannot swallow it.
    pub verdict: Cell<Option<&'static str>>,
    last_visit: Cell<Option<(Instant, u64)>>,
    in_call: Cell<Duration>,
    in_tick: Cell<Duration>,
}

impl Stopwatch {
    fn visit(&self, agents: usize) {
        let (now, call) = (Instant::now(), self.calls.get());
        let Some((then, call_then)) = self.last_visit.replace(Some((now, call))) else { return };
        let (gap, agents) = ((now - then).min(LONGEST_GAP), agents as u32);
        self.in_call.set(if call == call_then { self.in_call.get() + gap } else { Duration::ZERO });
        self.in_tick.set(self.in_tick.get() + gap);
        if self.in_call.get() > limits::CALL_TIME + limits::CALL_TIME_PER_AGENT * agents {
            self.verdict.set(Some(
                "this ran for too long and was stopped\nlook for a loop that never ends; to wait, return and let the \
                 next tick come",
            ));
        } else if self.in_tick.get() > limits::TICK_TIME + limits::TICK_TIME_PER_AGENT * agents {
            self.verdict.set(Some(
                "this ran for too long, over all the agents that call it\ndo less in each call, or set `think_every`",
            ));
        }
        if self.verdict.get().is_some() {
            self.in_tick.set(Duration::ZERO);
        }
    }
}

unsafe extern "C-unwind" fn interrupt(state: *mut lua_State, collecting: i32) {
    let lua = Stack(state);
    // The collector must not be thrown out of.
    let Some(host) = Host::current().filter(|_| collecting < 0) else { return };
    if host.stopwatch.verdict.get().is_none() {
        host.stopwatch.visit(host.agents);
    }
    let Some(verdict) = host.stopwatch.verdict.get() else { return hook(lua).store(std::ptr::null_mut(), Relaxed) };
    host.failed_at.borrow_mut().get_or_insert_with(|| lua.running_line());
    lua.make_room(1);
    lua.push_text(verdict);
    lua.throw()
}
