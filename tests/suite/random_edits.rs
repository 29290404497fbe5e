//! Seeded random edits of random minds, at random ticks.

use ethogram::Simulation;

use crate::support::*;

const TOOLS: &str = "local function say(text) return function(me) print(me.id, text, world.tick) end end
local function note(text) return action(say(text)) end
local never = condition(function() return false end)\n";

const TRIO: &str = r#"(world: (size: (400, 400), edges: Walls), obstacles: [Rect(at: (200, 200), size: (60, 60))],
    agents: [(kind: "a", count: 3)])"#;

fn cases() -> std::ops::Range<u64> {
    0..std::env::var("ETHOGRAM_SEEDS").map_or(60, |count| count.parse().unwrap())
}

/// A tree node or a state: the text before its children, and the text after.
#[derive(Clone)]
struct Node {
    open: String,
    children: Vec<Node>,
    close: &'static str,
    /// Its children may be edited. For the first test, they never run.
    is_editable: bool,
}

impl Node {
    fn leaf(text: String) -> Self {
        Self { open: text, children: Vec::new(), close: "", is_editable: false }
    }

    fn round(open: &str, children: Vec<Self>) -> Self {
        Self { open: open.into(), children, close: "}", is_editable: false }
    }

    fn text(&self) -> String {
        let children: String = self.children.iter().map(|child| child.text() + ",\n").collect();
        format!("{} {children}{}", self.open, self.close)
    }

    fn count_editable(&self) -> usize {
        usize::from(self.is_editable) + self.children.iter().map(Self::count_editable).sum::<usize>()
    }

    fn editable(&mut self, nth: &mut usize) -> Option<&mut Self> {
        if self.is_editable && std::mem::replace(nth, nth.wrapping_sub(1)) == 0 {
            return Some(self);
        }
        self.children.iter_mut().find_map(|child| child.editable(nth))
    }
}

struct Maker {
    dice: Dice,
    labels: usize,
}

impl Maker {
    fn new(seed: u64) -> Self {
        Self { dice: Dice(seed), labels: 0 }
    }

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    fn point(&mut self) -> String {
        format!("vec({}, {})", self.dice.pick(&[40, 120, 280, 360]), self.dice.pick(&[40, 120, 280, 360]))
    }

    fn leaf(&mut self) -> Node {
        let (label, time, [here, there]) =
            (self.label(), self.dice.pick(&[0.2, 0.5, 1.0]), [self.point(), self.point()]);
        Node::leaf(self.dice.pick(&[
            format!("note 'n{label}'"),
            format!("wait({time})"),
            format!("go_to({here})"),
            format!("follow_path {{ {here}, {there} }}"),
            format!("go_to(best {{ among = {{ {here}, {there} }}, claim = true }})"),
            format!("invert {{ timeout {{ {time}, wander() }} }}"),
            format!("invert {{ timeout {{ {time}, blend {{ wander_noise(), seek({here}) }} }} }}"),
            format!("cooldown {{ 2, note 'c{label}' }}"),
        ]))
    }

    /// Its first child always fails.
    fn dead_branch(&mut self) -> Node {
        let steps =
            Node { is_editable: true, ..Node::round("sequence {", vec![self.leaf(), self.leaf(), self.leaf()]) };
        Node::round("sequence { never,", vec![steps])
    }

    fn tree(&mut self, depth: usize) -> Node {
        if depth == 0 {
            return self.leaf();
        }
        let mut children: Vec<Node> =
            (0..3).map(|_| self.dice.below(depth)).collect::<Vec<_>>().into_iter().map(|it| self.tree(it)).collect();
        match self.dice.below(6) {
            0 => Node::round("parallel {", children),
            1 => Node::round("random_choice {", children),
            2 => {
                children.insert(0, self.dead_branch());
                Node::round("selector {", children)
            }
            3 => {
                let step =
                    |name: &str, rules: &str, node: Node| Node::round(&format!("{name} = {{ {rules},"), vec![node]);
                let steps = vec![
                    step("first", "gives = 'half'", children.remove(0)),
                    step("last", "needs = 'half', gives = 'done'", children.remove(0)),
                    step("idle", "gives = 'done', cost = math.huge", self.dead_branch()),
                ];
                Node::round(
                    "plan { facts = { half = false, done = false }, goal = 'done',",
                    vec![Node::round("actions = {", steps)],
                )
            }
            _ => Node::round("sequence {", children),
        }
    }

    /// Inserts, deletes, reorders, renames or wraps one child of some editable node.
    fn edit(&mut self, root: &mut Node, make: fn(&mut Self) -> Node, wrap: fn(&mut Self, Node) -> Node) {
        let children = &mut root.editable(&mut self.dice.below(root.count_editable())).unwrap().children;
        let (at, to) = (self.dice.below(children.len()), self.dice.below(children.len()));
        match self.dice.below(5) {
            0 if children.len() > 1 => drop(children.remove(at)),
            1 => children.swap(at, to),
            2 => children[at].open = children[at].open.replacen("'n", "'renamed", 1).replacen("s_", "t_", 1),
            3 => children[at] = wrap(self, children[at].clone()),
            _ => children.insert(at, make(self)),
        }
    }
}

fn script(mind: &Node) -> String {
    format!("{TOOLS}return {}", mind.text())
}

/// Each printed line's word and tick.
fn events(simulation: &mut Simulation) -> Vec<(String, u64)> {
    let event = |line: String| {
        let fields: Vec<&str> = line.split('\t').collect();
        (fields[1].to_owned(), fields[2].parse().unwrap())
    };
    printed(simulation).into_iter().map(event).collect()
}

#[test]
fn an_edit_to_a_part_that_never_runs_leaves_the_run_unchanged() {
    for seed in cases() {
        let mut maker = Maker::new(seed);
        let (dead, live) = (maker.dead_branch(), maker.tree(3));
        let mut mind = Node::round("agent { crowd = true, tree =", vec![Node::round("selector {", vec![dead, live])]);
        let (before, when) = (script(&mind), 1 + maker.dice.below(200));
        for _ in 0..1 + maker.dice.below(3) {
            maker.edit(&mut mind, Maker::leaf, |maker, node| {
                Node::round(maker.dice.pick(&["timeout { 3,", "sequence {"]), vec![node])
            });
        }
        let mut unedited = world(TRIO, &[("a", &before)]);
        ticks(&mut unedited, when);
        unedited.take_log();
        let run_on = |simulation: &mut Simulation| {
            ticks(simulation, 300);
            (simulation.hash(), printed(simulation))
        };
        let expected = run_on(&mut unedited);
        for mut simulation in edited(TRIO, &before, when, &script(&mind)) {
            assert_eq!(run_on(&mut simulation), expected, "seed {seed}, tick {when}:\n{before}\n{}", script(&mind));
        }
    }
}

/// It logs `+n`, waits `10 + n` ticks, and logs `-n`.
fn timed_step(maker: &mut Maker) -> Node {
    let label = maker.label();
    Node::leaf(format!("sequence {{ note '+{label}', wait({} / 60), note '-{label}' }}", 10 + label))
}

#[test]
fn a_step_either_carries_on_as_itself_or_starts_afresh() {
    for seed in cases() {
        let mut maker = Maker::new(seed);
        let group = |maker: &mut Maker| Node {
            is_editable: true,
            ..Node::round("sequence {", (0..3).map(|_| timed_step(maker)).collect())
        };
        let groups = vec![group(&mut maker), timed_step(&mut maker), group(&mut maker)];
        let mut mind =
            Node::round("agent { tree =", vec![Node { is_editable: true, ..Node::round("sequence {", groups) }]);
        let (before, when) = (script(&mind), 1 + maker.dice.below(100));
        maker.edit(&mut mind, timed_step, |maker, node| {
            Node::round(maker.dice.pick(&["timeout { 9,", "parallel {", "sequence {"]), vec![node])
        });
        let after = script(&mind);
        let mut earlier = one(&before);
        ticks(&mut earlier, when);
        let running = events(&mut earlier).pop().filter(|(word, _)| word.starts_with('+'));
        for mut simulation in edited(ONE, &before, when, &after) {
            ticks(&mut simulation, 200);
            // A step that is still in the script has no excuse for starting again.
            let kept = running.clone().filter(|(word, _)| after.contains(&format!("'{word}'")));
            let all: Vec<_> = kept.into_iter().chain(events(&mut simulation)).collect();
            for pair in all.chunks_exact(2) {
                let label: u64 = pair[0].0.parse().unwrap();
                assert_eq!(
                    pair[1],
                    (format!("-{label}"), pair[0].1 + 10 + label),
                    "seed {seed}, tick {when}:\n{before}\n{after}"
                );
            }
        }
    }
}

/// Every state has a score, so the agent keeps changing state and none needs `start`.
fn state(maker: &mut Maker, children: Vec<Node>) -> Node {
    let label = maker.label();
    let open = format!(
        "s_{label} = {{ enter = say '+{label}', exit = say '-{label}', min_time = 0.1, score = function() return math.random() end, states = {{"
    );
    Node { open, is_editable: !children.is_empty(), children, close: "} }" }
}

#[test]
fn enter_and_exit_nest_through_any_edit_of_the_states() {
    for seed in cases() {
        let mut maker = Maker::new(seed);
        let family = |maker: &mut Maker| {
            let children = vec![state(maker, Vec::new()), state(maker, Vec::new())];
            state(maker, children)
        };
        let states =
            Node { is_editable: true, ..Node::round("states = {", vec![family(&mut maker), family(&mut maker)]) };
        let mut mind = Node::round("agent { body = { lifespan = 4 },", vec![states]);
        let mut simulation = one(&script(&mind));
        for _ in 0..6 {
            ticks(&mut simulation, maker.dice.below(30));
            maker.edit(&mut mind, family, |maker, node| state(maker, vec![node]));
            let families = &mut mind.children[0].children;
            if maker.dice.below(3) == 0 && families[0].children.len() > 1 {
                let moved = families[0].children.remove(0);
                families.push(moved);
            }
            simulation.set_file("a.lua", Some(script(&mind).into())).unwrap();
            simulation.reload().unwrap();
        }
        seconds(&mut simulation, 4.0);
        let mut open = Vec::new();
        for (word, tick) in events(&mut simulation) {
            match word.parse::<i32>().unwrap() {
                entered @ 1.. => open.push(entered),
                left => assert_eq!(open.pop(), Some(-left), "seed {seed}, tick {tick}"),
            }
        }
        assert_eq!((open, simulation.agents().len()), (Vec::new(), 0), "seed {seed}");
    }
}
