//! The yard in Bevy, with no window: `cargo run --release -p ethogram-bevy --example yard`.
//!
//! The player is the game's own entity. It walks through the geese, and the run is written out for the studio.

use std::time::Duration;

use bevy_app::{App, AppExit, ScheduleRunnerPlugin, Startup, Update};
use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use bevy_time::{Time, TimePlugin};
use bevy_transform::components::Transform;
use ethogram_bevy::ethogram::{Level, Loader};
use ethogram_bevy::{Body, Ethogram, EthogramPlugin, EthogramSystems, Npc, NpcMessage, NpcState};

#[derive(Component)]
struct Player;

fn main() -> AppExit {
    App::new()
        .add_plugins((TimePlugin, ScheduleRunnerPlugin::run_loop(Duration::from_millis(16)), EthogramPlugin))
        .add_systems(Startup, start)
        .add_systems(Update, (walk.before(EthogramSystems), (watch, listen).after(EthogramSystems)))
        .run()
}

fn start(mut commands: Commands) -> Result {
    let fence = (0..12).filter(|row| !(4..6).contains(row)).map(|row| [10, row]);
    let level = Level::new([800.0, 480.0]).tiles([40.0, 40.0], fence);
    let mut yard = Loader::file(concat!(env!("CARGO_MANIFEST_DIR"), "/../npc/scenes/yard.ron")).level(level).load()?;
    yard.start_recording()?;
    commands.insert_resource(Ethogram::new(yard));
    commands.spawn((Player, Body::named("you"), Transform::from_xyz(80.0, -200.0, 0.0)));
    Ok(())
}

/// A game would read its keys here, and use its own physics.
fn walk(time: Res<Time>, player: Single<(&mut Body, &mut Transform), With<Player>>) {
    let (mut body, mut transform) = player.into_inner();
    body.velocity = if transform.translation.x < 330.0 { Vec2::X * 120.0 } else { Vec2::ZERO };
    transform.translation += body.velocity.extend(0.0) * time.delta_secs();
}

/// A game would change the animation.
fn watch(changed: Query<(&Npc, &NpcState), Changed<NpcState>>) {
    changed.iter().filter(|(npc, _)| npc.kind == "watchman").for_each(|(_, state)| println!("watchman: {}", state.0));
}

fn listen(
    mut messages: MessageReader<NpcMessage>,
    mut yard: ResMut<Ethogram>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    let (is_caught, yard) = (messages.read().any(|message| message.name == "caught"), yard.simulation());
    if is_caught || yard.time() > 60.0 {
        std::fs::write("yard.replay", yard.replay()?)?;
        println!("{} with the hash {:016x}", if is_caught { "caught" } else { "not found" }, yard.hash());
        exit.write(AppExit::Success);
    }
    Ok(())
}
