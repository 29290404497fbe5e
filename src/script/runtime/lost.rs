//! Sorts out what an edit has left with no successor: what memories hold is warned of, and what only a task holds makes
//! that task start again.

use std::collections::{BTreeMap, BTreeSet};

use crate::value::pack::{Item, Object, Pack};

/// The part of a task that holds something lost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spoilt {
    /// The node that it awaits, which can be made again.
    Node,
    Frames,
}

#[derive(Default)]
pub(super) struct Lost {
    /// The names of those that memories hold.
    pub names: BTreeSet<u32>,
    /// The other objects, and by id the tasks that hold them.
    pub in_tasks: Vec<u32>,
    pub spoilt: BTreeMap<u32, Spoilt>,
}

/// The items of a task before its frames.
const NODES: f64 = 3.0;

fn entries(pack: &Pack, item: Item) -> Vec<(Item, Item)> {
    let Item::Object(object) = item else { return Vec::new() };
    match pack.objects.get(object as usize) {
        Some(Object::Table(table)) => {
            let listed = table.list.iter().zip(1..).map(|(&value, nth)| (Item::Number(f64::from(nth)), value));
            let nodes = table.nodes.iter().map(|&(key, value, _)| (key, value));
            listed.chain(nodes).chain([(Item::Nil, table.metatable)]).collect()
        }
        Some(Object::Closure(closure)) => closure.captures.iter().map(|it| (Item::Nil, Item::Object(it.1))).collect(),
        Some(&Object::Cell(value) | &Object::Named { late_index: value, .. }) => vec![(Item::Nil, value)],
        _ => Vec::new(),
    }
}

fn number(item: Item) -> Option<u32> {
    if let Item::Object(object) = item { Some(object) } else { None }
}

fn reachable(mut waiting: Vec<u32>, next: impl Fn(u32) -> Vec<u32>) -> BTreeSet<u32> {
    let mut reached = BTreeSet::new();
    while let Some(object) = waiting.pop() {
        if reached.insert(object) {
            waiting.extend(next(object));
        }
    }
    reached
}

/// `lost` has the name of each lost object, and `tasks` is the root that is the table of tasks.
pub(super) fn sort_out(pack: &Pack, lost: &BTreeMap<u32, u32>, tasks: Option<usize>) -> Lost {
    let Some((nth, &tasks)) = tasks.and_then(|nth| Some((nth, pack.roots.get(nth)?))).filter(|_| !lost.is_empty())
    else {
        return Lost { names: lost.values().copied().collect(), ..Lost::default() };
    };
    let inside = |object: u32| {
        Vec::from_iter(entries(pack, Item::Object(object)).into_iter().flat_map(<[Item; 2]>::from).filter_map(number))
    };
    let memories = pack.roots.iter().enumerate().filter(|root| root.0 != nth).filter_map(|root| number(*root.1));
    let remembered = reachable(memories.collect(), inside);
    let mut holders = BTreeMap::<u32, Vec<u32>>::new();
    for object in (0..pack.objects.len() as u32).filter(|object| !remembered.contains(object)) {
        inside(object).into_iter().for_each(|inner| holders.entry(inner).or_default().push(object));
    }
    let (in_memories, in_tasks): (Vec<u32>, Vec<u32>) = lost.keys().partition(|object| remembered.contains(object));
    let spoilt = reachable(in_tasks.clone(), |object| holders.get(&object).cloned().unwrap_or_default());
    let of_task = |(id, task): (Item, Item)| {
        let items =
            entries(pack, task).into_iter().filter(|(_, it)| number(*it).is_some_and(|it| spoilt.contains(&it)));
        let part =
            items.map(
                |(key, _)| if matches!(key, Item::Number(nth) if nth <= NODES) { Spoilt::Node } else { Spoilt::Frames },
            );
        if let Item::Number(id) = id { Some((id as i32 as u32, part.max()?)) } else { None }
    };
    let (names, spoilt) =
        (in_memories.iter().map(|object| lost[object]), entries(pack, tasks).into_iter().filter_map(of_task));
    Lost { names: names.collect(), spoilt: spoilt.collect(), in_tasks }
}
