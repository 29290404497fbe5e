//! The director: a scene's own script.

use std::sync::Arc;

use super::state::{Imposed, handlers};
use super::{Description, Layer};
use crate::diagnostic::{Place, Result};
use crate::sense::{Meaning, Names};
use crate::steering::{Builder, FunctionId};
use crate::value::{Fields, Handle, Key, Table, Value};

pub(crate) const DIRECTOR: &[Key] = &[
    Key::other("memory", "table", "The director's memory, which survives a hot reload."),
    Key::other("start", "fun(me: Director)", "Runs once, before the first tick."),
    Key::other("think", "fun(me: Director, dt: number)", "Runs on every tick, before the agents think."),
    Key::number("think_every", 0.0, "s", "The interval between calls to `think`."),
    Key::other("routine", "fun(me: Director): any", "A function that may `await`. It runs once, from the first tick."),
    Key::other("finish", "fun(me: Director)", "Runs at the end of `sim`, `test`, `render` and each run of a `sweep`."),
    Key::other(
        "apply",
        "table<string, Steering>",
        "For each kind or tag, a behaviour to add to those agents' steering.",
    ),
    Key::other("on", "table<string, Handler>", "Handlers for messages, and for `click`, `press` and `release`."),
    Key::other("keys", "table<string, fun(me: Director)>", "Handlers for letter and number keys in the window."),
];

pub(crate) struct Director {
    pub name: Arc<str>,
    pub place: Place,
    pub memories: Vec<Handle>,
    pub start: Option<FunctionId>,
    pub think: Option<FunctionId>,
    pub think_every: f64,
    pub finish: Option<FunctionId>,
    /// A key's handler is among these as `key r`.
    pub on: Vec<(Arc<str>, FunctionId)>,
    /// A kind or tag, and a behaviour.
    pub apply: Vec<(Arc<str>, Value, Place)>,
}

impl Director {
    pub(super) fn imposed_on(&self, kind: u16, names: &Names) -> Vec<Imposed<'_>> {
        let imposed = self.apply.iter().filter_map(|(name, behaviour, place)| {
            let Meaning::Kinds(kinds) = names.company(name) else { return None };
            let group = names.holding(&kinds, kind)?;
            Some(Imposed { behaviour, place, tag: (group != kind).then_some(group) })
        });
        imposed.collect()
    }

    /// A kind that has nothing but a director's routine.
    pub(super) fn routine_alone(director: Option<&Description>) -> Description {
        let Layer { table, place } =
            director.map_or(Layer { table: Arc::default(), place: Place::default() }, Description::merged);
        let map = table.map.iter().filter(|(key, _)| &**key == "routine").cloned().collect();
        let layers = vec![Layer { table: Table { list: Vec::new(), map }.into(), place }];
        Description { name: director.map_or("director".into(), |it| it.name.clone()), layers }
    }

    pub(super) fn build(description: &Description, mut builder: Builder) -> Result<Self> {
        let layer = description.merged();
        let fields = Fields::new(&layer.table, &layer.place, "a key of a director", DIRECTOR, 0)?;
        if !matches!(fields.get("memory"), None | Some(Value::Kept(_))) {
            return Err(fields.wrong("memory", "a table"));
        }
        let mut on = handlers(&fields, "on", &mut builder)?;
        for (key, function) in handlers(&fields, "keys", &mut builder)? {
            if key.len() != 1 || !key.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                let error = fields.at("keys").key(&key).error(format!("`{key}` is not a letter or number key"));
                return Err(
                    error.with_hint("write keys = { n = function(me) ... end, [\"1\"] = function(me) ... end }")
                );
            }
            on.push((format!("key {}", key.to_lowercase()).into(), function));
        }
        let mut apply = Vec::new();
        for (name, value) in &fields.named_table("apply")?.map {
            builder.check_name(name, &fields.at("apply"));
            apply.push((name.clone(), value.clone(), fields.at("apply").key(name)));
        }
        Ok(Self {
            name: description.name.clone(),
            place: layer.place,
            memories: description.memories(),
            start: builder.function_at(&fields, "start")?,
            think: builder.function_at(&fields, "think")?,
            think_every: fields.number("think_every")?,
            finish: builder.function_at(&fields, "finish")?,
            on,
            apply,
        })
    }
}
