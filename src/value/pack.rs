//! Lua values with no Lua in them: what a memory, a message or a saved game holds while it is between machines.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::outline::Outline;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pack {
    pub roots: Vec<Item>,
    pub texts: Vec<ByteBuf>,
    pub objects: Vec<Object>,
    /// Each leads only from those with lower numbers.
    pub names: BTreeMap<u32, Name>,
    /// What the scripts' weak tables say of the objects: the table's name, the key and the value. Class libraries
    /// keep their lists of instances in those.
    pub notes: Vec<(u32, Item, Item)>,
    /// By name, the outline of each list that a name goes through, and of each function that a closure is written in.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub outlines: BTreeMap<u32, Arc<Outline>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Item {
    #[default]
    Nil,
    Flag(bool),
    Number(f64),
    Vector(f32, f32),
    Agent(u32),
    Text(u32),
    Object(u32),
    /// A key that has been collected, and still has its node.
    Dead,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Object {
    Table(PackedTable),
    Buffer(ByteBuf),
    /// Something that a file made while it loaded. A table's plain entries stand in for it if the name is lost.
    Named {
        name: u32,
        stand_in: Option<Vec<(Item, Item)>>,
        /// Its `__index`, if that was set later. A common way to write a class sets it when an object is made.
        late_index: Item,
    },
    Closure(PackedClosure),
    /// A variable that closures have captured.
    Cell(Item),
    /// Something that cannot leave its machine.
    Stray,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedTable {
    pub list: Vec<Item>,
    /// A key, its value, and how far on the next node of its chain is.
    pub nodes: Vec<(Item, Item, i32)>,
    pub cursor: i32,
    pub metatable: Item,
    pub is_frozen: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedClosure {
    /// The name of the function that it is written in.
    pub outer: u32,
    /// Which of the functions in that it is, and out of how many.
    pub nth: u32,
    pub of: u32,
    pub parameters: u8,
    /// A variable's name and its cell. Those that it shares with the outer function are left out.
    pub captures: Vec<(String, u32)>,
}

/// The ways to something, best first: another name, or none for the start, and a step from there.
pub(crate) type Name = Vec<(Option<u32>, Step)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Step {
    Engine,
    /// As it was asked for, in lower case.
    File(Arc<str>),
    /// A file's top level, as a function.
    Chunk,
    Returned,
    /// A file's local or global, or what a function has captured.
    Variable(Arc<str>),
    Field(Arc<str>),
    /// The bits of a number.
    Index(u64),
    Metatable,
}

impl Pack {
    /// How many values it holds, with a long text counting as several.
    pub fn bulk(&self) -> usize {
        let of_object = |object: &Object| match object {
            Object::Table(table) => 1 + table.list.len() + table.nodes.len(),
            Object::Buffer(bytes) => 1 + bytes.len() / 32,
            _ => 1,
        };
        let texts = self.texts.iter().map(|text| text.len() / 32);
        self.objects.iter().map(of_object).chain(texts).sum::<usize>() + self.roots.len() + self.names.len()
    }

    /// Visits the id of each agent that it refers to.
    pub fn visit_agents(&mut self, mut visit: impl FnMut(&mut u32)) {
        let mut of_item = |item: &mut Item| {
            if let Item::Agent(id) = item {
                visit(id)
            }
        };
        let noted = self.notes.iter_mut().flat_map(|(_, key, value)| [key, value]);
        self.roots.iter_mut().chain(noted).for_each(&mut of_item);
        for object in &mut self.objects {
            match object {
                Object::Table(PackedTable { list, nodes, .. }) => {
                    let entries = nodes.iter_mut().flat_map(|(key, value, _)| [key, value]);
                    list.iter_mut().chain(entries).for_each(&mut of_item)
                }
                Object::Named { stand_in, .. } => {
                    stand_in.iter_mut().flatten().flat_map(|(key, value)| [key, value]).for_each(&mut of_item)
                }
                Object::Cell(item) => of_item(item),
                Object::Buffer(_) | Object::Closure(_) | Object::Stray => {}
            }
        }
    }

    /// The files that its names start from.
    pub fn files(&self) -> impl Iterator<Item = &Arc<str>> {
        let steps = self.names.values().flatten();
        steps.filter_map(|(_, step)| if let Step::File(path) = step { Some(path) } else { None })
    }

    /// A name as a designer would write it, and its file.
    pub fn spell(&self, name: u32) -> (String, &str) {
        let route = |name: u32| self.names.get(&name)?.first();
        let routes = std::iter::successors(route(name), |(from, _)| route((*from)?)).take(crate::limits::NESTING);
        let (mut spelt, mut file) = (String::new(), "");
        for (_, step) in routes {
            match step {
                Step::File(path) => file = path,
                Step::Variable(word) | Step::Field(word) => spelt.insert_str(0, &format!(".{word}")),
                Step::Index(bits) => spelt.insert_str(0, &format!("[{}]", f64::from_bits(*bits))),
                _ => {}
            }
        }
        (spelt.trim_start_matches('.').into(), file)
    }
}
