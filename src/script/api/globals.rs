//! The engine's plain global functions, and those that a game adds.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::Vec2;

use super::frame::{CallResult, Frame, with_frame};
use super::member::{Member, member};
use crate::script::lua::stack::{self, Stack};
use crate::script::lua::{LocaleGuard, Native};
use crate::script::runtime::machine::GameFunction;
use crate::script::runtime::require;
use crate::space::maths::is_usable;
use crate::space::perlin::perlin;

pub(crate) static MEMBERS: &[Member] = &[
    member("vec", "(x: number, y: number): vec", "A vector, with `.x`, `.y` and the operators `+ - * /`.", vec),
    member(
        "noise",
        "(x: number, y: number?, z: number?): number",
        "Smooth Perlin noise from -1 to 1, with features about 1 apart. It depends on the seed.",
        noise,
    ),
    member(
        "map_range",
        "(x: number, from_low: number, from_high: number, to_low: number, to_high: number, clamp: boolean?): number",
        "Maps a number from one range to another.",
        map_range,
    ),
    member(
        "await",
        "(node: Tree): any, string?",
        "In a routine: runs a node until it ends. Gives the node's value, or else true; or false and the reason. \
         [More](routines.md).",
        super::routines::uncompiled_await,
    ),
    member("print", "(...: any)", "Writes to standard error and the studio's console.", print),
    member("require", "(name: string): any", "Loads a module from the project, once.", require),
];

fn vec(frame: &mut Frame) -> CallResult {
    if frame.lua.top() == 0 {
        return frame.give(Vec2::ZERO);
    }
    let vector = Vec2::new(frame.number(1)? as f32, frame.number(2)? as f32);
    if is_usable(vector) {
        frame.give(vector)
    } else {
        Err(frame.wrong(if vector.x.abs() <= 1e15 { 2 } else { 1 }, "finite numbers"))
    }
}

fn noise(frame: &mut Frame) -> CallResult {
    frame.give(perlin(
        frame.host.library.setting.seed,
        [frame.number(1)?, frame.number_or(2, 0.0)?, frame.number_or(3, 0.0)?],
    ))
}

fn map_range(frame: &mut Frame) -> CallResult {
    let (x, low, high, to_low, to_high) =
        (frame.number(1)?, frame.number(2)?, frame.number(3)?, frame.number(4)?, frame.number(5)?);
    let share = if low == high { 0.0 } else { (x - low) / (high - low) };
    frame.give(to_low + (to_high - to_low) * if frame.lua.is_true(6) { share.clamp(0.0, 1.0) } else { share })
}

fn print(frame: &mut Frame) -> CallResult {
    let lua = frame.lua;
    let shown = |at: i32| {
        if lua.type_of(at) == stack::TABLE && lua.metatable_address(at) == 0 {
            return frame.preview(at).to_string();
        }
        frame.as_text(at)
    };
    let line = (1..=lua.top().min(100)).map(shown).collect::<Vec<_>>().join("\t");
    frame.with_log(|log| log.print(&line));
    Ok(0)
}

fn require(frame: &mut Frame) -> CallResult {
    let (host, name) = (frame.host, frame.text(1)?);
    frame.reenter(|lua| require::require(lua, host, &name, &lua.running_line().file)).map(|()| 1)
}

/// Adds `game` to the table at the bottom of the stack.
pub(super) fn install_game(lua: Stack, game: &[(String, GameFunction)]) {
    lua.push_table(0, game.len());
    for (nth, (name, _)) in game.iter().enumerate() {
        lua.push_number(nth as f64);
        lua.push_function(Native::of(call_game), 1);
        lua.set_field(-2, name);
    }
    lua.set_field(1, "game");
}

fn call_game(lua: Stack) -> i32 {
    with_frame(lua, "game", |frame| {
        let arguments = (1..=frame.lua.top()).map(|at| frame.data(at)).collect::<Result<Vec<_>, _>>()?;
        frame.lua.push_bound();
        let nth = frame.lua.number(-1).unwrap_or_default() as usize;
        let call = AssertUnwindSafe(|| frame.host.library.machine.game[nth].1(&arguments, frame.is_loading()));
        let result = LocaleGuard::lifted(|| catch_unwind(call)).unwrap_or_else(|panic| {
            frame.host.panic.replace(Some(panic));
            Err("the game's function panicked".into())
        });
        frame.lua.push_value(&result?);
        Ok(1)
    })
}
