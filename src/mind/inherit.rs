//! Inheritance (`extends`): a kind's description as layers, and how they are merged.

use std::sync::Arc;

use crate::diagnostic::Place;
use crate::value::{Handle, Table, Value};

/// What one script passed to `agent` or `director`.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub table: Arc<Table>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub name: Arc<str>,
    /// The furthest ancestor first, and the kind's own script last.
    pub layers: Vec<Layer>,
}

impl Description {
    pub fn merged(&self) -> Layer {
        let mut merged = self.layers[0].clone();
        for layer in &self.layers[1..] {
            merged =
                Layer { table: Arc::new(merge(&merged.table, &layer.table, "", true)), place: layer.place.clone() };
        }
        merged
    }

    /// The initial memories, to be merged in order.
    pub fn memories(&self) -> Vec<Handle> {
        let kept = |layer: &Layer| {
            if let Some(Value::Kept(handle)) = layer.table.get("memory") { Some(*handle) } else { None }
        };
        self.layers.iter().filter_map(kept).collect()
    }

    pub fn parent(&self) -> Option<Self> {
        let (_, layers) = self.layers.split_last().filter(|(_, layers)| !layers.is_empty())?;
        Some(Self { name: self.name.clone(), layers: layers.to_vec() })
    }
}

/// `name` is the key that they are both under. A kind counts as a state.
fn merge(parent: &Table, child: &Table, name: &str, is_a_state: bool) -> Table {
    let mut merged = parent.clone();
    if is_a_state && ["tree", "routine"].iter().any(|key| child.get(key).is_some()) {
        // They do the same job, so either overrides both.
        merged.map.retain(|(key, _)| !matches!(&**key, "tree" | "routine"));
    }
    if !child.list.is_empty() {
        merged.list.clone_from(&child.list);
    }
    if ["shape", "mouth"].iter().any(|key| child.get(key).is_some_and(|it| *it != Value::Flag(false))) && name == "look"
    {
        // In one table a sprite would win, but here the shape overrides an inherited sprite.
        merged.map.retain(|(key, _)| &**key != "sprite");
    }
    for (key, value) in &child.map {
        let key = if &**key == "colour" && parent.get("color").is_some() { "color" } else { key };
        let value = match (parent.get(key), value) {
            (Some(Value::Table(parent)), Value::Table(child)) if key != "tags" => {
                Value::Table(Arc::new(merge(parent, child, key, !is_a_state && (name == "states" || key == "with"))))
            }
            // A new value keeps the range that the parent gave.
            (Some(Value::Table(parent)), _) if name == "params" => {
                Value::Table(Arc::new(Table { list: vec![value.clone()], map: parent.map.clone() }))
            }
            _ => value.clone(),
        };
        merged.set(key, value);
    }
    merged
}
