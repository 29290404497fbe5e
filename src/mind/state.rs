//! The hierarchical state machine of a kind. The kind itself is the outermost state.

use std::sync::Arc;

use super::body::BodyPlan;
use super::elapsed::Elapsed;
use super::far::WhenFar;
use super::keys::SHARED;
use super::tree::{Job, Tree};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::limits;
use crate::look::{Look, SpriteLoader};
use crate::outline::{Likeness, Name};
use crate::steering::{Builder, CrowdRules, FunctionId, Node, Number, Plan, Smoothing};
use crate::value::{Fields, Key, Value};
use crate::world::{CUED, Cell, Row, Stamp};

pub(crate) const STATE_ONLY: &[Key] = &[
    Key::other("score", "fun(me: Agent): number?", "Utility AI: the sibling state with the highest score wins."),
    Key::number("min_time", 0.0, "s", "The minimum time in this state, unless its parent state is left too."),
    Key::number("cooldown", 0.0, "s", "The state cannot be re-entered for this long after it is left."),
];

/// One step of thinking that may cause a transition.
#[derive(Clone, Copy)]
pub(crate) enum Thought {
    Think(FunctionId, Option<Elapsed>),
    /// Scoring the states inside `parent`, of which `current` is active.
    Score {
        parent: u16,
        current: u16,
    },
}

pub(crate) struct State {
    pub name: Arc<str>,
    pub place: Place,
    /// The same for the states of this name in a kind and in its variants.
    pub in_family: u32,
    /// From the kind down to this state.
    pub chain: Vec<u16>,
    pub children: Vec<u16>,
    pub start: Option<u16>,
    think: Option<FunctionId>,
    /// For an innermost state, those of its whole chain, outermost first.
    pub thoughts: Vec<Thought>,
    pub enter: Option<FunctionId>,
    pub exit: Option<FunctionId>,
    /// The function, and the cell that holds its last result.
    pub score: Option<(FunctionId, Cell)>,
    pub has_scored_children: bool,
    pub on: Vec<(Arc<str>, FunctionId)>,
    pub tree: Option<Tree>,
    /// A tree of one node.
    pub routine: Option<Tree>,
    /// For its `think` and its tree, if they may miss a tick.
    pub(super) think_elapsed: Option<Elapsed>,
    pub(super) tree_elapsed: Option<Elapsed>,
    pub think_every: Number,
    pub when_far: Option<WhenFar>,
    pub bonus: Number,
    pub min_time: Number,
    pub cooldown: Number,
    /// The tick it was entered and one more than the tick it was left, if `min_time` or `cooldown` needs them.
    pub timers: Option<Cell>,
    /// One more than the tick it was entered, if it has states inside.
    pub since: Option<Cell>,
    pub body: BodyPlan,
    pub look: Look,
    /// Only the innermost states have steering plans.
    pub plan: Plan,
    /// In place of that, while a routine holds the agent.
    pub cued_plan: Plan,
    /// Whether its own plan has any behaviour.
    pub steers: bool,
    /// The radii within which its plan looks for agents.
    pub radii: Vec<(Number, Place)>,
    steer: Option<Value>,
    crowd: Option<CrowdRules>,
}

impl State {
    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.tree.iter().chain(&self.routine)
    }

    /// Starts its timers and its tree, as of the tick on which it is entered.
    pub(super) fn begin(&self, row: &Row, tick: u32) {
        self.since.iter().for_each(|&since| row.set_bits(since, tick.wrapping_add(1)));
        self.timers.iter().for_each(|&timers| row.set_bits(timers, tick));
        self.trees().for_each(|tree| tree.restart(row));
        self.think_elapsed.iter().chain(&self.tree_elapsed).for_each(|it| it.count_from(row, None));
    }

    /// Its own functions that may return a state.
    pub fn deciders(&self) -> Vec<FunctionId> {
        let mut deciders = Vec::from_iter(self.think.into_iter().chain(self.on.iter().map(|(_, handler)| *handler)));
        let mut waiting = Vec::from_iter(self.trees().map(|tree| &tree.root));
        while let Some(branch) = waiting.pop() {
            deciders.extend(match &branch.job {
                Job::Action(action) => Some(*action),
                Job::Routine(node) => Some(node.function),
                _ => None,
            });
            waiting.extend(&branch.children);
        }
        deciders
    }
}

/// A better hint for an unknown key that belongs one table further in.
pub(super) fn misplaced(error: Diagnostic) -> Diagnostic {
    let Some(key) = error.unknown_key().map(str::to_owned) else { return error };
    let tables = [("body", super::body::BODY), ("senses", super::body::SENSES), ("look", crate::look::LOOK)];
    match tables.into_iter().find(|(_, keys)| keys.iter().any(|known| known.name == key)) {
        Some((table, _)) => error.with_hint(format!("write {table} = {{ {key} = ... }}")),
        None => error,
    }
}

/// A better hint for an unknown key of a `body` or a `look` that is set in another way.
fn set_elsewhere(error: Diagnostic) -> Diagnostic {
    match error.unknown_key() {
        Some("upright") => error.with_hint("write sprite = { \"table.png\", upright = true }"),
        Some("bar") => error.with_hint("set it in a function, as in me.bar = 0.5"),
        Some("speed_scale") => error.with_hint("set it in a function, as in me.speed_scale = 0.5"),
        _ => error,
    }
}

/// A behaviour that a director adds to a kind's own.
pub(super) struct Imposed<'a> {
    pub behaviour: &'a Value,
    pub place: &'a Place,
    /// The changing tag that an agent must have.
    pub tag: Option<u16>,
}

pub(super) fn handlers(fields: &Fields, key: &str, builder: &mut Builder) -> Result<Vec<(Arc<str>, FunctionId)>> {
    let table = fields.open_table(key)?;
    let numbered = table.list.iter().zip(1..).map(|(value, at)| (Arc::from(format!("{at}")), value));
    let entries = table.map.iter().map(|(name, value)| (name.clone(), value)).chain(numbered);
    let handler = |(name, value): (Arc<str>, &Value)| match value {
        Value::Function(handle, place) if key == "keys" || table.list.is_empty() => {
            Ok((name.clone(), builder.function(*handle, place, &format!("{key}.{name}"))))
        }
        _ => {
            let error = fields.at(key).key(&name).error(format!("every entry in `{key}` must be a named function"));
            Err(error.with_hint(format!("write {key} = {{ some_name = function(me, message) ... end }}")))
        }
    };
    entries.map(handler).collect()
}

/// A renamed state is known by its `enter` and `exit`, or else by all that it holds.
fn likeness(fields: &Fields, builder: &Builder) -> Likeness {
    let functions = ["enter", "exit"].into_iter().filter_map(|key| fields.get(key).map(|it| builder.likeness(it)));
    Likeness {
        subject: functions.fold(Likeness::default(), Likeness::then).exact,
        ..builder.likeness(&Value::Table(fields.table.clone()))
    }
}

/// Reads a kind's states into a flat list, each before those inside it.
pub(super) struct StateReader<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    /// Whether a personality may change the kind's states. Each then keeps its timers, in case that gives it a use for them.
    pub has_variants: bool,
    /// Whether anything in the kind thinks less often than on every tick.
    pub has_rates: bool,
    pub sprites: SpriteLoader<'a>,
    pub plain_look: Look,
    pub states: Vec<State>,
}

impl StateReader<'_, '_> {
    pub fn read(&mut self, name: &Arc<str>, fields: &Fields, parent: Option<u16>) -> Result<u16> {
        let (number, builder) = (self.states.len(), &mut *self.builder);
        if number > limits::STATES {
            return Err(fields.place.error(format!("a kind may have at most {} states", limits::STATES)));
        }
        let outer = parent.map(|parent| &self.states[parent as usize]);
        if let Some(outer) = outer {
            builder.enter(&outer.name);
            builder.open_part("state", Name::Global(name.clone()), |builder| likeness(fields, builder));
            builder.name_scope(name);
        }
        builder.enter(name);
        let mut own = |key: &str| if outer.is_some() { builder.number(fields, key) } else { Ok(Number::Fixed(0.0)) };
        let (min_time, cooldown) = (own("min_time")?, own("cooldown")?);
        let is_timed = (self.has_variants && outer.is_some())
            || !matches!((min_time, cooldown), (Number::Fixed(0.0), Number::Fixed(0.0)));
        let score = if outer.is_some() { builder.function_at(fields, "score")? } else { None };
        // A transition inside a state takes the place of its `think` for that tick.
        let may_miss = self.has_rates || fields.get("states").is_some();
        let mut elapsed = |key: &str, may_miss: bool| {
            (may_miss && fields.get(key).is_some()).then(|| Elapsed::new(&format!("{key} elapsed"), builder))
        };
        let state = State {
            think_elapsed: elapsed("think", may_miss),
            tree_elapsed: elapsed("tree", self.has_rates),
            name: name.clone(),
            place: fields.place.clone(),
            chain: outer.iter().flat_map(|outer| outer.chain.iter().copied()).chain([number as u16]).collect(),
            in_family: 0,
            children: Vec::new(),
            start: None,
            thoughts: Vec::new(),
            think: builder.function_at(fields, "think")?,
            enter: builder.function_at(fields, "enter")?,
            exit: builder.function_at(fields, "exit")?,
            score: score.map(|score| (score, builder.cells("score", 1))),
            has_scored_children: false,
            on: handlers(fields, "on", builder)?,
            think_every: match outer {
                Some(outer) if fields.get("think_every").is_none() => outer.think_every,
                _ => builder.number(fields, "think_every")?,
            },
            when_far: WhenFar::parse(fields, outer.and_then(|outer| outer.when_far.as_ref()), builder)?,
            bonus: builder.number(fields, "bonus")?,
            min_time,
            cooldown,
            timers: is_timed.then(|| builder.cells("timers", 2)),
            since: (outer.is_some() && fields.get("states").is_some()).then(|| builder.cells("since", 1)),
            body: BodyPlan::parse(fields, outer.map(|outer| &outer.body), builder).map_err(set_elsewhere)?,
            look: Look::parse(fields, outer.map_or(&self.plain_look, |outer| &outer.look), builder, self.sprites)
                .map_err(set_elsewhere)?,
            routine: Tree::of_routine(fields, name, builder)?,
            tree: fields.get("tree").map(|tree| Tree::parse(tree, &fields.at("tree"), name, builder)).transpose()?,
            plan: Plan::default(),
            cued_plan: Plan::default(),
            steers: false,
            radii: Vec::new(),
            steer: fields.get("steer").cloned(),
            crowd: CrowdRules::parse(fields, outer.and_then(|outer| outer.crowd.as_ref()), builder)?,
        };
        let timers =
            state.timers.into_iter().flat_map(|timers| [(timers, Stamp::Past), (timers + 1, Stamp::PastPlusOne)]);
        builder.layout.stamps.extend(timers.chain(state.since.map(|since| (since, Stamp::PastPlusOne))));
        if let Some(steer) = &state.steer {
            // Built here only to be checked, since every state inside might override it.
            builder.enter(name);
            builder.node(steer, &fields.at("steer"))?;
            builder.finish(None);
        }
        self.states.push(state);
        self.read_children(number, fields)?;
        Ok(number as u16)
    }

    fn read_children(&mut self, parent: usize, fields: &Fields) -> Result<()> {
        let mut children = Vec::new();
        for (name, value) in &fields.named_table("states")?.map {
            let place = fields.at("states").key(name);
            let Some(table) = value.table() else {
                let error = place.error(format!("the state `{name}` must be a table, but it is {}", value.describe()));
                return Err(error.with_hint(format!("write {name} = {{ steer = ... }}")));
            };
            if self.states.iter().any(|state| state.name == *name) {
                return Err(place
                    .error(format!("there are two states called `{name}`"))
                    .with_hint("rename one of them"));
            }
            let fields =
                Fields::new(table, &place, "a key of a state", &[SHARED, STATE_ONLY].concat(), 0).map_err(misplaced)?;
            children.push(self.read(name, &fields, Some(parent as u16))?);
        }
        let state = |child: &u16| &self.states[*child as usize];
        let scored = children.iter().find(|child| state(child).score.is_some()).copied();
        let start = match fields.text("start")? {
            Some(start) => Some(*children.iter().find(|child| state(child).name == start).ok_or_else(|| {
                let error = fields.at("start").word(&start).error(format!("there is no state called \"{start}\" here"));
                error.suggest(&start, children.iter().map(|child| &state(child).name))
            })?),
            None if children.len() > 1 && scored.is_none() => {
                let error = fields.at("states").error("there are several states, and nothing says which comes first");
                return Err(error.with_hint(format!("add start = \"{}\"", state(&children[0]).name)));
            }
            None => scored.or(children.first().copied()),
        };
        let parent = &mut self.states[parent];
        (parent.children, parent.start, parent.has_scored_children) = (children, start, scored.is_some());
        Ok(())
    }

    /// Gives each innermost state its plan. `imposed` is what a director adds from above.
    pub fn make_plans(&mut self, imposed: &[Imposed]) -> Result<()> {
        let is_smoothed = self.states.iter().any(|state| state.body.smooth().is_some());
        for leaf in 0..self.states.len() {
            if !self.states[leaf].children.is_empty() {
                continue;
            }
            let chain = &self.states[leaf].chain;
            let thoughts = chain.iter().enumerate().flat_map(|(depth, &parent)| {
                let state = &self.states[parent as usize];
                state
                    .think
                    .map(|think| Thought::Think(think, state.think_elapsed))
                    .into_iter()
                    .chain(state.has_scored_children.then(|| Thought::Score { parent, current: chain[depth + 1] }))
            });
            self.states[leaf].thoughts = thoughts.collect();
            let builder = &mut *self.builder;
            builder.radii.clear();
            let (mut layers, mut steers) = (Vec::new(), !imposed.is_empty());
            for state in self.states[leaf].chain.iter().rev().map(|&state| &self.states[state as usize]) {
                builder.enter(&state.name);
                // A routine that cannot steer adds nothing.
                let routine = state.routine.iter().filter(|routine| routine.awaits_steering);
                let first = layers.len();
                for tree in routine.chain(&state.tree) {
                    let (node, has_leaves) = tree.steering(builder)?;
                    steers |= has_leaves;
                    layers.push((node, has_leaves || layers.len() > first));
                }
                if let Some(steer) = &state.steer {
                    builder.enter(&state.name);
                    steers = true;
                    layers.push((builder.node(steer, &state.place.key("steer"))?, false));
                    break;
                }
            }
            let place = &self.states[leaf].place;
            // Between its steering leaves a tree stands still, unless the state says otherwise.
            if layers.last().is_some_and(|(_, has_leaves)| *has_leaves) {
                layers.push((Node::stop(place), false));
            }
            let mut layers: Vec<Node> = layers.into_iter().map(|(node, _)| node).collect();
            let mut root = if layers.len() > 1 {
                Some(Node::priority("priority (trees first)", place, layers))
            } else {
                layers.pop()
            };
            if !imposed.is_empty() {
                builder.enter("");
                builder.open_part("director", Name::Local("director".into()), |_| Likeness::default());
                builder.enter_part("director");
                let above = imposed.iter().map(|it| match it.tag {
                    Some(tag) => builder.for_tag(it.behaviour, it.place, tag),
                    None => builder.node(it.behaviour, it.place),
                });
                let children = root.map(Ok).into_iter().chain(above).collect::<Result<_>>()?;
                root = Some(Node::blend("blend (with the director's steering)", imposed[0].place, children));
            }
            let cued = [Node::awaited("cue", place, CUED, None), Node::stop(place)];
            let cued = Node::priority("priority (cues first)", place, cued.into());
            self.states[leaf].steers = steers;
            self.states[leaf].plan = self.finish_plan(leaf, root, is_smoothed);
            self.states[leaf].radii = std::mem::take(&mut self.builder.radii);
            self.states[leaf].cued_plan = self.finish_plan(leaf, Some(cued), is_smoothed);
        }
        Ok(())
    }

    /// Adds what a state's body and its crowd do, whatever steers it.
    fn finish_plan(&mut self, state: usize, mut root: Option<Node>, is_smoothed: bool) -> Plan {
        let (builder, State { body, crowd, .. }) = (&mut *self.builder, &self.states[state]);
        let smoothing = is_smoothed.then(|| Smoothing::new(body.smooth().unwrap_or(Number::Fixed(0.0)), builder));
        if let Some(smoothing) = smoothing {
            root = Some(smoothing.round(root, &self.states[0].place.key("body").key("smooth")));
        }
        if let Some(crowd) = crowd {
            root = Some(crowd.round(root, builder));
        }
        Plan { smoothing, rest_speed: body.rest_speed(), ..builder.finish(root) }
    }
}
