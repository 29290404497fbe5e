//! Bodies that a game's own physics moves.

use ethogram::{AgentId, Data, Simulation, Spawn};

use crate::support::*;

const FIRST: AgentId = AgentId(1);

#[test]
fn a_carried_body_stays_exactly_where_it_is_put_and_is_seen_there() {
    let scene = r#"(world: (size: (400, 300), edges: Walls), obstacles: [Rect(at: (200, 150), size: (60, 60))],
        doors: {"gate": Rect(at: (300, 150), size: (80, 300))}, director: "rules",
        agents: [(kind: "player", name: "you", at: (20, 20)), (kind: "a", count: 30), (kind: "post", at: (50, 50))])"#;
    let rules = "return director { think = function(me)
        if world:is_open 'gate' then world:shut 'gate' else world:open 'gate' end
        world:record('x', world:find('you').position.x) world:spawn('a', { at = world:find('you').position }) end }";
    let scripts = [
        ("player", "body = { solid = true }, steer = go_to(vec(390, 20))"),
        ("a", "body = { solid = true }, steer = pursue 'you'"),
        ("post", "body = { solid = true, max_speed = 0, radius = 30 }"),
        ("rules", rules),
    ];
    let (mut simulation, mut dice) = (world(scene, &scripts), Dice(5));
    for _ in 0..100 {
        // In walls, in the post and outside the world too.
        let (put, moving) = (vec2(dice.share() * 500.0 - 50.0, dice.share() * 400.0 - 50.0), vec2(900.0, dice.share()));
        simulation.move_body(FIRST, put.into(), moving.into(), Some([0.0, -3.0])).unwrap();
        ticks(&mut simulation, 2);
        assert_eq!((at(&simulation, 1), velocity(&simulation, 1)), (put, moving));
        assert_eq!(simulation.agent(FIRST).unwrap().heading(), [0.0, -1.0]);
        assert_eq!(simulation.measures().next(), Some(("x", put.x.into())));
    }
    simulation.move_body(FIRST, [200.0, 125.0], [0.0; 2], None).unwrap();
    simulation.release(FIRST).unwrap();
    assert!(at(&simulation, 1).y <= 114.01, "it is let go outside the wall");
}

#[test]
fn it_pushes_solid_bodies_aside() {
    let scene = r#"(agents: [(kind: "a", at: (100, 100)), (kind: "a", at: (150, 101))])"#;
    let mut simulation = world(scene, &[("a", "body = { solid = true, radius = 6 }, steer = stop()")]);
    for x in 100..200 {
        simulation.move_body(FIRST, [x as f32, 100.0], [60.0, 0.0], None).unwrap();
        simulation.step();
        assert!(at(&simulation, 1).distance(at(&simulation, 2)) >= 11.99);
    }
}

#[test]
fn physics_that_grants_every_wish_gives_the_run_that_the_engine_would() {
    let script = "steer = blend { arrive(vec(300, 40)), wander() }";
    let (mut free, mut carried) = (one(script), one(script));
    let (mut position, mut moving) = (Vec2::ZERO, Vec2::ZERO);
    for _ in 0..200 {
        carried.move_body(FIRST, position.into(), moving.into(), None).unwrap();
        [&mut free, &mut carried].into_iter().for_each(Simulation::step);
        moving = carried.agent(FIRST).unwrap().wanted_velocity().into();
        position += moving / 60.0;
        assert_near(position, at(&free, 1), 0.01);
    }
    assert!(position.x > 100.0);
}

#[test]
fn it_is_still_carried_after_a_save_and_until_it_is_driven_or_removed() {
    let start =
        || loader(ONE, &[("a", "steer = seek(vec(100, 0)), think = function(me) me.memory.at = me.position end")]);
    let mut simulation = start().load().unwrap();
    simulation.move_body(FIRST, [5.0, 5.0], [0.0; 2], None).unwrap();
    let mut resumed = start().resume("slot", &simulation.save().unwrap()).unwrap();
    ticks(&mut resumed, 9);
    assert_eq!(memory(&resumed, 1, "at"), Data::Point([5.0, 5.0]));
    resumed.drive(FIRST, [0.0, 60.0]).unwrap();
    ticks(&mut resumed, 1);
    assert_near(at(&resumed, 1), vec2(5.0, 6.0), 1e-5);
    simulation.remove(FIRST).unwrap();
    simulation.spawn(Spawn::new("a").at([0.0; 2])).unwrap();
    ticks(&mut simulation, 9);
    assert!(at(&simulation, 2).x > 0.0 && simulation.move_body(FIRST, [0.0; 2], [0.0; 2], None).is_err());
    assert!(simulation.move_body(AgentId(2), [f32::NAN, 0.0], [0.0; 2], None).is_err());
}

#[test]
fn no_edit_moves_it_out_of_a_wall() {
    let scene =
        |x: u32| format!(r#"(obstacles: [Circle(at: ({x}, 100), radius: 40)], agents: [(kind: "a", at: (300, 300))])"#);
    let script =
        |size: u32| format!("return agent {{ params = {{ size = {size} }}, body = {{ radius = param 'size' }} }}");
    let mut simulation = world(&scene(100), &[("a", &script(5))]);
    simulation.move_body(FIRST, [110.0, 100.0], [0.0; 2], None).unwrap();
    for (file, text) in [("a.lua", script(6)), ("scene.ron", scene(105))] {
        simulation.set_file(file, Some(text.into())).unwrap();
        simulation.reload().unwrap();
        ticks(&mut simulation, 1);
        assert_eq!(at(&simulation, 1), vec2(110.0, 100.0));
    }
    simulation.set("a", "size", 7.0).unwrap();
    simulation.set_param(FIRST, "size", 8.0).unwrap();
    assert_eq!((at(&simulation, 1), simulation.agent(FIRST).unwrap().radius()), (vec2(110.0, 100.0), 8.0));
}
