//! A program that uses the API for games with levels and nodes of their own. It must compile and pass, unchanged, with
//! every later release.

use ethogram::{Crossing, Data, Diagnostic, KindInfo, Level, Line, Loader, Manifest, Overlay, ParamInfo, Spawn, Text};

const FILES: [(&str, &str); 3] = [
    ("yard.scene", include_str!("yard.scene")),
    ("dog.lua", include_str!("dog.lua")),
    ("player.lua", include_str!("player.lua")),
];

pub fn loader() -> Loader {
    let read = |path: &std::path::Path| FILES.iter().find(|file| path.ends_with(file.0)).map(|file| file.1.into());
    let island = |x: f32| vec![[x, -45.0], [x + 80.0, -45.0], [x + 80.0, 45.0], [x, 45.0]];
    let level = Level::new([200.0, 100.0])
        .origin([-100.0, -50.0])
        .floor([island(-95.0), island(15.0)], 2.0, false)
        .link("leap", [-20.0, 0.0], [20.0, 0.0], 0.5, true)
        .marker("kennel", [80.0, 30.0]);
    Loader::archive("yard.scene", FILES.map(|file| file.0), read).level(level)
}

/// It returns a saved agent, and a save and a replay that end in the middle of a link.
pub fn run() -> Result<[Vec<u8>; 3], Diagnostic> {
    let Manifest { files, kinds, errors, .. } = loader().manifest();
    let KindInfo { personalities, params, .. } = &kinds["dog"];
    let ParamInfo { default, min, max, .. } = &params["pace"];
    assert!(files.len() == 3 && errors.is_empty() && personalities == &["keen"]);
    assert_eq!((default, *min, *max), (&Data::from(40), Some(10.0), Some(80.0)));

    let mut simulation = loader().load()?;
    simulation.start_recording()?;
    let dog = simulation.spawn(Spawn::new("dog").name("rex").personality("keen").at([-80.0, 0.0]))?;
    (0..20).for_each(|_| simulation.step());
    let taken: Vec<u8> = simulation.take(dog)?;
    let dog = simulation.spawn(Spawn::taken(&taken)?.at([-60.0, 0.0]))?;
    simulation.step();

    let Overlay { lines, texts, .. } = simulation.overlay(Some(dog));
    assert!(lines.iter().any(|&Line { from, to, colour, .. }| from != to && colour[3] > 0));
    assert!(texts.iter().any(|Text { at, text, colour, .. }| text == "home" && at[0] < 0.0 && colour[3] > 0));
    assert!(simulation.explain(dog)?.contains("home") && simulation.path(dog)?.last() == Some(&[80.0, 30.0]));
    let agent = simulation.agent(dog).unwrap();
    assert_eq!((agent.label(), agent.personality()), (Some("Rex"), Some("keen")));
    assert_eq!((agent.gaze(), agent.awareness(), agent.link()), (agent.heading(), 0.0, None));

    for _ in 0..10 {
        simulation.move_body(dog, [-20.0, 0.0], [0.0; 2], None)?;
        simulation.step();
    }
    let Crossing { name, from, to, progress, .. } = simulation.agent(dog).unwrap().link().unwrap();
    assert!(name == "leap" && (from, to) == ([-20.0, 0.0], [20.0, 0.0]) && progress > 0.0 && progress < 1.0);
    Ok([taken, simulation.save()?, simulation.replay()?])
}
