//! Pathfinding options: the doors, off-mesh links and area costs that a kind or a behaviour uses.

use std::sync::Arc;

use super::Number;
use crate::diagnostic::Result;
use crate::navigation::{Allowed, NavAgent};
use crate::value::{Fields, Key, Range, Value};
use crate::world::Body;

const COSTS: Key = Key::other(
    "costs",
    "table<string, number|Param>",
    "The area cost of each zone; other ground costs 1. The agent never enters a zone that costs `math.huge`.",
);
const DOORS: Key = Key::other(
    "doors",
    "boolean|string|string[]",
    "The shut doors that the agent may go through: `true` for all. None if not given.",
);
const LINKS: Key = Key::other(
    "links",
    "boolean|string|string[]",
    "The off-mesh links that the agent may use: `false` for none. All if not given.",
);

pub(crate) const KIND_PATH_KEYS: &[Key] = &[
    COSTS,
    DOORS,
    LINKS,
    Key::flag(
        "opens_doors",
        true,
        "The agent opens those doors on reaching them. If false, it waits for a script to open them.",
    ),
];

/// The options of `go_to` and of `me:way`.
pub(crate) const PATH_KEYS: &[Key] = &[
    COSTS,
    DOORS,
    LINKS,
    Key::flag(
        "nearest",
        false,
        "If there is no path, the agent goes to the nearest reachable point and arrives there.",
    ),
];

/// A kind's `ways`, or a behaviour's on top of those.
#[derive(Clone, Debug)]
pub(crate) struct PathOptions {
    doors: Allowed,
    links: Allowed,
    costs: Vec<(Arc<str>, Number)>,
    pub opens_doors: bool,
}

impl Default for PathOptions {
    fn default() -> Self {
        Self { doors: Allowed::NONE, links: Allowed::All, costs: Vec::new(), opens_doors: true }
    }
}

pub(super) fn allowed(fields: &Fields, name: &str) -> Result<Option<Allowed>> {
    let wrong = || fields.wrong(name, "true, false or a list of names");
    Ok(Some(match fields.get(name) {
        None => return Ok(None),
        Some(Value::Flag(true)) => Allowed::All,
        Some(Value::Flag(false)) => Allowed::NONE,
        Some(value) => Allowed::Only(value.names().ok_or_else(wrong)?),
    }))
}

impl PathOptions {
    /// These options, overridden by a table. `param` reads a cost that is not a plain number.
    pub fn with(&self, fields: &Fields, mut param: impl FnMut(&Fields) -> Result<Number>) -> Result<Self> {
        let mut path_options = self.clone();
        path_options.doors = allowed(fields, "doors")?.unwrap_or(path_options.doors);
        path_options.links = allowed(fields, "links")?.unwrap_or(path_options.links);
        for (zone, value) in &fields.named_table("costs")?.map {
            const COST: Key = Key::number("cost", 1.0, "", "Other ground costs 1, and `math.huge` is impassable.");
            let alone = Arc::new(crate::value::Table { list: Vec::new(), map: vec![("cost".into(), value.clone())] });
            let alone = Fields::new(&alone, &fields.at("costs").key(zone), "", &[COST.within(Range::COST)], 0)?;
            let cost = match value {
                Value::Number(f64::INFINITY) => Number::Fixed(f32::INFINITY),
                _ => param(&alone)?,
            };
            path_options.costs.retain(|(known, _)| known != zone);
            path_options.costs.push((zone.clone(), cost));
        }
        Ok(path_options)
    }

    pub fn nav_agent(&self, body: &Body, speed: f32, params: &[Value]) -> NavAgent<'_> {
        let costs = self.costs.iter().map(|(zone, cost)| (zone, cost.of_params(params).max(Range::COST.min as f32)));
        let (doors, links) = (&self.doors, &self.links);
        NavAgent { radius: body.radius, speed, doors, links, costs: costs.collect(), tolls: Vec::new() }
    }

    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    pub fn may_use_doors(&self) -> bool {
        self.doors != Allowed::NONE
    }

    pub(super) fn may_use_door(&self, name: &str) -> bool {
        self.doors.has(name)
    }
}
