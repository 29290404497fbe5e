//! GOAP declarations: a `plan` node's facts, goals and actions, and their static checks.

use std::sync::Arc;

use super::plan_cells::{CELLS, RETRY_AT, suspension};
use super::planner::{self, Actions, Facts, Literals, Operator, each_bit, literal, within_reach};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::outline::{Likeness, Name};
use crate::steering::{Amount, Builder, FunctionId, Number};
use crate::value::{Fields, Key, Range, Value};
use crate::world::{Cell, Stamp};

pub(super) const PLAN: &[Key] = &[
    Key::other(
        "facts",
        "table<string, boolean|fun(me: Agent): any>",
        "Each fact is a function that returns its current value, or an initial true or false that only actions change.",
    ),
    Key::other("goal", "Facts", "The goal: a fact's name, a list of names, or a table such as `{ seen = false }`."),
    Key::other(
        "goals",
        "Facts[]",
        "Several goals, in place of `goal`. The node pursues the first that is unsatisfied and has a plan.",
    ),
    Key::other("actions", "table<string, Action>", "The available actions. Each holds one unnamed tree node."),
    Key::number(
        "retry",
        5.0,
        "s",
        "While pursuing a later goal, how often the node retries failed actions for an earlier one.",
    ),
];

pub(crate) const ACTION: &[Key] = &[
    Key::other("needs", "Facts", "Preconditions: what must hold for the action to start and to continue."),
    Key::other("gives", "Facts", "Effects: what should hold once the action has succeeded."),
    Key::number(
        "cost",
        1.0,
        "",
        "A number, a param, or a function that is called when planning. `math.huge` rules the action out.",
    )
    .within(Range::COST),
];

#[derive(Debug)]
pub(crate) struct Planner {
    pub(super) facts: Vec<Arc<str>>,
    /// The facts that have functions.
    pub(super) sensors: Vec<(usize, FunctionId)>,
    /// The other facts that start true.
    pub(super) start: Facts,
    pub(super) goals: Vec<Literals>,
    pub(super) actions: Vec<Arc<str>>,
    pub(super) operators: Vec<Operator>,
    pub(super) costs: Vec<Amount>,
    pub(super) retry: Number,
    /// A hash of all the above except the costs, to detect an edit.
    pub(super) digest: u64,
    pub(super) cells: Cell,
    pub(super) suspension: Cell,
}

/// An action's tree node, if it has one, and where the action is written.
pub(super) type Unbuilt = (Option<Value>, Place);

fn at_most(count: usize, most: usize, what: &str, place: &Place) -> Result<()> {
    let error = || place.error(format!("a plan may have at most {most} {what}"));
    (count <= most)
        .then_some(())
        .ok_or_else(|| error().with_hint("split it among states, or put a plan inside an action"))
}

impl Planner {
    pub(super) fn parse(fields: &Fields, builder: &mut Builder) -> Result<(Self, Vec<Unbuilt>)> {
        let (facts, actions) = (fields.named_table("facts")?, fields.named_table("actions")?);
        at_most(facts.map.len(), limits::FACTS, "facts", &fields.at("facts"))?;
        at_most(actions.map.len(), limits::ACTIONS, "actions", &fields.at("actions"))?;
        let names: Vec<Arc<str>> = facts.map.iter().map(|(name, _)| name.clone()).collect();
        let key = builder.next_key_for("plan", &format!("plan {}", names.join(" ")));
        let cells = builder.layout.reserve(key, CELLS);
        let suspension = builder.cells("suspension", suspension::CELLS);
        builder
            .layout
            .stamps
            .extend([(cells + RETRY_AT, Stamp::Deadline), (suspension + suspension::TICK, Stamp::Past)]);
        let (sensors, goals, operators, costs) = Default::default();
        let (retry, action_names) =
            (builder.number(fields, "retry")?, actions.map.iter().map(|it| it.0.clone()).collect());
        let mut planner = Self {
            facts: names,
            sensors,
            start: 0,
            goals,
            actions: action_names,
            operators,
            costs,
            retry,
            digest: 0,
            cells,
            suspension,
        };
        for (nth, (name, value)) in facts.map.iter().enumerate() {
            match value {
                Value::Flag(is_true) => planner.start |= Facts::from(*is_true) << nth,
                Value::Function(handle, place) => {
                    planner.sensors.push((nth, builder.function(*handle, place, &format!("facts.{name}"))))
                }
                other => {
                    let error =
                        fields.at("facts").key(name).error(format!("the fact `{name}` cannot be {}", other.describe()));
                    return Err(
                        error.with_hint(format!("write {name} = false, or {name} = function(me) return ... end"))
                    );
                }
            }
        }
        let nodes = actions
            .map
            .iter()
            .map(|(name, value)| planner.read_action(name, value, fields.at("actions").key(name), builder));
        let nodes = nodes.collect::<Result<_>>()?;
        let place = planner.read_goals(fields)?;
        builder.warnings.extend(planner.goals.iter().filter_map(|&goal| planner.doubt(goal, &place)));
        let halves = planner.operators.iter().flat_map(|it| [it.needs, it.gives]).chain(planner.goals.iter().copied());
        planner.digest =
            halves.fold(mix_text(&planner.actions.join(" ")), |sum, it| mix(mix(sum ^ it as u64) ^ (it >> 64) as u64));
        planner.outline(&facts.map, builder);
        Ok((planner, nodes))
    }

    /// A renamed fact is known by all its uses, or else by the actions that give it. A goal is known by its facts.
    fn outline(&self, facts: &[(Arc<str>, Value)], builder: &mut Builder) {
        for (nth, (name, value)) in facts.iter().enumerate() {
            let use_in = |literals: Literals| [true, false].map(|is_true| literals & literal(nth, is_true) != 0);
            let actions =
                self.actions.iter().zip(&self.operators).map(|(name, it)| (name, use_in(it.needs), use_in(it.gives)));
            let uses: Vec<_> = actions.filter(|(_, needs, gives)| [*needs, *gives] != [[false; 2]; 2]).collect();
            let goals: Vec<_> = self.goals.iter().map(|&goal| use_in(goal)).collect();
            let likeness = builder.likeness(value).then(Likeness::of_text(&format!("{uses:?} {goals:?}")));
            let givers =
                Vec::from_iter(uses.iter().filter(|it| it.2 != [false; 2]).map(|(name, _, gives)| (name, gives)));
            let subject = if givers.is_empty() { 0 } else { mix_text(&format!("{givers:?}")) };
            let likeness = Likeness { subject, ..likeness };
            let sort = if self.sensed() >> nth & 1 != 0 { "sensor" } else { "fact" };
            builder.add_part(sort, Name::Local(name.clone()), likeness);
        }
        self.goals.iter().for_each(|&goal| builder.add_part("goal", Name::None, Likeness::of_text(&self.words(goal))));
    }

    fn read_action(&mut self, name: &str, value: &Value, place: Place, builder: &mut Builder) -> Result<Unbuilt> {
        let example = || format!("write {name} = {{ needs = \"near\", gives = \"done\", wait(1) }}");
        let Some(table) = value.table() else {
            return Err(place
                .error(format!("the action `{name}` must be a table, but it is {}", value.describe()))
                .with_hint(example()));
        };
        let fields = Fields::new(table, &place, "part of an action", ACTION, usize::MAX)?;
        if table.list.len() > 1 {
            let error = place.error(format!("the action `{name}` has {} nodes", table.list.len()));
            return Err(error.with_hint("put them in one sequence { ... }"));
        }
        let read = |key: &str| fields.get(key).map_or(Ok(0), |value| self.read_literals(value, &fields.at(key)));
        let operator = Operator { needs: read("needs")?, gives: read("gives")? };
        if operator.gives == 0 {
            return Err(place
                .error(format!("the action `{name}` gives nothing, so no plan would use it"))
                .with_hint(example()));
        }
        self.operators.push(operator);
        self.costs.push(match fields.get("cost") {
            Some(Value::Number(f64::INFINITY)) => Amount::Known(Number::Fixed(f32::INFINITY)),
            _ => builder.amount(&fields, "cost")?,
        });
        Ok((table.list.first().cloned(), place))
    }

    /// Returns the goals' source location.
    fn read_goals(&mut self, fields: &Fields) -> Result<Place> {
        let hint = "write goal = \"fed\", or goals = { { seen = false }, \"fed\" }";
        let (goals, place) = match (fields.get("goal"), fields.get("goals")) {
            (Some(goal), None) => (std::slice::from_ref(goal), fields.at("goal")),
            (None, Some(Value::Table(goals))) if goals.map.is_empty() && !goals.list.is_empty() => {
                (&goals.list[..], fields.at("goals"))
            }
            (None, Some(_)) => {
                return Err(fields
                    .at("goals")
                    .error("`goals` must be a list, the most pressing first")
                    .with_hint(hint));
            }
            _ => return Err(fields.place.word("plan").error("`plan` needs either `goal` or `goals`").with_hint(hint)),
        };
        at_most(goals.len(), limits::GOALS, "goals", &place)?;
        self.goals = goals.iter().map(|goal| self.read_literals(goal, &place)).collect::<Result<_>>()?;
        if self.goals.contains(&0) {
            return Err(place.error("a goal must name a fact").with_hint(hint));
        }
        Ok(place)
    }

    fn read_literals(&self, value: &Value, place: &Place) -> Result<Literals> {
        let wrong = |found: &Value| {
            let error = place
                .error(format!("expected a fact's name, or true or false for one, but this is {}", found.describe()));
            error.with_hint(
                "write \"armed\", or { \"armed\", seen = false }; a fact that is a quantity is a function in `facts`",
            )
        };
        let (listed, named) = value.table().map_or((std::slice::from_ref(value), &[][..]), |it| (&it.list, &it.map));
        let listed = listed.iter().map(|it| Ok((it.text().ok_or_else(|| wrong(it))?, true)));
        let named = named
            .iter()
            .map(|(name, it)| if let Value::Flag(is_true) = it { Ok((name, *is_true)) } else { Err(wrong(it)) });
        listed.chain(named).try_fold(0, |all, entry: Result<_>| {
            let (name, is_true) = entry?;
            let unknown =
                || place.word(name).error(format!("`{name}` is not in this plan's `facts`")).suggest(name, &self.facts);
            let fact = self.facts.iter().position(|known| known == name).ok_or_else(unknown)?;
            if all & literal(fact, !is_true) != 0 {
                return Err(place
                    .word(name)
                    .error(format!("`{name}` cannot be both true and false"))
                    .with_hint("take one out"));
            }
            Ok(all | literal(fact, is_true))
        })
    }

    pub(super) fn sensed(&self) -> Facts {
        self.sensors.iter().fold(0, |all, (fact, _)| all | 1 << fact)
    }

    /// Such as `armed and not seen`.
    pub(super) fn words(&self, literals: Literals) -> String {
        let word = |bit: usize| format!("{}{}", if bit < 64 { "" } else { "not " }, self.facts[bit % 64]);
        each_bit(literals).map(word).collect::<Vec<_>>().join(" and ")
    }

    /// Traces a goal back to the missing fact, unless the actions could give each of its parts.
    pub(super) fn missing(&self, goal: Literals, held: Literals, usable: Actions, failed: Actions) -> Option<String> {
        let lacking = !within_reach(&self.operators, usable & !failed, held).0;
        let (mut wanted, mut followed, mut steps) = (1 << each_bit(goal & lacking).next()?, 0, Vec::new());
        let end = loop {
            let givers = (0..self.operators.len()).filter(|&nth| self.operators[nth].gives & wanted != 0);
            let Some(nth) = givers.min_by_key(|nth| (usable & !failed) >> nth & 1 == 0) else {
                break "no action gives that".into();
            };
            let (name, needs) = (&self.actions[nth], self.operators[nth].needs & lacking);
            followed |= wanted;
            match each_bit(needs & !followed).next() {
                _ if failed >> nth & 1 != 0 => break format!("`{name}` has failed"),
                _ if usable >> nth & 1 == 0 => break format!("the cost of `{name}` rules it out"),
                None => break format!("`{name}`, which gives that, needs `{}` first", self.words(needs)),
                Some(next) => wanted = 1 << next,
            }
            steps.push(format!("`{name}` needs `{}`", self.words(wanted)));
        };
        steps.push(end);
        Some(format!("`{}` is missing: {}", self.words(wanted), steps.join(", and ")))
    }

    /// A warning if no actions lead to a goal, whatever the facts' functions say.
    fn doubt(&self, goal: Literals, place: &Place) -> Option<Diagnostic> {
        let is_usable = |nth: &usize| !matches!(self.costs[*nth], Amount::Known(Number::Fixed(f32::INFINITY)));
        let usable = (0..self.costs.len()).filter(is_usable).fold(0, |all, nth| all | 1 << nth);
        let both_directions = Literals::from(self.sensed()) * (1 << 64 | 1);
        let possible = planner::literals(self.start) | both_directions;
        let of_a_part =
            |part: Literals| Some((part, self.missing(part, possible & !(part & both_directions), usable, 0)?));
        let clash = || {
            let found =
                self.sensors.is_empty().then(|| planner::search(&self.operators, &[1; 64], usable, self.start, goal));
            (found == Some(Err(planner::PlanFailure::NoPlan))).then(|| (goal, UNDONE.into()))
        };
        let (part, reason) = each_bit(goal).find_map(|bit| of_a_part(1 << bit)).or_else(clash)?;
        let place = place.word(&self.facts[part.trailing_zeros() as usize % 64]);
        Some(place.warning(format!("no action can reach the goal `{}`", self.words(goal))).with_hint(reason))
    }
}

pub(super) const UNDONE: &str = "each fact can be had, but the actions undo what one another need or give";
