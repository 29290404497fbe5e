//! Everything that a script can name. Each member is declared once, with its type and its line of the manual.

pub(crate) mod agent;
mod describe;
pub(crate) mod draw;
mod frame;
pub(crate) mod globals;
mod guards;
pub(crate) mod maths;
mod senses;
pub(crate) mod talk;
pub(crate) mod vector;
pub(crate) mod world;

use crate::script::lua::Native;
use crate::script::lua::stack::Stack;
use crate::script::runtime::machine::{GameFunction, Shared};
use crate::script::source::Dialect;
use frame::{Answer, Frame, answer};

/// A field or a function.
pub(crate) struct Member {
    pub name: &'static str,
    /// As the Lua language server writes it. A function's starts with its parameters in brackets.
    pub lua_type: &'static str,
    pub doc: &'static str,
    run: fn(&Frame) -> Answer,
}

const fn member(name: &'static str, lua_type: &'static str, doc: &'static str, run: fn(&Frame) -> Answer) -> Member {
    Member { name, lua_type, doc, run }
}

impl Member {
    #[inline]
    pub fn is_function(&self) -> bool {
        self.lua_type.starts_with('(')
    }
}

/// Lua's own globals that stay.
const STANDARD: &str = "_G _VERSION assert bit32 buffer coroutine error getmetatable ipairs math next pairs pcall \
                        rawequal rawget rawlen rawset select setmetatable string table tonumber tostring type typeof \
                        unpack utf8 xpcall";

pub(crate) fn global_names() -> impl Iterator<Item = &'static str> {
    let engine = globals::MEMBERS.iter().map(|member| member.name).chain(["world", "draw", "curve", "game"]);
    engine.chain(describe::names()).chain(STANDARD.split(' '))
}

pub(super) fn dialect() -> Dialect {
    Dialect {
        globals: global_names().collect(),
        agent_members: agent::MEMBERS.iter().map(|member| member.name).collect(),
        replaced: maths::MATH.iter().map(|member| format!("math.{}", member.name)).collect(),
    }
}

impl Stack<'_> {
    fn push_member(self, member: &'static Member) {
        self.push_function_of(member, |lua, member| answer(lua, member.name, member.run));
    }

    /// Adds functions to the table on top.
    fn add_members(self, members: &'static [Member]) {
        for member in members {
            self.push_member(member);
            self.set_field(-2, member.name);
        }
    }

    /// A metatable that scripts can neither read nor change, once it is frozen.
    fn push_metatable(self, methods: &[(&str, Native)]) {
        self.push_table(0, 0);
        self.push_flag(false);
        self.set_field(-2, "__metatable");
        for &(name, method) in methods {
            self.push_function(method, 0);
            self.set_field(-2, name);
        }
    }

    /// A table of functions that answers an unknown name with the likely one.
    fn push_namespace(self, members: &'static [Member]) {
        self.push_table(0, 0);
        self.add_members(members);
        self.push_metatable(&[("__index", Native::of(unknown_key))]);
        self.set_metatable(-2);
    }
}

/// `__index` for a table that has all the keys it will ever have.
fn unknown_key(lua: Stack) -> i32 {
    answer(lua, "", |frame| Err(frame.no_such_key("there is nothing here called")))
}

pub(super) fn install(lua: Stack, game: &[(String, GameFunction)]) -> Shared {
    let mut unwanted = Vec::new();
    lua.push_globals();
    lua.each(1, |key, _| unwanted.extend(lua.text(key).filter(|name| STANDARD.split(' ').all(|kept| *name != kept))));
    // Each file has a `_G` of its own.
    for name in unwanted.into_iter().chain(["_G".into()]) {
        lua.push_nil();
        lua.set_field(1, &name);
    }
    lua.add_members(globals::MEMBERS);
    lua.get_field(1, "math");
    lua.add_members(maths::MATH);
    lua.pop(1);
    for (name, members) in [("draw", draw::MEMBERS), ("curve", maths::CURVES)] {
        lua.push_namespace(members);
        lua.set_field(1, name);
    }
    globals::install_game(lua, game);
    guards::install(lua);
    agent::install(lua);
    vector::install(lua);
    world::install(lua);
    let records = describe::install(lua);
    lua.sandbox();

    lua.push_metatable(&[]);
    lua.push_copy(1);
    lua.set_field(-2, "__index");
    let environment = lua.keep();
    lua.push_metatable(&[("__index", Native::of(agent::unknown_param))]);
    let params_metatable = lua.keep();
    lua.push_table(0, 0);
    let params = lua.keep();
    lua.push_table(0, 0);
    for (owner, members) in [("agent", agent::MEMBERS), ("world", world::MEMBERS)] {
        lua.push_table(0, 0);
        lua.add_members(members);
        lua.set_field(-2, owner);
    }
    let methods = lua.keep();
    lua.push_function(Native::of(crate::script::runtime::host::handler), 0);
    Shared { handler: lua.keep(), environment, records, params, params_metatable, methods }
}
