//! The plugin in a real `App`.

use std::time::Duration;

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};
use bevy_time::{TimePlugin, TimeUpdateStrategy};
use bevy_transform::components::Transform;
use ethogram_bevy::ethogram::{AgentId, Loader, Simulation};
use ethogram_bevy::{Body, Ethogram, EthogramPlugin, Npc, NpcMessage, NpcState};

const SCENE: &str = r#"(tick_rate: 10, world: (edges: Open),
    agents: [(kind: "cat", at: (0, 0), velocity: (-30, 40)), (kind: "cat", name: "tom", at: (9, 9))])"#;
const CAT: &str = "return agent { body = { max_speed = 50 }, start = 'idle',
    states = { idle = {}, going = { steer = seek(vec(0, -1000)) } },
    on = { go = function(me) me:send('gone', { to = 'game' }) return 'going' end } }";

fn cats() -> Ethogram {
    Ethogram::new(Loader::memory("s.ron", [("s.ron", SCENE), ("cat.lua", CAT)]).load().unwrap())
}

/// A frame is a quarter of a tick.
fn app() -> App {
    let mut app = App::new();
    app.add_plugins((TimePlugin, EthogramPlugin)).insert_resource(cats());
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(25))).update();
    app
}

fn after<T>(app: &mut App, change: impl FnOnce(&mut Simulation) -> T, frames: usize) -> T {
    let result = change(app.world_mut().resource_mut::<Ethogram>().simulation());
    (0..frames).for_each(|_| app.update());
    result
}

fn entity(app: &App, id: u32) -> Entity {
    app.world().resource::<Ethogram>().entity(AgentId(id)).unwrap()
}

fn count(app: &mut App) -> usize {
    app.world_mut().query::<&Npc>().iter(app.world()).count()
}

#[test]
fn an_agents_transform_is_between_two_ticks_with_y_up_and_keeps_its_depth() {
    let mut app = app();
    let first = entity(&app, 1);
    app.world_mut().get_mut::<Transform>(first).unwrap().translation.z = 7.0;
    after(&mut app, |_| (), 9);
    // It is 0.225 s in, and drawn one tick behind.
    let transform = app.world().get::<Transform>(first).unwrap();
    assert!(transform.translation.distance(Vec3::new(-30.0 * 0.125, -40.0 * 0.125, 7.0)) < 1e-3, "{transform:?}");
    assert!((transform.rotation * Vec3::X).distance(Vec3::new(-0.6, -0.8, 0.0)) < 1e-5);
}

#[test]
fn states_and_messages_arrive_and_a_body_is_told_its_wish() {
    let mut app = app();
    let first = entity(&app, 1);
    app.world_mut().entity_mut(first).insert(Body::default());
    after(&mut app, |simulation| simulation.send(AgentId(1), "go", true).unwrap(), 8);
    let messages = Vec::from_iter(app.world_mut().resource_mut::<Messages<NpcMessage>>().drain());
    assert!(matches!(&messages[..], [NpcMessage { name, from, .. }] if name == "gone" && *from == Some(first)));
    assert_eq!(app.world().get(first), Some(&NpcState("going".into())));
    let wish = app.world().get::<Body>(first).unwrap().wanted_velocity;
    assert!(
        wish.normalize().distance(Vec2::Y) < 1e-5
            && app.world().get::<Transform>(first).unwrap().translation == Vec3::ZERO
    );
    app.world_mut().entity_mut(first).remove::<Body>();
    after(&mut app, |_| (), 20);
    assert!(app.world().get::<Transform>(first).unwrap().translation.y > 1.0);
}

#[test]
fn the_games_own_entity_is_the_named_agent_through_restarts_and_outlives_the_simulation() {
    let mut app = app();
    let player = app.world_mut().spawn((Body::named("tom"), Transform::from_xyz(5.0, -6.0, 0.0))).id();
    let changes: [fn(&mut App); 3] =
        [|_| (), |app| after(app, Simulation::restart, 0), |app| app.world_mut().insert_resource(cats())];
    for change in changes {
        change(&mut app);
        after(&mut app, |_| (), 5);
        assert_eq!((entity(&app, 2), count(&mut app)), (player, 2));
        assert_eq!(app.world().get(player), Some(&NpcState("idle".into())));
        assert_eq!(after(&mut app, |simulation| simulation.find("tom").unwrap().position(), 0), [5.0, 6.0]);
    }
    // The game may despawn an agent's entity itself.
    let first = entity(&app, 1);
    app.world_mut().despawn(first);
    after(&mut app, |simulation| simulation.send(AgentId(1), "go", true).unwrap(), 8);
    after(&mut app, |simulation| simulation.remove(AgentId(1)).unwrap(), 1);
    app.world_mut().remove_resource::<Ethogram>();
    app.update();
    assert!(count(&mut app) == 0 && app.world().get::<Body>(player).is_some());
}
