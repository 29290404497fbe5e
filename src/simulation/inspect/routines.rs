//! Explaining routines: where each waits, for what, its locals, and who holds whom.

use std::fmt;
use std::sync::Arc;

use super::Inspector;
use crate::diagnostic::{Place, plain};
use crate::mind::Status;
use crate::mind::routine::Awaited;
use crate::mind::tree::Branch;
use crate::script::{SHARED, Slot};
use crate::steering::FunctionId;
use crate::value::{Value, short};
use crate::world::{DIRECTOR, Task, TaskEdit, Waiting};

/// The most lines of one runner's routines.
const LINES: usize = 200;

pub(crate) enum RoutineItem {
    /// A function, at an `await`.
    Function,
    Local,
    Node(Option<Status>),
}

pub(crate) struct RoutineLine {
    pub item: RoutineItem,
    pub depth: usize,
    pub text: String,
    pub place: Option<Place>,
}

impl fmt::Display for RoutineLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", "  ".repeat(self.depth), self.text)?;
        if let RoutineItem::Node(status) = self.item {
            write!(f, ": {}", Status::word(status))?;
        }
        self.place.iter().try_for_each(|place| write!(f, " ({place})"))
    }
}

struct Lister<'a> {
    inspector: Inspector<'a>,
    lines: Vec<RoutineLine>,
}

impl Lister<'_> {
    fn add(&mut self, item: RoutineItem, depth: usize, text: String, place: Option<Place>) {
        self.lines.push(RoutineLine { item, depth, text: plain(&text), place });
    }

    /// With each agent in it called by its kind and its name.
    fn shown(&self, value: &Value) -> String {
        if let Value::Agent(id) = value { self.inspector.who(*id) } else { value.to_string() }
    }

    fn task(&mut self, runner: usize, task: &Task, mut depth: usize) {
        let (run, first) = (self.inspector.run, self.lines.len());
        let written = task.function.map(|function| run.program.registry.function(FunctionId(function)));
        for frame in run.memory.frames_of(&run.program.library, task.id, written.map(|it| it.handle)) {
            let is_the_kinds = task.parent == 0 && self.lines.len() == first;
            let name = written.filter(|_| is_the_kinds).map_or(&*frame.name, |function| &function.job);
            let name = if name.is_empty() { "function" } else { name };
            self.add(RoutineItem::Function, depth, format!("{name} waits"), Some(frame.place));
            depth += 1;
            for (name, value) in frame.locals.iter().filter(|(name, _)| &**name != "me") {
                self.add(RoutineItem::Local, depth, format!("{name} = {}", self.shown(value)), None);
            }
        }
        let (clock, running) = (run.world.clock, RoutineItem::Node(Some(Status::Running)));
        match (task.edit, task.waiting, Awaited::of(task)) {
            (Some(TaskEdit::Restart), ..) => {
                self.add(RoutineItem::Local, depth, "it restarts on the next tick".into(), None)
            }
            (_, Waiting::Time { started, seconds }, _) => {
                let left = format!("{:.1}", (seconds - clock.since(started)).max(0.0));
                self.add(running, depth, format!("wait {}, with {left} s left", short(seconds)), None);
            }
            (_, Waiting::Node, Some(awaited)) => self.node(runner, (awaited, &awaited.tree.root), depth),
            _ => self.add(running, depth, "the next tick, since its loop takes no time".into(), None),
        }
    }

    fn node(&mut self, runner: usize, (awaited, branch): (&Awaited, &Branch), depth: usize) {
        let row = self.inspector.run.world.row(runner);
        if self.lines.len() < LINES {
            let title =
                branch.cued(row).map_or(awaited.title(branch, row), |id| format!("cue {}", self.inspector.who(id)));
            self.add(RoutineItem::Node(awaited.tree.status(branch, row)), depth, title, Some(branch.place.clone()));
            branch.children.iter().for_each(|child| self.node(runner, (awaited, child), depth + 1));
            self.task_of(runner, branch, depth + 1);
        }
    }

    fn task_of(&mut self, runner: usize, branch: &Branch, depth: usize) {
        let (world, row) = (&self.inspector.run.world, self.inspector.run.world.row(runner));
        let runner = branch.cued(row).map_or(Some(runner), |id| world.runner(id));
        if let Some((runner, task)) = runner.and_then(|it| Some((it, world.task(it, branch.task(row)?)?))) {
            self.task(runner, task, depth);
        }
    }

    fn written(&mut self, runner: usize, branch: &Branch) {
        self.task_of(runner, branch, 0);
        branch.children.iter().for_each(|child| self.written(runner, child));
    }
}

impl<'a> Inspector<'a> {
    /// The routines that began in the trees of the agent with this id, or for 0 in the director.
    pub fn routines(&self, id: u32) -> Vec<RoutineLine> {
        let (world, registry, mut lister) =
            (&self.run.world, &self.run.program.registry, Lister { inspector: *self, lines: Vec::new() });
        let Some(runner) = world.runner(id) else { return Vec::new() };
        let kind = if runner == DIRECTOR {
            &registry.director_kind
        } else {
            &registry.kinds[world.agents.kind[runner] as usize]
        };
        kind.states.iter().flat_map(|state| state.trees()).for_each(|tree| lister.written(runner, &tree.root));
        lister.lines.truncate(LINES);
        lister.lines
    }

    /// The id of each holder, which is 0 for the director, with that of an agent that it holds.
    pub fn holds(&self) -> impl Iterator<Item = (u32, u32)> + use<'a> {
        self.run.world.routines.holds().iter().map(|(&held, hold)| (hold.holder, held))
    }

    /// Who holds an agent, and whom it holds, in words.
    pub fn holds_of(&self, id: u32) -> Vec<String> {
        let words = |(holder, held): (u32, u32)| match () {
            () if held == id => Some(format!("held by {}, so its own trees are paused", self.who(holder))),
            () => (holder == id).then(|| format!("holds {}", self.who(held))),
        };
        self.holds().filter_map(words).collect()
    }

    pub fn shared_memory(&self) -> Vec<(Arc<str>, Value)> {
        self.shared_value(&[]).table().map_or(Vec::new(), |table| table.map.iter().take(64).cloned().collect())
    }

    /// What `world.memory` holds under some keys.
    pub fn shared_value(&self, path: &[Value]) -> Value {
        self.run.memory.value_at(&self.run.program.library, Slot { id: SHARED, layers: &[], path })
    }
}
