//! `escape`: from several threats, round walls, and not into corners or dead ends.

use crate::support::*;

const DEER: &str = "senses = { sight = 400 }, body = { max_force = 500 }, steer = escape 'wolf'";

fn walls(lines: &[[i32; 4]]) -> String {
    lines.iter().map(|[a, b, c, d]| format!("Wall(from: ({a}, {b}), to: ({c}, {d})),")).collect()
}

/// The deer's track, and the nearest that a wolf came. Wolves always know where it is.
fn chase(ground: &str, deer: (i32, i32), wolves: &[(i32, i32)], pace: u32, seconds: usize) -> (Vec<Vec2>, f32) {
    let wolves: String = wolves.iter().map(|at| format!(r#"(kind: "wolf", at: {at:?}),"#)).collect();
    let scene = format!(r#"({ground}, agents: [(kind: "deer", name: "it", at: {deer:?}), {wolves}])"#);
    let wolf = format!("body = {{ max_speed = {pace}, max_force = 500 }}, steer = go_to 'it'");
    let (mut simulation, mut closest) = (world(&scene, &[("deer", DEER), ("wolf", &wolf)]), f32::INFINITY);
    let step = |_| {
        ticks(&mut simulation, 1);
        let all = positions(&simulation);
        closest = all[1..].iter().map(|wolf| wolf.distance(all[0])).fold(closest, f32::min);
        all[0]
    };
    let track: Vec<Vec2> = (0..60 * seconds).map(step).collect();
    (track, closest)
}

#[test]
fn in_the_open_it_runs_straight_away_or_out_of_the_widest_gap() {
    let (track, _) = chase("world: (edges: Open)", (0, 0), &[(-60, -80)], 50, 3);
    assert_near(track[179].normalize(), vec2(0.6, 0.8), 0.02);
    let (track, closest) = chase("world: (edges: Open)", (0, 0), &[(150, 0), (0, 150), (-150, 0)], 60, 4);
    assert!(track[239].normalize().y < -0.95 && closest > 120.0, "{} {closest}", track[239]);
}

#[test]
fn it_does_not_run_into_a_dead_end_that_is_straight_ahead() {
    for (depth, width) in [(150, 40), (300, 30), (400, 80), (200, 120)] {
        let (end, top, bottom) = (500 + depth, 400 - width, 400 + width);
        let cup = walls(&[[500, top, end, top], [end, top, end, bottom], [end, bottom, 500, bottom]]);
        let ground = format!("world: (size: (1400, 800), edges: Walls), obstacles: [{cup}]");
        let (track, closest) = chase(&ground, (440, 400), &[(240, 400)], 70, 12);
        let is_in_it = |at: &Vec2| (530.0..end as f32).contains(&at.x) && (at.y - 400.0).abs() < width as f32;
        assert!(!track.iter().any(is_in_it) && closest > 60.0, "{depth} by {width}: {closest}");
    }
}

#[test]
fn it_leaves_a_room_by_the_door_and_not_for_the_far_corner() {
    let room = walls(&[
        [400, 200, 800, 200],
        [800, 200, 800, 500],
        [400, 500, 400, 200],
        [400, 500, 620, 500],
        [660, 500, 800, 500],
    ]);
    let ground = format!("world: (size: (1400, 1000), edges: Walls), obstacles: [{room}]");
    let (track, closest) = chase(&ground, (650, 330), &[(440, 330)], 60, 6);
    let is_in_the_room = |at: &Vec2| (400.0..800.0).contains(&at.x) && (200.0..500.0).contains(&at.y);
    assert!(!track[180..].iter().any(is_in_the_room) && closest > 80.0, "{closest}");
}

#[test]
fn at_a_junction_it_takes_the_branch_that_leads_on() {
    for (blind, open) in [(100, 900), (900, 100)] {
        let lanes =
            [[0, 480, 400, 480], [0, 520, 400, 520], [400, 480, 400, 100], [400, 520, 400, 900], [440, 100, 440, 900]];
        let ground = format!(
            "world: (size: (1400, 1000), edges: Walls), obstacles: [{}]",
            walls(&lanes) + &walls(&[[400, blind, 440, blind]])
        );
        let (track, closest) = chase(&ground, (330, 500), &[(200, 500)], 80, 8);
        assert!(track.iter().any(|at| (at.y - open as f32).abs() < 5.0) && closest > 80.0, "{blind}: {closest}");
    }
}

#[test]
fn a_slower_wolf_never_corners_it() {
    let pillars = "Circle(at: (250, 200), radius: 50), Rect(at: (550, 400), size: (160, 40))";
    let mut dice = Dice(3);
    for obstacles in ["", pillars, "Rect(at: (400, 300), size: (700, 500))"] {
        for edges in ["Walls", "Walls", "Walls", "Wrap"] {
            let ground = format!("world: (size: (800, 600), edges: {edges}), obstacles: [{obstacles}]");
            let (deer, wolf) = ((20 + dice.below(760) as i32, 25), (20 + dice.below(760) as i32, 575));
            let (_, closest) = chase(&ground, deer, &[(wolf.0, if edges == "Wrap" { 300 } else { wolf.1 })], 65, 40);
            assert!(closest > 60.0, "{ground}, {deer:?} from {wolf:?}: {closest}");
        }
    }
}

#[test]
fn it_keeps_out_of_barred_zones_and_comes_to_rest_once_it_has_got_away() {
    let scene = r#"(world: (edges: Open), zones: {"lava": Rect(at: (200, 0), size: (100, 400))},
        agents: [(kind: "deer", at: (100, 0)), (kind: "wolf", at: (0, 0))])"#;
    let deer = "ways = { costs = { lava = math.huge } }, body = { max_force = 900 },
        tree = sequence { escape { 'wolf', within = 200 }, action(function(me) me.memory.gap = me.position:length() end), wait(99) }";
    let mut simulation = world(scene, &[("deer", deer), ("wolf", "")]);
    for _ in 0..480 {
        ticks(&mut simulation, 1);
        assert!((at(&simulation, 1) - vec2(200.0, 0.0)).abs().cmpgt(vec2(50.0, 200.0)).any());
    }
    let ethogram::Data::Number(gap) = memory(&simulation, 1, "gap") else { panic!("it never got away") };
    assert!((300.0..305.0).contains(&gap) && velocity(&simulation, 1).length() < 0.01, "{gap}");
}

#[test]
fn it_turns_past_a_slower_wolf_in_a_wide_blind_hall_even_if_it_cannot_see_behind_it() {
    for fov in [360, 160] {
        let scene = r#"(world: (size: (800, 300), edges: Walls),
            agents: [(kind: "deer", name: "it", at: (300, 160), heading: 180), (kind: "wolf", at: (200, 140))])"#;
        let deer = format!("senses = {{ fov = {fov} }}, body = {{ max_force = 900 }}, steer = escape 'wolf'");
        let mut simulation =
            world(scene, &[("deer", &deer), ("wolf", "body = { max_speed = 70 }, steer = go_to 'it'")]);
        for _ in 0..1800 {
            ticks(&mut simulation, 1);
            assert!(closest_pair(&positions(&simulation)) > 20.0, "{fov}: caught at {} s", simulation.time());
        }
    }
}
