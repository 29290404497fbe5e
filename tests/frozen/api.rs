//! A program that uses the whole Rust API. It must compile and pass, unchanged, with every later release.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::error::Error;
use std::path::Path;

use ethogram::{Agent, AgentId, Data, Diagnostic, Loader, LogEntry, Message, Obstacle, Simulation, Snapshot, Spawn};

const SCENE: &str = r#"(tick_rate: 50, world: (size: (400, 300), edges: Walls), director: "rules",
    agents: [(kind: "cat", name: "tom", at: (100, 100), heading: 0)])"#;
const CAT: &str = r#"return agent {
    params = { pace = 10, word = "" }, personalities = { quick = { pace = 90 } }, memory = { lives = 9 },
    body = { radius = 4 }, look = { color = "red" }, states = { idle = {} },
    on = { poke = function(me, it) me:send("mew", { to = "game", data = game.echo(it.data) }) end } }"#;
const RULES: &str = r#"return director { start = function() print("begun") end,
    finish = function() world:record("cats", world:count("cat")) end }"#;

fn loader() -> Loader {
    Loader::memory("s.ron", [("s.ron", SCENE), ("cat.lua", CAT), ("rules.lua", RULES)])
        .seed(3_u64)
        .threads(1_usize)
        .set("cat", "word", "purr")
        .function("echo", |arguments: &[Data]| arguments.first().cloned().ok_or_else(|| String::from("nothing")))
}

fn read(cat: Agent<'_>) {
    let (id, kind, name, state): (AgentId, &str, Option<&str>, Option<&str>) =
        (cat.id(), cat.kind(), cat.name(), cat.state());
    assert_eq!((id, kind, name, state), (AgentId(1), "cat", Some("tom"), Some("idle")));
    let motion: [[f32; 2]; 3] = [cat.position(), cat.velocity(), cat.heading()];
    assert_eq!(motion, [[100.0, 100.0], [0.0, 0.0], [1.0, 0.0]]);
    assert_eq!((cat.radius(), cat.colour()), (4.0_f32, [255_u8, 0, 0, 255]));
    assert_eq!((cat.param("word"), cat.memory("lives")), (Some(Data::Text("purr".into())), Data::Number(9.0)));
    assert!(format!("{cat:?} {id} {id:?}").contains("cat"));
    assert_eq!((BTreeSet::from([id]).len(), HashSet::from([id]).len(), id.0), (1, 1, 1_u32));
}

fn talk(simulation: &mut Simulation, cat: AgentId) -> Result<(), Diagnostic> {
    let plain = vec![true.into(), 1_i32.into(), 2_f32.into(), 3_f64.into(), "a".into(), String::from("b").into()];
    let mixed = [("list", Data::List(plain)), ("at", [1_f32, 2.0].into()), ("who", cat.into())];
    let data = Data::Map(BTreeMap::from(mixed.map(|(key, data)| (key.to_owned(), data))));
    simulation.send(cat, "poke", data.clone())?;
    simulation.broadcast("tom", "poke", Data::Flag(false))?;
    (0..2).for_each(|_| simulation.step());
    let replies: Vec<Message> = simulation.take_messages();
    let Message { name, from, data: echoed, .. } = replies[0].clone();
    assert_eq!((name, from, echoed), (String::from("mew"), Some(cat), data));
    assert!(replies[0] != replies[1] && Data::default() == Data::Nil && Data::Point([0.0; 2]) != Data::Agent(cat));
    Ok(())
}

fn change(simulation: &mut Simulation) -> Result<(), Diagnostic> {
    let spawn =
        Spawn::new("cat").at([9.0, 9.0]).velocity([1.0, 0.0]).name("kit").personality("quick").param("word", "hiss");
    let kit: AgentId = simulation.spawn(spawn.clone())?;
    let obstacles = [
        Obstacle::Circle([300.0, 50.0], 5.0),
        Obstacle::Wall([300.0, 90.0], [300.0, 99.0]),
        Obstacle::Rect([300.0, 150.0], [9.0, 9.0]),
        Obstacle::Polygon(vec![[300.0, 200.0], [310.0, 200.0], [300.0, 210.0]]),
    ];
    simulation.set_obstacles(obstacles.clone())?;
    simulation.set_mouse(Some([5.0, 5.0]));
    simulation.place(kit, [50.0, 50.0])?;
    simulation.drive(kit, [50.0, 0.0])?;
    simulation.step();
    simulation.release(kit)?;
    assert_eq!(
        (simulation.obstacles(), simulation.agent(kit).map(|kit| kit.position())),
        (obstacles.into(), Some([51.0, 50.0]))
    );
    simulation.remove(kit)
}

fn fail() {
    let problem: Diagnostic = Loader::memory("s.ron", [("s.ron", "(agents: [], sead: 1)")]).load().err().unwrap();
    let parts: (bool, &str, Option<u32>) = (problem.is_error(), problem.file(), problem.line());
    assert_eq!(parts, (true, "s.ron", Some(1)));
    assert!(problem.message().contains("sead") && problem.hint().is_some_and(|hint: &str| hint.contains("seed")));
    let boxed: Box<dyn Error + Send + Sync> = Box::new(problem.clone());
    assert_eq!(boxed.to_string(), LogEntry::Problem(problem).to_string());
}

pub fn run(frozen: &Path) -> Result<(), Diagnostic> {
    let mut simulation: Simulation = loader().clone().load()?;
    let facts: (u64, f64, f64, [f32; 2]) =
        (simulation.tick(), simulation.time(), simulation.tick_rate(), simulation.size());
    assert_eq!((facts, simulation.agents().len()), ((0, 0.0, 50.0, [400.0, 300.0]), 1));
    assert!(matches!(&simulation.take_log()[..], [LogEntry::Print(line)] if line == "begun"));
    read(simulation.find("tom").unwrap());

    let (snapshot, bytes, hash): (Snapshot, Vec<u8>, u64) =
        (simulation.snapshot(), simulation.save()?, simulation.hash());
    talk(&mut simulation, AgentId(1))?;
    change(&mut simulation)?;
    assert!(snapshot.refusal().is_none());
    simulation.restore(&snapshot)?;
    assert_eq!([simulation.hash(), loader().resume("slot 1", &bytes)?.hash()], [hash; 2]);

    simulation.reload()?;
    assert!(
        !simulation.poll_reload() && simulation.take_log().iter().any(|entry| matches!(entry, LogEntry::Notice(_)))
    );
    simulation.restart();
    simulation.finish();
    assert_eq!(
        (simulation.measures().collect::<Vec<(&str, f64)>>(), simulation.problems().count()),
        (vec![("cats", 1.0)], 0)
    );

    let scene = frozen.join("scenes/everything.ron");
    assert_eq!(Simulation::load(&scene)?.hash(), Loader::file(&scene).load()?.hash());
    fail();
    Ok(())
}
