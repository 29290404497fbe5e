//! Taking an agent out of one scene, and putting it in another.

use ethogram::{AgentId, Data, Simulation, Spawn};

use crate::support::*;

const INN: &str = r#"(agents: [(kind: "b", name: "hero"), (kind: "b", name: "cook"), (kind: "b"),
    (kind: "a", name: "rex", personality: "bold loyal", params: {"pace": Between(30, 50)}, heading: 90)])"#;
const CAVE: &str = r#"(agents: [(kind: "b", count: 6), (kind: "b", name: "hero")])"#;
const REX: AgentId = AgentId(4);
const DOG: &str = "local Bag = {} Bag.__index = Bag
function Bag:weight() return #self end
return agent {
  params = { pace = 10, nerve = 1, bark = 1 }, personalities = { bold = { nerve = 5 }, loyal = { with = { tags = { 'pet' } } } },
  body = { max_speed = param 'pace' }, memory = { fleas = 3, meals = 0 }, start = 'idle',
  enter = function(me) print('born') end, exit = function(me) print('gone') end,
  on = { report = function(me)
    local it, marks = me.memory, 0
    for other, mark in pairs(it.marks) do marks += if other.alive then mark else 0 end
    print(it.bag:weight(), it.bag[1].self == me, it.owner.name, it.owner.id, it.cook.alive, it.count(), marks, it.fleas)
    print(me:is 'muddy', me:is 'pet', me.speed_scale, math.round(10 * me.max_speed / me.params.pace), it.busy, it.meals)
  end },
  states = {
    idle = { think = function(me)
      local it, calls = me.memory, 0
      it.bag, it.owner, it.cook, it.fleas = setmetatable({ { self = me }, 2 }, Bag), world:find 'hero', world:find 'cook', nil
      it.count, it.marks = function() calls += 1 return calls end, { [me] = 1, [it.owner] = 10, [it.cook] = 100 }
      it.count()
      me.label, me.speed_scale = 'Rex', 0.5
      me:tag 'muddy'
      return 'heel'
    end },
    follow = { start = 'trail', states = { trail = {}, heel = {
      enter = function() print('heel') end, exit = function() print('off') end,
      routine = function(me)
        me.memory.busy, me.memory.meals = true, me.memory.meals + 1
        await(ensure { wait(99), function() me.memory.busy = nil end })
      end } } },
  },
}";

fn taken() -> (Simulation, Vec<u8>, Data) {
    let mut inn = world(INN, &[("a", DOG), ("b", "")]);
    ticks(&mut inn, 5);
    inn.set_param(REX, "bark", 7.0).unwrap();
    assert_eq!(printed(&mut inn), ["born", "heel"]);
    let (pace, bytes) = (inn.agent(REX).unwrap().param("pace").unwrap(), inn.take(REX).unwrap());
    (inn, bytes, pace)
}

fn report(simulation: &mut Simulation, id: AgentId) -> Vec<String> {
    simulation.send(id, "report", Data::Nil).unwrap();
    ticks(simulation, 2);
    printed(simulation)
}

#[test]
fn it_arrives_with_all_that_it_had_and_no_enter_or_exit_runs() {
    let (mut inn, bytes, pace) = taken();
    ticks(&mut inn, 1);
    assert!(inn.find("rex").is_none() && printed(&mut inn).is_empty());

    let mut cave = world(CAVE, &[("a", DOG), ("b", "")]);
    ticks(&mut cave, 100);
    let id = cave.spawn(Spawn::taken(&bytes).unwrap().at([50.0, 60.0])).unwrap();
    let rex = cave.find("rex").unwrap();
    assert_eq!((rex.id(), rex.position(), rex.state()), (id, [50.0, 60.0], Some("heel")));
    assert_eq!((rex.personality(), rex.label()), (Some("bold loyal"), Some("Rex")));
    assert_eq!(["pace", "nerve", "bark"].map(|name| rex.param(name).unwrap()), [pace, 5.0.into(), 7.0.into()]);
    assert_near(rex.heading().into(), Vec2::Y, 1e-5);

    let mut resumed = loader(CAVE, &[("a", DOG), ("b", "")]).resume("save", &cave.save().unwrap()).unwrap();
    for it in [&mut cave, &mut resumed] {
        // The `ensure` ran as it left. The hero is the cave's, and the cook is not here.
        assert_eq!(report(it, id), ["2\ttrue\thero\t7\tfalse\t2\t11\tnil", "true\ttrue\t0.5\t5\tnil\t1"]);
        assert_eq!((memory(it, id.0, "meals"), state(it, id.0), warnings(it)), (2.0.into(), "heel".into(), "".into()));
    }
    assert_eq!(cave.state_digest(), resumed.state_digest());
    cave.remove(id).unwrap();
    assert_eq!(printed(&mut cave), ["off", "gone"]);
}

#[test]
fn an_edited_script_keeps_what_it_can_and_says_what_it_cannot() {
    let edited = "params = { pace = 'slow', nerve = 1 }, memory = { fleas = 3, tricks = 2 }, start = 'idle',
        enter = function() print('born') end,
        states = { idle = {}, follow = { start = 'run', states = { run = { enter = function() print('run') end } } } }";
    let mut cave = world(CAVE, &[("a", edited), ("b", "")]);
    let id = cave.spawn(Spawn::taken(&taken().1).unwrap().name("spot").param("nerve", 9.0)).unwrap();
    ticks(&mut cave, 1);
    for lost in ["personality \"bold loyal\"", "param `pace`", "param `bark`", "state `heel`", "`Bag`"] {
        assert!(warnings(&cave).contains(lost), "{lost}: {}", warnings(&cave));
    }
    assert_eq!((state(&cave, id.0), printed(&mut cave)), ("run".into(), vec!["run".into()]));
    assert_eq!(["fleas", "tricks", "meals"].map(|key| memory(&cave, id.0, key)), [Data::Nil, 2.0.into(), 1.0.into()]);
    assert_eq!(cave.find("spot").unwrap().param("nerve"), Some(9.0.into()));
}

#[test]
fn one_that_has_not_yet_thought_is_born_in_the_next_scene() {
    let [mut inn, mut other] = [0; 2].map(|_| world(INN, &[("a", DOG), ("b", "")]));
    let bytes = inn.take(REX).unwrap();
    other.remove(REX).unwrap();
    other.spawn(Spawn::taken(&bytes).unwrap()).unwrap();
    ticks(&mut other, 2);
    assert_eq!(printed(&mut other), ["born", "heel"]);
}

#[test]
fn one_that_comes_back_replaces_the_scenes_own_copy_unless_it_is_renamed_or_refused() {
    let (bytes, capped) = (taken().1, INN.replace("(agents", r#"(caps: {"a": 1}, agents"#));
    let mut inn = world(&capped, &[("a", DOG), ("b", "")]);
    ticks(&mut inn, 5);
    let back = Spawn::taken(&bytes).unwrap();
    assert!(inn.spawn(back.clone().param("pase", 1.0)).is_err() && inn.spawn(back.clone().name("spot")).is_err());
    assert_eq!(inn.find("rex").unwrap().id(), REX);
    let id = inn.spawn(back).unwrap();
    assert!(inn.agent(REX).is_none() && inn.find("rex").unwrap().id() == id);
    assert_eq!(printed(&mut inn), ["born", "heel"]);
}

#[test]
fn those_that_it_held_and_was_held_by_go_on() {
    let scene = r#"(agents: [(kind: "a", name: "ann"), (kind: "b", name: "bob")])"#;
    let (ann, bob) =
        ("routine = function() print(await(cue(world:find 'bob', wait(99)))) await(wait(99)) end", "steer = cruise()");
    for (gone, lines) in [(1, 0), (2, 1)] {
        let mut simulation = world(scene, &[("a", ann), ("b", bob)]);
        ticks(&mut simulation, 60);
        simulation.take(AgentId(gone)).unwrap();
        ticks(&mut simulation, 30);
        assert_eq!(printed(&mut simulation).len(), lines);
        assert!(gone == 2 || velocity(&simulation, 2).length() > 1.0);
    }
}

#[test]
fn what_cannot_be_taken_stays_and_bad_bytes_are_refused() {
    let mut simulation = one("think = function(me) me.memory.job = coroutine.create(print) end");
    ticks(&mut simulation, 1);
    assert!(
        simulation.take(AgentId(1)).unwrap_err().message().contains("memory.job") && simulation.agents().len() == 1
    );
    assert!(simulation.take(AgentId(2)).is_err());

    let (mut inn, bytes, _) = taken();
    let refusal = |bytes: &[u8]| Spawn::taken(bytes).unwrap_err().message().to_owned();
    assert!(refusal(&inn.save().unwrap()).contains("not a saved agent") && refusal(&bytes[..60]).contains("cut short"));
    assert!(world("(agents: [])", &[]).spawn(Spawn::taken(&bytes).unwrap()).unwrap_err().message().contains("\"a\""));

    // Damage that the checksum does not catch must not panic either.
    let mut dice = Dice(1);
    for _ in 0..300 {
        let mut body = bytes[24..].to_vec();
        let nth = dice.below(body.len());
        body[nth] = dice.below(256) as u8;
        let damaged = [&bytes[..20], &crc32fast::hash(&body).to_le_bytes(), &body].concat();
        if let Ok(id) = Spawn::taken(&damaged).and_then(|spawn| inn.spawn(spawn)) {
            inn.step();
            inn.remove(id).unwrap();
        }
    }
}
