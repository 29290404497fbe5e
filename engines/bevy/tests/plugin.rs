//! The plugin in a real `App`.

use std::sync::Mutex;
use std::time::Duration;

use bevy_app::{App, Update};
use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};
use bevy_time::{Time, TimePlugin, TimeUpdateStrategy};
use bevy_transform::components::Transform;
use ethogram_bevy::ethogram::{AgentId, Level, Loader, Obstacle, Simulation};
use ethogram_bevy::{Body, Ethogram, EthogramPlugin, EthogramSystems, GroundPlane, Npc, NpcMessage, NpcState};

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
    app_with(cats())
}

fn app_with(ethogram: Ethogram) -> App {
    let mut app = App::new();
    app.add_plugins((TimePlugin, EthogramPlugin)).insert_resource(ethogram);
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

fn translation(app: &App, entity: Entity) -> Vec3 {
    app.world().get::<Transform>(entity).unwrap().translation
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

#[test]
fn on_the_xz_plane_an_agent_is_scaled_faces_forward_and_keeps_its_height() {
    let mut app = app_with(cats().on(GroundPlane::xz(20.0)));
    let first = entity(&app, 1);
    app.world_mut().get_mut::<Transform>(first).unwrap().translation.y = 7.0;
    after(&mut app, |_| (), 9);
    let transform = *app.world().get::<Transform>(first).unwrap();
    assert!(transform.translation.distance(Vec3::new(-1.5 * 0.125, 7.0, 2.0 * 0.125)) < 1e-4, "{transform:?}");
    assert!(transform.forward().distance(Vec3::new(-0.6, 0.0, 0.8)) < 1e-5 && transform.up().distance(Vec3::Y) < 1e-5);

    // Two ticks in, the line of its heading is one radius long.
    let (overlay, at) =
        (app.world_mut().resource_mut::<Ethogram>().overlay(Some(AgentId(1))), Vec3::new(-0.3, 0.0, 0.4));
    let tip = at + Vec3::new(-0.6, 0.0, 0.8) * 6.0 / 20.0;
    assert!(overlay.lines.iter().any(|(from, to, _)| from.distance(at) < 1e-4 && to.distance(tip) < 1e-4));
    assert!(matches!(&overlay.texts[..], [(middle, text, _)] if text == "idle" && (middle.x - at.x).abs() < 1e-4));
}

/// At 20 units to the metre, a goat at x = -10 m must get to 10 m. A link goes through a wall that is 2 m thick.
fn goat_behind_a_wall(body: Body) -> (App, Entity) {
    let scene = r#"(tick_rate: 10, agents: [(kind: "goat", name: "goat", at: (-200, -40))])"#;
    let goat = "return agent { body = { max_speed = 100 }, memory = { jumps = 0 }, steer = go_to(vec(200, -40)),
        on = { reach_link = function(me) me.memory.jumps = me.memory.jumps + 1 end } }";
    let level = Level::new([600.0, 200.0])
        .origin([-300.0, -100.0])
        .wall(Obstacle::Rect([0.0, 0.0], [40.0, 200.0]))
        .link("hatch", [-40.0, -40.0], [40.0, -40.0], 1.0, false);
    let simulation = Loader::memory("s.ron", [("s.ron", scene), ("goat.lua", goat)]).level(level).load().unwrap();
    let mut app = app_with(Ethogram::new(simulation).on(GroundPlane::xz(20.0)));
    // The game's physics lets nothing into the wall.
    let walk = |time: Res<Time>, mut bodies: Query<(&mut Body, &mut Transform)>| {
        for (mut body, mut transform) in &mut bodies {
            body.velocity = body.wanted_velocity;
            let to = transform.translation + Vec3::new(body.velocity.x, 0.0, body.velocity.y) * time.delta_secs();
            transform.translation = if to.x.abs() < 1.0 { to.with_x(-1.0) } else { to };
        }
    };
    app.add_systems(Update, walk.before(EthogramSystems));
    let goat = entity(&app, 1);
    app.world_mut().entity_mut(goat).insert((body, Transform::from_xyz(-10.0, 3.0, -2.0)));
    (app, goat)
}

#[test]
fn a_body_is_carried_through_a_wall_by_a_link_once_and_in_the_links_seconds() {
    let (mut app, goat) = goat_behind_a_wall(Body::default());
    let (mut frames, mut fastest) = (0_u32, 0.0_f32);
    for _ in 0..400 {
        app.update();
        let body = app.world().get::<Body>(goat).unwrap();
        fastest = fastest.max(body.wanted_velocity.x);
        if let Some(link) = &body.link {
            assert_eq!((&*link.name, link.to), ("hatch", Vec3::new(2.0, 3.0, -2.0)));
            assert!(translation(&app, goat).distance(Vec3::new(4.0 * link.progress - 2.0, 3.0, -2.0)) < 1e-4);
            frames += 1;
        }
    }
    assert!(frames.abs_diff(40) <= 4 && (fastest - 100.0 / 20.0).abs() < 0.01, "{frames} frames, {fastest} m/s");
    assert!(translation(&app, goat).distance(Vec3::new(10.0, 3.0, -2.0)) < 0.3);
    assert_eq!(after(&mut app, |simulation| simulation.find("goat").unwrap().memory("jumps"), 0), 1.0.into());
}

#[test]
fn a_body_that_is_not_carried_stays_on_its_link_until_the_game_takes_it_across() {
    let (mut app, goat) = goat_behind_a_wall(Body::default().carried_across_links(false));
    after(&mut app, |_| (), 200);
    let link = app.world().get::<Body>(goat).unwrap().link.clone().unwrap();
    assert!(link.progress == 1.0 && translation(&app, goat).x <= -1.0);
    app.world_mut().get_mut::<Transform>(goat).unwrap().translation = link.to;
    app.world_mut().get_mut::<Body>(goat).unwrap().wanted_velocity = Vec2::ZERO;
    after(&mut app, |_| (), 200);
    assert!(translation(&app, goat).distance(Vec3::new(10.0, 3.0, -2.0)) < 0.3);
}

#[test]
fn a_body_goes_back_with_a_restore_and_crosses_the_link_again() {
    let (mut app, goat) = goat_behind_a_wall(Body::default());
    after(&mut app, |_| (), 20);
    let (then, snapshot) = (translation(&app, goat), after(&mut app, Simulation::snapshot, 0));
    for _ in 0..2 {
        after(&mut app, |_| (), 300);
        assert!(translation(&app, goat).x > 9.0);
        after(&mut app, |simulation| simulation.restore(&snapshot).unwrap(), 1);
        assert!(then.x < -5.0 && translation(&app, goat).distance(then) < 1e-4);
    }
}

#[test]
fn after_a_restart_a_following_body_is_at_the_start_and_an_agent_with_none_is_free() {
    let mut app = app();
    let first = entity(&app, 1);
    app.world_mut().entity_mut(first).insert((Body::default(), Transform::from_xyz(500.0, 0.0, 0.0)));
    let tom = app.world_mut().spawn((Body::named("tom").following(true), Transform::from_xyz(5.0, -6.0, 2.0))).id();
    after(&mut app, |_| (), 8);
    assert_eq!(translation(&app, tom), Vec3::new(5.0, -6.0, 2.0));
    after(&mut app, Simulation::restart, 40);
    assert_eq!(translation(&app, tom), Vec3::new(9.0, -9.0, 2.0));
    let at = after(&mut app, |simulation| Vec2::from(simulation.agent(AgentId(1)).unwrap().position()), 0);
    assert!(at.distance(Vec2::new(-30.0, 40.0)) < 1e-3, "{at}");
}

struct Warnings(Mutex<Vec<String>>);

impl log::Log for Warnings {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        self.0.lock().unwrap().push(record.args().to_string());
    }

    fn flush(&self) {}
}

#[test]
fn a_misspelt_name_is_warned_of_once() {
    static WARNINGS: Warnings = Warnings(Mutex::new(Vec::new()));
    log::set_logger(&WARNINGS).unwrap();
    log::set_max_level(log::LevelFilter::Warn);
    let mut app = app();
    app.world_mut().spawn_batch([Body::named("tim"), Body::named("tom")]);
    after(&mut app, |_| (), 5);
    after(&mut app, |simulation| simulation.remove(AgentId(2)).unwrap(), 5);
    let said = Vec::from_iter(WARNINGS.0.lock().unwrap().drain(..).filter(|line| line.contains("Body::named")));
    assert!(matches!(&said[..], [line] if line.contains("(\"tim\")") && line.contains("[\"tom\"]")), "{said:?}");
}
