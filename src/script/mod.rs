//! The only module that knows Lua.
//!
//! mlua makes the machine, limits its memory and compiles. Calls go through its raw bindings, because a tick makes
//! one for each agent: a tick enters Lua once, and an agent is a bare id with no object behind it.

pub(crate) mod api;
mod caller;
mod lua;
mod runtime;
mod source;
mod values;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use mlua::{Lua, LuaOptions, StdLib};

use crate::diagnostic::{Place, Result};
use crate::limits;
use crate::value::Value;
pub(crate) use caller::{Caller, Timings};
use lua::stack::Stack;
pub(crate) use runtime::library::{Library, Role, Setting};
pub(crate) use runtime::memory::Memory;
use runtime::shortcuts::Shortcuts;
use runtime::watchdog::Watchdog;
#[cfg(any(feature = "studio", fuzzing))]
pub(crate) use source::literal;

/// A function that a game gives to scripts.
pub(crate) type GameFunction = Rc<dyn Fn(&[Value]) -> Result<Value, String>>;

/// Room that is left after running out of memory, so that the other kinds carry on.
const HEADROOM: usize = 32 << 20;

/// One Luau machine. It outlives reloads, which is how memories do.
pub(crate) struct Machine {
    /// Declared before `lua`, so that it stops first.
    watchdog: Watchdog,
    lua: Lua,
    main: Stack,
    shared: api::Shared,
    shortcuts: Shortcuts,
    game: Vec<(String, GameFunction)>,
    /// Keeps alive the params whose addresses key their Lua tables.
    shown_params: RefCell<Vec<Arc<[Value]>>>,
    /// Bytes held by snapshots, which do not count against scripts.
    snapshot_bytes: Cell<usize>,
    lowest_limit: Cell<usize>,
}

/// A Lua value that lives until this is dropped.
pub(crate) struct Held {
    machine: Rc<Machine>,
    slot: i32,
}

impl Drop for Held {
    fn drop(&mut self) {
        self.machine.main.release(self.slot);
    }
}

impl Machine {
    pub fn new(game: Vec<(String, GameFunction)>) -> Result<Rc<Self>> {
        let failed = |why: String| Place::named("Lua").error(format!("cannot start Lua: {why}"));
        let libraries = [StdLib::COROUTINE, StdLib::STRING, StdLib::UTF8, StdLib::BIT, StdLib::MATH, StdLib::BUFFER];
        let libraries = libraries.into_iter().fold(StdLib::TABLE, |all, one| all | one);
        let lua = Lua::new_with(libraries, LuaOptions::new()).map_err(|error| failed(error.to_string()))?;
        let main = Stack::main_of(&lua);
        let (shared, shortcuts) =
            main.protect(|lua| (api::install(lua, &game), Shortcuts::new(lua))).map_err(failed)?;
        let watchdog = Watchdog::start(main).map_err(|error| failed(error.to_string()))?;
        let (shown_params, snapshot_bytes, lowest_limit) = Default::default();
        Ok(Rc::new(Self { watchdog, lua, main, shared, shortcuts, game, shown_params, snapshot_bytes, lowest_limit }))
    }

    /// `None` lifts the limit, for the engine's own copying.
    fn limit_memory(&self, agents: Option<usize>) {
        let allowed = |agents: usize| limits::SCRIPT_BYTES + agents * limits::SCRIPT_BYTES_PER_AGENT;
        let limit = agents.map_or(0, |agents| allowed(agents).max(self.lowest_limit.get()) + self.snapshot_bytes.get());
        self.lua.set_memory_limit(limit).ok();
    }

    fn recover_memory(&self, lua: Stack, agents: usize) {
        self.limit_memory(None);
        lua.collect_garbage();
        self.lowest_limit.set(self.lua.used_memory().saturating_sub(self.snapshot_bytes.get()) + HEADROOM);
        self.limit_memory(Some(agents));
    }

    /// Pops a value and keeps it.
    fn hold(self: &Rc<Self>, lua: Stack) -> Held {
        Held { machine: self.clone(), slot: lua.keep() }
    }
}
