//! Fits a task's frames to edited scripts: each goes on from the same `await`, with the locals of the same names.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::stepping::{Running, fail};
use super::{FIRST_FRAME, push_item, text_of};
use crate::diagnostic::Place;
use crate::mind::DecisionContext;
use crate::mind::routine::scripts::{Carried, Evaluated};
use crate::outline::Matching;
use crate::script::caller::Caller;
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::host::Host;
use crate::script::runtime::lost::Spoilt;
use crate::script::runtime::memory::TASKS;
use crate::script::source::routines::frame::{
    AwaitPoint, FIRST_LOCAL, FUNCTION, KEY, Local, POINT, RESULT, RoutineText,
};
use crate::script::values::convert::Origin;
use crate::steering::Function;
use crate::world::World;

/// How a frame at one `await` becomes a frame of the edited function.
struct Move {
    point: usize,
    /// For each new local, the old one's slot and whether that was boxed.
    sources: Vec<Option<(usize, bool)>>,
    is_changed: bool,
}

/// The local that has the same name, and is shadowed by as many others.
fn source_of(new: &[Local], nth: usize, old: &[Local]) -> Option<usize> {
    let shadows = new[nth + 1..].iter().filter(|it| it.name == new[nth].name).count();
    (0..old.len()).rev().filter(|&at| old[at].name == new[nth].name).nth(shadows)
}

/// Or else why there is none, to follow "since".
fn find_move(old: &RoutineText, was: &AwaitPoint, new: &RoutineText) -> Result<Move, String> {
    let part = Matching::new(&old.outline, &new.outline, true).replacement_of(was.part);
    let point = new.points.iter().position(|it| Some(it.part) == part);
    let point = point.ok_or_else(|| format!("the `await` that it was at, on line {}, has gone", was.line))?;
    let is = &new.points[point];
    let source = |(nth, local): (usize, &Local)| match source_of(&is.locals, nth, &was.locals) {
        None if local.is_live && local.name.starts_with('(') => {
            Err(format!("the code round its `await` on line {} is new", is.line))
        }
        None if local.is_live => Err(format!("`{}` is new, and would have no value", local.name)),
        source => Ok(source.map(|at| (at, was.locals[at].is_boxed))),
    };
    let sources = is.locals.iter().enumerate().map(source).collect::<Result<_, _>>()?;
    Ok(Move { point, sources, is_changed: is.argument != was.argument })
}

fn apply(lua: Stack, frame: i32, (old, new): (&RoutineText, &RoutineText), found: &Move, was_changed: bool) {
    let first = lua.top() + 1;
    for (local, source) in new.points[found.point].locals.iter().zip(&found.sources) {
        source.map_or_else(|| lua.push_nil(), |(slot, _)| _ = lua.get_nth(frame, FIRST_LOCAL + slot as i32));
        match (source.is_some_and(|(_, was_boxed)| was_boxed), local.is_boxed) {
            (false, true) => lua.collect_list(1),
            (true, false) => {
                push_item(lua, lua.top(), 1);
                lua.remove(-2);
            }
            _ => {}
        }
    }
    for slot in 0..old.slots.min(10_000).max(new.slots) as i32 {
        lua.push_copy(first + slot);
        lua.set_nth(frame, FIRST_LOCAL + slot);
    }
    lua.push_number(new.key as f64);
    lua.set_nth(frame, KEY);
    lua.push_number((found.point + 1) as f64 * if found.is_changed || was_changed { -1.0 } else { 1.0 });
    lua.set_nth(frame, POINT);
}

/// Carries the tasks of one migration.
pub(crate) struct FrameMigration<'a, 'b> {
    lua: Stack<'a>,
    host: &'a Host<'a>,
    old: HashMap<u64, &'b RoutineText>,
    /// By the old key, the old point and the new key.
    moves: HashMap<(u64, u32, u64), Result<Move, String>>,
    spoilt: BTreeMap<u32, Spoilt>,
}

impl<'a> Caller<'a> {
    /// `old` are the functions that the frames are laid out for.
    pub fn frame_migration<'b>(&self, old: &'b [Arc<RoutineText>]) -> FrameMigration<'a, 'b> {
        let (old, spoilt) =
            (old.iter().map(|it| (it.key, &**it)).collect(), self.host.memory.map(|it| it.spoilt.take()));
        FrameMigration {
            lua: self.lua,
            host: self.host,
            old,
            moves: HashMap::new(),
            spoilt: spoilt.unwrap_or_default(),
        }
    }
}

impl FrameMigration<'_, '_> {
    fn push_tasks(&self) -> i32 {
        self.host.memory.iter().for_each(|memory| memory.push(self.lua, self.host.library, TASKS, || &[]));
        self.lua.top()
    }

    pub fn carry(&mut self, id: u32, written: Option<&Function>) -> Carried {
        let (lua, top, spoilt) = (self.lua, self.lua.top(), self.spoilt.get(&id).copied());
        let frames = if push_item(lua, self.push_tasks(), id as i32) == stack::TABLE { lua.length(-1) } else { 0 };
        let (task, mut carried) = (lua.top(), Carried::CarriesOn);
        let mut place = written.map_or_else(Place::default, |it| Place::clone(&it.place));
        for depth in FIRST_FRAME..=frames {
            lua.set_top(task);
            lua.get_nth(task, depth);
            if push_item(lua, task + 1, FUNCTION) == stack::BOOLEAN {
                written.iter().for_each(|function| lua.push_kept(function.handle.0));
            }
            let new = self.host.library.likenesses.routine(lua, -1);
            let at = new.as_ref().and_then(|_| self.host.library.place(&lua.source_location(-1)?));
            place = at.unwrap_or(place);
            let is_spoilt = spoilt == Some(Spoilt::Node) && depth == frames;
            match self.carry_frame(task + 1, new.as_deref(), is_spoilt) {
                Ok(is_changed) => carried = if is_changed { Carried::EvaluatesAgain } else { carried },
                Err(why) => {
                    lua.set_top(top);
                    return Carried::Restarts(place, why);
                }
            }
        }
        lua.set_top(top);
        match spoilt {
            Some(Spoilt::Frames) if frames >= FIRST_FRAME => {
                Carried::Restarts(place, "a function that it holds has gone, or needs other variables".into())
            }
            // A cue has no frames, and the task that cued it evaluates it again.
            _ => carried,
        }
    }

    /// Says whether its `await` is to be evaluated again.
    fn carry_frame(&mut self, frame: i32, new: Option<&RoutineText>, is_spoilt: bool) -> Result<bool, String> {
        let lua = self.lua;
        let [key, point] = [KEY, POINT].map(|slot| (push_item(lua, frame, slot), lua.number(-1).unwrap_or(0.0)).1);
        let old = self.old.get(&(key as u64)).filter(|_| !lua.is_frozen(frame));
        let gone = || "the function that it was in has gone, or no longer awaits".to_owned();
        let ((old, was), new) = old.and_then(|old| Some((*old, old.point(point)?))).zip(new).ok_or_else(gone)?;
        let was_changed = point < 0.0 || is_spoilt;
        if old.key == new.key && !is_spoilt {
            return Ok(was_changed);
        }
        let found = self.moves.entry((old.key, was.part, new.key)).or_insert_with(|| find_move(old, was, new));
        let found = found.as_ref().map_err(Clone::clone)?;
        apply(lua, frame, (old, new), found, was_changed);
        Ok(was_changed || found.is_changed)
    }

    /// Forgets the tasks of agents that the migration has removed.
    pub fn forget_all_but(&self, world: &World) {
        let (lua, top) = (self.lua, self.lua.top());
        let living =
            HashSet::<u32>::from_iter(world.runners().into_iter().flat_map(|it| world.tasks(it)).map(|it| it.id));
        let (tasks, mut gone) = (self.push_tasks(), Vec::new());
        lua.each(tasks, |id, _| {
            gone.extend(lua.number(id).map(|id| id as i32).filter(|&id| !living.contains(&(id as u32))))
        });
        for id in gone {
            lua.push_nil();
            lua.set_nth(tasks, id);
        }
        lua.set_top(top);
    }
}

impl Caller<'_> {
    pub(super) fn evaluate_edited(
        &mut self,
        context: &mut DecisionContext,
        running @ (call, task): Running,
    ) -> Evaluated {
        let (lua, frames, frame) = (self.lua, self.lua.length(task), self.lua.top() + 1);
        for depth in FIRST_FRAME..=frames {
            lua.set_top(frame - 1);
            lua.get_nth(task, depth);
            if text_of(self.lua, self.host.library, frame).is_none_or(|(_, point)| point >= 0.0) {
                continue;
            }
            let next = self.run_frame(context, call, frame).and_then(|_| {
                let node = lua.top();
                lua.get_nth(frame, RESULT);
                if depth < frames && self.are_alike(node, node + 1, &mut 10_000) {
                    return Ok(None);
                }
                for inner in (depth + 1..=frames).rev() {
                    lua.push_nil();
                    lua.set_nth(task, inner);
                }
                lua.set_top(node);
                self.come_to_await(context, running, frame).map(Some)
            });
            match next {
                Ok(None) => {}
                Ok(Some(next)) if depth == frames => return Evaluated::Innermost(next),
                Ok(Some(next)) => {
                    let place = self.place_of_await(context, running).brief();
                    let words =
                        format!("the helper that is awaited at {place} starts again, since that `await` has changed");
                    context.log.is_new(words.clone()).then(|| context.log.notice(&words));
                    return Evaluated::Outer(next);
                }
                Err(failure) => {
                    fail(context, call, failure);
                    return Evaluated::Error;
                }
            }
        }
        Evaluated::Unchanged
    }

    /// Whether two values have the same content. Where a node was written does not count, and nor does the version of a
    /// helper.
    pub(super) fn are_alike(&self, first: i32, second: i32, effort: &mut u32) -> bool {
        let (lua, top, records) = (self.lua, self.lua.top(), self.host.library.records());
        *effort = effort.saturating_sub(1 + top as u32 / 8);
        let are_alike = match (lua.type_of(first), lua.type_of(second)) {
            _ if lua.identity(first) == lua.identity(second) => true,
            (stack::FUNCTION, stack::FUNCTION) if !lua.is_native(first) && !lua.is_native(second) => {
                lua.prototype_address(first) == lua.prototype_address(second)
            }
            (stack::TABLE, stack::TABLE) if *effort > 0 && records.is_record(lua, first) => {
                let name = self.record_name(first);
                let ignored = (name == crate::mind::tree_nodes::HELPER).then_some(KEY);
                name == self.record_name(second)
                    && [first, second].map(|at| lua.get_nth(at, 1)) == [stack::TABLE; 2]
                    && self.have_alike_entries([top + 1, top + 2], ignored, effort)
            }
            (stack::TABLE, stack::TABLE) if *effort > 0 => self.have_alike_entries([first, second], None, effort),
            _ => false,
        };
        lua.set_top(top);
        are_alike
    }

    fn have_alike_entries(&self, [first, second]: [i32; 2], ignored: Option<i32>, effort: &mut u32) -> bool {
        let (lua, mut difference) = (self.lua, 0);
        lua.each(second, |_, _| difference += 1);
        let compared = lua.try_each(first, |key, value| {
            difference -= 1;
            lua.push_copy(key);
            lua.get(second);
            let is_ignored = ignored.is_some_and(|slot| lua.number(key) == Some(slot.into()));
            (is_ignored || self.are_alike(value, lua.top(), effort)).then_some(()).ok_or(())
        });
        compared.is_ok() && difference == 0
    }
}
