//! What agents keep in `memory`: one Lua table each, by id, made when it is first asked for. The director's id is 0.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::library::Library;
use super::lost::{self, Lost, Spoilt};
use super::machine::Machine;
use crate::diagnostic::Diagnostic;
use crate::hash::mix;
use crate::script::lua::RegistryRef;
use crate::script::lua::stack::{self, Stack};
use crate::script::values::convert::Purpose;
use crate::script::values::packing::{Naming, Packed, UncopyableType};
use crate::script::values::unpacking::Reuse;
use crate::value::{Handle, Pack, Value};

/// Bytes of garbage: the least and the most that may build up between collections, and the allowance within a tick.
const GARBAGE: [usize; 3] = [4 << 20, 32 << 20, 96 << 20];

/// The id of `world.memory`. In Lua it is -1.
pub(crate) const SHARED: u32 = u32::MAX;
/// The id of the table of tasks, which is kept and packed as a memory is.
pub(crate) const TASKS: u32 = u32::MAX - 1;

pub(crate) struct Memory {
    pub(crate) tables: RegistryRef,
    machine: Rc<Machine>,
    /// The bytes that were in use after garbage was last collected by `collect_between_ticks`.
    live_bytes: Cell<usize>,
    /// The tasks that hold something that an edit has taken away, until the migration has seen to them.
    pub(crate) spoilt: RefCell<BTreeMap<u32, Spoilt>>,
}

/// Every memory, packed as plain data.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Memories {
    ids: Vec<u32>,
    pub pack: Pack,
    /// Functions from earlier versions of the scripts, by their numbers in the pack.
    #[serde(skip)]
    old_functions: Vec<(u32, RegistryRef)>,
}

/// Something in a memory that cannot be copied.
pub(crate) struct Obstruction {
    pub id: u32,
    /// Such as `.plan.steps[2]`.
    pub path: String,
    pub what: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    ThisMachine,
    Elsewhere,
    /// For the memory of this agent alone.
    AnotherScene(u32),
}

impl Machine {
    /// For work that runs no script and has no memory limit, and so cannot fail.
    pub(crate) fn with_stack<T>(&self, work: impl FnOnce(Stack) -> T) -> T {
        self.vm.protect(work).expect("Lua can allocate while it has no limit")
    }
}

impl Library {
    /// A kind's starting memory, to compare an edited one with.
    pub fn starting_memory(&self, layers: &[Handle]) -> Pack {
        self.machine.with_stack(|lua| self.start(lua, layers).pack.clone())
    }
}

impl Memories {
    pub fn digest(&self) -> u64 {
        self.ids.iter().fold(self.pack.digest(self.ids.contains(&TASKS)), |digest, &id| mix(digest ^ u64::from(id)))
    }

    /// Rebuilds the memories for these scripts, with a warning for each name that the scripts no longer have.
    pub fn unpack(&self, library: &Library) -> (Memory, Vec<Diagnostic>) {
        let memory = Memory::new(&library.machine);
        // This postpones the next automatic collection, which would disturb the new tables.
        memory.collect_between_ticks(library);
        let lost = self.unpack_into(&memory, library, &[]);
        let Lost { names, in_tasks, .. } = memory.sort_out(&self.ids, &self.pack, &lost);
        if !in_tasks.is_empty() {
            self.unpack_into(&memory, library, &in_tasks);
        }
        let hint = "a table keeps its plain values, and a function becomes nil; put it back as it was, or restart";
        (memory, library.warn_of_lost(&self.pack, &names, hint))
    }

    /// Returns what is lost. Each of `stand_ins` that is becomes a function that does nothing, so that the node that it
    /// was in still compiles.
    fn unpack_into(&self, memory: &Memory, library: &Library, stand_ins: &[u32]) -> BTreeMap<u32, u32> {
        library.machine.with_stack(|lua| {
            lua.push_table(0, 0);
            for (object, function) in &self.old_functions {
                lua.push_kept(function.slot());
                lua.set_nth(1, *object as i32 + 1);
            }
            for &object in stand_ins {
                lua.push_globals();
                lua.get_field(2, "type");
                lua.set_nth(1, object as i32 + 1);
                lua.set_top(1);
            }
            let lost = library.unpack_list(lua, &self.pack, Reuse::Uncopyables);
            lua.push_kept(memory.tables.slot());
            for (&id, nth) in self.ids.iter().zip(1..) {
                if lua.get_nth(1, nth) == stack::TABLE {
                    lua.set_nth(2, id as i32);
                }
                lua.set_top(2);
            }
            lost
        })
    }
}

impl Memory {
    pub fn new(machine: &Rc<Machine>) -> Self {
        let tables = machine.with_stack(|lua| {
            lua.push_table(0, 0);
            machine.vm.hold(lua)
        });
        Self { tables, machine: machine.clone(), live_bytes: Cell::new(0), spoilt: RefCell::default() }
    }

    /// It also notes the tasks that hold lost objects.
    fn sort_out(&self, ids: &[u32], pack: &Pack, lost: &BTreeMap<u32, u32>) -> Lost {
        let lost = lost::sort_out(pack, lost, ids.iter().position(|id| *id == TASKS));
        self.spoilt.replace(lost.spoilt.clone());
        lost
    }

    /// Packs the memories in id order, or `only` one, and pushes the list of their objects.
    fn walk(&self, lua: Stack, library: &Library, naming: Naming, only: Option<u32>) -> (Vec<u32>, Packed) {
        let (tables, mut ids) = (lua.top() + 1, Vec::new());
        lua.push_kept(self.tables.slot());
        lua.each(tables, |id, _| ids.extend(lua.number(id).map(|id| id as i32 as u32)));
        ids.retain(|&id| only.is_none_or(|only| id == only));
        ids.sort_unstable();
        lua.push_table(ids.len(), 0);
        for (&id, nth) in ids.iter().zip(1..) {
            lua.get_nth(tables, id as i32);
            lua.set_nth(-2, nth);
        }
        lua.remove(tables);
        (ids, library.pack_list(lua, naming))
    }

    pub fn pack(&self, library: &Library, destination: Destination) -> Result<Memories, Obstruction> {
        let only = if let Destination::AnotherScene(id) = destination { Some(id) } else { None };
        self.machine.with_stack(|lua| {
            let is_staying = destination == Destination::ThisMachine;
            let naming = if is_staying { Naming::Constants } else { Naming::ConstantsWithStandIns };
            let ((ids, Packed { pack, uncopyables }), mut old_functions) =
                (self.walk(lua, library, naming, only), Vec::new());
            for uncopyable in uncopyables {
                if !is_staying || uncopyable.uncopyable_type == UncopyableType::Coroutine {
                    return Err(Obstruction {
                        id: ids[uncopyable.root],
                        what: uncopyable.describe(),
                        path: uncopyable.path,
                    });
                }
                lua.get_nth(1, uncopyable.object as i32 + 1);
                old_functions.push((uncopyable.object, self.machine.vm.hold(lua)));
            }
            Ok(Memories { ids, pack, old_functions })
        })
    }

    /// Updates the memories to the classes, constants and functions of edited scripts. `prepare` is first given the
    /// pack of what they refer to.
    pub fn carry_over(&mut self, old: &Library, new: &Library, prepare: impl FnOnce(&Pack)) -> Vec<Diagnostic> {
        let machine = self.machine.clone();
        let is_moving = !Rc::ptr_eq(&machine, &new.machine);
        let naming = if is_moving { Naming::ConstantsWithStandIns } else { Naming::Constants };
        let ((ids, Packed { pack, uncopyables }), originals) =
            machine.with_stack(|lua| (self.walk(lua, old, naming, None), machine.vm.hold(lua)));
        prepare(&pack);
        if is_moving {
            let warnings;
            (*self, warnings) = Memories { ids, pack, old_functions: Vec::new() }.unpack(new);
            return warnings;
        }
        let has_coroutines =
            uncopyables.iter().any(|uncopyable| uncopyable.uncopyable_type == UncopyableType::Coroutine);
        let lost = machine.with_stack(|lua| {
            lua.push_kept(originals.slot());
            new.unpack_list(lua, &pack, if has_coroutines { Reuse::TablesAndClosures } else { Reuse::Tables })
        });
        new.warn_of_lost(&pack, &self.sort_out(&ids, &pack, &lost).names, "the old one stays in use until you restart")
    }

    /// Collects garbage between ticks, for scripts that iterate over tables. Automatic collection would change the
    /// order of `pairs`, at moments that a rewind or a resume does not repeat. The walk holds all that the memories
    /// lead to, so a weak table in one is as good as strong.
    pub fn collect_between_ticks(&self, library: &Library) {
        let (vm, live, [least, most, within_a_tick]) = (&self.machine.vm, &self.live_bytes, GARBAGE);
        if library.walks_tables.get()
            && (live.get() == 0 || vm.used_memory() >= live.get() + (2 * live.get()).clamp(least, most))
        {
            self.machine.with_stack(|lua| {
                self.walk(lua, library, Naming::Constants, None);
                // Luau's next collection is set as a multiple of the bytes that survive, which have to be estimated.
                for _ in 0..2 {
                    lua.collect_sparing_keys(1, live.get(), within_a_tick);
                    if live.replace(vm.used_memory()).abs_diff(live.get()) < live.get() / 4 {
                        break;
                    }
                }
            });
        }
    }

    /// Pushes one memory, which starts as a copy of `layers`.
    #[inline]
    pub(crate) fn push<'a>(&self, lua: Stack, library: &Library, id: u32, layers: impl FnOnce() -> &'a [Handle]) {
        lua.push_kept(self.tables.slot());
        if lua.get_nth(-1, id as i32) == stack::NIL {
            library.push_start(lua, layers());
            lua.push_copy(-1);
            lua.set_nth(-4, id as i32);
        }
    }

    pub(crate) fn erase(&self, lua: Stack, id: u32) {
        lua.push_kept(self.tables.slot());
        if lua.get_nth(-1, id as i32) != stack::NIL {
            lua.push_nil();
            lua.set_nth(-3, id as i32);
        }
        lua.pop(2);
    }

    pub fn forget(&self, ids: impl Iterator<Item = u32>) {
        self.machine.with_stack(|lua| ids.for_each(|id| self.erase(lua, id)));
    }

    /// Adds the given entries and metatable to a new agent's memory.
    pub fn implant(&self, library: &Library, id: u32, layers: &[Handle], given: &Pack) {
        self.machine.with_stack(|lua| {
            self.push(lua, library, id, || layers);
            let memory = lua.top();
            library.push_unpacked(lua, given);
            lua.each(memory + 1, |_, _| lua.set(memory));
            if lua.push_metatable_of(memory + 1) {
                lua.set_metatable(memory);
            }
        });
    }

    /// Replaces an agent's memory with a pack's root, if it has one. There is a warning for each name that the scripts
    /// do not have.
    pub fn install(&self, library: &Library, id: u32, pack: &Pack) -> Vec<Diagnostic> {
        let lost = self.machine.with_stack(|lua| {
            lua.push_table(0, 0);
            let lost = library.unpack_list(lua, pack, Reuse::Uncopyables);
            lua.push_kept(self.tables.slot());
            if lua.get_nth(1, 1) == stack::TABLE {
                lua.set_nth(2, id as i32);
            }
            lost
        });
        let hint = "a table keeps its plain values, and a function becomes nil";
        library.warn_of_lost(pack, &lost.into_values().collect(), hint)
    }

    /// Sets one entry of one memory.
    pub fn set(&self, library: &Library, id: u32, layers: &[Handle], key: &str, value: &Value) -> Result<(), String> {
        let set = |lua: Stack| {
            self.push(lua, library, id, || layers);
            lua.push_text(key);
            lua.push_value(value);
            lua.set(-3);
        };
        self.machine.vm.protect(set).map_err(|error| format!("cannot set `memory.{key}`: {error}"))
    }

    /// Adds the keys that an edit has added. A key that a script has set to nil stays gone.
    pub fn migrate(&self, library: &Library, ids: impl Iterator<Item = u32>, old: &Pack, new: &[Handle]) {
        self.machine.with_stack(|lua| {
            if library.start(lua, new).pack == *old {
                return;
            }
            library.push_unpacked(lua, old);
            let before = (lua.type_of(1) == stack::TABLE).then_some(1);
            lua.push_kept(self.tables.slot());
            for id in ids {
                if lua.get_nth(2, id as i32) == stack::NIL && before.is_some() {
                    library.push_unpacked(lua, old);
                    lua.push_copy(-1);
                    lua.set_nth(2, id as i32);
                }
                library.push_start(lua, new);
                library.add_missing(lua, lua.top() - 1, lua.top(), before);
                lua.set_top(2);
            }
        });
    }

    /// Pushes one memory or, if the agent has none yet, a copy of the starting memory that is not stored.
    pub(crate) fn push_without_creating(&self, lua: Stack, library: &Library, id: u32, layers: &[Handle]) {
        lua.push_kept(self.tables.slot());
        if lua.get_nth(-1, id as i32) == stack::NIL {
            library.push_start(lua, layers);
        }
    }

    /// One memory, for display.
    pub fn preview(&self, library: &Library, id: u32, layers: &[Handle]) -> Value {
        self.machine.with_stack(|lua| {
            self.push_without_creating(lua, library, id, layers);
            library.import(lua, -1, Purpose::Stimulus).unwrap_or_default()
        })
    }
}
