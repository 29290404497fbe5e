//! Compiles the node that a task awaits, for the kind that is to run it.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::Current;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::mind::tree::{Branch, Job, Tree};
use crate::mind::{Kind, Scripts, Turn};
use crate::outline::Likeness;
use crate::steering::{
    Builder, CrowdTables, Function, FunctionId, GivenPoints, Hider, Identities, Plan, PointCells, Surroundings,
    given_point,
};
use crate::value::{Key, Table, Value};
use crate::world::{CUED, DIRECTOR, Layout, Row, Task, TaskNode};

pub(crate) struct Awaited {
    pub tree: Tree,
    /// `None` if it has no steering.
    pub plan: Option<Arc<Plan>>,
    pub layout: Arc<Layout>,
    /// How many cells are its own.
    pub length: u32,
    /// In the order of their ids, which start at `FunctionId::LOCAL`.
    pub functions: Vec<Function>,
    pub hiders: Vec<Arc<Hider>>,
    pub crowd: CrowdTables,
    pub points: PointCells,
    /// Empty unless it was compiled to follow an edit.
    pub identities: Identities,
    param_uses: Vec<(u16, Key)>,
}

/// The nodes that have been awaited lately. A crowd on one errand then shares one plan, as it would a tree's.
#[derive(Default)]
pub(crate) struct AwaitedCache(Mutex<HashMap<u64, Arc<Awaited>>>);

impl AwaitedCache {
    pub fn all(&self) -> Vec<Arc<Awaited>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }
}

impl Awaited {
    pub fn of(task: &Task) -> Option<&Self> {
        task.node.as_ref()?.compiled.as_ref()?.downcast_ref()
    }

    /// The same, to keep while the world changes.
    pub(in crate::mind) fn shared_by(task: &Task) -> Option<Arc<Self>> {
        task.node.as_ref()?.compiled.clone()?.downcast().ok()
    }

    /// A node's title, with the point that this agent has been given.
    pub fn title(&self, branch: &Branch, row: &Row) -> String {
        let Job::Steer { leaf, .. } = branch.job else { return branch.title.clone() };
        let point = self.points.read(row, &self.tree.leaves[leaf].behaviour);
        let (word, rest) = branch.title.split_at(branch.title.find(',').unwrap_or(branch.title.len()));
        point.map_or(branch.title.clone(), |point| format!("{word} {}{rest}", Value::Point(point)))
    }

    pub(super) fn placed(self: &Arc<Self>, Placement { shape, lane, offset }: Placement) -> TaskNode {
        let plan = self.plan.clone().map(|plan| plan as Arc<dyn Any + Send + Sync>);
        let (length, layout) = (self.length, self.layout.clone());
        TaskNode { shape, lane, offset, length, layout, plan, compiled: Some(self.clone()) }
    }
}

/// The fields of a `TaskNode` that its keys and its cells depend on.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub shape: u64,
    pub lane: u32,
    pub offset: u32,
}

/// Of the points that go in cells, it takes in only which are equal.
fn digest(value: &Value, points: &GivenPoints) -> u64 {
    let of_table = |table: &Table, given: Option<usize>| {
        let named = table.map.iter().map(|(key, value)| mix_text(key) ^ mix(digest(value, points)));
        let listed = table.list.iter().skip(given.iter().len()).map(|value| digest(value, points));
        listed.chain(named).fold(given.map_or(1, |nth| 2 + nth as u64), |all, part| mix(all) ^ part)
    };
    let of_place = |place: &Place| mix(Arc::as_ptr(&place.source).addr() as u64) ^ u64::from(place.line);
    let (sort, content) = match value {
        Value::Flag(flag) => (1, (*flag).into()),
        Value::Number(number) => (2, number.to_bits()),
        Value::Text(text) => (3, mix_text(text)),
        Value::Point(point) => (4, bytemuck::cast(point.to_array())),
        Value::Agent(id) => (5, (*id).into()),
        Value::Table(table) => (6, of_table(table, None)),
        Value::Function(handle, place) => (7, mix(of_place(place)) ^ handle.0 as u64),
        Value::Call(call) => {
            let given = given_point(call).and_then(|point| points.position(point));
            (8, mix(mix(of_place(&call.place)) ^ mix_text(call.name)) ^ of_table(&call.arguments, given))
        }
        Value::Uncalled(name) => (9, mix_text(name)),
        Value::Kept(handle) => (10, handle.0 as u64),
        Value::Nil | Value::Packed(_) => (0, 0),
    };
    mix(mix(sort) ^ content)
}

/// The first node in it that only an agent can run.
fn needs_a_body(branch: &Branch) -> Option<&Branch> {
    let is_it = matches!(branch.job, Job::Steer { .. } | Job::Say(..) | Job::Plan(_));
    is_it.then_some(branch).or_else(|| branch.children.iter().find_map(needs_a_body))
}

/// What a kind was built without, since none of the scripts that had loaded named the behaviour.
fn lacked(kind: &Kind, builder: &Builder) -> bool {
    builder.senses.gaze.is_some() && kind.senses.gaze.is_none()
        || builder.crowd.intent != kind.crowd.intent
        || !builder.hiders.is_empty() && !kind.may_await_hide
        || builder.uses_ranks && !kind.uses_ranks
        || builder.received.iter().any(|message| !kind.handles(message))
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// The state whose end releases the claims that a task's node makes.
    fn claiming_state(&self, current: &Current) -> u16 {
        let written = current.function.map(|it| &self.context.registry.function(it).state);
        match written.filter(|_| current.layer != CUED) {
            Some(state) => self.kind.find_state(state.as_bytes()).unwrap_or(0),
            None => self.context.world.agents.state.get(self.me).copied().unwrap_or(0),
        }
    }

    pub(super) fn compile(&mut self, current: &Current, value: &Value, at: Placement) -> Result<Arc<Awaited>> {
        let (cache, state) = (&self.context.registry.awaited.0, self.claiming_state(current));
        let parts =
            [std::ptr::from_ref(self.kind).addr() as u64, state.into(), at.shape, at.lane.into(), at.offset.into()];
        let key = parts.into_iter().fold(digest(value, &GivenPoints::of(value)), |all, part| mix(all ^ part));
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        let awaited = match cache.get(&key) {
            Some(known) => known.clone(),
            None => {
                let awaited = Arc::new(self.build(current, value, at, false)?);
                if cache.len() >= limits::COMPILED_NODES {
                    cache.clear();
                }
                cache.entry(key).or_insert(awaited).clone()
            }
        };
        for &(param, key) in &awaited.param_uses {
            let (name, value) = (&self.kind.params.names[param as usize], &self.params()[param as usize]);
            let refusal = |why| awaited.tree.root.place.error(why).with_hint(format!("it is used as `{}`", key.name));
            key.bounds().1.check(name, value.number().unwrap_or(f64::NAN)).map_err(refusal)?;
        }
        Ok(awaited)
    }

    pub(super) fn build(
        &mut self,
        current: &Current,
        value: &Value,
        at: Placement,
        is_outlined: bool,
    ) -> Result<Awaited> {
        let (kind, is_the_director) = (self.kind, self.me == DIRECTOR);
        let (state, mut functions, mut warnings) = (self.claiming_state(current), Vec::new(), Vec::<Diagnostic>::new());
        let (context, scripts) = self.task_scripts();
        let is_elsewhere = |name: &str| context.world.named.contains_key(name) || scripts.is_elsewhere(name);
        let around = Surroundings {
            names: &context.registry.names,
            terrain: context.terrain,
            scents: &context.registry.scents,
            is_elsewhere: &is_elsewhere,
            likeness_of: is_outlined.then_some(&|_| Likeness::of_text("function").without_subject()),
            may_steer: &|_| true,
        };
        let (mut builder, first) =
            (Builder::new(around, &kind.name, &mut functions, &mut warnings), kind.layout.length() + at.offset);
        (builder.params, builder.state) = (kind.params.names.clone(), kind.state(state).name.clone());
        (builder.path_options, builder.crowd) = (kind.path_options.clone(), kind.crowd.clone());
        builder.layout = kind.layout.continued(first, Builder::is_shared_by_a_kind);
        (builder.first_function, builder.point_cells) = (FunctionId::LOCAL, Some(PointCells::new(value)));
        let scope = format!("await {:x} {}", at.shape, at.lane);
        builder.enter_part(&scope);
        let place = if let Value::Call(call) = value { call.place.clone() } else { Place::default() };
        let tree = Tree::parse(value, &place, &scope, &mut builder)?;
        if let Some(branch) = needs_a_body(&tree.root).filter(|_| is_the_director) {
            let word = branch.title.split([' ', ',']).next().unwrap_or_default();
            let error = branch.place.word(word).error(format!("a director has no body, so it cannot run `{word}`"));
            return Err(error.with_hint(format!("have an agent do it: cue(someone, {word} ...)")));
        }
        let root = tree.leaves_alone(&mut builder)?;
        if lacked(kind, &builder) && !is_the_director {
            let error = place.error(format!("{} was not built to run this node", kind.name));
            return Err(error.with_hint("`require` the module that makes it at the top of the file, not in a function"));
        }
        let outer = &kind.state(kind.innermost(state)).plan;
        let (uses_doors, smoothing) = (outer.uses_doors || builder.uses_doors, outer.smoothing);
        // A `crowd` or a `context` round it may want to know.
        let plan = root.map(|root| Plan {
            uses_doors,
            smoothing,
            needs_desired_velocities: true,
            ..builder.finish(Some(root))
        });
        let (identities, length) = (builder.take_identities(), builder.layout.length() - first);
        let Builder { layout, hiders, crowd, param_uses, point_cells, .. } = builder;
        warnings.into_iter().for_each(|warning| context.log.problem(warning));
        Ok(Awaited {
            tree,
            plan: plan.map(Arc::new),
            layout: Arc::new(layout),
            length,
            functions,
            hiders,
            crowd,
            points: point_cells.unwrap_or_default(),
            identities,
            param_uses,
        })
    }
}
