//! Compiles a script's steering behaviours into steering plans.

mod options;
mod outliner;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::Vec2;

use super::PointCells;
use super::operand::{Amount, Number, slot};
use super::operand::{Function, FunctionId};
use super::path_options::allowed;
use super::plan::{Behaviour, Hook, Node, Pass, Plan};
use super::{
    CATALOGUE, CrowdTables, Hider, Lead, LeafCells, PathOptions, Query, SteeringContext, blend, priority, stop,
};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::limits;
use crate::navigation::Allowed;
use crate::outline::{Likeness, Name};
use crate::sense::{GazeCells, KindSenses, Kinds, Meaning, Names};
use crate::space::{ScentRules, Terrain};
use crate::value::{Fields, Handle, Key, Value};
use crate::world::{Cell, Layout, Stamp};
pub(super) use options::Options;
pub(crate) use options::points_in;
pub(crate) use outliner::Identities;
use outliner::Outliner;

/// What the kinds of one scene share while they are built.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub names: &'a Names,
    pub terrain: &'a Terrain,
    pub scents: &'a [ScentRules],
    /// Says whether a name that is not in this scene is a kind or tag in the project.
    pub is_elsewhere: &'a dyn Fn(&str) -> bool,
    /// Gives the content of a script function. Without it, no outline is recorded.
    pub likeness_of: Option<&'a dyn Fn(Handle) -> Likeness>,
    /// Says whether a routine's function may await a behaviour.
    pub may_steer: &'a dyn Fn(Handle) -> bool,
}

/// Builds the plans of one kind.
pub(crate) struct Builder<'a> {
    pub around: Surroundings<'a>,
    pub owner: Arc<str>,
    pub variant: Vec<Arc<str>>,
    /// The state being built.
    pub state: Arc<str>,
    pub params: Vec<Arc<str>>,
    pub functions: &'a mut Vec<Function>,
    /// The id of the first of those: zero, or `FunctionId::LOCAL` for a node that is awaited.
    pub first_function: u32,
    pub warnings: &'a mut Vec<Diagnostic>,
    pub layout: Layout,
    /// Each use of a param as a number, which limits its values.
    pub param_uses: Vec<(u16, Key)>,
    /// Radii within which the plan being built looks for agents.
    pub radii: Vec<(Number, Place)>,
    pub uses_ranks: bool,
    pub may_await_hide: bool,
    pub is_controlled: bool,
    pub senses: KindSenses,
    /// Whether any of the kind's behaviours needs perception records.
    pub keeps_track: bool,
    /// The kinds that some behaviour needs perception records of, even if no others are kept.
    pub tracked: Vec<u16>,
    /// Whether any would use perception records, if the kind's senses provided them.
    pub asks_knowledge: bool,
    /// Each `best` that is a target.
    pub queries: Vec<Arc<Query>>,
    pub hiders: Vec<Arc<Hider>>,
    /// What it searches for.
    pub leads: Vec<(Meaning, Lead)>,
    /// Cells that count progress along a path, for a tree to reset.
    pub progress: Vec<Cell>,
    /// The kind's `ways`.
    pub path_options: PathOptions,
    /// Whether any of its behaviours may go through a shut door.
    pub uses_doors: bool,
    pub crowd: CrowdTables,
    /// The messages that its `receive` nodes wait for.
    pub received: BTreeSet<Arc<str>>,
    /// The cell for `task_flag`s, if the kind has a routine.
    pub task_flags: Option<Cell>,
    /// Set for a node that is awaited.
    pub point_cells: Option<PointCells>,
    pub(super) hooks: Vec<Hook>,
    pub(super) passes: Vec<Pass>,
    pub(super) needs_desired_velocities: bool,
    nodes: usize,
    scope: String,
    counts: HashMap<String, u32>,
    known_functions: HashMap<(i32, String), FunctionId>,
    /// By handle, each function's `key`; and by job, how many functions have one.
    function_keys: (HashMap<i32, Arc<str>>, HashMap<String, u32>),
    outliner: Option<Outliner<'a>>,
}

/// A script function that returns a force.
struct Scripted(Cell);

impl Behaviour for Scripted {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        if let slot::Held::Vector(force) = slot::read(me.row, self.0) { Some(force) } else { None }
    }
}

struct Tagged(u16);

impl Behaviour for Tagged {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        node.children.first().filter(|_| me.view.is_among(&[self.0], me.me))?.evaluate(me)
    }
}

impl Node {
    /// One with no weight or speed of its own.
    pub(super) fn plain(title: &str, place: &Place, behaviour: Box<dyn Behaviour>, children: Vec<Node>) -> Self {
        let (weight, speed) = (Number::Fixed(1.0), Number::Fixed(f32::NAN));
        Self {
            spec: None,
            title: title.into(),
            place: place.clone(),
            weight,
            speed,
            children,
            fades: false,
            can_end: false,
            behaviour,
            activity: super::Activity::None,
            subjects: Box::default(),
        }
    }

    pub fn blend(title: &str, place: &Place, children: Vec<Node>) -> Self {
        Node::plain(title, place, Box::new(blend::Blend), children)
    }

    pub fn priority(title: &str, place: &Place, children: Vec<Node>) -> Self {
        Node::plain(title, place, Box::new(priority::Priority), children)
    }

    pub fn stop(place: &Place) -> Self {
        Node::plain("stop", place, Box::new(stop::Stop), Vec::new())
    }
}

impl<'a> Builder<'a> {
    pub fn new(
        around: Surroundings<'a>,
        owner: &Arc<str>,
        functions: &'a mut Vec<Function>,
        warnings: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            around,
            owner: owner.clone(),
            variant: Vec::new(),
            state: Arc::default(),
            params: Vec::new(),
            functions,
            warnings,
            layout: Layout::default(),
            param_uses: Vec::new(),
            radii: Vec::new(),
            uses_ranks: false,
            may_await_hide: false,
            is_controlled: false,
            keeps_track: false,
            tracked: Vec::new(),
            asks_knowledge: false,
            queries: Vec::new(),
            hiders: Vec::new(),
            leads: Vec::new(),
            senses: KindSenses::default(),
            progress: Vec::new(),
            path_options: PathOptions::default(),
            uses_doors: false,
            crowd: CrowdTables::default(),
            received: BTreeSet::new(),
            task_flags: None,
            point_cells: None,
            first_function: 0,
            hooks: Vec::new(),
            passes: Vec::new(),
            needs_desired_velocities: false,
            nodes: 0,
            scope: String::new(),
            counts: HashMap::new(),
            known_functions: HashMap::new(),
            function_keys: Default::default(),
            outliner: around.likeness_of.map(Outliner::new),
        }
    }

    /// Starts on the behaviours of a state. Building the same scope twice gives the same cells.
    pub fn enter(&mut self, state: &str) {
        self.state = state.into();
        self.enter_part(state);
    }

    /// The same for a part of that state, such as a leaf of its tree.
    pub fn enter_part(&mut self, scope: &str) {
        self.scope = scope.into();
        self.counts.clear();
        self.outliner.iter_mut().for_each(|outliner| outliner.enter(scope));
    }

    pub(super) fn scope(&self) -> &str {
        &self.scope
    }

    /// Counts one more of these in this scope.
    fn count(&mut self, name: &str) -> u32 {
        let count = self.counts.entry(name.into()).or_default();
        *count += 1;
        *count
    }

    /// A key for the next `name` in this scope. It belongs to the current part of the outline.
    pub fn next_key(&mut self, name: &str) -> String {
        self.next_key_for(name, name)
    }

    /// The same, where an edit may change the name and not the purpose.
    pub fn next_key_for(&mut self, purpose: &str, name: &str) -> String {
        let count = self.count(name);
        let key = format!("{}/{name}/{count}", self.scope);
        self.add_key(purpose, &key);
        key
    }

    pub fn add_key(&mut self, purpose: &str, key: &str) {
        self.outliner.iter_mut().for_each(|outliner| outliner.add_key(purpose, key));
    }

    pub fn cells(&mut self, name: &str, cells: u32) -> Cell {
        let key = self.next_key(name);
        self.layout.reserve(key, cells)
    }

    /// Whether a key is that of cells which all of a kind's behaviours share.
    pub fn is_shared_by_a_kind(key: &str) -> bool {
        ["gaze", "crowd", "crowd motion", "crowd home"].contains(&key) || key.starts_with("lead ")
    }

    /// A kind has one gaze, whichever of its behaviours turns it.
    pub fn gaze(&mut self) -> GazeCells {
        *self.senses.gaze.insert(GazeCells(self.layout.reserve("gaze".into(), GazeCells::COUNT)))
    }

    /// A kind has one lead for each name, in whichever states it searches for that.
    pub fn lead(&mut self, name: &str) -> Option<Lead> {
        let meaning =
            Some(self.around.names.target(name)).filter(|it| matches!(it, Meaning::Kinds(_) | Meaning::Named(_)))?;
        let lead = Lead(self.layout.reserve(format!("lead {name}"), Lead::CELLS));
        if self.layout.stamps.insert((lead.0, Stamp::PastPlusOne)) {
            self.leads.push((meaning, lead));
        }
        Some(lead)
    }

    pub fn function(&mut self, handle: Handle, place: &Place, job: &str) -> FunctionId {
        let (purpose, job) = (job, if self.scope.is_empty() { job.into() } else { format!("{}.{job}", self.scope) });
        let (keys, counts) = &mut self.function_keys;
        let key = Arc::clone(keys.entry(handle.0).or_insert_with(|| {
            match *counts.entry(job.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => job.as_str().into(),
                count => format!("{job} {count}").into(),
            }
        }));
        if let Some(outliner) = &mut self.outliner {
            // These are the claims that the function may make with `me:best`.
            ["a list", "around"].iter().for_each(|among| outliner.add_key(purpose, &Query::key_in(&key, among)));
        }
        *self.known_functions.entry((handle.0, job.clone())).or_insert_with(|| {
            let (owner, variant, state) = (self.owner.clone(), self.variant.clone(), self.state.clone());
            let place = Arc::new(place.clone());
            self.functions.push(Function { handle, place, owner, variant, state, job, key, may_await: false });
            FunctionId(self.first_function + self.functions.len() as u32 - 1)
        })
    }

    /// The function under a key, if there is one.
    pub fn function_at(&mut self, fields: &Fields, name: &str) -> Result<Option<FunctionId>> {
        match fields.get(name) {
            None => Ok(None),
            Some(Value::Function(handle, place)) => Ok(Some(self.function(*handle, place, name))),
            Some(_) => Err(fields.wrong(name, "a function")),
        }
    }

    /// A number or a `param`.
    pub fn number(&mut self, fields: &Fields, name: &str) -> Result<Number> {
        match fields.get(name) {
            Some(Value::Call(call)) if call.name == "param" => {
                let Some(wanted) = call.arguments.list.first().and_then(Value::text) else {
                    return Err(call.place.error("`param` needs a name").with_hint("write param \"fear\""));
                };
                let Some(param) = self.params.iter().position(|param| param == wanted) else {
                    let error =
                        call.place.word(wanted).error(format!("`{wanted}` is not in {}'s `params`", self.owner));
                    return Err(error.suggest(wanted, &self.params));
                };
                if call.arguments.list.len() + call.arguments.map.len() > 1 {
                    let warning = call.place.word("param").warning("`param` takes only a name, and ignores the rest");
                    self.warnings.push(warning.with_hint("give its value and its range under `params`"));
                }
                self.param_uses.push((param as u16, *fields.key(name)));
                Ok(Number::Param(param as u16))
            }
            None if fields.key(name).has_a_default_length() => Ok(Number::Length(fields.number(name)? as f32)),
            _ => Ok(Number::Fixed(fields.number(name)? as f32)),
        }
    }

    /// A number, a `param` or a function.
    pub fn amount(&mut self, fields: &Fields, name: &str) -> Result<Amount> {
        match fields.get(name) {
            Some(Value::Function(handle, place)) => Ok(Amount::Scripted(self.function(*handle, place, name))),
            _ => self.number(fields, name).map(Amount::Known),
        }
    }

    /// The kind's path options, overridden by a table. Warns of names that the scene lacks.
    pub fn path_options_with(&mut self, fields: &Fields) -> Result<PathOptions> {
        let path_options = self.path_options.clone().with(fields, |cost| self.number(cost, "cost"))?;
        let terrain = self.around.terrain;
        let doors = terrain.obstacles.fixed.doors.iter().map(|door| &door.name);
        let sorts: [(&str, &str, Vec<&Arc<str>>); 3] = [
            ("doors", "door", doors.collect()),
            ("links", "link", terrain.links.keys().collect()),
            ("costs", "zone", terrain.landmarks.zones.keys().collect()),
        ];
        for (key, sort, known) in sorts {
            let names = match allowed(fields, key) {
                Ok(Some(Allowed::Only(names))) => names,
                _ => {
                    fields.named_table(key).map_or(Vec::new(), |it| it.map.iter().map(|cost| cost.0.clone()).collect())
                }
            };
            names.iter().for_each(|name| self.check_landmark(sort, name, known.iter().copied(), &fields.at(key)));
        }
        Ok(path_options)
    }

    /// Warns of a zone, a path or the like that the scene lacks.
    pub fn check_landmark<'n>(
        &mut self,
        sort: &str,
        name: &str,
        known: impl Iterator<Item = &'n Arc<str>> + Clone,
        place: &Place,
    ) {
        if known.clone().all(|known| **known != *name) && !(self.around.is_elsewhere)(name) {
            let warning = place.word(name).warning(format!("there is no {sort} called \"{name}\""));
            self.warnings.push(warning.suggest(name, known));
        }
    }

    /// The kinds that a key names, by one kind or tag or by a list of them.
    pub fn kinds_listed(&mut self, fields: &Fields, key: &str, example: &str) -> Result<Option<Kinds>> {
        let (names, mut kinds) = (self.around.names, Vec::new());
        let Some(listed) = fields.names(key, example)? else { return Ok(None) };
        for name in listed {
            match names.company(&name) {
                Meaning::Kinds(more) => kinds.extend_from_slice(&more),
                _ if names.knows(&name) => {
                    let error = fields.at(key).word(&name).error(format!("\"{name}\" is neither a kind nor a tag"));
                    return Err(error.suggest(&name, names.groups.keys()));
                }
                _ => self.check_name(&name, &fields.at(key)),
            }
        }
        kinds.sort_unstable();
        kinds.dedup();
        Ok(Some(kinds.into()))
    }

    /// Warns of a name that stands for nothing.
    pub fn check_name(&mut self, name: &str, place: &Place) {
        if !self.around.names.knows(name) && !(self.around.is_elsewhere)(name) {
            let warning = place.word(name).warning(format!("nothing is called \"{name}\""));
            self.warnings.push(warning.suggest(name, self.around.names.all()));
        }
    }

    /// `place` is where to point if the value has no place of its own.
    pub fn node(&mut self, value: &Value, place: &Place) -> Result<Node> {
        self.nodes += 1;
        if self.nodes > limits::PLAN_NODES {
            return Err(place
                .error(format!("the states of a kind may have at most {} behaviours between them", limits::PLAN_NODES))
                .with_hint("use fewer states, or a smaller plan"));
        }
        let spec = |name: &str| CATALOGUE.iter().find(|spec| spec.name == name);
        let hint = match value {
            Value::Function(handle, place) => {
                self.open_part("function", Name::None, |builder| builder.likeness(value));
                let (function, cell) = (self.function(*handle, place, "steer"), self.cells("function", slot::CELLS));
                self.close_part();
                self.hooks.push(Hook::Force { function, cell });
                let activity = super::Activity::Drift("steering by a function of its own");
                return Ok(Node { activity, ..Node::plain("function", place, Box::new(Scripted(cell)), Vec::new()) });
            }
            Value::Call(call) => match spec(call.name) {
                Some(spec) => {
                    self.open_part(spec.name, Name::None, |builder| builder.likeness(value));
                    let node = Options::build(self, spec, call);
                    self.close_part();
                    return node;
                }
                None => super::words::where_it_goes(call.name)
                    .unwrap_or("only steering behaviours go here; a behaviour tree goes under `tree`".into()),
            },
            Value::Uncalled(name) => {
                let error = place.word(name).error(format!("`{name}` is named here but not called"));
                return Err(
                    error.with_hint(format!("call it, as in {}", spec(name).map_or("name()", |spec| spec.example)))
                );
            }
            Value::Table(_) => "to combine several, write blend { ... } or priority { ... }".into(),
            Value::Text(text) if spec(text).is_some() => format!("leave out the quotes and call it: {text}()"),
            Value::Nil => "check the spelling of each name in the list".into(),
            _ => "write a behaviour, such as wander() or seek \"pond\"".into(),
        };
        Err(place.error(format!("expected a behaviour, but this is {}", value.describe())).with_hint(hint))
    }

    /// Builds a node whose script functions are only called while `cell` is set.
    pub(super) fn gated(
        &mut self,
        value: &Value,
        place: &Place,
        cell: Cell,
        condition: Option<FunctionId>,
    ) -> Result<Node> {
        let outer = std::mem::take(&mut self.hooks);
        let node = self.node(value, place)?;
        let inner = std::mem::replace(&mut self.hooks, outer);
        if condition.is_some() || !inner.is_empty() {
            self.hooks.push(Hook::Gate { condition, cell, inner });
        }
        Ok(node)
    }

    /// A behaviour that a tree turns on and off through its cells. The gate node has no title, and is not shown.
    pub fn leaf(&mut self, value: &Value, place: &Place, cells: LeafCells) -> Result<Node> {
        let child = self.gated(value, place, cells.0, None)?;
        Ok(Node::plain("", place, Box::new(cells), vec![child]))
    }

    /// A behaviour only for agents that have a changing tag. The gate node has no title, and is not shown.
    pub fn for_tag(&mut self, value: &Value, place: &Place, tag: u16) -> Result<Node> {
        let (cell, first) = (self.cells("tag", 1), self.hooks.len());
        let child = self.gated(value, place, cell, None)?;
        if self.hooks.len() > first {
            self.hooks.insert(first, Hook::Tag { tag, cell });
        }
        Ok(Node::plain("", place, Box::new(Tagged(tag)), vec![child]))
    }

    pub fn finish(&mut self, root: Option<Node>) -> Plan {
        Plan {
            root,
            hooks: std::mem::take(&mut self.hooks),
            passes: std::mem::take(&mut self.passes),
            needs_desired_velocities: std::mem::take(&mut self.needs_desired_velocities),
            ..Plan::default()
        }
    }
}
