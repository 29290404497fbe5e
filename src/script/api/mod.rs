//! The Lua API. Each member is declared once, with its type and its line of the manual.

pub(crate) mod agent;
mod choosing;
mod describe;
pub(crate) mod draw;
mod frame;
pub(crate) mod globals;
mod guards;
pub(crate) mod knowledge;
pub(crate) mod maths;
mod member;
mod motion;
mod paths;
mod personality;
mod player;
mod receiver;
mod routines;
mod senses;
pub(crate) mod talk;
pub(crate) mod terrain;
pub(crate) mod vector;
pub(crate) mod world;

use crate::script::lua::{Native, Stack};
use crate::script::runtime::machine::{GameFunction, Shared};
use crate::script::source::dialect::Dialect;
pub(crate) use member::Member;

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
    let handler = lua.keep();
    lua.push_function(Native::of(routines::call), 0);
    Shared { handler, helper_call: lua.keep(), environment, records, params, params_metatable, methods }
}
