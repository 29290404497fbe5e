//! Behaviour trees against a slow interpreter, written from the rules in docs/decisions.md.

use crate::support::*;

const TICKS: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Success,
    Failure,
    Running,
}
use Status::{Failure, Running, Success};

#[derive(Clone, Copy)]
enum Job {
    Sequence {
        rechecks: bool,
    },
    Selector,
    Parallel {
        needs_all: bool,
    },
    Invert,
    Repeated(usize),
    Cooldown(usize),
    Timeout(usize),
    Wait(usize),
    Condition,
    Action,
    /// A behaviour that has arrived already, has no target or no way, or never ends.
    Steer(&'static str, Status),
}

struct Node {
    job: Job,
    children: Vec<Node>,
    name: usize,
    /// What its function says on each tick.
    answers: Vec<Status>,
    /// The tick that it started on, while it is running.
    started: Option<usize>,
    /// The child that a sequence has reached, or the rounds that are done.
    count: usize,
    succeeded: Vec<bool>,
    ready_at: usize,
}

fn grow(dice: &mut Dice, depth: usize, names: &mut usize) -> Node {
    let (flag, ticks) = (dice.below(2) == 0, dice.below(5));
    let steering = dice.pick(&[
        Job::Steer("arrive(vec(100, 100))", Success),
        Job::Steer("go_to(function() end)", Failure),
        Job::Steer("go_to(vec(700, 100))", Failure),
        Job::Steer("arrive(vec(300, 500))", Running),
    ]);
    let leaves = [Job::Wait(ticks), Job::Condition, Job::Condition, Job::Action, Job::Action, steering];
    let groups = [
        Job::Sequence { rechecks: flag },
        Job::Sequence { rechecks: flag },
        Job::Selector,
        Job::Parallel { needs_all: flag },
    ];
    let wrappers =
        [Job::Invert, Job::Repeated(ticks), Job::Repeated(usize::MAX), Job::Cooldown(ticks), Job::Timeout(ticks + 2)];
    let (job, children) = match dice.below(6) {
        _ if depth == 0 => (dice.pick(&leaves), 0),
        0 => (dice.pick(&leaves), 0),
        1 | 2 => (dice.pick(&wrappers), 1),
        _ => (dice.pick(&groups), 2 + dice.below(2)),
    };
    let choices = [Success, Success, Success, Failure, if matches!(job, Job::Action) { Running } else { Success }];
    *names += 1;
    let (name, answers) = (*names, (0..TICKS).map(|_| dice.pick(&choices)).collect());
    let children = (0..children).map(|_| grow(dice, depth - 1, names)).collect();
    Node { job, children, name, answers, started: None, count: 0, succeeded: Vec::new(), ready_at: 0 }
}

impl Node {
    /// `padding` wraps nodes in others that should make no difference.
    fn lua(&self, padding: &mut Option<Dice>) -> String {
        let inside = self.children.iter().map(|child| child.lua(padding)).collect::<Vec<_>>().join(", ");
        let answers: String = self.answers.iter().map(|answer| ['s', 'f', 'r'][*answer as usize]).collect();
        let mut text = match self.job {
            Job::Sequence { rechecks } => format!("sequence {{ {inside}, recheck = {rechecks} }}"),
            Job::Selector => format!("selector {{ {inside} }}"),
            Job::Parallel { needs_all } => {
                format!("parallel {{ {inside}, needs = '{}' }}", if needs_all { "all" } else { "any" })
            }
            Job::Invert => format!("invert {{ {inside} }}"),
            Job::Repeated(usize::MAX) => format!("repeated {{ {inside} }}"),
            Job::Repeated(times) => format!("repeated {{ {times}, {inside} }}"),
            Job::Cooldown(ticks) => format!("cooldown {{ {ticks} / 60, {inside} }}"),
            Job::Timeout(ticks) => format!("timeout {{ {ticks} / 60, {inside} }}"),
            Job::Wait(ticks) => format!("wait({ticks} / 60)"),
            Job::Condition => format!("condition(say({}, '{answers}'))", self.name),
            Job::Action => format!("action(say({}, '{answers}'))", self.name),
            Job::Steer(behaviour, _) => behaviour.into(),
        };
        let wrappers = ["sequence { @ }", "selector { @ }", "parallel { @ }", "invert { invert { @ } }", "@", "@"];
        if let Some(dice) = padding {
            text = dice.pick(&wrappers).replace('@', &dice.pick(&wrappers).replace('@', &text));
        }
        text
    }

    fn abandon(&mut self) {
        self.started = None;
        self.children.iter_mut().for_each(Self::abandon);
    }

    fn is_only_conditions(&self) -> bool {
        match self.job {
            Job::Sequence { .. } | Job::Selector | Job::Parallel { .. } | Job::Invert => {
                self.children.iter().all(Self::is_only_conditions)
            }
            job => matches!(job, Job::Condition),
        }
    }

    fn run(&mut self, now: usize, calls: &mut Vec<String>) -> Status {
        if self.started.is_none() {
            (self.started, self.count, self.succeeded) = (Some(now), 0, vec![false; self.children.len()]);
        }
        let status = self.work(now, now - self.started.unwrap(), calls);
        if status != Running {
            self.abandon();
        }
        status
    }

    fn work(&mut self, now: usize, age: usize, calls: &mut Vec<String>) -> Status {
        let children = &mut self.children;
        match self.job {
            Job::Sequence { rechecks } => {
                let mut passed =
                    children[..self.count].iter_mut().filter(|child| rechecks && child.is_only_conditions());
                if passed.any(|test| test.run(now, calls) == Failure) {
                    return Failure;
                }
                while let Some(child) = children.get_mut(self.count) {
                    match child.run(now, calls) {
                        Success => self.count += 1,
                        other => return other,
                    }
                }
                Success
            }
            Job::Selector => {
                let first = (0..children.len()).map(|at| (at, children[at].run(now, calls))).find(|it| it.1 != Failure);
                first
                    .inspect(|(at, _)| children[at + 1..].iter_mut().for_each(Self::abandon))
                    .map_or(Failure, |it| it.1)
            }
            Job::Parallel { needs_all } => {
                for (child, has_succeeded) in children.iter_mut().zip(&mut self.succeeded).filter(|it| !*it.1) {
                    match child.run(now, calls) {
                        Failure => return Failure,
                        status => *has_succeeded = status == Success,
                    }
                }
                let is_done = if needs_all { !self.succeeded.contains(&false) } else { self.succeeded.contains(&true) };
                if is_done { Success } else { Running }
            }
            Job::Invert => [Failure, Success, Running][children[0].run(now, calls) as usize],
            Job::Repeated(times) => loop {
                let took_no_time = children[0].started.is_none();
                match if self.count == times { return Success } else { children[0].run(now, calls) } {
                    Success => self.count += 1,
                    other => return other,
                }
                if took_no_time && self.count < times {
                    return Running;
                }
            },
            Job::Cooldown(_) if now < self.ready_at => Failure,
            Job::Cooldown(ticks) => {
                let status = children[0].run(now, calls);
                self.ready_at = if status == Success { now + ticks } else { 0 };
                status
            }
            Job::Timeout(ticks) if age >= ticks => Failure,
            Job::Timeout(_) => children[0].run(now, calls),
            Job::Wait(ticks) if age >= ticks => Success,
            Job::Wait(_) => Running,
            Job::Condition | Job::Action => {
                calls.push(format!("{now}\t{}", self.name));
                self.answers[now]
            }
            Job::Steer(_, status) => status,
        }
    }
}

#[test]
fn random_trees_make_the_same_calls_as_the_rules_say_however_deeply_they_are_nested() {
    let scene = r#"(world: (edges: Walls), obstacles: [Wall(from: (500, 0), to: (500, 720))], agents: [(kind: "a", at: (100, 100))])"#;
    let say = "local function say(name, answers) return function() print(world.tick, name)
        local answer = answers:sub(world.tick + 1, world.tick + 1) return answer == 'r' and 'running' or answer == 's' end end";
    let mut total = 0;
    for seed in 0..250 {
        let (mut tree, mut expected) = (grow(&mut Dice(seed), 4, &mut 0), Vec::new());
        for now in 0..TICKS {
            tree.run(now, &mut expected);
        }
        total += expected.len();
        for mut padding in [None, Some(Dice(seed))] {
            let script =
                format!("{say}\nreturn agent {{ body = {{ max_speed = 0 }}, tree = {} }}", tree.lua(&mut padding));
            let mut simulation = world(scene, &[("a", &script)]);
            ticks(&mut simulation, TICKS);
            assert_eq!(printed(&mut simulation), expected, "seed {seed}\n{script}");
        }
    }
    assert!(total > 10_000, "{total}");
}
