//! Why an agent is doing something. Of the causes that apply, the most specific is given.

use super::Running;
use super::doing::Doing;
use super::reason::because;
use super::sentence::{Headline, Since};
use crate::diagnostic::Place;
use crate::mind::Status;
use crate::mind::routine::Awaited;
use crate::mind::tree_summary::Test;
use crate::steering::{Activity, FunctionId, NodeTrace};
use crate::value::function_label;
use crate::world::{Waiting, signal};

struct Cause {
    why: String,
    since: Since,
    place: Option<Place>,
    is_trouble: bool,
    /// Whether it says which state the agent is in.
    names_the_state: bool,
}

impl Cause {
    fn new(why: impl Into<String>, since: Since, place: Option<&Place>) -> Self {
        Self { why: why.into(), since, place: place.cloned(), is_trouble: false, names_the_state: false }
    }

    fn trouble(self) -> Self {
        Self { is_trouble: true, ..self }
    }
}

fn has_an_aim(node: &NodeTrace) -> bool {
    matches!(node.activity, Activity::Travel(_) | Activity::Purpose(_))
}

fn moves(node: &NodeTrace) -> bool {
    has_an_aim(node) || matches!(node.activity, Activity::Drift(_))
}

/// For a behaviour that was asked, and gave no force.
fn unused(node: &NodeTrace) -> Cause {
    let lack = if node.lacks_a_target() { "no target" } else { "nothing to do" };
    Cause::new(format!("because `{}` has {lack}", node.title), Since::Unknown, Some(&node.place))
}

impl<'a> Running<'a> {
    fn error(&self) -> Option<Cause> {
        let (run, id) = (self.agent.run, self.agent.id().0);
        let is_failing = |nth: u32| run.world.faults.of(nth).is_some_and(|it| it.is_failing_for(id));
        let (function, _) = run.program.registry.functions.iter().zip(0..).find(|(_, nth)| is_failing(*nth))?;
        let why = format!("but its `{}` function has an error", function.job);
        Some(Cause::new(why, Since::Unknown, Some(&function.place)).trouble())
    }

    fn driver(&self) -> Option<Cause> {
        let is_taken = self.agent.run.world.controls.taken == Some(self.agent.id().0);
        let why = if is_taken { "because you have taken it over" } else { "because the game controls its body" };
        self.is_driven().then(|| Cause::new(why, Since::Unknown, None))
    }

    fn step_time(&self) -> Since {
        let waits = self.tasks.iter().filter_map(|task| match task.waiting {
            Waiting::Time { started, .. } => Some(self.inspector.clock().since(started)),
            _ => None,
        });
        waits.reduce(f64::min).map_or(Since::Step, Since::For)
    }

    fn running_leaf(&self) -> Option<&Place> {
        self.trees.iter().rev().find_map(|(tree, _)| tree.leaf).map(|leaf| &leaf.place)
    }

    fn hold(&self) -> Option<Cause> {
        let holder = self.name_of(self.holder?);
        let why = if self.tasks.is_empty() { "is holding it for another cue" } else { "cued it" };
        Some(Cause::new(format!("because {holder} {why}"), self.step_time(), self.running_leaf()))
    }

    /// What keeps an idle agent from going where it is told.
    fn hindrance(&self) -> Option<Cause> {
        let stuck = self.trace.nodes.iter().filter(|it| it.counts && it.force.is_none() && has_an_aim(it));
        let cause = |node: &NodeTrace| match node.subjects.first().filter(|_| node.has_no_path) {
            Some(goal) => {
                let why = format!("because there is no path to {}", self.subject(goal));
                Cause::new(why, Since::Unknown, Some(&node.place)).trouble()
            }
            None => unused(node),
        };
        let has_no_path = self.agent.run.world.agents.signals[self.agent.index] & signal::NO_PATH != 0;
        let lost = || Cause::new("because there is no path to its goal", Since::Unknown, None).trouble();
        stuck.map(cause).min_by_key(|it| !it.is_trouble).or_else(|| has_no_path.then(lost))
    }

    fn plan(&self, is_idle: bool) -> Option<Cause> {
        let plans = self.trees.iter().filter_map(|(tree, _)| tree.plan.as_ref());
        let (branch, plan) = plans.min_by_key(|(_, plan)| plan.steps.is_empty())?;
        let (goal, ..) = plan.goals.last()?;
        if let Some((step, _)) = plan.steps.iter().find(|(_, status)| *status == Some(Status::Running)) {
            let place = branch.children.iter().find(|it| it.title == **step).map_or(&branch.place, |it| &it.place);
            let why = format!("because its plan for `{goal}` is at the step `{step}`");
            return Some(Cause::new(why, self.step_time(), Some(place)));
        }
        let at = |why: String| Cause::new(why, Since::Step, Some(&branch.place));
        is_idle.then(|| match plan.goals.iter().find(|(.., is_stumped)| *is_stumped) {
            Some((goal, ..)) => at(format!("because it can find no plan for `{goal}`")).trouble(),
            None => at("because its plan has nothing left to do".into()),
        })
    }

    /// Such as "`is_hungry` is true". It names the last two.
    fn tests(&self, tests: &[Test], within: Option<&'a Awaited>) -> Option<Cause> {
        let (last, place) = (tests.last()?, |test: &Test| Some(&*self.function(test.function, within)?.place));
        let verb = |test: &Test| format!("{} {}", if test.is_fresh { "is" } else { "was" }, test.holds);
        let name = |test: &Test| function_label(place(test)?);
        let earlier = tests.iter().nth_back(1).and_then(|test| Some((name(test)?, verb(test))));
        let words = match (earlier, name(last)) {
            (Some((first, its_verb)), Some(name)) if its_verb == verb(last) => {
                format!("`{first}` and `{name}` {} both {}", if last.is_fresh { "are" } else { "were" }, last.holds)
            }
            (Some((first, its_verb)), Some(name)) => format!("`{first}` {its_verb} and `{name}` {}", verb(last)),
            (None, Some(name)) => format!("`{name}` {}", verb(last)),
            (_, None) => format!("a condition in its tree {}", verb(last)),
        };
        Some(Cause::new(format!("because {words}"), self.step_time(), place(last)))
    }

    fn conditions(&self) -> Option<Cause> {
        let mut trees = self.trees.iter().filter(|(tree, _)| tree.leaf.is_some());
        trees.find_map(|(tree, within)| self.tests(&tree.passed, *within).or_else(|| self.tests(&tree.failed, *within)))
    }

    fn state(&self) -> Option<Cause> {
        let (name, state) = (self.agent.state()?, self.agent.compiled_state());
        let ago = Since::Ago(self.agent.seconds_in_state());
        let (why, place) = match self.agent.transitions().last() {
            Some(last) if *last.to == *name => {
                (because(&last.reason).unwrap_or(format!("because its script chose `{name}`")), &*last.place)
            }
            Some(_) => (format!("because a change to its script left it in `{name}`"), &state.place),
            None if state.score.is_some() => (format!("because `{name}` scored highest at the start"), &state.place),
            None => (format!("because it started in `{name}`"), &state.place),
        };
        Some(Cause { names_the_state: why.contains(&format!("`{name}`")), ..Cause::new(why, ago, Some(place)) })
    }

    fn routine(&self) -> Option<Cause> {
        let run = self.agent.run;
        let frame = self.tasks.iter().rev().find_map(|task| {
            let written = task.function.map(|it| run.program.registry.function(FunctionId(it)).handle);
            run.memory.frames_of(&run.program.library, task.id, written).pop()
        })?;
        let name = if matches!(&*frame.name, "" | "routine") { String::new() } else { format!(" `{}`", frame.name) };
        Some(Cause::new(
            format!("because its routine{name} has come to that step"),
            self.step_time(),
            Some(&frame.place),
        ))
    }

    fn tree(&self) -> Option<Cause> {
        let running = self.trees.iter().find(|(tree, _)| tree.leaf.is_some());
        let why = match running {
            Some((tree, _)) if tree.has_fallen_back => "because the earlier branches of its tree failed",
            Some(_) => "because its tree has come to that step",
            None => return None,
        };
        Some(Cause::new(why, self.step_time(), self.running_leaf()))
    }

    /// For an agent that is left to its `steer`.
    fn steering_alone(&self, is_idle: bool) -> Cause {
        let (nodes, age) = (&self.trace.nodes, Since::For(self.agent.seconds_in_state()));
        let moves = |it: &&NodeTrace| moves(it);
        let first = nodes.iter().filter(moves).position(|it| it.counts && it.force.is_some());
        let passed_over = nodes.iter().filter(moves).take(first.unwrap_or(0)).find(|it| it.counts && has_an_aim(it));
        let place = nodes.iter().filter(moves).nth(first.unwrap_or(0)).or(nodes.first()).map(|it| &it.place);
        let is_constant = nodes.iter().filter(|it| has_an_aim(it)).all(|it| it.is_constant())
            && !nodes.iter().any(|it| !it.asked || it.has_arrived);
        let tree = self.agent.own_trees().next().filter(|_| is_idle);
        match (passed_over, tree) {
            (Some(node), _) => unused(node),
            (_, Some(tree)) => {
                let what = if self.agent.compiled_state().tree.is_some() { "tree" } else { "routine" };
                Cause::new(format!("because its {what} is running nothing"), Since::Step, Some(&tree.root.place))
            }
            _ if nodes.is_empty() => Cause::new("because its script gives it no steering", age, None),
            _ if is_idle && nodes.iter().all(|it| it.force.is_none()) => {
                Cause::new("because none of its behaviours has anything to do", Since::Unknown, place)
            }
            _ => Cause::new("because its `steer` says so", if is_constant { age } else { Since::Unknown }, place),
        }
    }

    /// Whether its state steers in other ways at other times, so that the reason for the state may not be the reason
    /// for this.
    fn has_alternatives(&self) -> bool {
        let is_in_use = |it: &&NodeTrace| it.force.is_some() && moves(it);
        let in_use = Vec::from_iter(self.trace.nodes.iter().filter(is_in_use).map(|it| it.activity));
        let is_written_stop = |it: &NodeTrace| it.spec.is_some() && it.activity == Activity::Rest;
        self.trace
            .nodes
            .iter()
            .any(|it| !it.asked && (is_written_stop(it) || moves(it) && !in_use.contains(&it.activity)))
    }

    pub(super) fn why(&self, Doing { mut words, is_moving, is_idle }: Doing) -> Headline {
        let state = self.state();
        // A script's own reason for a state says more than a missing target does.
        let has_a_reason = state.as_ref().is_some_and(|it| !it.names_the_state);
        let cause = (self.driver())
            .or_else(|| self.error())
            .or_else(|| self.hold())
            .or_else(|| self.hindrance().filter(|it| is_idle && (it.is_trouble || !has_a_reason)))
            .or_else(|| self.plan(is_idle))
            .or_else(|| self.conditions())
            .or(state)
            .or_else(|| self.routine())
            .or_else(|| self.tree())
            .unwrap_or_else(|| self.steering_alone(is_idle));
        let needs_the_state = (!is_moving || self.has_alternatives()) && !cause.names_the_state;
        let state = self.agent.state().filter(|_| needs_the_state && self.holder.is_none() && !self.is_driven());
        words.extend(state.map(|state| format!(" in its `{state}` state")));
        Headline { doing: words, why: cause.why, since: cause.since, place: cause.place, is_trouble: cause.is_trouble }
    }
}
