//! Makes `me.memory`, `me.speed` and their like several times cheaper, with no change in what they mean.
//!
//! Reading an agent's field calls back into Rust. But `me` is nearly always the agent whose function is running, and
//! Rust can leave that agent's values in a buffer beforehand. So each such read is compiled as "if this is the running
//! agent, look in the buffer; otherwise do as written". No line moves, so errors keep their places.

use std::collections::HashSet;
use std::rc::Rc;

use full_moon::ast::{self, Index, Prefix, Suffix, Var};
use full_moon::node::Node;
use full_moon::visitors::Visitor;

use crate::mind::Stage;
use crate::script::lua::stack::Stack;
use crate::script::lua::{SharedBuffer, Vm};
use crate::script::source::lint::name;

/// Starts the names of the locals that this adds. A script that uses it is left as it is.
pub(crate) const PREFIX: &str = "__ethogram";

/// The slots of the table that goes with the buffer.
const RUNNING: i32 = 1;
const MEMORIES: i32 = 2;

#[repr(C)]
struct Slate {
    id: u32,
    position: [f32; 2],
    velocity: [f32; 2],
    heading: [f32; 2],
    speed: f32,
}

fn shortcut(field: &str) -> Option<String> {
    let number = |at: usize| format!("{PREFIX}_buffer.readf32({PREFIX}_slate, {at})");
    let vector = |at: usize| format!("{PREFIX}_vector({}, {})", number(at), number(at + 4));
    Some(match field {
        "memory" => format!("{PREFIX}[{MEMORIES}][{PREFIX}_buffer.readi32({PREFIX}_slate, 0)]"),
        "position" => vector(std::mem::offset_of!(Slate, position)),
        "velocity" => vector(std::mem::offset_of!(Slate, velocity)),
        "heading" => vector(std::mem::offset_of!(Slate, heading)),
        "speed" => number(std::mem::offset_of!(Slate, speed)),
        _ => return None,
    })
}

#[derive(Default)]
struct Reads {
    /// The bytes of each `me.field`, and what may stand for it.
    found: Vec<(std::ops::Range<usize>, String)>,
    statements: HashSet<usize>,
    /// Where each variable that is assigned to ends.
    assigned: HashSet<usize>,
}

impl Reads {
    fn note(&mut self, prefix: &Prefix, first: Option<&Suffix>) {
        if let (Prefix::Name(me), Some(Suffix::Index(Index::Dot { name: field, .. }))) = (prefix, first)
            && let Some(shortcut) = shortcut(&name(field)).filter(|_| name(me) == "me")
        {
            self.found.push((me.token().start_position().bytes()..field.token().end_position().bytes(), shortcut));
        }
    }

    fn assign(&mut self, variable: &Var) {
        if let Var::Expression(variable) = variable
            && let Some(Suffix::Index(Index::Dot { name, .. })) = variable.suffixes().last()
        {
            self.assigned.insert(name.token().end_position().bytes());
        }
    }
}

impl Visitor for Reads {
    fn visit_stmt(&mut self, node: &ast::Stmt) {
        self.statements.extend(node.start_position().map(|at| at.bytes()));
    }
    fn visit_assignment(&mut self, node: &ast::Assignment) {
        node.variables().iter().for_each(|variable| self.assign(variable));
    }
    fn visit_compound_assignment(&mut self, node: &ast::CompoundAssignment) {
        self.assign(node.lhs());
    }
    fn visit_var_expression(&mut self, node: &ast::VarExpression) {
        self.note(node.prefix(), node.suffixes().next());
    }
    fn visit_function_call(&mut self, node: &ast::FunctionCall) {
        self.note(node.prefix(), node.suffixes().next());
    }
}

/// A chunk that takes the table and the buffer, and returns the file's own chunk. `None` if there is nothing to gain.
pub(crate) fn rewrite(text: &str) -> Option<String> {
    let mut reads: Reads = (text.contains("me.") && !text.contains(PREFIX))
        .then(|| crate::script::source::syntax::visit(text, Reads::default))??;
    reads.found.retain(|(bytes, _)| !reads.assigned.contains(&bytes.end));
    reads.found.sort_by_key(|(bytes, _)| bytes.start);
    let mut out = format!(
        "local {PREFIX}, {PREFIX}_slate = ... local {PREFIX}_buffer, {PREFIX}_vector = buffer, vec return \
         function(...) "
    );
    let mut done = 0;
    for (bytes, shortcut) in &reads.found {
        // A statement cannot start with a bracket, which would call whatever came before.
        let guard = if reads.statements.contains(&bytes.start) { "do end " } else { "" };
        out += &format!(
            "{}{guard}({PREFIX}[{RUNNING}] == me and {shortcut} or {})",
            &text[done..bytes.start],
            &text[bytes.clone()]
        );
        done = bytes.end;
    }
    (done > 0).then(|| format!("{out}{}\nend", &text[done..]))
}

/// The table and the buffer, one pair for a machine.
pub(crate) struct Shortcuts {
    table: i32,
    slate: SharedBuffer<8>,
}

impl Shortcuts {
    pub fn new(vm: &Rc<Vm>, lua: Stack) -> Self {
        let slate = SharedBuffer::new(vm, lua);
        lua.push_table(2, 0);
        // Nothing equals it, not even a nil `me`.
        lua.push_number(f64::NAN);
        lua.set_nth(-2, RUNNING);
        Self { table: lua.keep(), slate }
    }

    /// Pushes the arguments of a rewritten chunk.
    pub fn push_arguments(&self, lua: Stack) {
        lua.push_kept(self.table);
        lua.push_kept(self.slate.held.slot());
    }

    /// Pushes the table, for the calls of one visit.
    pub fn open(&self, lua: Stack, memories: i32) {
        lua.push_kept(self.table);
        lua.push_kept(memories);
        lua.set_nth(-2, MEMORIES);
    }

    /// Names the running agent, or that there is none. `table` is where `open` put it.
    #[inline]
    pub fn aim(&self, lua: Stack, table: i32, running: Option<(&Stage, usize)>) {
        let Some((Stage { world, .. }, me)) = running else {
            lua.push_number(f64::NAN);
            return lua.set_nth(table, RUNNING);
        };
        let (agents, id, velocity) = (&world.agents, world.agents.id[me], world.agents.velocity[me]);
        let (position, heading, speed) =
            (agents.position[me], agents.heading[me], crate::space::maths::length(velocity));
        let mut words =
            [0.0, position.x, position.y, velocity.x, velocity.y, heading.x, heading.y, speed].map(f32::to_bits);
        words[0] = id;
        self.slate.write(words);
        lua.push_agent(id);
        lua.set_nth(table, RUNNING);
    }
}
