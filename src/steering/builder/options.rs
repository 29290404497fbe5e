//! The arguments of one behaviour, as its `build` function reads them.

use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::{Diagnostic, Result};
use crate::hash::mix_text;
use crate::outline::Name;
use crate::sense::{Kinds, Meaning};
use crate::space::maths::is_usable;
use crate::steering::activity::{Given, Subject};
use crate::steering::operand::{Number, Target, slot};
use crate::steering::plan::{Hook, Node, Pass, Rule};
use crate::steering::{Builder, Ending, PathOptions, Query, Spec, Takes};
use crate::value::{Call, Fields, Value};
use crate::world::{Cell, Stamp};

/// `None` unless each is a usable vec.
pub(crate) fn points_in(list: &[Value]) -> Option<Vec<Vec2>> {
    list.iter().map(|value| if let Value::Point(at) = value { is_usable(*at).then_some(*at) } else { None }).collect()
}

pub(in crate::steering) struct Options<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    pub fields: Fields,
    pub children: Vec<Node>,
    /// Set by a behaviour that cannot use a target that it has no path to.
    pub walks: Option<PathOptions>,
    /// Set by a behaviour that has a `fade`.
    pub fades: bool,
    /// Set by a behaviour whose options keep it from ending as it otherwise would.
    pub is_endless: bool,
    spec: &'static Spec,
    subjects: Vec<Subject>,
}

impl Options<'_, '_> {
    pub fn build(builder: &mut Builder, spec: &'static Spec, call: &Call) -> Result<Node> {
        let what = format!("an option of `{}`", spec.name);
        let fields = Fields::new(&call.arguments, &call.place, &what, &spec.all_keys(), usize::MAX)?;
        let mut options = Options {
            builder,
            fields,
            children: Vec::new(),
            walks: None,
            fades: false,
            is_endless: false,
            spec,
            subjects: Vec::new(),
        };
        let most = match spec.takes {
            Takes::Nothing => 0,
            Takes::Target | Takes::Company | Takes::One(_) | Takes::Child => 1,
            Takes::TwoTargets | Takes::ConditionAndChild => 2,
            Takes::Children | Takes::Points => usize::MAX,
        };
        if let Some(extra) = call.arguments.list.get(most) {
            let error = options.misused(format!("has no use for {}", extra.describe()));
            let is_a_second_name = most == 1 && call.arguments.list[..2].iter().all(|it| it.text().is_some());
            return Err(if is_a_second_name {
                error.with_hint("to mean several kinds, give them a tag")
            } else {
                error
            });
        }
        if matches!(spec.takes, Takes::Children | Takes::Child) {
            let children = call.arguments.list.iter().map(|child| options.builder.node(child, &call.place));
            options.children = children.collect::<Result<_>>()?;
        }
        let behaviour = (spec.build)(&mut options)?;
        let weight = options.number("weight")?;
        let speed = if spec.has_speed { options.number("speed")? } else { Number::Fixed(f32::NAN) };
        let subject = call.arguments.list.first().filter(|first| match first {
            Value::Point(_) => !options.keeps_its_point_in_cells(),
            other => matches!(other, Value::Text(_) | Value::Agent(_)),
        });
        let is_chosen = matches!(call.arguments.list.first(), Some(Value::Call(call)) if call.name == "best");
        let subject = subject.map(Value::to_string).or(is_chosen.then(|| "best".into()));
        let title = subject.map_or(spec.name.into(), |subject| format!("{} {subject}", spec.name));
        let (children, mut subjects) = (options.children, options.subjects);
        if let ([], Some(name @ Value::Text(_))) = (&subjects[..], call.arguments.list.first()) {
            subjects.push(Subject { given: Given::of(name), target: None });
        }
        let fades = options.fades || !children.is_empty() && children.iter().all(|child| child.fades);
        let can_end = match spec.ending {
            Ending::Never => false,
            Ending::When(_) => !options.is_endless,
            Ending::WithAChild => children.iter().any(|child| child.can_end),
        };
        Ok(Node {
            spec: Some(spec),
            title,
            place: call.place.clone(),
            weight,
            speed,
            children,
            fades,
            can_end,
            behaviour,
            activity: spec.activity,
            subjects: subjects.into(),
        })
    }

    /// `problem` follows the behaviour's name.
    pub fn misused(&self, problem: impl AsRef<str>) -> Diagnostic {
        let error = self.fields.place.word(self.spec.name).error(format!("`{}` {}", self.spec.name, problem.as_ref()));
        error.with_hint(format!("for example: {}", self.spec.example))
    }

    pub fn argument(&self, at: usize) -> Value {
        self.fields.table.list.get(at).cloned().unwrap_or_default()
    }

    /// Reserves cells in each agent's row.
    pub fn cells(&mut self, cells: u32) -> Cell {
        self.builder.cells(self.spec.name, cells)
    }

    /// Sets this behaviour's random draws apart from every other's.
    pub fn salt(&mut self) -> u64 {
        let key = self.builder.next_key(self.spec.name);
        let salt = mix_text(&key);
        self.builder.note_salt(key);
        salt
    }

    pub fn number(&mut self, name: &str) -> Result<Number> {
        let Some(Value::Function(handle, place)) = self.fields.get(name) else {
            return self.builder.number(&self.fields, name);
        };
        let function = self.builder.function(*handle, place, &format!("{}.{name}", self.spec.name));
        let cell = self.builder.cells(&format!("{}.{name}", self.spec.name), 1);
        self.builder.hooks.push(Hook::Number { function, cell, key: *self.fields.key(name) });
        Ok(Number::Slot(cell))
    }

    /// A number within which it looks for agents, and which sight must therefore cover.
    pub fn radius(&mut self, name: &str) -> Result<Number> {
        let radius = self.number(name)?;
        self.builder.radii.push((radius, self.fields.at(name)));
        Ok(radius)
    }

    fn keeps_its_point_in_cells(&self) -> bool {
        self.builder.point_cells.is_some() && matches!(self.spec.takes, Takes::Target)
    }

    pub fn target(&mut self, at: usize) -> Result<Target> {
        let target = self.read_target(at)?;
        let given = match (self.argument(at), self.builder.hooks.last()) {
            (Value::Call(_), Some(Hook::Best { query, .. })) => Given::Best(query.key),
            (value, _) => Given::of(&value),
        };
        self.subjects.push(Subject { given, target: Some(target.clone()) });
        Ok(target)
    }

    fn read_target(&mut self, at: usize) -> Result<Target> {
        match self.argument(at) {
            Value::Point(point) if self.keeps_its_point_in_cells() && is_usable(point) => {
                let cell = self.builder.cells(&format!("{}.target", self.spec.name), slot::CELLS);
                self.builder.point_cells.iter_mut().for_each(|cells| cells.add(point, cell));
                Ok(Target::Slot(cell))
            }
            Value::Point(point) if is_usable(point) => Ok(Target::Known(Meaning::Point(point))),
            Value::Agent(id) => Ok(Target::Agent(id)),
            Value::Text(name) => {
                self.builder.check_name(&name, &self.fields.place);
                Ok(Target::Known(self.builder.around.names.target(&name)))
            }
            Value::Function(handle, place) => {
                let job = format!("{}.target", self.spec.name);
                let (function, cell) =
                    (self.builder.function(handle, &place, &job), self.builder.cells(&job, slot::CELLS));
                self.builder.hooks.push(Hook::Target { function, cell });
                Ok(Target::Slot(cell))
            }
            ref value @ Value::Call(ref call) if call.name == "best" => {
                self.builder.open_part("best", Name::None, |builder| builder.likeness(value));
                let target = self.best(call);
                self.builder.close_part();
                target
            }
            Value::Call(call) if let Some(hint) = crate::steering::words::where_it_goes(call.name) => {
                Err(self.misused(format!("cannot have `{}` as its target", call.name)).with_hint(hint))
            }
            other => {
                Err(self.misused(format!("needs a name, a vec or a function as its target, not {}", other.describe())))
            }
        }
    }

    fn best(&mut self, call: &Call) -> Result<Target> {
        let (mut query, key) = (self.builder.query(&call.arguments, &call.place)?, self.builder.next_key("best"));
        query.walks = self.walks.clone();
        let choice = query.name.as_deref().map_or_else(|| key.clone(), Query::key_named);
        query.key = mix_text(&choice);
        self.builder.add_key("choice", &choice);
        let (query, cell) = (Arc::new(query), self.builder.layout.reserve(key, slot::CELLS + 1));
        self.builder.layout.stamps.insert((cell + slot::CELLS, Stamp::PastPlusOne));
        if self.builder.queries.iter().all(|known| (known.key, &known.state) != (query.key, &query.state)) {
            self.builder.queries.push(query.clone());
        }
        self.builder.hooks.push(Hook::Best { query, cell });
        Ok(Target::Slot(cell))
    }

    pub fn company(&mut self) -> Result<Kinds> {
        let names = self.builder.around.names;
        match self.argument(0) {
            Value::Nil => Ok(names.everyone.clone()),
            Value::Text(name) => match names.company(&name) {
                Meaning::Kinds(kinds) => Ok(kinds),
                _ if names.knows(&name) => {
                    Err(self.misused(format!("acts on a kind or a tag, and \"{name}\" is neither")))
                }
                _ => {
                    self.builder.check_name(&name, &self.fields.place);
                    Ok(Kinds::default())
                }
            },
            other => Err(self.misused(format!("needs the name of a kind or a tag, not {}", other.describe()))),
        }
    }

    /// Joins a pass over the same neighbours if one has room for this rule.
    pub fn pass(&mut self, rule: Rule) -> Result<usize> {
        let (kinds, radius) = (self.company()?, self.radius("radius")?);
        let passes = &mut self.builder.passes;
        let shared = passes.iter().position(|pass| pass.kinds == kinds && pass.radii[rule as usize].is_none());
        let pass = shared.unwrap_or_else(|| {
            passes.push(Pass { kinds, radii: [None; 3] });
            passes.len() - 1
        });
        passes[pass].radii[rule as usize] = Some(radius);
        Ok(pass)
    }

    /// Looks up the first argument among the scene's paths, zones or the like. A scene may lack it, with a warning.
    pub fn named<'t, T>(
        &mut self,
        sort: &str,
        known: impl Iterator<Item = (&'t Arc<str>, T)> + Clone,
    ) -> Result<Option<T>> {
        let Value::Text(name) = self.argument(0) else {
            return Err(self.misused(format!("needs the name of a {sort}")));
        };
        self.builder.check_landmark(sort, &name, known.clone().map(|(known, _)| known), &self.fields.place);
        Ok(known.into_iter().find(|(known, _)| **known == name).map(|(_, found)| found))
    }
}
