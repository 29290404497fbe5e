//! Levels, doors and obstacles that a game supplies.

use ethogram::{Data, Level, Loader, Obstacle, Simulation, Spawn};

use crate::support::*;

const WALKER: &str = "body = { radius = 3 }, steer = go_to 'goal'";

fn state_after(loader: Loader, count: usize) -> State {
    let mut simulation = loader.load().unwrap();
    ticks(&mut simulation, count);
    simulation.state_digest()
}

#[test]
fn tiles_give_the_run_that_the_same_level_in_text_does() {
    for seed in 0..8 {
        let mut dice = Dice(seed);
        let cells = (0..12).flat_map(|y| (0..16).map(move |x| [x, y]));
        let mut walls: Vec<[i32; 2]> = cells.filter(|_| dice.share() < 0.25).collect();
        let row = |y| String::from_iter((0..16).map(|x| if walls.contains(&[x, y]) { '#' } else { '.' }));
        let agents = r#"agents: [(kind: "a", count: 20)]"#;
        let rows = Vec::from_iter((0..12).map(row));
        let in_text = format!(r#"(level: (rows: {rows:?}), markers: {{"goal": (120, 88)}}, {agents})"#);
        // In another order, and with one twice.
        walls.reverse();
        walls.push(walls[0]);
        let level = Level::new([256.0, 192.0]).tiles([16.0; 2], walls).marker("goal", [120.0, 88.0]);
        // The scene's own level is not even read.
        let of_game = loader(&format!(r#"(level: (file: "none.txt"), {agents})"#), &[("a", WALKER)]).level(level);
        assert_eq!(state_after(of_game, 120), state_after(loader(&in_text, &[("a", WALKER)]), 120), "seed {seed}");
    }
}

#[test]
fn each_part_means_what_it_does_in_a_scene() {
    let bar = |x: f32| Obstacle::Rect([x, 50.0], [4.0, 100.0]);
    let level = Level::new([400.0, 100.0])
        .wall(bar(50.0))
        .screen(bar(100.0))
        .pit(bar(150.0))
        .door("gate", bar(200.0))
        .zone("yard", Obstacle::Circle([300.0, 50.0], 10.0))
        .path("round", [[250.0, 20.0], [350.0, 20.0]], false);
    let script = "body = { radius = 1 }, steer = follow_path 'round', think = function(me)
        if world.tick > 0 then return end
        for x = 50, 200, 50 do
          local from, to = vec(x - 10, 50), vec(x + 10, 50)
          print(world:can_see(from, to), world:ray(from, to) >= 20)
        end end";
    let scene = r#"(agents: [(kind: "a", at: "yard")])"#;
    let mut simulation = loader(scene, &[("a", script)]).level(level).load().unwrap();
    assert_eq!((simulation.size(), at(&simulation, 1)), ([400.0, 100.0], vec2(300.0, 50.0)));
    seconds(&mut simulation, 5.0);
    assert_eq!(printed(&mut simulation), ["false\tfalse", "false\ttrue", "true\tfalse", "false\tfalse"]);
    assert!(at(&simulation, 1).y < 40.0);
}

fn corridor(length: f32) -> Level {
    let gate = Obstacle::Rect([100.0, 20.0], [4.0, 40.0]);
    Level::new([length, 40.0]).door("gate", gate).marker("goal", [length - 10.0, 20.0])
}

fn walker() -> Loader {
    loader(r#"(agents: [(kind: "a", at: (10, 20))])"#, &[("a", WALKER)])
}

#[test]
fn a_door_and_a_crate_stop_a_walker_until_the_game_moves_them() {
    let mut simulation = walker().level(corridor(200.0)).load().unwrap();
    let reach = |simulation: &mut Simulation| {
        seconds(simulation, 5.0);
        at(simulation, 1).x
    };
    assert!(reach(&mut simulation) < 98.0 && simulation.doors().eq([("gate", false)]));
    simulation.set_obstacle("crate", Some(Obstacle::Rect([150.0, 20.0], [10.0, 40.0]))).unwrap();
    simulation.set_door("gate", true).unwrap();
    assert!(reach(&mut simulation) < 145.0 && simulation.doors().eq([("gate", true)]));
    simulation.set_obstacle("crate", None).unwrap();
    assert!((reach(&mut simulation) - 190.0).abs() < 1.0);
    assert_eq!(simulation.set_door("gaet", true).unwrap_err().hint(), Some("did you mean `gate`?"));
}

#[test]
fn a_level_changes_under_the_agents_and_lasts_through_reloads_saves_and_snapshots() {
    let mut simulation = walker().level(corridor(200.0)).load().unwrap();
    simulation.set_door("gate", true).unwrap();
    seconds(&mut simulation, 1.0);
    let (before, was) = (simulation.snapshot(), simulation.state_digest()["agents"]);
    simulation.set_level(corridor(300.0)).unwrap();
    simulation.reload().unwrap();
    assert_eq!((simulation.state_digest()["agents"], simulation.size()), (was, [300.0, 40.0]));
    let mut resumed = walker().resume("slot", &simulation.save().unwrap()).unwrap();
    [&mut simulation, &mut resumed].into_iter().for_each(|it| seconds(it, 6.0));
    assert_near(at(&simulation, 1), vec2(290.0, 20.0), 1.0);
    assert_eq!(resumed.state_digest(), simulation.state_digest());
    simulation.restore(&before).unwrap();
    seconds(&mut simulation, 6.0);
    assert_near(at(&simulation, 1), vec2(190.0, 20.0), 1.0);
}

#[test]
fn a_mistake_in_a_level_is_an_error_and_changes_nothing() {
    let (mut simulation, good) = (walker().level(corridor(200.0)).load().unwrap(), || corridor(200.0));
    for (level, words) in [
        (corridor(0.0), "must have a size"),
        (Level::new([f32::NAN; 2]), "must have a size"),
        (good().wall(Obstacle::Polygon(vec![[0.0; 2]; 2])), "three corners"),
        (good().zone("z", Obstacle::Circle([0.0; 2], -1.0)), "radius"),
        (good().marker("m", [f32::INFINITY, 0.0]), "corner or centre"),
        (good().tiles([16.0; 2], [[i32::MAX, i32::MIN]]), "corner or centre"),
        (good().path("p", [], true), "two points"),
        (good().door("", Obstacle::Circle([0.0; 2], 1.0)), "needs a name"),
    ] {
        let error = simulation.set_level(level).unwrap_err();
        assert!(error.message().contains(words) && error.hint().is_some(), "{error}");
        assert_eq!(simulation.size(), [200.0, 40.0]);
    }
}

/// It reports what it finds, relative to the world's top left.
const SURVEYOR: &str = "body = { radius = 4, max_speed = 80, max_force = 800, solid = true }, crowd = true,
    scents = { trail = { spread = 0, half_life = 1e6 } }, steer = go_to 'goal', think = function(me)
      local o = world.origin
      me:lay('trail', 1)
      me.memory.walls = { world:ray(o + vec(30, 20), o - vec(99, -20)), (world:ray(o + vec(30, 20), o + vec(30, 999))) }
      me.memory.smells = { me:smell('trail', o + vec(20, 20)) > 0, me:smell('trail', o + vec(180, 20)) > 0 }
      for _, at in { world:random_point(), me:reachable_point() } do
        assert(at.x >= o.x and at.y >= o.y and at.x <= o.x + 200 and at.y <= o.y + 100)
      end
    end";

#[test]
fn a_level_that_is_moved_gives_the_same_run_moved() {
    let run = |origin: Vec2| {
        let moved = |x: f32, y: f32| (origin + vec2(x, y)).to_array();
        let level = Level::new([200.0, 100.0])
            .origin(origin.into())
            // The only gap is at the world's edge.
            .wall(Obstacle::Rect(moved(100.0, 40.0), [10.0, 80.0]))
            .wall(Obstacle::Circle(moved(150.0, 70.0), 12.0))
            .marker("start", moved(20.0, 20.0))
            .marker("goal", moved(180.0, 60.0));
        let scene = r#"(agents: [(kind: "a", at: "start", heading: 0), (kind: "b", count: 30)])"#;
        let roamer = "body = { radius = 0, max_speed = 200 }, steer = wander()";
        let files = loader(scene, &[("a", SURVEYOR), ("b", roamer)]);
        let (mut simulation, mut track) = (files.clone().level(level).load().unwrap(), Vec::new());
        for tick in 0..300 {
            ticks(&mut simulation, 1);
            if tick == 100 {
                simulation = files.clone().resume("save", &simulation.save().unwrap()).unwrap();
            }
            let is_inside = |at: &Vec2| (*at - origin - vec2(100.0, 50.0)).abs().cmple(vec2(100.01, 50.01)).all();
            assert!(positions(&simulation).iter().all(is_inside), "{origin}");
            track.push(at(&simulation, 1) - origin);
        }
        assert_eq!(memory(&simulation, 1, "smells"), Data::List(vec![true.into(), false.into()]), "{origin}");
        let Data::List(walls) = memory(&simulation, 1, "walls") else { panic!() };
        assert!(matches!(walls[..], [Data::Number(x), Data::Number(y)] if (x - 30.0).hypot(y - 80.0) < 0.01));
        track
    };
    let plain = run(Vec2::ZERO);
    assert_near(plain[299], vec2(180.0, 60.0), 0.5);
    for origin in [vec2(-100.0, -50.0), vec2(-3000.0, 700.0), vec2(512.0, 256.0)] {
        run(origin).into_iter().zip(&plain).for_each(|(found, expected)| assert_near(found, *expected, 0.5));
    }
}

#[test]
fn a_scenes_own_size_is_kept_beside_a_moved_level_and_wrapping_is_refused() {
    let level = Level::new([100.0, 100.0]).origin([-80.0, -20.0]);
    let sized = loader("(world: (size: (300, 50)), agents: [])", &[]).level(level.clone()).load().unwrap();
    assert_eq!(sized.size(), [380.0, 100.0]);
    let error = first_problem(loader("(world: (edges: Wrap), agents: [])", &[]).level(level.clone()));
    assert!(error.message().contains("wraps") && error.line() == Some(1), "{error}");
    assert!(
        first_problem(loader("(agents: [])", &[]).level(level.origin([f32::NAN, 0.0]))).message().contains("origin")
    );
}

/// Whether each point is clear of everything that stops movement.
fn are_free(level: Level, points: &[Vec2]) -> Vec<bool> {
    let mut simulation = loader("(agents: [])", &[("a", "body = { radius = 0 }")]).level(level).load().unwrap();
    let stays = |point: &Vec2| {
        let id = simulation.spawn(Spawn::new("a").at(point.to_array())).unwrap();
        at(&simulation, id.0) == *point
    };
    points.iter().map(stays).collect()
}

#[test]
fn what_no_floor_covers_is_solid() {
    for seed in 0..6 {
        // Diamonds, as an isometric map has, with holes and islands among them.
        let (mut dice, half) = (Dice(seed), vec2(16.3, 8.1));
        let cells = (-5..5).flat_map(|y| (-5..5).map(move |x| vec2((x - y) as f32, (x + y) as f32) * half));
        let centres = Vec::from_iter(cells.filter(|_| dice.share() < 0.7));
        let diamond = |at: &Vec2| [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|it| (*at + it * half).to_array()).into();
        let level = Level::new([400.0, 200.0]).origin([-200.0, -100.0]).floor(centres.iter().map(diamond), 0.0, true);
        let depth = |point: Vec2| {
            centres.iter().map(|at| 1.0 - ((point - *at) / half).abs().element_sum()).fold(f32::MIN, f32::max)
        };
        let anywhere = (0..300).map(|_| (vec2(dice.share(), dice.share()) - 0.5) * vec2(390.0, 190.0));
        let points = Vec::from_iter(anywhere.filter(|point| depth(*point).abs() > 0.01));
        assert_eq!(are_free(level, &points), Vec::from_iter(points.iter().map(|point| depth(*point) > 0.0)), "{seed}");
    }
}

#[test]
fn a_floor_has_no_cracks_and_grows_back_by_its_margin_without_losing_a_thin_wall() {
    // A room from 10 to 190, with a wall of no thickness down x = 100 to y = 60, as a navmesh for a radius of 5 has it.
    let slab =
        |[left, top]: [f32; 2], [right, foot]: [f32; 2]| vec![[left, top], [right, top], [right, foot], [left, foot]];
    let navmesh =
        [slab([15.0, 15.0], [95.0, 65.0]), slab([105.0, 15.0], [185.0, 65.0]), slab([15.0, 65.0], [185.0, 85.0])];
    let script = "body = { radius = 5 }, steer = go_to(vec(150, 20)), think = function(me)
        me.memory.seen = { world:can_see(vec(90, 30), vec(110, 30)), world:can_see(vec(50, 30), vec(50, 80)) }
        me.memory.free = vec(world:ray(vec(50, 30), vec(0, 30)), (world:ray(vec(50, 30), vec(150, 30)))) end";
    for is_walled in [true, false] {
        let level = Level::new([200.0, 100.0]).floor(navmesh.clone(), 5.0, is_walled);
        let files = loader(r#"(agents: [(kind: "a", at: (50, 20))])"#, &[("a", script)]);
        let mut simulation = files.clone().level(level).load().unwrap();
        ticks(&mut simulation, 10);
        simulation = files.resume("save", &simulation.save().unwrap()).unwrap();
        seconds(&mut simulation, 8.0);
        assert_near(at(&simulation, 1), vec2(150.0, 20.0), 0.5);
        assert_eq!(memory(&simulation, 1, "seen"), Data::List(vec![(!is_walled).into(), true.into()]));
        let Data::Point(free) = memory(&simulation, 1, "free") else { panic!() };
        assert_near(free.into(), vec2(40.0, 50.0), 0.1);
    }
}

#[test]
fn a_floor_or_a_link_that_cannot_be_right_is_an_error() {
    let (level, square) = (Level::new([9.0, 9.0]), vec![[0.0, 0.0], [5.0, 0.0], [5.0, 5.0], [0.0, 5.0]]);
    for (wrong, words) in [
        (level.clone().floor([], 0.0, true), "at least one polygon"),
        (level.clone().floor([square[..2].to_vec()], 0.0, true), "three corners"),
        (level.clone().floor([square.clone()], f32::NAN, true), "margin"),
        (level.clone().floor([vec![[f32::INFINITY, 0.0]; 3]], 0.0, true), "corner"),
        (level.clone().link("a", [1.0; 2], [2.0; 2], -1.0, false), "seconds"),
        (level.clone().link("a", [1.0; 2], [f32::NAN; 2], 1.0, false), "corner"),
    ] {
        let error = first_problem(loader("(agents: [])", &[]).level(wrong));
        assert!(error.message().contains(words), "{error}");
    }
    for odd in [level.clone().floor([square], 1e9, true), level.floor([vec![[1.0, 1.0]; 3]], 2.0, true)] {
        loader("(agents: [])", &[]).level(odd).load().unwrap().step();
    }
}
