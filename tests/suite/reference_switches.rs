//! Switches of state against a slow interpreter, written from the rules in docs/decisions.md.

use ethogram::AgentId;

use crate::support::*;

const TICKS: usize = 60;
const MESSAGES: [&str; 2] = ["ping", "pong"];

/// The first is the kind. A function is what it returns on each tick.
#[derive(Default)]
struct State {
    /// From the kind down to itself.
    chain: Vec<usize>,
    children: Vec<usize>,
    start: Option<usize>,
    min_time: usize,
    cooldown: usize,
    score: Option<Vec<f64>>,
    think: Option<Vec<Option<usize>>>,
    on: [Option<Vec<Option<usize>>>; 2],
}

fn grow(dice: &mut Dice) -> Vec<State> {
    let (mut states, count) = (vec![State { chain: vec![0], ..State::default() }], 4 + dice.below(7));
    for number in 1..count {
        let parent = dice.below(number) * dice.below(2);
        states[parent].children.push(number);
        let (min_time, cooldown) = (dice.pick(&[0, 0, 3, 7]), dice.pick(&[0, 0, 0, 5]));
        let mut score = 0.0;
        let drift = |dice: &mut Dice| {
            score = dice.pick(&[score, score, score, score, score, score, -1.0, 0.0, 0.03, 0.5, 0.52, 1.0]);
            score
        };
        let score = (dice.below(4) == 0).then(|| series(dice, drift));
        states.push(State {
            chain: [&states[parent].chain[..], &[number]].concat(),
            min_time,
            cooldown,
            score,
            ..State::default()
        });
    }
    for state in &mut states {
        let mut function = |odds: usize| {
            (dice.below(2) == 0)
                .then(|| series(dice, |dice| (dice.below(odds) == 0).then(|| 1 + dice.below(count - 1))))
        };
        (state.think, state.on) = (function(8), [function(2), function(2)]);
        state.start = (!state.children.is_empty()).then(|| dice.pick(&state.children));
    }
    states
}

fn series<T>(dice: &mut Dice, mut next: impl FnMut(&mut Dice) -> T) -> Vec<T> {
    (0..TICKS).map(|_| next(dice)).collect()
}

/// `wrappers` is how many states with nothing of their own go between the kind and its states.
fn lua(states: &[State], number: usize, wrappers: usize) -> String {
    let state = &states[number];
    let by_tick =
        |answers: Vec<String>| format!("function() return ({{ {} }})[world.tick + 1] end", answers.join(", "));
    let chooser = |answers: &Vec<Option<usize>>| {
        by_tick(answers.iter().map(|to| to.map_or("false".into(), |to| format!("'s{to:02}'"))).collect())
    };
    let mut keys = vec![format!(
        "enter = function() print(world.tick, 'enter', {number}) end, exit = function() print(world.tick, 'exit', {number}) end"
    )];
    keys.extend(
        (number > 0).then(|| format!("min_time = {} / 60, cooldown = {} / 60", state.min_time, state.cooldown)),
    );
    keys.extend(
        state.score.iter().map(|scores| format!("score = {}", by_tick(scores.iter().map(f64::to_string).collect()))),
    );
    keys.extend(state.think.iter().map(|answers| format!("think = {}", chooser(answers))));
    let handlers = MESSAGES
        .iter()
        .zip(&state.on)
        .filter_map(|(name, answers)| Some(format!("{name} = {},", chooser(answers.as_ref()?))));
    keys.push(format!("on = {{ {} }}", handlers.collect::<String>()));
    let inner: String =
        state.children.iter().map(|&child| format!("\ns{child:02} = {{ {} }},", lua(states, child, 0))).collect();
    let wrap = |inner: String, nth: usize| format!("states = {{ wrapper{nth} = {{ {inner} }} }}");
    keys.extend(
        state.start.map(|start| (0..wrappers).fold(format!("start = 's{start:02}', states = {{ {inner} }}"), wrap)),
    );
    keys.join(", ")
}

struct Mind<'a> {
    states: &'a [State],
    now: usize,
    chain: Vec<usize>,
    entered: Vec<usize>,
    left: Vec<Option<usize>>,
    waiting: Vec<usize>,
    log: Vec<String>,
}

impl Mind<'_> {
    /// The outermost state that going to `to` would leave, by its depth.
    fn depth_left(&self, to: usize) -> usize {
        self.chain.iter().take_while(|state| self.states[to].chain.contains(state)).count()
    }

    fn is_cool(&self, state: usize) -> bool {
        self.left[state].is_none_or(|left| self.now >= left + self.states[state].cooldown)
    }

    fn is_scoring(&self, parent: usize) -> bool {
        self.states[parent].children.iter().any(|&child| self.states[child].score.is_some())
    }

    fn is_open(&self, number: usize) -> bool {
        let state = &self.states[number];
        let inside = if self.is_scoring(number) {
            state.children.iter().any(|&child| self.is_open(child))
        } else {
            state.start.is_none_or(|start| self.is_open(start))
        };
        self.is_cool(number) && inside
    }

    fn is_allowed(&self, to: usize) -> bool {
        let (depth, outermost) = (self.depth_left(to), self.chain[self.depth_left(to)]);
        let has_served = self.now >= self.entered[outermost] + self.states[outermost].min_time;
        has_served && self.is_open(to) && self.states[to].chain[depth..].iter().all(|&state| self.is_cool(state))
    }

    fn score(&self, state: usize) -> f64 {
        self.states[state].score.as_ref().map_or(0.0, |scores| scores[self.now])
    }

    fn best(&self, parent: usize, current: Option<usize>) -> Option<usize> {
        let is_scored = |state: usize| self.states[state].score.is_some();
        let is_fallback = |state: usize| !is_scored(state) && self.states[parent].start == Some(state);
        let mut rivals = self.states[parent].children.clone();
        rivals.retain(|&child| Some(child) != current && self.is_open(child));
        rivals.sort_by_key(|&child| (!is_fallback(child), !is_scored(child)));
        rivals.sort_by(|&a, &b| self.score(b).total_cmp(&self.score(a)));
        rivals.first().copied().filter(|&best| {
            current.is_none_or(|current| {
                let own = self.score(current);
                self.score(best) > own + if own == 0.0 { 0.0 } else { 0.05 }
                    || (is_fallback(best) && is_scored(current) && own <= 0.0)
            })
        })
    }

    fn go(&mut self, mut to: usize) {
        let depth = self.depth_left(to);
        for state in self.chain.split_off(depth).into_iter().rev() {
            self.left[state] = Some(self.now);
            self.log.push(format!("{}\texit\t{state}", self.now));
        }
        while let Some(start) = self.states[to].start {
            to = self.is_scoring(to).then(|| self.best(to, None)).flatten().unwrap_or(start);
        }
        for &state in &self.states[to].chain[depth..] {
            self.chain.push(state);
            self.entered[state] = self.now;
            self.log.push(format!("{}\tenter\t{state}", self.now));
        }
    }

    /// Of the first so many that wait, only those that would leave more than this switch does go on waiting.
    fn overrule(&mut self, to: usize, earlier: usize) {
        let (before, after) = self.waiting.split_at(earlier);
        self.waiting =
            before.iter().filter(|&&it| self.depth_left(it) < self.depth_left(to)).chain(after).copied().collect();
    }

    fn make_waiting_switches(&mut self) -> bool {
        let mut has_switched = false;
        for to in self.waiting.clone() {
            let at = self.waiting.iter().position(|&it| it == to).unwrap();
            if self.chain.contains(&to) {
                self.waiting.remove(at);
            } else if self.is_allowed(to) {
                self.waiting.remove(at);
                self.overrule(to, at);
                self.go(to);
                has_switched = true;
            }
        }
        has_switched
    }

    /// What some functions say, outermost first, until one of them switches.
    fn obey(&mut self, choices: Vec<usize>, are_handlers: bool) -> bool {
        let mut pins = Vec::new();
        for to in choices {
            let keeps_the_pins = pins.iter().all(|pin| self.states[to].chain.contains(pin));
            if self.chain.contains(&to) {
                pins.push(to);
                let stays = |it: &usize| !are_handlers || self.states[*it].chain.contains(&to);
                self.waiting = self.waiting.iter().copied().filter(stays).collect();
            } else if keeps_the_pins && self.is_allowed(to) {
                self.overrule(to, self.waiting.len());
                self.go(to);
                return true;
            } else if keeps_the_pins && are_handlers {
                self.waiting.retain(|&it| it != to);
                self.waiting.push(to);
            }
        }
        false
    }

    fn tick(&mut self, messages: &[usize]) {
        let mut has_switched = self.make_waiting_switches();
        for &message in messages {
            let choices =
                self.chain.iter().filter_map(|&state| self.states[state].on[message].as_ref()?[self.now]).collect();
            has_switched |= self.obey(choices, true);
            has_switched |= self.make_waiting_switches();
        }
        if !has_switched {
            let choices = self.chain.iter().enumerate().flat_map(|(depth, &state)| {
                let by_score = self.is_scoring(state).then(|| self.best(state, Some(self.chain[depth + 1]))).flatten();
                self.states[state].think.as_ref().and_then(|answers| answers[self.now]).into_iter().chain(by_score)
            });
            self.obey(choices.collect(), false);
            self.make_waiting_switches();
        }
        self.now += 1;
    }
}

#[test]
fn random_minds_enter_and_leave_states_as_the_rules_say_however_deeply_they_are_nested() {
    let mut total = 0;
    for seed in 0..250 {
        let mut dice = Dice(seed);
        let (states, post) = (
            grow(&mut dice),
            series(&mut dice, |dice| (0..dice.pick(&[0, 0, 0, 1, 3])).map(|_| dice.below(2)).collect::<Vec<_>>()),
        );
        let (entered, left) = (vec![0; states.len()], vec![None; states.len()]);
        let mut mind = Mind { states: &states, now: 0, chain: vec![], entered, left, waiting: vec![], log: vec![] };
        mind.go(0);
        post.iter().for_each(|messages| mind.tick(messages));
        total += mind.log.len();
        for wrappers in [0, 2] {
            let mut simulation = one(&lua(&states, 0, wrappers));
            for messages in &post {
                messages.iter().for_each(|&message| simulation.send(AgentId(1), MESSAGES[message], 0).unwrap());
                ticks(&mut simulation, 1);
            }
            assert_eq!(printed(&mut simulation), mind.log, "seed {seed}, {wrappers} wrappers");
        }
    }
    assert!(total > 5000, "{total}");
}
