//! What choosing among 100 points once a second adds to the cost of 1,000 agents' walking.

use crate::levels::{Dice, Tiles};
use crate::{WALKER, load, median, sum, time};

/// Runs errands about a field, with no care for the others: the cheapest walking that there is.
const RAMBLER: &str =
    "return agent { think_every = 0.25, enter = function(me) me.memory.goal = world:random_point() end,
    think = function(me) if me.arrived then me.memory.goal = world:random_point() end end }";
const QUESTION: &str = "among = around(150), hidden_from 'threat', near('me', 2), far_from 'threat', claim = true";

/// All three walk alike, because the choice only turns their gaze. The last of them asks from Lua.
fn scripts(walk: &str) -> [String; 3] {
    let kind = |gaze: &str, ask: &str| {
        format!(
            "return agent {{ extends = 'base', steer = priority {{ gaze({gaze}), {walk} }},
            states = {{ only = {{ think = function(me) if (world.tick + me.id) % 60 < 15 then {ask}
              me.memory.found = me:chosen() and 1 or 0 end end }} }} }}"
        )
    };
    [
        kind("'threat'", ""),
        kind(&format!("best {{ {QUESTION}, interval = 1 }}"), ""),
        kind("'threat'", &format!("me:best {{ {QUESTION} }}")),
    ]
}

/// The runs take turns, a second at a time.
pub fn run() {
    let (tiles, mut dice) = (Tiles::town(20, false), Dice(3));
    let rock = |_| format!("Circle(at: ({}, {}), radius: 25),", dice.below(3000), dice.below(3000));
    let field =
        format!("world: (size: (3000, 3000), edges: Walls), obstacles: [{}]", String::from_iter((0..60).map(rock)));
    let go = "go_to(function(me) return me.memory.goal end)";
    println!("1,000 agents | walking, ms a tick | choosing, against that: as a target, with me:best | have a choice");
    for (title, ground, base, walk) in
        [("town", "level: (file: \"town.txt\")", WALKER, &*format!("orca {{ {go} }}")), ("field", &field, RAMBLER, go)]
    {
        let scene = format!("({ground}, markers: {{\"threat\": (1480, 1480)}}, agents: [(kind: \"a\", count: 1000)])");
        let mut runs =
            scripts(walk).map(|it| load(&scene, &[("town.txt", &tiles.text()), ("base.lua", base), ("a.lua", &it)]));
        let mut second = || runs.each_mut().map(|run| time(|| (0..60).for_each(|_| run.step())));
        let seconds: Vec<[f64; 3]> = (0..22).map(|_| second()).skip(1).collect();
        let [target, asked] = [1, 2].map(|nth| median(seconds.iter().map(|it| it[nth] / it[0] - 1.0).collect()));
        let walking = median(seconds.iter().map(|it| it[0]).collect()) / 60.0 * 1e3;
        assert!(runs.iter().all(|run| run.problems().next().is_none() && run.hash() == runs[0].hash()));
        println!("{title:>12} | {walking:>18.2} | {target:>35.2} {asked:>13.2} | {}", sum(&runs[1], "found"));
    }
}
