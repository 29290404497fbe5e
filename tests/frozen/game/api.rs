//! A program that uses the API for games. It must compile and pass, unchanged, with every later release.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use ethogram::{AgentId, Data, Diagnostic, Event, Level, Loader, Obstacle, Pose, Simulation, Snapshot, Spawn};

const FILES: [(&str, &str); 4] = [
    ("yard.scene", include_str!("yard.scene")),
    ("dog.lua", include_str!("dog.lua")),
    ("player.lua", include_str!("player.lua")),
    ("rules.lua", include_str!("rules.lua")),
];

fn level() -> Level {
    Level::new([200.0, 100.0])
        .tiles([10.0, 10.0], (0..4).map(|row: i32| [10, row]))
        .wall(Obstacle::Wall([105.0, 60.0], [105.0, 100.0]))
        .screen(Obstacle::Circle([50.0, 80.0], 8.0))
        .pit(Obstacle::Polygon(vec![[150.0, 10.0], [170.0, 10.0], [160.0, 25.0]]))
        .door("gate", Obstacle::Rect([105.0, 50.0], [10.0, 20.0]))
        .zone("lawn", Obstacle::Rect([150.0, 70.0], [40.0, 40.0]))
        .marker("kennel", [20.0, 20.0])
        .path("fence", [[5.0, 5.0], [95.0, 5.0]], false)
}

fn is_send<T: Send>() {}

/// It returns a save and a replay of the run.
pub fn run() -> Result<[Vec<u8>; 2], Diagnostic> {
    is_send::<(Simulation, Snapshot, Loader, Level, Event, Pose)>();
    let rolls = AtomicU32::new(0);
    let mut simulation = Loader::memory("yard.scene", FILES)
        .level(level().clone())
        .sync_function("keenness", |_: &[Data]| Ok(2.into()))
        .sync_function("roll", move |_| Ok(f64::from(rolls.fetch_add(1, Relaxed) % 5).into()))
        .load()?;
    simulation.set_file("player.lua", Some(FILES[2].1.into()))?;
    simulation.set_level(level())?;
    simulation.start_recording()?;

    let (rex, you): (_, AgentId) = (AgentId(1), simulation.spawn(Spawn::new("player").name("you").at([150.0, 50.0]))?);
    simulation.set("dog", "pace", 50)?;
    simulation.set_param(rex, "pace", 70)?;
    simulation.set_memory(rex, "treats", 1)?;
    simulation.send(rex, "treat", 1)?;
    simulation.broadcast("dog", "treat", 0.5)?;
    simulation.set_door("gate", true)?;
    simulation.set_obstacle("crate", Some(Obstacle::Rect([60.0, 40.0], [8.0, 8.0])))?;
    simulation.place(AgentId(2), [30.0, 60.0])?;
    simulation.drive(AgentId(3), [5.0, 0.0])?;
    simulation.remove(AgentId(4))?;
    simulation.set_key("space", true)?;
    simulation.set_stick([0.5, 0.0])?;
    simulation.set_mouse(Some([9.0, 9.0]));
    for frame in 0..50_u8 {
        simulation.move_body(you, [150.0, 50.0 + f32::from(frame) / 2.0], [0.0, 15.0], Some([-1.0, 0.0]))?;
        let _: u32 = simulation.update(0.03_f64);
        simulation.take_messages();
    }
    simulation.release(AgentId(3))?;
    simulation.set_obstacles(simulation.obstacles().into_iter().take(2))?;
    simulation.step();

    let fraction: f32 = simulation.tick_fraction();
    let Pose { id, position, velocity, heading, .. } = simulation.poses(fraction).last().unwrap();
    assert_eq!((id, position, velocity, heading), (you, [150.0, 74.5], [0.0, 15.0], [-1.0, 0.0]));
    assert_eq!((simulation.poses(1.0).len(), simulation.doors().len()), (4, 1));
    assert_eq!(simulation.doors().collect::<Vec<(&str, bool)>>(), [("gate", true)]);
    assert_eq!(simulation.agent(you).unwrap().wanted_velocity(), [0.0, 15.0]);
    assert_eq!(simulation.agent(rex).unwrap().speech(), Some("woof"));
    let events: Vec<Event> = simulation.take_events();
    let entered = Event::Entered { agent: rex, state: String::from("chase") };
    assert_eq!(events[..2], [Event::Spawned { agent: rex, kind: String::from("dog") }, entered]);
    assert!(events.contains(&Event::Door { name: String::from("gate"), is_open: true }));
    assert!(events.contains(&Event::Ended(simulation.outcome().unwrap())));
    assert!(!events.contains(&Event::Restarted) && !events.contains(&Event::Removed(rex)));

    let files = [simulation.save()?, simulation.replay()?];
    simulation.stop_recording();
    assert_eq!(simulation.problems().next().map(ToString::to_string), None);
    Ok(files)
}
