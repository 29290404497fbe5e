//! Everything that a script can name. Each member is declared once, with its type and its line of the manual.

pub(crate) mod agent;
mod character;
mod choosing;
mod describe;
pub(crate) mod draw;
mod frame;
pub(crate) mod globals;
mod guards;
pub(crate) mod knowledge;
pub(crate) mod maths;
mod playing;
mod senses;
pub(crate) mod talk;
pub(crate) mod terrain;
pub(crate) mod vector;
mod ways;
pub(crate) mod world;

use crate::script::lua::Native;
use crate::script::lua::stack::{Stack, TABLE};
use crate::script::runtime::machine::{GameFunction, Shared};
use crate::script::source::Dialect;
use frame::{Answer, Frame, answer};

/// A field or a function.
pub(crate) struct Member {
    pub name: &'static str,
    /// As the Lua language server writes it. A function's starts with its parameters in brackets.
    pub lua_type: &'static str,
    pub doc: &'static str,
    run: fn(&mut Frame) -> Answer,
    /// How many arguments it has a use for, not counting its owner.
    arguments: i32,
}

const fn member(
    name: &'static str,
    lua_type: &'static str,
    doc: &'static str,
    run: fn(&mut Frame) -> Answer,
) -> Member {
    // The undocumented ones stand in for Lua's own, which ignore what is left over.
    Member { name, lua_type, doc, run, arguments: if doc.is_empty() { ANY_NUMBER } else { count_arguments(lua_type) } }
}

const ANY_NUMBER: i32 = i32::MAX / 2;

const fn count_arguments(lua_type: &str) -> i32 {
    let (bytes, mut at, mut count) = (lua_type.as_bytes(), 0, 0);
    while at < bytes.len() && bytes[at] != b')' {
        match bytes[at] {
            b'.' => return ANY_NUMBER,
            b':' => count += 1,
            _ => {}
        }
        at += 1;
    }
    count
}

impl Member {
    /// `owners` is 1 if it is called with a colon.
    #[inline(always)]
    fn call(&self, frame: &mut Frame, owners: i32) -> Answer {
        if frame.lua.top() > self.arguments + owners {
            frame.warn_of_extra_arguments(self, owners);
        }
        (self.run)(frame)
    }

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

impl Frame<'_, '_> {
    #[cold]
    fn warn_of_extra_arguments(&mut self, member: &Member, owners: i32) {
        let lua = self.lua;
        // `draw` may be called either way.
        let is_table_first = owners == 0 && lua.type_of(1) == TABLE && lua.is_frozen(1) && lua.length(1) == 0;
        let first_spare = member.arguments + owners + 1 + i32::from(is_table_first);
        if let Some(spare) = (first_spare..=lua.top()).find(|&at| lua.has(at)) {
            self.warn_once("arguments", |frame| {
                let takes = &member.lua_type[..=member.lua_type.find(')').unwrap_or(0)];
                let message = format!(
                    "`{}` was given more than it takes, and ignores {}",
                    member.name,
                    frame.glimpse(spare).describe()
                );
                frame.place().word(member.name).warning(message).with_hint(format!("it takes {takes}"))
            });
        }
    }
}

impl Stack<'_> {
    /// Adds functions to the table on top.
    fn add_members<const OWNERS: i32>(self, members: &'static [Member]) {
        for member in members {
            self.push_function_of(member, |lua, member| answer(lua, member.name, |frame| member.call(frame, OWNERS)));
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
    fn push_namespace<const OWNERS: i32>(self, members: &'static [Member]) {
        self.push_table(0, 0);
        self.add_members::<OWNERS>(members);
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
    lua.add_members::<0>(globals::MEMBERS);
    lua.get_field(1, "math");
    lua.add_members::<0>(maths::MATH);
    lua.pop(1);
    for (name, members) in [("draw", draw::MEMBERS), ("curve", maths::CURVES)] {
        lua.push_namespace::<0>(members);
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
        lua.add_members::<1>(members);
        lua.set_field(-2, owner);
    }
    let methods = lua.keep();
    lua.push_function(Native::of(crate::script::runtime::host::handler), 0);
    Shared { handler: lua.keep(), environment, records, params, params_metatable, methods }
}
