//! The only module that knows Lua.
//! A tick enters Lua once, and an agent is a bare id with no object behind it.

pub(crate) mod api;
mod caller;
mod lua;
mod runtime;
mod source;
mod values;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Place, Result};
use crate::limits;
use crate::value::Value;
pub(crate) use caller::{Caller, Timings};
use lua::{Alarm, Stack, Vm};
pub(crate) use runtime::library::{Library, Role, Setting};
pub(crate) use runtime::memory::Memory;
use runtime::shortcuts::Shortcuts;

#[cfg(any(feature = "studio", fuzzing))]
pub(crate) use source::literal;

/// A function that a game gives to scripts.
pub(crate) type GameFunction = Rc<dyn Fn(&[Value]) -> Result<Value, String>>;

/// Room that is left after running out of memory, so that the other kinds carry on.
const HEADROOM: usize = 32 << 20;

/// One Luau machine. It outlives reloads, which is how memories do.
pub(crate) struct Machine {
    _watchdog: Alarm,
    vm: Rc<Vm>,
    shared: api::Shared,
    shortcuts: Shortcuts,
    game: Vec<(String, GameFunction)>,
    /// Keeps alive the params whose addresses key their Lua tables.
    shown_params: RefCell<Vec<Arc<[Value]>>>,
    /// Bytes held by snapshots, which do not count against scripts.
    snapshot_bytes: Cell<usize>,
    lowest_limit: Cell<usize>,
}

impl Machine {
    pub fn new(game: Vec<(String, GameFunction)>) -> Result<Rc<Self>> {
        let failed = |why: String| Place::named("Lua").error(format!("cannot start Lua: {why}"));
        let vm = Vm::new().map_err(failed)?;
        let (shared, shortcuts) =
            vm.protect(|lua| (api::install(lua, &game), Shortcuts::new(&vm, lua))).map_err(failed)?;
        let _watchdog = runtime::watchdog::start(&vm).map_err(|error| failed(error.to_string()))?;
        let (shown_params, snapshot_bytes, lowest_limit) = Default::default();
        Ok(Rc::new(Self { _watchdog, vm, shared, shortcuts, game, shown_params, snapshot_bytes, lowest_limit }))
    }

    /// `None` lifts the limit, for the engine's own copying.
    fn limit_memory(&self, agents: Option<usize>) {
        let allowed = |agents: usize| limits::SCRIPT_BYTES + agents * limits::SCRIPT_BYTES_PER_AGENT;
        self.vm.limit_memory(
            agents.map(|agents| allowed(agents).max(self.lowest_limit.get()) + self.snapshot_bytes.get()),
        );
    }

    fn recover_memory(&self, lua: Stack, agents: usize) {
        self.limit_memory(None);
        lua.collect_garbage();
        self.lowest_limit.set(self.vm.used_memory().saturating_sub(self.snapshot_bytes.get()) + HEADROOM);
        self.limit_memory(Some(agents));
    }
}
