//! Compiles a script's behaviour tree.

use super::goals::{PLAN, Planner};
use super::message_filter::MessageFilter;
use super::timer::Timer;
use super::tree::{Branch, COST, CueNode, Cued, DURATION, Job, Leaf, RoutineNode, Tree};
use super::tree_nodes::{BRANCHES, BranchSpec, HELPER};
use crate::diagnostic::{Place, Result, plain};
use crate::outline::{Likeness, Name};
use crate::sense::Meaning;
use crate::steering::{Amount, Builder, FunctionId, LeafCells, Number, Plan};
use crate::value::{Call, Fields, Handle, Key, Table, Value};
use crate::world::{Cell, Stamp};

const WEIGHT: Key = Key::number("weights", 1.0, "", "Each is a number, a param or a function, and at least 0.");

struct TreeReader<'a, 'b> {
    builder: &'a mut Builder<'b>,
    state: &'a str,
    leaves: Vec<Leaf>,
    awaits_steering: bool,
}

impl Tree {
    pub(super) fn parse(value: &Value, place: &Place, state: &str, builder: &mut Builder) -> Result<Self> {
        Self::parse_as("tree", value, place, state, builder)
    }

    /// The value of a `routine` key, as a tree of one node.
    pub(super) fn of_routine(fields: &Fields, state: &str, builder: &mut Builder) -> Result<Option<Self>> {
        let node = match fields.get("routine") {
            None | Some(Value::Flag(false)) => return Ok(None),
            Some(node @ Value::Call(call)) if ["routine", HELPER].contains(&call.name) => node.clone(),
            Some(function @ Value::Function(_, place)) => {
                let arguments = Table { list: vec![function.clone()], map: Vec::new() }.into();
                Value::Call(Call { name: "routine", place: place.clone(), arguments }.into())
            }
            Some(_) => return Err(fields.wrong("routine", "a function")),
        };
        let tree = Self::parse_as("routine", &node, &fields.at("routine"), state, builder)?;
        builder.close_part();
        Ok(Some(tree))
    }

    fn parse_as(key: &str, value: &Value, place: &Place, state: &str, builder: &mut Builder) -> Result<Self> {
        builder.open_part("tree", Name::Local(key.into()), |_| Likeness::default());
        let runs = builder.cells(key, 1);
        let mut reader = TreeReader { builder, state, leaves: Vec::new(), awaits_steering: false };
        let mut root = reader.branch(value, place)?;
        let TreeReader { mut leaves, awaits_steering, .. } = reader;
        let (mut titles, mut can_end) = (Vec::new(), Vec::new());
        for leaf in &mut leaves {
            builder.enter_part(&leaf.scope);
            builder.progress.clear();
            let node = builder.node(&leaf.behaviour, &leaf.place)?;
            titles.push(node.title.clone());
            can_end.push(node.can_end);
            leaf.progress = std::mem::take(&mut builder.progress);
            leaf.plan = builder.finish(Some(node));
        }
        root.name_leaves(&titles);
        root.lint(&can_end, builder.warnings);
        Ok(Self { root, leaves, runs, awaits_steering })
    }
}

impl Branch {
    fn name_leaves(&mut self, titles: &[String]) {
        if let Job::Steer { leaf, until } = self.job {
            self.title = format!("{}{}", titles[leaf], if until.is_some() { ", until ..." } else { "" });
        }
        self.children.iter_mut().for_each(|child| child.name_leaves(titles));
    }

    /// Whether it is one leaf, perhaps decorated, that keeps nothing once it has ended.
    fn is_plain(&self) -> bool {
        !matches!(self.job, Job::Cooldown(_)) && self.children.len() <= 1 && self.children.iter().all(Self::is_plain)
    }
}

impl TreeReader<'_, '_> {
    fn branch(&mut self, value: &Value, place: &Place) -> Result<Branch> {
        let (call, spec) = match value {
            Value::Call(call) => (call, BRANCHES.iter().find(|spec| spec.name == call.name)),
            other => {
                let place = if let Value::Function(_, place) = other { place } else { place };
                let error =
                    place.error(format!("expected a tree node or a behaviour, but this is {}", other.describe()));
                return Err(
                    error.with_hint("wrap a function in condition(...) or action(...), and a list in sequence { ... }")
                );
            }
        };
        let sort = if spec.is_some() || call.name == HELPER { call.name.into() } else { format!("{} leaf", call.name) };
        let part = self.builder.open_part(&sort, Name::None, |builder| builder.likeness(value));
        let mut branch = self.bare(part, call.name, &call.place);
        let cells = branch.cells;
        branch.job = match spec {
            Some(spec) if spec.name == "plan" => self.plan(call, &mut branch)?,
            Some(spec) if spec.name == "cue" => self.cue(call, &mut branch)?,
            None if let (HELPER, [Value::Function(helper, place), name]) = (call.name, &call.arguments.list[..]) => {
                branch.title = name.text().map_or(HELPER.into(), |name| plain(name));
                self.routine((*helper, place), true)
            }
            Some(spec) => self.job(spec, call, &mut branch)?,
            None => self.leaf(value, &call.place, None),
        };
        branch.timer = match branch.job {
            Job::Wait(_) | Job::Timeout(_) | Job::Say(..) => Some(self.timer(cells + 2, call)),
            Job::Cooldown(_) => Some(self.timer(cells + 3, call)),
            _ => None,
        };
        branch.has_cleanup = branch.open_cell().is_some() || branch.children.iter().any(|child| child.has_cleanup);
        if let Job::Sequence { .. } = branch.job {
            branch.children.iter().filter(|it| it.is_plain()).for_each(|it| self.builder.mark_plain_step(it.part));
        }
        self.builder.close_part();
        Ok(branch)
    }

    /// If an amount is a function, gives the current part a key that changes when the function is edited.
    fn note_function(&mut self, purpose: &str, amount: Option<&Value>) {
        if let Some(function @ Value::Function(..)) = amount {
            self.builder.add_key(purpose, &self.builder.likeness(function).exact.to_string());
        }
    }

    fn timer(&mut self, deadline: Cell, call: &Call) -> Timer {
        self.note_function(DURATION, call.arguments.get("seconds").or(call.arguments.list.first()));
        let started = self.builder.cells("timer", 1);
        self.builder.layout.stamps.extend([(started, Stamp::PastPlusOne), (deadline, Stamp::Deadline)]);
        Timer { started, deadline }
    }

    /// An empty sequence, which succeeds at once.
    fn bare(&mut self, part: u32, title: &str, place: &Place) -> Branch {
        let key = self.builder.next_key_for("node", &format!("tree {title}"));
        let (cells, job) = (self.builder.layout.reserve(key, 4), Job::Sequence { rechecks: false });
        let (title, place, children) = (title.into(), place.clone(), Vec::new());
        Branch { title, place, children, job, cells, timer: None, part, has_cleanup: false }
    }

    fn plan(&mut self, call: &Call, branch: &mut Branch) -> Result<Job> {
        let fields = Fields::new(&call.arguments, &call.place, "part of a `plan`", PLAN, 0)?;
        let (planner, nodes) = Planner::parse(&fields, self.builder)?;
        for ((name, value), (node, place)) in fields.named_table("actions")?.map.iter().zip(nodes) {
            // A renamed action is known by its node, unless that only waits.
            let deed = node.iter().find(|node| !matches!(node, Value::Call(call) if call.name == "wait"));
            let likeness = |builder: &Builder| Likeness {
                subject: deed.map_or(0, |it| builder.likeness(it).exact),
                ..builder.likeness(value)
            };
            let part = self.builder.open_part("step", Name::Local(name.clone()), likeness);
            self.note_function(COST, value.table().and_then(|action| action.get("cost")));
            let mut action = self.bare(part, &format!("action {name}"), &place);
            action.title = name.to_string();
            action.children.extend(node.map(|node| self.branch(&node, &place)).transpose()?);
            action.has_cleanup = action.children.iter().any(|child| child.has_cleanup);
            branch.children.push(action);
            self.builder.close_part();
        }
        Ok(Job::Plan(Box::new(planner)))
    }

    fn leaf(&mut self, behaviour: &Value, place: &Place, until: Option<FunctionId>) -> Job {
        let (leaf, cells) = (self.leaves.len(), LeafCells(self.builder.cells("leaf", LeafCells::COUNT)));
        let scope = format!("{}{}tree {}", self.state, if self.state.is_empty() { "" } else { "." }, leaf + 1);
        self.builder.name_scope(&scope);
        self.leaves.push(Leaf {
            behaviour: behaviour.clone(),
            place: place.clone(),
            scope,
            cells,
            plan: Plan::default(),
            progress: Vec::new(),
        });
        Job::Steer { leaf, until }
    }

    fn routine(&mut self, (handle, place): (Handle, &Place), is_a_helper: bool) -> Job {
        let builder = &mut *self.builder;
        let (function, sleep) = (builder.function(handle, place, "routine"), builder.cells("sleep", 2));
        builder.functions[(function.0 - builder.first_function) as usize].may_await = true;
        builder.layout.stamps.insert((sleep, Stamp::Deadline));
        if builder.first_function == 0 {
            builder.task_flags = Some(builder.layout.reserve("tasks".into(), 1));
        }
        self.awaits_steering |= (builder.around.may_steer)(handle);
        Job::Routine(RoutineNode { function, is_a_helper, sleep })
    }

    fn cue(&mut self, call: &Call, branch: &mut Branch) -> Result<Job> {
        let refusal = |problem: &str| {
            let error = call.place.word("cue").error(format!("`cue` {problem}"));
            error.with_hint("for example, in a routine: await(cue(ann, go_to \"well\"))")
        };
        if self.builder.first_function == 0 {
            return Err(refusal("must be awaited, since it holds an agent until its routine ends"));
        }
        let fields = Fields::new(&call.arguments, &call.place, "an option of `cue`", &[], usize::MAX)?;
        let (agent, node) = match &fields.table.list[..] {
            [Value::Agent(id), Value::Kept(node)] => (Cued::Agent(*id), *node),
            [Value::Text(name), Value::Kept(node)] => {
                self.builder.check_name(name, &call.place);
                if !matches!(self.builder.around.names.target(name), Meaning::Named(_)) {
                    return Err(refusal(&format!("needs one agent, and \"{name}\" is not the name of one")));
                }
                (Cued::Named(name.clone()), *node)
            }
            [Value::Nil, Value::Kept(node)] => (Cued::Nobody, *node),
            _ => return Err(refusal("needs an agent and a node")),
        };
        branch.title = format!("cue {}", fields.table.list[0]);
        Ok(Job::Cue(CueNode { agent, node, cued: self.builder.cells("cued", 1) }))
    }

    fn weights(&mut self, fields: &Fields) -> Result<Vec<Amount>> {
        let Some(given) = fields.get("weights") else { return Ok(Vec::new()) };
        let children = fields.table.list.len();
        let Some(weights) = given.table().filter(|it| it.list.len() == children && it.map.is_empty()) else {
            let error =
                fields.at("weights").error(format!("`weights` must be a list of {children}, one for each child"));
            return Err(error.with_hint("for example: random_choice { wait(1), wait(2), weights = { 3, 1 } }"));
        };
        let weight = |weight: &Value| {
            let alone = Table { list: Vec::new(), map: vec![("weights".into(), weight.clone())] };
            self.builder.amount(&Fields::new(&alone.into(), &fields.place, "", &[WEIGHT], 0)?, "weights")
        };
        weights.list.iter().map(weight).collect()
    }

    fn job(&mut self, spec: &BranchSpec, call: &Call, branch: &mut Branch) -> Result<Job> {
        let misused = |needs: &str| {
            call.place
                .error(format!("`{}` needs {needs}", spec.name))
                .with_hint(format!("for example: {}", spec.example))
        };
        let mut table = (*call.arguments).clone();
        let amount_key = spec.keys.iter().map(|key| key.name).find(|name| matches!(*name, "seconds" | "times"));
        let is_amount = |value: &Value| !matches!(value, Value::Call(call) if call.name != "param");
        let at = usize::from(spec.name == "say");
        if let Some(key) = amount_key.filter(|_| table.list.get(at).is_some_and(is_amount)) {
            let amount = table.list.remove(at);
            table.set(key, amount);
        }
        let fields =
            Fields::new(&table.into(), &call.place, &format!("an option of `{}`", spec.name), spec.keys, usize::MAX)?;
        let amount =
            amount_key.map_or(Ok(Amount::Known(Number::Fixed(0.0))), |key| self.builder.amount(&fields, key))?;
        let given = amount_key.and_then(|key| fields.get(key)?.number());
        let subject =
            if matches!(spec.name, "say" | "receive") { fields.table.list.first().map(Value::to_string) } else { None };
        branch.title.extend(subject.or(given.map(|number| number.to_string())).map(|it| format!(" {it}")));
        let mut function = |value: &Value| match value {
            Value::Function(handle, place) => Ok(self.builder.function(*handle, place, spec.name)),
            _ => Err(misused("a function")),
        };
        let job = match (spec.name, &fields.table.list[..]) {
            ("condition", [test]) => return Ok(Job::Condition(function(test)?)),
            ("action", [act]) => return Ok(Job::Action(function(act)?)),
            ("steer_until", [until @ Value::Function(..), behaviour @ Value::Call(_)] | [behaviour, until]) => {
                let until = function(until)?;
                return Ok(self.leaf(behaviour, &call.place, Some(until)));
            }
            ("ensure", [cleanup @ Value::Function(..), child @ Value::Call(_)] | [child, cleanup]) => {
                let cleanup = function(cleanup)?;
                branch.children.push(self.branch(child, &call.place)?);
                return Ok(Job::Ensure(cleanup));
            }
            ("routine", [Value::Function(handle, place)]) => return Ok(self.routine((*handle, place), false)),
            ("routine", [Value::Call(call)]) if call.name == HELPER => {
                let Some(Value::Function(handle, place)) = call.arguments.list.first() else {
                    return Err(misused("a function"));
                };
                return Ok(self.routine((*handle, place), false));
            }
            ("routine", _) => return Err(misused("one function")),
            ("ensure", _) => return Err(misused("a node and a function")),
            ("say", [Value::Text(text)]) => return Ok(Job::Say(plain(text).into(), amount)),
            ("say", [number @ Value::Number(_)]) => return Ok(Job::Say(number.to_string().into(), amount)),
            ("receive", _) => {
                let receive =
                    MessageFilter::parse(&fields, self.builder)?.ok_or_else(|| misused("the name of a message"))?;
                return Ok(Job::Receive(Box::new(receive)));
            }
            ("say", _) => return Err(misused("a text")),
            ("condition" | "action", _) => return Err(misused("one function")),
            ("steer_until", _) => return Err(misused("a behaviour and a function")),
            ("wait", []) => Job::Wait(amount),
            ("wait", _) => return Err(misused("only a number of seconds")),
            ("invert", [_]) => Job::Invert,
            ("repeated", [_]) => Job::Repeated(amount),
            ("cooldown", [_]) => Job::Cooldown(amount),
            ("timeout", [_]) => Job::Timeout(amount),
            ("sequence", [_, ..]) => Job::Sequence { rechecks: fields.flag("recheck")? },
            ("selector", [_, ..]) => Job::Selector { commits: fields.flag("commit")? },
            ("parallel", [_, ..]) => Job::Parallel { needs_all: fields.choice("needs")? == "all" },
            ("random_choice", [_, ..]) => Job::RandomChoice(self.weights(&fields)?),
            (_, []) => return Err(misused("something inside it")),
            _ => return Err(misused("exactly one child")),
        };
        branch.children =
            fields.table.list.iter().map(|child| self.branch(child, &call.place)).collect::<Result<_>>()?;
        Ok(job)
    }
}
