//! For `engines/check.py`. `bevy SCENE TICKS` prints the seconds that each frame takes, and the hash that it ends on.
//! `rust SCENE TICKS` times the same with no engine.

use std::time::{Duration, Instant};

use bevy_app::App;
use bevy_time::{TimePlugin, TimeUpdateStrategy};
use ethogram_bevy::ethogram::{Loader, Pose};
use ethogram_bevy::{Ethogram, EthogramPlugin};

fn time(ticks: u64, mut frame: impl FnMut()) {
    for _ in 0..ticks {
        let started = Instant::now();
        frame();
        println!("frame {}", started.elapsed().as_secs_f64());
    }
}

fn main() {
    let [_, job, scene, ticks] = &Vec::from_iter(std::env::args())[..] else { panic!("give a job, a scene and ticks") };
    let (mut simulation, ticks) = (Loader::file(scene).threads(1).load().unwrap(), ticks.parse().unwrap());
    if job == "rust" {
        let mut poses = Vec::<Pose>::new();
        return time(ticks, || {
            simulation.step();
            poses.clear();
            poses.extend(simulation.poses(0.5));
            std::hint::black_box(&poses);
        });
    }
    let (mut app, tick) = (App::new(), Duration::from_secs_f64(1.0 / simulation.tick_rate()));
    app.add_plugins((TimePlugin, EthogramPlugin)).insert_resource(TimeUpdateStrategy::ManualDuration(tick));
    // No time passes in the first frame.
    app.insert_resource(Ethogram::new(simulation)).update();
    time(ticks, || app.update());
    let mut ethogram = app.world_mut().resource_mut::<Ethogram>();
    assert_eq!(ethogram.simulation().tick(), ticks);
    println!("hash {:016x}", ethogram.simulation().hash());
}
