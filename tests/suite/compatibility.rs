//! `tests/frozen` is a project as the first release accepts it. Add to it, but never change what is there.

use ethogram::{Data, Spawn};

use crate::support::*;

#[path = "../frozen/api.rs"]
mod api;
#[path = "../frozen/game/api.rs"]
mod game_api;
#[path = "../frozen/playing/api.rs"]
mod playing_api;
#[path = "../frozen/travelling/api.rs"]
mod travelling_api;

#[test]
fn the_frozen_project_runs_with_every_flag() {
    let folder = Folder::with(&[]);
    let frozen = checkout().join("tests/frozen");
    for line in std::fs::read_to_string(frozen.join("commands.txt")).unwrap().lines() {
        let mut command = folder.command("");
        let output = command
            .args(line.split(' ').map(|word| word.replace("FROZEN", frozen.to_str().unwrap())))
            .output()
            .unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !error.contains("warning"), "{line}\n{error}");
    }
    assert!(folder.read("trace.csv").starts_with("tick,time,id,kind,name,state,x,y,vx,vy\n"));
    assert!(folder.read("sweep.csv").starts_with("omni.pace,omni.mood,seed,seen,error\n"));
}

#[test]
fn the_frozen_program_uses_the_whole_rust_api() {
    api::run(&checkout().join("tests/frozen")).unwrap();
    playing_api::run(&checkout().join("tests/frozen")).unwrap();
    game_api::run().unwrap();
}

#[test]
fn the_frozen_replay_runs_as_its_game_did() {
    let folder = Folder::with(&[]);
    folder.write("yard.replay", std::fs::read(checkout().join("tests/frozen/game/yard.replay")).unwrap());
    let (summary, said) = folder.run("sim yard.replay", 0);
    assert!(summary.contains("74e5735a07e75c03") && said.is_empty(), "{summary}{said}");
}

#[test]
fn the_frozen_agent_arrives_whole_and_its_save_and_replay_open() {
    travelling_api::run().unwrap();
    let read = |name: &str| std::fs::read(checkout().join("tests/frozen/travelling").join(name)).unwrap();
    let mut simulation = travelling_api::loader().load().unwrap();
    let id = simulation.spawn(Spawn::taken(&read("rex.agent")).unwrap().at([-60.0, 0.0])).unwrap();
    let rex = simulation.find("rex").unwrap();
    assert_eq!((rex.state(), rex.personality(), rex.label()), (Some("home"), Some("keen"), Some("Rex")));
    assert_eq!(rex.memory("bones"), Data::List(vec![[-100.0, -50.0].into()]));
    assert_eq!(rex.memory("owner"), Data::Agent(simulation.find("you").unwrap().id()));
    seconds(&mut simulation, 8.0);
    assert_near(at(&simulation, id.0), vec2(80.0, 30.0), 0.5);
    assert_eq!(warnings(&simulation), "");

    let resumed = travelling_api::loader().resume("save", &read("leap.save")).unwrap();
    assert_eq!(resumed.find("rex").unwrap().link().unwrap().name, "leap");
    let folder = Folder::with(&[]);
    folder.write("leap.replay", read("leap.replay"));
    let (summary, said) = folder.run("sim leap.replay", 0);
    assert!(summary.contains(&format!("{:016x}", resumed.hash())) && said.is_empty(), "{summary}{said}");
}

#[test]
fn every_frozen_save_opens_whole_and_runs_on() {
    let frozen = checkout().join("tests/frozen");
    for line in std::fs::read_to_string(frozen.join("saves/list.txt")).unwrap().lines() {
        let [save, scene, hash] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let bytes = std::fs::read(frozen.join(save)).unwrap();
        let mut simulation = ethogram::Loader::file(frozen.join(scene)).resume(save, &bytes).unwrap();
        assert_eq!(format!("{:016x}", simulation.hash()), hash, "{save}");
        ticks(&mut simulation, 60);
        simulation.finish();
        assert_eq!(simulation.problems().count(), 0, "{save}");
    }
}

#[test]
fn the_frozen_routines_carry_on_from_their_awaits() {
    let frozen = checkout().join("tests/frozen/routines");
    let save = std::fs::read(frozen.join("fete.save")).unwrap();
    let mut simulation = ethogram::Loader::file(frozen.join("fete.scene")).resume("fete.save", &save).unwrap();
    // The count takes 2 s from the start, and the save is from 1.2 s.
    seconds(&mut simulation, 0.9);
    assert_eq!(printed(&mut simulation), ["ann\tcounted\t10"]);
    seconds(&mut simulation, 7.0);
    let expected = "director true goose, bob heard rain, eve did haul work, cat talked true nil, cat thinks 0.5";
    assert_eq!(printed(&mut simulation).join(", ").replace('\t', " "), expected);
}
