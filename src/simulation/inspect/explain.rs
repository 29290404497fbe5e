//! Explaining an agent for debugging: its states, behaviour trees, plan, steering and perception.

use std::fmt;
use std::sync::Arc;

use glam::Vec2;

use super::Inspector;
use super::choices::ChoiceExplanation;
use super::headline::Headline;
use super::routines::RoutineLine;
use super::unseen::Unseen;
use crate::diagnostic::{Place, plain};
use crate::mind::Status;
use crate::mind::plan_executor::PlanExplanation;
use crate::mind::tree::{Branch, Tree};
use crate::navigation::{EdgeState, PathQuery};
use crate::simulation::{Agent, AgentId};
use crate::space::maths::length;
use crate::steering::{NodeTrace, PathOptions, SteeringContext, SteeringTrace};
use crate::value::{Value, short};
use crate::world::{Request, Row, Sense, Slide, Transition};

pub(crate) struct StateLine {
    pub name: Arc<str>,
    pub depth: usize,
    pub is_current: bool,
    pub score: Option<f32>,
}

pub(crate) struct BranchLine {
    pub title: String,
    pub depth: usize,
    pub place: Place,
    pub status: Option<Status>,
    /// For a `plan` that was reached in the latest run.
    pub plan: Option<PlanExplanation>,
}

pub(crate) struct Explanation {
    /// Such as `gazelle 7, shy`.
    pub title: String,
    pub headline: Headline,
    pub position: Vec2,
    pub speed: f32,
    pub max_force: f32,
    /// What `when_far` comes to, if its state has that.
    pub farness: Option<String>,
    /// What scripts have done to its body: a `speed_scale`, or a push.
    pub body: Vec<String>,
    pub tags: Vec<Arc<str>>,
    pub params: Vec<(Arc<str>, Value)>,
    pub memory: Vec<(Arc<str>, Value)>,
    pub states: Vec<StateLine>,
    pub branches: Vec<BranchLine>,
    pub routines: Vec<RoutineLine>,
    pub holds: Vec<String>,
    /// The routines of whoever holds it.
    pub holders_routines: Vec<RoutineLine>,
    pub choices: Vec<ChoiceExplanation>,
    pub transitions: Vec<Transition>,
    /// Transitions that a timer is holding back.
    pub waiting: Vec<Request>,
    pub trace: SteeringTrace,
    /// Nearest first, each with its offset.
    pub seen: Vec<(String, Vec2)>,
    /// Kinds and names that are out of sight, and the offset to where they were.
    pub recalled: Vec<(Arc<str>, Vec2)>,
    pub unseen: Vec<Unseen>,
    /// What it knows of each agent that it does not perceive now, latest first, and the offset to where they were.
    pub known: Vec<(String, Vec2)>,
}

pub(crate) struct DirectorExplanation {
    pub routine: Vec<RoutineLine>,
    pub holds: Vec<String>,
    pub shared_memory: Vec<(Arc<str>, Value)>,
}

/// Rounds tiny components to zero, which a body that is coming to rest approaches and never reaches.
fn flush_to_zero(vector: Vec2) -> Vec2 {
    Vec2::select(vector.abs().cmplt(Vec2::splat(crate::limits::TINY as f32)), Vec2::ZERO, vector)
}

fn list_branches(tree: &Tree, branch: &Branch, depth: usize, row: &Row, lines: &mut Vec<BranchLine>) {
    lines.push(BranchLine {
        title: branch.title.clone(),
        depth,
        place: branch.place.clone(),
        status: tree.status(branch, row),
        plan: tree.status(branch, row).and(branch.planner()).and_then(|planner| planner.explain(row)),
    });
    for child in &branch.children {
        let first = lines.len();
        list_branches(tree, child, depth + 1, row, lines);
        if branch.planner().is_some() && lines[first].status.is_none() {
            // A plan has many actions, and the insides of the idle ones say nothing.
            lines.truncate(first + 1);
        }
    }
}

impl Agent<'_> {
    /// What its steering plan would produce now. It is a dry run, which changes nothing. It needs `inspect_senses`.
    pub(crate) fn trace(&self, is_thorough: bool) -> SteeringTrace {
        let me = self.index;
        let (agents, mut trace) = (&self.run.world.agents, SteeringTrace::default());
        trace.is_thorough = is_thorough;
        let (kind, row) = (&self.run.program.registry.kinds[agents.kind[me] as usize], agents.row[me].clone());
        let context = SteeringContext::new(
            self.run.view().eye(me),
            agents.velocity[me],
            kind.plan(agents.state[me], self.run.world.routines.steers(agents.id[me])),
            kind.recall,
        );
        SteeringContext::run(&mut [context.explaining(&row, &mut trace)], &mut [None]);
        trace.tidy();
        trace.nodes.iter_mut().for_each(|node_trace| node_trace.force = node_trace.force.map(flush_to_zero));
        trace
    }
}

impl Inspector<'_> {
    /// The inspector must come from `inspect_senses`.
    pub fn explain(&self, id: u32) -> Option<Explanation> {
        let (agent, agents, registry) = (self.agent(AgentId(id))?, &self.run.world.agents, &self.run.program.registry);
        let (me, kind, eye) = (agent.index, agent.compiled(), self.run.view().eye(agent.index));
        let (chain, row) = (&kind.state(agents.state[me]).chain, &agents.row[me]);
        let personality = registry.personality(&self.run.world, me).map(|name| &**name);
        let title = agent
            .name()
            .into_iter()
            .chain(personality)
            .fold(format!("{} {id}", kind.name), |title, more| format!("{title}, {more}"));
        let state_line = |(state, number): (&crate::mind::state::State, u16)| StateLine {
            name: state.name.clone(),
            depth: state.chain.len() - 2,
            is_current: chain.contains(&number),
            score: state
                .score
                .filter(|_| chain.contains(&state.chain[state.chain.len() - 2]))
                .map(|(_, cell)| row.get(cell)),
        };
        let mut branches = Vec::new();
        chain
            .iter()
            .filter_map(|&state| kind.state(state).tree.as_ref())
            .for_each(|tree| list_branches(tree, &tree.root, 0, row, &mut branches));
        let mut seen = Vec::new();
        eye.each_seen(&registry.names.everyone, f32::INFINITY, |other| seen.push(other));
        seen.sort_by_key(crate::sense::Seen::order);
        let recalled = registry.kinds.iter().zip(&registry.families).filter_map(|(other, family)| {
            let spot = eye.recalled(family, kind.recall?).filter(|spot| spot.agent.is_none())?;
            Some((other.name.clone(), spot.offset))
        });
        let sightings = agents.extras(me).into_iter().flat_map(|extras| &extras.sightings);
        let is_remembered =
            |tick: u32| tick != self.run.world.clock.tick && self.run.world.clock.since(tick) as f32 <= eye.body.recall;
        let by_name = sightings
            .filter(|(_, (tick, _))| is_remembered(*tick))
            .map(|(name, (_, at))| (name.clone(), eye.spot_at(*at).offset));
        let trace = agent.trace(true);
        Some(Explanation {
            title: plain(&title),
            headline: self.headline(agent, &trace),
            position: flush_to_zero(eye.position),
            speed: length(flush_to_zero(agents.velocity[me])),
            max_force: eye.body.max_force,
            farness: self.farness(me),
            body: self.body_notes(me),
            tags: kind.tags_of(agents, me),
            params: kind.params.names.iter().cloned().zip(agents.params[me].iter().cloned()).collect(),
            memory: agent
                .whole_memory()
                .table()
                .map_or(Vec::new(), |table| table.map.iter().take(64).cloned().collect()),
            states: kind.states.iter().zip(0..).skip(1).map(state_line).collect(),
            branches,
            routines: self.routines(id),
            holds: self.holds_of(id),
            holders_routines: self.holds().filter(|hold| hold.1 == id).flat_map(|hold| self.routines(hold.0)).collect(),
            choices: self.explain_choices(me),
            transitions: agents.extras(me).map_or(Vec::new(), |extras| extras.history.clone()),
            waiting: agents.extras(me).map_or(Vec::new(), |extras| extras.held.clone()),
            trace,
            seen: seen
                .iter()
                .take(256)
                .map(|other| {
                    (
                        format!(
                            "{} {}",
                            registry.names.kinds[agents.kind[other.agent] as usize], agents.id[other.agent]
                        ),
                        other.offset,
                    )
                })
                .collect(),
            recalled: recalled.chain(by_name).collect(),
            unseen: self.foremost_unseen(me),
            known: self.known_from_before(me),
        })
    }

    pub fn explain_director(&self) -> DirectorExplanation {
        DirectorExplanation { routine: self.routines(0), holds: self.holds_of(0), shared_memory: self.shared_memory() }
    }

    fn body_notes(&self, me: usize) -> Vec<String> {
        let (world, agents) = (&self.run.world, &self.run.world.agents);
        let (scale, max_speed) = (agents.speed_scale(me), short(agents.body[me].max_speed.into()));
        let scaled = (scale != 1.0).then(|| format!("speed_scale {} makes max_speed {max_speed}", short(scale.into())));
        let sliding = world.slides.get(&agents.id[me]).map(|slide| match slide {
            Slide::Pushed(left) => {
                format!("sliding from a push, with a speed of {} still to lose", short(length(*left).into()))
            }
            Slide::Skidding => "skidding until it has turned to its velocity".into(),
        });
        scaled.into_iter().chain(sliding).collect()
    }

    fn farness(&self, me: usize) -> Option<String> {
        let agents = &self.run.world.agents;
        let rule =
            self.run.program.registry.kinds[agents.kind[me] as usize].state(agents.state[me]).when_far.as_ref()?;
        let [beyond, every] = [rule.beyond, rule.think_every].map(|it| short(it.of_params(&agents.params[me]).into()));
        let from = rule.from.as_ref().map_or("the player".into(), |(name, _)| format!("\"{name}\""));
        Some(plain(&match rule.is_far(self.run.view(), me) {
            Some(true) => format!("only every {every} s, because it is over {beyond} from {from}"),
            Some(false) => format!("as often as usual, because it is within {beyond} of {from}"),
            None => format!("as often as usual, because {from} cannot be found"),
        }))
    }

    fn known_from_before(&self, me: usize) -> Vec<(String, Vec2)> {
        let (eye, agents, clock) = (self.run.view().eye(me), &self.run.world.agents, self.run.world.clock);
        let span = self.run.program.registry.attention(agents, me).memory_span;
        let unperceived = eye.perceptions().iter().filter(|it| !it.is_perceived());
        let mut reports: Vec<_> =
            unperceived.filter_map(|it| Some((self.agent(AgentId(it.id))?, it.latest?))).collect();
        reports.sort_by_key(|(_, report)| eye.staleness(report));
        let line = |(other, report): (Agent, crate::world::Report)| {
            let words = format!(
                "{} {}, {} {:.1} s ago",
                other.kind(),
                other.id(),
                match report.sense {
                    Sense::Sight => "seen",
                    Sense::Hearing => "heard",
                    Sense::Told => "reported",
                },
                clock.since(report.tick)
            );
            (plain(&words), eye.spot_at(report.position).offset)
        };
        reports.into_iter().filter(|(_, report)| clock.since(report.tick) <= span).take(8).map(line).collect()
    }

    /// The edges of the navmesh, as they are for an agent: this one, or else the first, or else a point.
    pub fn navmesh(&self, id: Option<u32>) -> Vec<([Vec2; 2], EdgeState)> {
        let (agents, plain) = (&self.run.world.agents, PathOptions::default());
        let me = id.and_then(|id| agents.find(id)).or((agents.len() > 0).then_some(0));
        let path_options =
            me.map_or(&plain, |me| &self.run.program.registry.kinds[agents.kind[me] as usize].path_options);
        let (body, params) = me.map_or((Default::default(), &[][..]), |me| (agents.body[me], &agents.params[me]));
        let from = me.map_or(self.run.terrain.bounds.centre(), |me| agents.position[me]);
        PathQuery::new(
            &self.run.index.navigator,
            &self.run.terrain,
            &path_options.nav_agent(&body, body.max_speed, params),
            from,
        )
        .lines()
    }
}

/// Why a behaviour gave no force, in a word or two and then in full.
pub(crate) fn why_no_force(node: &NodeTrace) -> (&'static str, &'static str) {
    match () {
        () if !node.asked => ("skipped", "It did not run: an earlier behaviour was enough, or its condition is false"),
        () if node.has_no_path => ("no path", "There is no path to its target, so it adds no force"),
        () if node.lacks_a_target() => ("no target", "It perceives no such target, or its function gave none"),
        () => ("no force", "It ran, and has nothing to do just now"),
    }
}

fn plan_lines(plan: &PlanExplanation) -> impl Iterator<Item = String> {
    let goals = plan.goals.iter().map(|(goal, standing, _)| format!("Goal: {goal}. {standing}"));
    let steps = plan.steps.iter().zip(1..).map(|((action, status), nth)| match status {
        Some(Status::Running) => format!("  {nth}. {action}  <- now"),
        Some(_) => format!("  {nth}. {action}, done"),
        None => format!("  {nth}. {action}"),
    });
    let facts: Vec<String> = plan.facts.iter().map(|(fact, holds)| format!("{fact} = {holds}")).collect();
    goals.chain(steps).chain([format!("facts: {}", facts.join(", "))])
}

fn write_section(f: &mut fmt::Formatter<'_>, heading: &str, lines: Vec<String>) -> fmt::Result {
    lines.first().map_or(Ok(()), |_| writeln!(f, "{heading}"))?;
    lines.iter().try_for_each(|line| writeln!(f, "  {}", plain(line)))
}

fn values(values: &[(Arc<str>, Value)]) -> Vec<String> {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect()
}

fn routine_lines(lines: &[RoutineLine]) -> Vec<String> {
    lines.iter().map(ToString::to_string).collect()
}

impl fmt::Display for DirectorExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "the director")?;
        write_section(f, "cues", self.holds.clone())?;
        write_section(f, "routine", routine_lines(&self.routine))?;
        write_section(f, "world.memory", values(&self.shared_memory))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} at {}, speed {}", self.title, Value::Point(self.position), short(self.speed.into()))?;
        writeln!(f, "{}", self.headline)?;
        let mut section = |heading: &str, lines: Vec<String>| write_section(f, heading, lines);
        let (indent, away) = (|depth: usize| "  ".repeat(depth), |offset: &Vec2| short(length(*offset).into()));
        section("body", self.body.clone())?;
        section("thinks", self.farness.iter().cloned().collect())?;
        section("tags", self.tags.iter().map(ToString::to_string).collect())?;
        section("params", values(&self.params))?;
        section("memory", values(&self.memory))?;
        let state = |it: &StateLine| {
            let score = it.score.map_or(String::new(), |score| format!(", score {}", short(score.into())));
            format!("{}{}{score}{}", indent(it.depth), it.name, if it.is_current { "  <- now" } else { "" })
        };
        section("states", self.states.iter().map(state).collect())?;
        let branch =
            |it: &BranchLine| format!("{}{}: {} ({})", indent(it.depth), it.title, Status::word(it.status), it.place);
        section("plan", self.branches.iter().filter_map(|it| it.plan.as_ref()).flat_map(plan_lines).collect())?;
        section("tree", self.branches.iter().map(branch).collect())?;
        section("routines", routine_lines(&self.routines))?;
        section("cues", self.holds.clone())?;
        section("its holder's routines", routine_lines(&self.holders_routines))?;
        section(
            "choices",
            self.choices.iter().map(ToString::to_string).collect::<String>().lines().map(Into::into).collect(),
        )?;
        section(
            "switches",
            self.transitions
                .iter()
                .map(|it| format!("{:.2} s  {} -> {}: {} ({})", it.time, it.from, it.to, it.reason, it.place))
                .collect(),
        )?;
        let request = |it: &Request| format!("{}: {} ({})", it.to, it.reason, it.place);
        section("waits for a min_time or a cooldown", self.waiting.iter().map(request).collect())?;
        let node_trace = |(at, it): (usize, &NodeTrace)| {
            let said = it.force.map_or(why_no_force(it).0.into(), |force| format!("force {}", Value::Point(force)));
            let target = it.target.map_or(String::new(), |target| format!(", target {}", Value::Point(target)));
            let remark = it.remark.as_ref().map_or(String::new(), |remark| format!(", {remark}"));
            format!(
                "{}{}: {said}{target}{remark} ({}){}",
                indent(it.depth),
                it.title,
                it.place,
                if self.trace.winner() == Some(at) { "  <- won" } else { "" }
            )
        };
        section("steering", self.trace.nodes.iter().enumerate().map(node_trace).collect())?;
        section(
            "sees",
            self.seen.iter().take(12).map(|(who, offset)| format!("{who}, {} away", away(offset))).collect(),
        )?;
        section("cannot see", self.unseen.iter().map(|it| format!("{}, {}", it.who, it.reason)).collect())?;
        section(
            "knows of",
            self.known.iter().map(|(what, offset)| format!("{what}, {} away", away(offset))).collect(),
        )?;
        section(
            "recalls",
            self.recalled.iter().map(|(kind, offset)| format!("{kind}, last seen {} away", away(offset))).collect(),
        )
    }
}
