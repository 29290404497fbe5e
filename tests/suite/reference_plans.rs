//! Plans against brute force: the cheapest cost of every set of facts, by relaxing all of them until none changes.

use crate::support::*;

const FACTS: usize = 8;

/// Each is a fact and its value.
type Conditions = Vec<(usize, bool)>;

struct Action {
    needs: Conditions,
    gives: Conditions,
    cost: f64,
}

fn conditions(dice: &mut Dice, least: usize, most: usize) -> Conditions {
    let count = least + dice.below(most - least + 1);
    let all: std::collections::BTreeMap<_, _> = (0..count).map(|_| (dice.below(FACTS), dice.below(4) > 0)).collect();
    all.into_iter().collect()
}

fn hold(conditions: &Conditions, facts: usize) -> bool {
    conditions.iter().all(|&(fact, value)| (facts >> fact & 1 == 1) == value)
}

fn after(action: &Action, facts: usize) -> usize {
    action.gives.iter().fold(facts, |facts, &(fact, value)| facts & !(1 << fact) | usize::from(value) << fact)
}

fn cheapest(actions: &[Action], start: usize, goal: &Conditions) -> f64 {
    let (mut costs, mut has_changed) = (vec![f64::INFINITY; 1 << FACTS], true);
    costs[start] = 0.0;
    while std::mem::take(&mut has_changed) {
        for (facts, action) in (0..1 << FACTS).flat_map(|facts| actions.iter().map(move |action| (facts, action))) {
            let (next, cost) = (after(action, facts), costs[facts] + action.cost);
            if hold(&action.needs, facts) && cost < costs[next] {
                (costs[next], has_changed) = (cost, true);
            }
        }
    }
    (0..1 << FACTS).filter(|&facts| hold(goal, facts)).map(|facts| costs[facts]).fold(f64::INFINITY, f64::min)
}

fn written(conditions: &Conditions) -> String {
    format!("{{ {} }}", conditions.iter().map(|(fact, value)| format!("f{fact} = {value},")).collect::<String>())
}

#[test]
fn each_plan_is_a_cheapest_and_a_goal_is_warned_of_just_when_there_is_none() {
    let (mut dice, mut lengths) = (Dice(7), Vec::new());
    for _ in 0..400 {
        let action = |dice: &mut Dice| Action {
            needs: conditions(dice, 0, 3),
            gives: conditions(dice, 1, 2),
            cost: dice.pick(&[0.1, 0.3, 1.0, 1.0, 2.0, 2.5, 7.0]),
        };
        let actions: Vec<Action> = (0..10 + dice.below(16)).map(|_| action(&mut dice)).collect();
        let (start, goal) = (dice.below(1 << FACTS) & dice.below(1 << FACTS), conditions(&mut dice, 2, 5));
        let listed = actions.iter().enumerate().map(|(nth, it)| {
            let (needs, gives) = (written(&it.needs), written(&it.gives));
            format!("a{nth} = {{ needs = {needs}, gives = {gives}, cost = {}, say '{nth}' }},", it.cost)
        });
        let script = format!(
            "local function say(word) return action(function() print(word) end) end
return agent {{ tree = sequence {{ selector {{ sequence {{ plan {{ facts = {}, goal = {}, actions = {{ {} }} }}, say 'done' }}, say 'none' }}, wait(99) }} }}",
            written(&(0..FACTS).map(|fact| (fact, start >> fact & 1 == 1)).collect()),
            written(&goal),
            listed.collect::<String>()
        );
        let mut simulation = one(&script);
        ticks(&mut simulation, 12);
        let (mut steps, best) = (printed(&mut simulation), cheapest(&actions, start, &goal));
        assert_eq!(steps.pop().unwrap(), if best.is_finite() { "done" } else { "none" }, "{script}");
        assert_eq!(warnings(&simulation).contains("no action can reach"), best.is_infinite(), "{script}");
        let (mut facts, mut cost) = (start, 0.0);
        for action in steps.iter().map(|nth| &actions[nth.parse::<usize>().unwrap()]) {
            assert!(hold(&action.needs, facts), "{script}");
            (facts, cost) = (after(action, facts), cost + action.cost);
        }
        assert!(
            if best.is_finite() { hold(&goal, facts) && (cost - best).abs() < 1e-6 } else { steps.is_empty() },
            "{script}"
        );
        lengths.push(steps.len());
    }
    assert!(lengths.iter().filter(|length| **length >= 4).count() > 30);
}
