//! What the engine's Lua functions can reach while a script is running.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rand_pcg::Pcg32;

use super::context_slot::ContextSlot;
use super::library::Library;
use super::memory::Memory;
use super::watchdog::{self, Stopwatch};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::mind::{Actor, DecisionContext};
use crate::script::lua::stack::{SourceLocation, Stack};
use crate::script::lua::{Alarm, Verdict, Vm};
use crate::shape::Shape;
use crate::steering::FunctionId;
use crate::world::{Fault, random};

thread_local! {
    /// The host of the innermost `Library::scope` on this thread, or null.
    static CURRENT: Cell<*const ()> = const { Cell::new(std::ptr::null()) };
}

/// The error handler is at the bottom of the stack in every scope.
const HANDLER: i32 = 1;

/// The state of one Lua scope, during which any number of scripts may be called.
pub(crate) struct Host<'a> {
    pub library: &'a Library,
    pub memory: Option<&'a Memory>,
    /// The number of living agents. The time and memory limits grow with it.
    pub agents: usize,
    /// Empty while a file's top level is running.
    pub context: ContextSlot,
    pub actor: Cell<Actor>,
    /// The script function that the engine called.
    pub function: Cell<Option<FunctionId>>,
    /// Seconds until the running function is next called, which is how long its drawings last.
    pub interval: Cell<f64>,
    /// Set while a look is being drawn or a condition is being evaluated, neither of which may change the run.
    pub may_only_look: Cell<bool>,
    pub is_in_a_routine: Cell<bool>,
    /// The address of the function that the engine is calling as a routine, until that has begun.
    pub starting: Cell<usize>,
    pub canvas: RefCell<Vec<Shape>>,
    /// The random stream for files' top levels and for looks, which are not part of the run.
    pub spare_random: RefCell<Pcg32>,
    pub stopwatch: Stopwatch,
    /// Set while profiling. `samples` then collects the line that is running each time the alarm is due.
    pub is_sampling: Cell<bool>,
    pub samples: RefCell<Vec<SourceLocation>>,
    pub failed_at: RefCell<Option<SourceLocation>>,
    /// The text of the Lua error that is unwinding, and the diagnostic that it stands for.
    pub raised: RefCell<Option<(String, Diagnostic)>>,
    /// A panic from a game's function. It is resumed once Lua has unwound normally.
    pub panic: RefCell<Option<Box<dyn std::any::Any + Send>>>,
}

/// Ends a scope, even during a panic, so that no pointer to the host outlives it.
struct ScopeGuard<'a> {
    host: &'a Host<'a>,
    outer: *const (),
}

impl Drop for ScopeGuard<'_> {
    fn drop(&mut self) {
        CURRENT.set(self.outer);
        let machine = &self.host.library.machine;
        let agents = Host::with_current(|outer| Rc::ptr_eq(&outer.library.machine, machine).then_some(outer.agents));
        machine.limit_memory(agents.flatten());
    }
}

impl Library {
    pub(crate) fn scope<T>(
        &self,
        memory: Option<&Memory>,
        agents: usize,
        work: impl FnOnce(Stack, &Host) -> T,
    ) -> Result<T> {
        let host = Host {
            library: self,
            memory,
            agents,
            context: ContextSlot::default(),
            actor: Cell::new(None),
            function: Cell::new(None),
            interval: Cell::new(0.0),
            may_only_look: Cell::new(false),
            is_in_a_routine: Cell::new(false),
            starting: Cell::new(0),
            canvas: RefCell::default(),
            spare_random: RefCell::new(random::generator(self.setting.seed, random::LOADING)),
            stopwatch: Stopwatch::default(),
            is_sampling: Cell::new(false),
            samples: RefCell::default(),
            failed_at: RefCell::default(),
            raised: RefCell::default(),
            panic: RefCell::default(),
        };
        let machine = &self.machine;

        let scope = ScopeGuard { host: &host, outer: CURRENT.replace((&raw const host).cast()) };
        let result = machine.vm.protect(|lua| {
            // The alarm may have become due while no script was running.
            host.reset_alarm(lua);
            lua.push_kept(machine.shared.handler);
            machine.limit_memory(Some(agents));
            work(lua, &host)
        });
        drop(scope);
        if let Some(panic) = host.panic.take() {
            std::panic::resume_unwind(panic);
        }
        result.map_err(|error| self.diagnose(&error, None, &Place::named("scripts")))
    }
}

impl Host<'_> {
    /// `None` if this thread is not in Lua.
    #[inline(always)]
    pub fn with_current<T>(work: impl for<'a> FnOnce(&'a Host<'a>) -> T) -> Option<T> {
        // SAFETY: a non-null pointer is to a local of a `Library::scope` further up this thread's call stack, which
        // only shares it, and which resets the pointer on every way out. `work` must accept any lifetime, so it cannot
        // keep the reference.
        unsafe { CURRENT.get().cast::<Host>().as_ref() }.map(work)
    }

    fn is_polling(&self) -> bool {
        self.stopwatch.has_short_limit() || !self.library.machine.watchdog.has_a_thread()
    }

    pub fn reset_alarm(&self, lua: Stack) {
        if self.is_polling() { self.library.machine.watchdog.ring() } else { lua.silence_alarm() }
    }

    /// Called when the alarm is due. It returns the reason, if the script must stop.
    #[inline]
    fn check_time(&self, heap: usize, running_line: &dyn Fn() -> SourceLocation) -> Option<&'static str> {
        if self.stopwatch.stop_reason.get().is_none() {
            self.stopwatch.on_interrupt(self.agents, heap, self.is_polling());
            if self.is_sampling.get() && !self.is_polling() {
                self.samples.borrow_mut().push(running_line());
            }
        }
        self.stopwatch.stop_reason.get()
    }

    /// Call this when an engine function returns or calls back into Lua. The profile would otherwise charge the
    /// function's time to the next line to run.
    #[inline(always)]
    pub fn sample(&self, lua: Stack) {
        if self.is_sampling.get() && lua.is_alarm_due() && self.check_time(0, &|| lua.running_line()).is_none() {
            self.reset_alarm(lua);
        }
    }

    /// Calls the function that is under its arguments. An error points to `place` if Lua gives no location.
    #[inline]
    pub fn call(
        &self,
        lua: Stack,
        mut context: Option<&mut DecisionContext>,
        arguments: i32,
        results: i32,
        place: &Place,
    ) -> Result<()> {
        let has_succeeded = self.try_call(lua, context.as_deref_mut(), arguments, results);
        if has_succeeded { Ok(()) } else { Err(self.failure(lua, context.as_deref(), place).1) }
    }

    /// Like `call`, but leaves an error on the stack for `failure` to read.
    #[inline(always)]
    pub fn try_call(&self, lua: Stack, context: Option<&mut DecisionContext>, arguments: i32, results: i32) -> bool {
        self.stopwatch.calls.set(self.stopwatch.calls.get() + 1);
        self.context.lend(context, || lua.try_call(arguments, results, HANDLER))
            && self.stopwatch.stop_reason.get().is_none()
    }

    /// Whether the error that `try_call` left is a timeout or a lack of memory.
    pub fn has_run_out(&self, lua: Stack) -> bool {
        self.stopwatch.stop_reason.get().is_some() || lua.is_text(-1, super::errors::NO_MEMORY)
    }

    /// Moves what a file's top level has logged to the run's log, if a running function required the file.
    pub fn forward_log(&self) {
        self.context.borrow(|context| {
            if let Some(context) = context {
                context.log.take_from(&mut self.library.log.borrow_mut());
            }
        });
    }

    #[cold]
    pub fn failure(&self, lua: Stack, context: Option<&DecisionContext>, place: &Place) -> (Fault, Diagnostic) {
        let thrown = || {
            lua.text(-1).map_or_else(|| format!("the script raised a {} as an error", lua.type_name(-1)), Into::into)
        };
        let has_run_away = self.has_run_out(lua);
        let error = self.stopwatch.stop_reason.take().map_or_else(thrown, Into::into);
        // Luau says so only in words.
        let mut fault = if has_run_away || error.ends_with("stack overflow") { Fault::Runaway } else { Fault::Error };
        if self.panic.borrow().is_some() {
            fault = Fault::Panic;
        } else if error == super::errors::NO_MEMORY {
            // The script may have been filling its agent's memory, which would otherwise never be freed.
            if let (Some(memory), Some(context)) = (self.memory, context)
                && !self.may_only_look.get()
            {
                memory.erase(lua, self.actor.get().map_or(0, |agent| context.world.agents.id[agent]));
            }
            if !self.library.machine.recover_memory(lua, self.agents) {
                fault = Fault::Leak;
            }
        }
        let (at, raised) = (self.failed_at.take(), self.raised.take().filter(|(text, _)| error.ends_with(text)));
        (fault, raised.map_or_else(|| self.library.diagnose(&error, at, place), |(_, problem)| problem))
    }
}

/// Records where an error was raised, before Lua's call stack unwinds.
pub(crate) fn handler(lua: Stack) -> i32 {
    Host::with_current(|host| {
        host.failed_at.borrow_mut().get_or_insert_with(|| lua.running_line());
    });
    1
}

/// Starts the watchdog.
pub(crate) fn watch(vm: &Rc<Vm>) -> Alarm {
    Alarm::start(vm, (!*watchdog::IS_BARE).then_some(watchdog::PERIOD), |heap, running_line| {
        let verdict = Host::with_current(|host| match host.check_time(heap, running_line) {
            Some(stop_reason) => {
                host.failed_at.borrow_mut().get_or_insert_with(running_line);
                Verdict::Stop(stop_reason)
            }
            None if host.is_polling() => Verdict::Poll,
            None => Verdict::Sleep,
        });
        verdict.unwrap_or(Verdict::Sleep)
    })
}

#[cfg(test)]
#[test]
fn a_panic_leaves_no_pointer_to_the_host() {
    let simulation = crate::Loader::memory("s.ron", [("s.ron", "(agents: [])")]).load().unwrap();
    let scope =
        || simulation.inspect().program().library.scope(None, 0, |_, _| assert!(CURRENT.get().is_null(), "on purpose"));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(scope)).is_err());
    assert!(CURRENT.get().is_null());
}
