//! What a game is told has happened.

use std::collections::{BTreeMap, BTreeSet};

use ethogram::{AgentId, Event, Simulation, Spawn};

use crate::support::*;

/// All that a game would know from the events alone.
#[derive(Debug, Default, PartialEq)]
struct Mirror {
    agents: BTreeMap<AgentId, (String, Option<String>)>,
    open_doors: BTreeSet<String>,
}

impl Mirror {
    fn of(simulation: &Simulation) -> Self {
        Self {
            agents: simulation.agents().map(|it| (it.id(), (it.kind().into(), it.state().map(Into::into)))).collect(),
            open_doors: simulation.doors().filter(|door| door.1).map(|door| door.0.into()).collect(),
        }
    }

    fn follow(&mut self, event: Event) {
        match event {
            Event::Spawned { agent, kind } => assert!(self.agents.insert(agent, (kind, None)).is_none()),
            Event::Removed(agent) => assert!(self.agents.remove(&agent).is_some()),
            Event::Entered { agent, state } => {
                assert_ne!(self.agents.get_mut(&agent).unwrap().1.replace(state.clone()), Some(state))
            }
            Event::Door { name, is_open: true } => assert!(self.open_doors.insert(name)),
            Event::Door { name, .. } => assert!(self.open_doors.remove(&name)),
            Event::Restarted => assert!(self.agents.is_empty()),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_game_that_follows_the_events_is_never_out_of_step() {
    let scene = r#"(doors: {"d": Rect(at: (9, 9), size: (2, 2))}, agents: [(kind: "m", count: 9)])"#;
    let moody = "start = 'up', states = { up = {}, down = {} }, think = function(me)
        local luck = math.random()
        if luck < 0.2 then return luck < 0.1 and 'up' or 'down'
        elseif luck < 0.22 then me:remove()
        elseif luck < 0.25 then world:spawn(luck < 0.235 and 'a' or 'm')
        elseif luck < 0.27 then world:open 'd'
        elseif luck < 0.273 then world:restart() end end";
    for seed in 0..10 {
        let mut simulation = loader(scene, &[("m", moody), ("a", ""), ("z", "")]).seed(seed).load().unwrap();
        let (mut mirror, mut dice, mut snapshots) = (Mirror::default(), Dice(seed), vec![simulation.snapshot()]);
        for _ in 0..300 {
            match dice.below(30) {
                0 => simulation.restart(),
                1 => simulation.reload().unwrap(),
                2 | 3 => snapshots.push(simulation.snapshot()),
                4 | 5 => simulation.restore(&snapshots[dice.below(snapshots.len())]).unwrap(),
                6 | 7 => drop(simulation.spawn(Spawn::new(dice.pick(&["a", "z"])))),
                8 => simulation.set_door("d", false).unwrap(),
                9..20 => ticks(&mut simulation, 1),
                _ => {
                    simulation.take_events().into_iter().for_each(|event| mirror.follow(event));
                    assert_eq!(mirror, Mirror::of(&simulation), "seed {seed}");
                }
            }
        }
    }
}

#[test]
fn nothing_is_missed_when_several_ticks_pass_or_a_loss_restarts_at_once() {
    let script = "start = 'calm', states = { calm = {}, cross = {} }, think = function(me)
        if world.tick == 3 then world:lose 'Caught' world:restart() end
        return world.tick == 1 and 'cross' or 'calm' end";
    let (mut simulation, agent) = (one(script), AgentId(1));
    let entered = |state: &str| Event::Entered { agent, state: state.into() };
    let start = [Event::Spawned { agent, kind: "a".into() }, entered("calm")];
    assert_eq!(simulation.take_events(), start);
    ticks(&mut simulation, 4);
    let events = simulation.take_events();
    assert_eq!(events[..2], [entered("cross"), entered("calm")]);
    assert!(matches!(&events[2], Event::Ended(outcome) if !outcome.is_win && outcome.message == "Caught"));
    assert_eq!((&events[3..5], &events[5..]), (&[Event::Removed(agent), Event::Restarted][..], &start[..]));
}

#[test]
fn see_and_lose_keep_a_list_of_exactly_those_that_are_visible() {
    let script = "senses = { sight = 70, fov = 250 }, steer = wander(), memory = { list = {} }, body = { lifespan = param 'life' },
        params = { life = 1 },
        on = { see = function(me, it) assert(not me.memory.list[it.from_id]) me.memory.list[it.from_id] = true end,
          lose = function(me, it) assert(me.memory.list[it.from_id]) me.memory.list[it.from_id] = nil end },
        think = function(me)
          local listed, visible = 0, me:visible()
          for _ in pairs(me.memory.list) do listed += 1 end
          for _, it in ipairs(visible) do assert(me.memory.list[it.id]) end
          assert(listed == #visible)
          me.memory.most = math.max(me.memory.most or 0, listed)
        end";
    let scene = r#"(world: (size: (900, 600)), obstacles: [Circle(at: (300, 300), radius: 50), Wall(from: (600, 0), to: (700, 400))],
        agents: [(kind: "a", count: 200, area: Circle(at: (30, 30), radius: 25), params: {"life": 9}),
            (kind: "a", count: 600, speed: 90, params: {"life": Between(0.1, 1)}), (kind: "b", count: 100)])"#;
    let mut simulation = loader(scene, &[("a", script), ("b", "steer = wander()")]).threads(2).load().unwrap();
    ticks(&mut simulation, 40);
    assert!(matches!(memory(&simulation, 1, "most"), ethogram::Data::Number(100.0..)));
}
