//! A profile as three tables: by stage, by kind and state, and by line.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::{Part, Profile};
use crate::diagnostic::{Place, plain};
use crate::mind::KindRegistry;
use crate::mind::routine::Awaited;
use crate::program::Program;
use crate::steering::Node;

/// Each list shows this many of its most expensive rows.
const ROWS: usize = 12;
/// The most characters of a source line that are quoted.
const QUOTED: usize = 72;

/// A title, and its time.
type Row = (String, Duration);

fn most_expensive<T>(rows: impl IntoIterator<Item = (T, Duration)>) -> Vec<(T, Duration)> {
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|(_, time)| Reverse(*time));
    rows.truncate(ROWS);
    rows
}

fn summed<K: Ord>(rows: impl IntoIterator<Item = (K, Duration)>) -> BTreeMap<K, Duration> {
    let mut sums = BTreeMap::new();
    rows.into_iter().for_each(|(key, time)| *sums.entry(key).or_default() += time);
    sums
}

fn all_nodes<'a>(registry: &'a KindRegistry, awaited: &'a [Arc<Awaited>]) -> Vec<&'a Node> {
    let written = registry.kinds.iter().flat_map(|kind| &kind.states).flat_map(|state| [&state.plan, &state.cued_plan]);
    let plans = written.chain(awaited.iter().filter_map(|node| node.plan.as_deref()));
    let mut nodes = Vec::from_iter(plans.flat_map(|plan| &plan.root));
    let mut done = 0;
    while let Some(&node) = nodes.get(done) {
        nodes.extend(&node.children);
        done += 1;
    }
    nodes
}

impl Profile {
    /// Milliseconds a tick, and shares of the whole.
    pub fn report(&self, program: &Program) -> String {
        let (ticks, total) = (f64::from(self.stages[0].0.max(1)), self.stage_times().into_iter().sum::<Duration>());
        let line = |(title, time): Row| {
            let share = 100.0 * time.as_secs_f64() / total.as_secs_f64().max(1e-12);
            format!("{:>9.3} {share:>4.0}%  {}\n", time.as_secs_f64() * 1e3 / ticks, plain(&title))
        };
        let tables = [
            ("", [("the whole tick".into(), total)].into_iter().chain(self.by_stage(&program.registry)).collect()),
            ("  by kind and state", self.by_state(&program.registry)),
            ("  by line", self.by_line(program)),
        ];
        let table = |(title, rows): (&str, Vec<Row>)| {
            format!("  ms/tick share{title}\n{}", String::from_iter(rows.into_iter().map(line)))
        };
        Vec::from_iter(tables.into_iter().filter(|(_, rows)| !rows.is_empty()).map(table)).join("\n")
    }

    fn stage_times(&self) -> [Duration; 5] {
        let mut times = self.stages.map(|(_, time)| time);
        times[Part::Decide as usize] = times[Part::Decide as usize].saturating_sub(self.deciding.overhead);
        times
    }

    fn by_stage(&self, registry: &KindRegistry) -> Vec<Row> {
        let function = |(&id, calls): (&u32, &crate::mind::Calls)| {
            let function = registry.functions.get(id as usize)?;
            let owner = function.variant.iter().fold(function.owner.to_string(), |all, part| format!("{all}/{part}"));
            Some(((owner, function, calls.count), calls.time))
        };
        let mut rows = Vec::new();
        for (name, time) in ["sense", "decide", "steer", "move", "settle"].into_iter().zip(self.stage_times()) {
            rows.push((name.into(), time));
            if name == "decide" {
                let functions = most_expensive(self.deciding.functions.iter().filter_map(function)).into_iter();
                rows.extend(functions.map(|((owner, it, calls), time)| {
                    (format!("  {owner} {} ({}), {calls} calls", it.job, it.place), time)
                }));
            } else if name == "steer" {
                let kinds = self.steering.iter().map(|(&(kind, _), &time)| (&registry.kinds[kind as usize].name, time));
                rows.extend(summed(kinds).into_iter().map(|(kind, time)| (format!("  {kind}"), time)));
            }
        }
        rows
    }

    /// A kind's personalities count together. What would show as 0% is left out.
    fn by_state(&self, registry: &KindRegistry) -> Vec<Row> {
        let named = |(&(kind, state), &time): (&(u16, u16), &Duration)| {
            let kind = &registry.kinds[kind as usize];
            ((&*kind.name, Some(&*kind.state(state).name)), time)
        };
        let (deciding, steering) =
            (summed(self.deciding.turns.iter().map(named)), summed(self.steering.iter().map(named)));
        let sensing = self.sensing.iter().map(|(&kind, &time)| ((&*registry.kinds[kind as usize].name, None), time));
        let parts = summed(deciding.clone().into_iter().chain(steering).chain(sensing));
        let mut rows = Vec::new();
        for (kind, time) in most_expensive(summed(parts.iter().map(|(&(kind, _), &time)| (kind, time)))) {
            rows.push((kind.into(), time));
            for (key @ (_, state), time) in
                most_expensive(parts.clone().into_iter().filter(|((its, _), _)| *its == kind))
            {
                let decided = deciding.get(&key).copied().unwrap_or_default();
                match state {
                    None => rows.push(("  sensing".into(), time)),
                    Some("") => rows.extend([("  deciding".into(), decided), ("  steering".into(), time - decided)]),
                    Some(state) => {
                        let share = 100.0 * decided.div_duration_f64(time.max(Duration::from_nanos(1)));
                        rows.push((format!("  in {state}, {share:.0}% of it deciding"), time));
                    }
                }
            }
        }
        let least = parts.values().sum::<Duration>() / 200;
        rows.retain(|(_, time)| *time > least);
        rows
    }

    /// A function's time is shared among its lines as its samples are. With none it all goes to the first.
    fn by_line(&self, program: &Program) -> Vec<Row> {
        let mut places: Vec<(Place, Duration)> = self.deciding.choices.values().cloned().collect();
        for (function, calls) in self
            .deciding
            .functions
            .iter()
            .filter_map(|(&id, calls)| Some((program.registry.functions.get(id as usize)?, calls)))
        {
            let samples: u32 = calls.samples.values().sum();
            places.extend((samples == 0).then(|| (Place::clone(&function.place), calls.time)));
            places.extend(calls.samples.iter().map(|((file, line), &count)| {
                let place = program.library.reader.known(file).map(|source| Place::new(&source, *line));
                (place.unwrap_or_else(|| Place::clone(&function.place)), calls.time * count / samples)
            }));
        }
        let timed = |node: &Node| Some((node.place.clone(), *self.behaviours.get(&std::ptr::from_ref(node).addr())?));
        places.extend(all_nodes(&program.registry, &program.registry.awaited.all()).into_iter().filter_map(timed));
        let sources: BTreeMap<_, _> = places.iter().map(|(place, _)| (&place.source.name, &place.source)).collect();
        let lines = summed(places.iter().map(|(place, time)| ((&place.source.name, place.line_alone()), *time)));
        let row = |((file, line), time): ((&String, u32), Duration)| {
            let text = sources[file].text.lines().nth((line as usize).wrapping_sub(1)).unwrap_or("").trim();
            let (quoted, is_cut) = (String::from_iter(text.chars().take(QUOTED)), text.chars().nth(QUOTED).is_some());
            (format!("{file}:{line}  {quoted}{}", if is_cut { "..." } else { "" }), time)
        };
        most_expensive(lines).into_iter().map(row).collect()
    }
}

#[cfg(test)]
#[test]
fn a_rewind_over_an_edit_leaves_nothing_of_the_later_states_in_it() {
    let files = [("s.ron", r#"(agents: [(kind: "a")])"#), ("a.lua", "return agent { steer = wander() }")];
    let mut simulation = crate::Loader::memory("s.ron", files).load().unwrap();
    let start = simulation.checkpoint();
    simulation.set_profiling(true);
    simulation.set_file("a.lua", Some("return agent { states = { later = { steer = stop() } } }".into())).unwrap();
    simulation.reload().unwrap();
    simulation.step();
    let report = |it: &crate::Simulation| it.inspect().profile_report().unwrap();
    assert!(report(&simulation).contains("in later"));
    simulation.rewind(&start);
    simulation.step_again(None, &mut ());
    assert!(!report(&simulation).contains("later") && report(&simulation).contains("wander"));
}
