//! One Luau VM, with the engine's functions installed.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::fast_paths::FastPaths;
use crate::diagnostic::{Place, Result};
use crate::limits;
use crate::script::lua::{Alarm, Stack, Vm};
use crate::script::source::compile::Scripts;
use crate::script::values::records::Records;
use crate::script::values::unpacking::CELL_MAKER;
use crate::value::Value;

/// A function that a game gives to scripts. It is told whether a file's top level is calling.
pub(crate) type GameFunction = Rc<dyn Fn(&[Value], bool) -> Result<Value, String>>;

/// Bytes that are allowed after running out of memory, so that the other kinds keep running.
const HEADROOM: usize = 32 << 20;

/// Callbacks through which higher-level modules set up a machine.
pub(crate) struct MachineSetup {
    pub install: fn(Stack, &[(String, GameFunction)]) -> Shared,
    pub watch: fn(&Rc<Vm>) -> Alarm,
}

/// Values in the registry that last as long as the machine.
pub(crate) struct Shared {
    pub handler: i32,
    /// The function that gives the node for a call of a helper.
    pub helper_call: i32,
    /// The metatable of each file's globals.
    pub environment: i32,
    pub records: Records,
    pub params: i32,
    pub params_metatable: i32,
    /// The functions of agents and of `world`, for scripts that take one as a value.
    pub methods: i32,
}

/// A machine outlives reloads, and so a coroutine in a memory does too.
pub(crate) struct Machine {
    pub watchdog: Alarm,
    pub vm: Rc<Vm>,
    pub shared: Shared,
    pub fast_paths: FastPaths,
    pub scripts: Arc<Scripts>,
    pub game: Vec<(String, GameFunction)>,
    /// Keeps alive the params whose addresses key their Lua tables.
    pub shown_params: RefCell<Vec<Arc<[Value]>>>,
    /// See `values/unpacking.rs`.
    pub cell_maker: i32,
    /// Whether scripts are compiled to machine code. The run is the same either way.
    pub is_native: Cell<bool>,
    /// How many versions of the scripts this machine has run.
    pub versions: Cell<u32>,
    lowest_limit: Cell<usize>,
    setup: &'static MachineSetup,
}

impl Machine {
    /// A new machine, which shares nothing with this one that a script could change.
    pub fn sibling(&self) -> Result<Rc<Self>> {
        Self::with_setup(self.setup, self.game.clone(), self.scripts.clone())
            .inspect(|it| it.is_native.set(self.is_native.get()))
    }

    /// Whether the machine should be replaced. Luau frees machine code only when the whole VM is closed.
    pub fn is_worn(&self) -> bool {
        self.versions.get() > 32
    }

    pub fn with_setup(
        setup: &'static MachineSetup,
        game: Vec<(String, GameFunction)>,
        scripts: Arc<Scripts>,
    ) -> Result<Rc<Self>> {
        let failed = |why: String| Place::named("Lua").error(format!("cannot start Lua: {why}"));
        let vm = Vm::new().map_err(failed)?;
        let shared = vm.protect(|lua| (setup.install)(lua, &game)).map_err(failed)?;
        let fast_paths = vm.protect(|lua| FastPaths::new(&vm, lua, shared.helper_call)).map_err(failed)?;
        let watchdog = (setup.watch)(&vm);
        let cell_maker = vm
            .protect(|lua| {
                lua.push_nil();
                lua.apply(CELL_MAKER);
                lua.keep()
            })
            .map_err(failed)?;
        let (shown_params, lowest_limit) = Default::default();
        Ok(Rc::new(Self {
            watchdog,
            vm,
            shared,
            fast_paths,
            scripts,
            setup,
            game,
            shown_params,
            cell_maker,
            is_native: Cell::new(true),
            versions: Cell::new(0),
            lowest_limit,
        }))
    }

    /// `None` lifts the limit, for the engine's own copying.
    pub fn limit_memory(&self, agents: Option<usize>) {
        self.vm.limit_memory(agents.map(|agents| self.limit(agents)));
    }

    fn limit(&self, agents: usize) -> usize {
        (limits::SCRIPT_BYTES + agents * limits::SCRIPT_BYTES_PER_AGENT).max(self.lowest_limit.get())
    }

    /// False if memory is still nearly full, in which case the limit is raised a little.
    pub fn recover_memory(&self, lua: Stack, agents: usize) -> bool {
        // One huge request may have been refused with memory to spare.
        if self.vm.used_memory() > self.limit(agents) / 8 {
            self.limit_memory(None);
            lua.collect_garbage();
        }
        let has_room = self.vm.used_memory() + HEADROOM / 2 < self.limit(agents);
        if !has_room {
            self.lowest_limit.set(self.vm.used_memory() + HEADROOM);
        }
        self.limit_memory(Some(agents));
        has_room
    }
}
