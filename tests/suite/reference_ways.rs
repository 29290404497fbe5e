//! Ways through seeded random levels, against a search over a fine grid.
//!
//! A grid cannot be exact, so it is searched twice: for a body a cell fatter, whose ways the real one certainly has,
//! and for one a cell thinner, which has every way that the real one has.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ethogram::{Data, Simulation};

use crate::support::*;

const SIZE: Vec2 = vec2(160.0, 120.0);
const CELL: f32 = 0.5;
const TILE: f32 = 10.0;
const CELLS: [i32; 2] = [320, 240];

#[derive(Clone, Debug)]
enum Shape {
    Circle(Vec2, f32),
    Wall(Vec2, Vec2),
    Polygon(Vec<Vec2>),
}

impl Shape {
    fn random(dice: &mut Dice) -> Self {
        let mut point = |span: Vec2| vec2(dice.share(), dice.share()) * span;
        let (at, [a, b]) = (point(SIZE), [0; 2].map(|_| point(Vec2::splat(70.0)) - 35.0));
        let (low, high) = ((at / 8.0).floor() * 8.0, ((at + a.abs()) / 8.0).ceil() * 8.0);
        match dice.below(5) {
            0 => Self::Circle(at, 1.0 + a.length() * b.length() / 50.0),
            1 => Self::Wall(at - a, at + a),
            2 => Self::Polygon(vec![at, at + a, at + b]),
            3 => Self::Wall(low, if a.x > 0.0 { low + vec2(48.0, 0.0) } else { low + vec2(0.0, 48.0) }),
            _ => Self::Polygon(vec![low, vec2(high.x, low.y), high, vec2(low.x, high.y)]),
        }
    }

    fn tile(nth: usize) -> Self {
        let low = vec2((nth % 16) as f32, (nth / 16) as f32) * TILE;
        Self::Polygon([(0.0, 0.0), (TILE, 0.0), (TILE, TILE), (0.0, TILE)].map(|(x, y)| low + vec2(x, y)).into())
    }

    /// Negative inside.
    fn distance(&self, at: Vec2) -> f32 {
        let to =
            |a: Vec2, b: Vec2| at.distance(a.lerp(b, ((at - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)));
        match self {
            Self::Circle(centre, radius) => at.distance(*centre) - radius,
            Self::Wall(a, b) => to(*a, *b),
            Self::Polygon(points) => {
                let sides = || points.iter().zip(points.iter().cycle().skip(1));
                let lefts = sides().filter(|(a, b)| (**b - **a).perp_dot(at - **a) > 0.0).count();
                let nearest = sides().map(|(a, b)| to(*a, *b)).fold(f32::INFINITY, f32::min);
                if lefts % points.len() == 0 { -nearest } else { nearest }
            }
        }
    }

    fn ron(&self, scale: f32, more: &str) -> String {
        let point = |at: &Vec2| format!("({:?}, {:?})", at.x * scale, at.y * scale);
        match self {
            Self::Circle(at, radius) => format!("Circle(at: {}, radius: {:?}{more})", point(at), radius * scale),
            Self::Wall(from, to) => format!("Wall(from: {}, to: {}{more})", point(from), point(to)),
            Self::Polygon(points) => {
                format!("Polygon(points: [{}]{more})", points.iter().map(point).collect::<Vec<_>>().join(","))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Fixed,
    Named,
    ShutDoor,
    OpenDoor,
    Zone(f32),
}

/// A sort of level.
#[derive(Clone, Copy)]
struct Family {
    parts: &'static [Part],
    /// The fewest shapes. There are up to 15 more.
    shapes: usize,
    edges: &'static [&'static str],
    /// Its shapes are the tiles of a text level.
    is_tiled: bool,
    /// How much dearer than the grid's a way may be.
    slack: f32,
}

const WALLS: Family =
    Family { parts: &[Part::Fixed], shapes: 6, edges: &["Walls", "Walls", "Wrap"], is_tiled: false, slack: 1.02 };
const PIECES: Family =
    Family { parts: &[Part::Fixed, Part::Named, Part::ShutDoor, Part::OpenDoor, Part::Zone(f32::INFINITY)], ..WALLS };
const COSTS: Family =
    Family { parts: &[Part::Fixed, Part::Fixed, Part::Zone(2.0), Part::Zone(5.0)], slack: 1.1, ..WALLS };

struct Level {
    is_tiled: bool,
    shapes: Vec<(Shape, Part)>,
    edges: &'static str,
    /// For each cell.
    clearances: Vec<f32>,
    costs: Vec<f32>,
}

fn centre(cell: usize) -> Vec2 {
    (vec2((cell as i32 % CELLS[0]) as f32, (cell as i32 / CELLS[0]) as f32) + 0.5) * CELL
}

impl Level {
    fn random(dice: &mut Dice, Family { parts, shapes, edges, is_tiled, .. }: Family) -> Self {
        let mut tiles = Vec::from_iter(0..16 * 12);
        let mut shape = |dice: &mut Dice| {
            if is_tiled { Shape::tile(tiles.swap_remove(dice.below(tiles.len()))) } else { Shape::random(dice) }
        };
        let shapes = (0..shapes + dice.below(16)).map(|_| (shape(dice), dice.pick(parts)));
        let shapes = shapes.filter(|it| !matches!(it, (Shape::Wall(..), Part::Zone(_)))).collect();
        let mut level = Self { is_tiled, shapes, edges: dice.pick(edges), clearances: vec![], costs: vec![] };
        // The grid ends at the world's edges, so in an open world it must hold every way round.
        let rim = (0..=80).flat_map(|nth| [(nth, 0), (nth, 80), (0, nth), (80, nth)]);
        let rim = Vec::from_iter(rim.map(|(x, y)| vec2(x as f32, y as f32) * SIZE / 80.0));
        let is_well_inside = |shape: &Shape| rim.iter().all(|&at| shape.distance(at) > 9.5);
        level.shapes.retain(|(shape, _)| level.edges != "Open" || is_well_inside(shape));
        let centres = || (0..(CELLS[0] * CELLS[1]) as usize).map(centre);
        level.clearances = centres().map(|at| level.clearance(at)).collect();
        level.costs = centres().map(|at| level.cost(at)).collect();
        level
    }

    fn distance(&self, shape: &Shape, at: Vec2) -> f32 {
        let laps = if self.edges == "Wrap" { -1..=1 } else { 0..=0 };
        let copies = laps.clone().flat_map(|x| laps.clone().map(move |y| at + vec2(x as f32, y as f32) * SIZE));
        copies.map(|at| shape.distance(at)).fold(f32::INFINITY, f32::min)
    }

    fn clearance(&self, at: Vec2) -> f32 {
        let is_solid =
            |part: Part| matches!(part, Part::Fixed | Part::Named | Part::ShutDoor | Part::Zone(f32::INFINITY));
        let to_walls = if self.edges == "Walls" { at.min(SIZE - at).min_element() } else { f32::INFINITY };
        self.shapes.iter().filter(|it| is_solid(it.1)).map(|it| self.distance(&it.0, at)).fold(to_walls, f32::min)
    }

    fn cost(&self, at: Vec2) -> f32 {
        let cost = |(shape, part): &(Shape, Part)| match part {
            Part::Zone(cost) if cost.is_finite() && self.distance(shape, at) < 0.0 => Some(*cost),
            _ => None,
        };
        self.shapes.iter().filter_map(cost).fold(1.0, f32::max)
    }

    fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        if self.edges == "Wrap" { (to - from + SIZE * 1.5).rem_euclid(SIZE) - SIZE * 0.5 } else { to - from }
    }

    /// What each cell costs to reach, by Dijkstra's search.
    fn search(&self, from: usize, radius: f32, steps: &[(i32, i32)]) -> Vec<f32> {
        let (mut costs, mut frontier) = (vec![f32::INFINITY; self.costs.len()], BinaryHeap::from([(Reverse(0), from)]));
        while let Some((Reverse(bits), cell)) = frontier.pop() {
            if costs[cell].is_finite() {
                continue;
            }
            costs[cell] = f32::from_bits(bits);
            for &(right, down) in steps {
                let (x, y) = (cell as i32 % CELLS[0] + right, cell as i32 / CELLS[0] + down);
                let next = (y.rem_euclid(CELLS[1]) * CELLS[0] + x.rem_euclid(CELLS[0])) as usize;
                let is_inside = self.edges == "Wrap" || (0..CELLS[0]).contains(&x) && (0..CELLS[1]).contains(&y);
                if is_inside && self.clearances[next] >= radius && costs[next].is_infinite() {
                    let step = vec2(right as f32, down as f32).length() * CELL * self.costs[cell].max(self.costs[next]);
                    frontier.push((Reverse((costs[cell] + step).to_bits()), next));
                }
            }
        }
        costs
    }

    /// What a scene and a kind's `costs` say of its shapes.
    fn as_shapes(&self, scale: f32) -> (String, String) {
        let [mut obstacles, mut doors, mut zones, mut costs] = [""; 4].map(String::from);
        for (nth, (shape, part)) in self.shapes.iter().enumerate() {
            match part {
                Part::Fixed => obstacles += &format!("{},", shape.ron(scale, "")),
                Part::Named => obstacles += &format!("{},", shape.ron(scale, &format!(", name: \"o{nth}\""))),
                Part::ShutDoor => doors += &format!("\"d{nth}\": {},", shape.ron(scale, "")),
                Part::OpenDoor => doors += &format!("\"d{nth}\": {},", shape.ron(scale, ", open: true")),
                Part::Zone(cost) => {
                    zones += &format!("\"z{nth}\": {},", shape.ron(scale, ""));
                    costs +=
                        &format!("z{nth} = {},", if cost.is_finite() { cost.to_string() } else { "math.huge".into() });
                }
            }
        }
        (format!("obstacles: [{obstacles}], doors: {{{doors}}}, zones: {{{zones}}}"), costs)
    }

    /// The same, of its tiles.
    fn as_tiles(&self, scale: f32) -> (String, String) {
        let letter = |x: usize, y: usize| {
            let middle = (vec2(x as f32, y as f32) + 0.5) * TILE;
            match self.shapes.iter().find(|it| it.0.distance(middle) < 0.0).map(|it| it.1) {
                Some(Part::Fixed | Part::Named) => '#',
                Some(Part::ShutDoor) => 'D',
                Some(Part::Zone(2.0)) => '2',
                Some(Part::Zone(5.0)) => '5',
                Some(Part::Zone(_)) => '!',
                Some(Part::OpenDoor) | None => '.',
            }
        };
        let rows = Vec::from_iter((0..12).map(|y| String::from_iter((0..16).map(|x| letter(x, y)))));
        let legend = r#"{"D": Door("gate"), "2": Zone("mud"), "5": Zone("water"), "!": Zone("lava")}"#;
        let level = format!("level: (tile: {:?}, rows: {rows:?}, legend: {legend})", TILE * scale);
        let costs = [('2', "mud = 2,"), ('5', "water = 5,"), ('!', "lava = math.huge,")].into_iter();
        (level, costs.filter(|it| rows.concat().contains(it.0)).map(|it| it.1).collect())
    }

    /// One agent for each goal, which notes its way and then takes it.
    fn simulation(&self, scale: f32, radius: f32, from: Vec2, goals: &[Vec2]) -> Simulation {
        let (fields, costs) = if self.is_tiled { self.as_tiles(scale) } else { self.as_shapes(scale) };
        let pair = |at: Vec2| format!("({:?}, {:?})", at.x * scale, at.y * scale);
        let agent = |goal: &Vec2| format!("(kind: \"a\", at: {}, params: {{\"goal\": {}}}),", pair(from), pair(*goal));
        let scene = format!(
            "(world: (size: {}, edges: {}), {fields}, agents: [{}])",
            pair(SIZE),
            self.edges,
            goals.iter().map(agent).collect::<String>()
        );
        let script = format!(
            "body = {{ radius = {}, max_speed = {}, max_force = {} }}, params = {{ goal = vec(0, 0) }}, ways = {{ costs = {{ {costs} }} }},
             enter = function(me) local _, points = me:way(me.params.goal) me.memory.points = points end,
             think = function(me) me.memory.no_way = me.no_way end, steer = go_to(function(me) return me.params.goal end)",
            radius * scale,
            40.0 * scale,
            160.0 * scale
        );
        world(&scene, &[("a", &script)])
    }

    /// What a line costs, and how near it comes to anything.
    fn judge(&self, points: &[Vec2]) -> (f32, f32) {
        let (mut cost, mut nearest) = (0.0, f32::INFINITY);
        for leg in points.windows(2) {
            let offset = self.offset(leg[0], leg[1]);
            let parts = (offset.length() * 4.0).ceil();
            for at in (0..parts as u32).map(|nth| (leg[0] + offset * (nth as f32 + 0.5) / parts).rem_euclid(SIZE)) {
                (cost, nearest) = (cost + self.cost(at) * offset.length() / parts, nearest.min(self.clearance(at)));
            }
        }
        (cost, nearest)
    }
}

/// Returns how many goals had a way, and how many had none.
fn compare(seed: u64, family: Family) -> [usize; 2] {
    let mut dice = Dice(seed);
    let level = Level::random(&mut dice, family);
    let (radius, scale) = (dice.pick(&[0.0, 0.7, 1.5, 3.0, 5.0, 8.0]), dice.pick(&[1.0, 1.0, 8.0, 0.4, 8000.0]));
    let roomy =
        (0..300).map(|_| dice.below(level.costs.len())).filter(|&cell| level.clearances[cell] > radius + 2.0 * CELL);
    let mut cells: Vec<usize> = roomy.take(9).collect();
    // Nobody can say which way a leg goes that is just half as long as a wrapped world.
    let first = cells.first().map_or(Vec2::ZERO, |&cell| centre(cell));
    cells.retain(|&cell| (centre(cell) - first).abs().cmpne(SIZE * 0.5).all());
    let Some((&from, goals)) = cells.split_first() else { return [0; 2] };
    let near = (-2..=2).flat_map(|x| (-2..=2).map(move |y| (x, y)));
    let steps: Vec<(i32, i32)> = near.filter(|(x, y)| x % 2 != 0 || y % 2 != 0).collect();
    let sure = level.search(from, radius + 1.2 * CELL, &steps);
    let possible = level.search(from, radius - 0.71 * CELL, &steps);
    let mut simulation =
        level.simulation(scale, radius, centre(from), &Vec::from_iter(goals.iter().map(|&it| centre(it))));
    seconds(&mut simulation, 25.0);
    let (mut counts, dearest) = ([0; 2], level.costs.iter().copied().fold(1.0, f32::max));
    for (id, &goal) in (1..).zip(goals) {
        let case = format!("seed {seed}, agent {id}, radius {radius}, scale {scale}, {}", level.edges);
        let Data::List(points) = memory(&simulation, id, "points") else {
            assert!(sure[goal].is_infinite(), "{case}: it finds no way, and there is one");
            assert_eq!(memory(&simulation, id, "no_way"), Data::Flag(true), "{case}");
            counts[1] += 1;
            continue;
        };
        let point = |it: &Data| if let Data::Point(at) = it { Vec2::from(*at) / scale } else { panic!("{case}") };
        let points = Vec::from_iter(points.iter().map(point));
        let ((cost, nearest), case) = (level.judge(&points), format!("{case}\n{:?}\n{points:?}\n", level.shapes));
        assert!(possible[goal].is_finite(), "{case}: it finds a way, and there is none");
        assert!(nearest >= radius * 0.95, "{case}: its way comes within {nearest} of something");
        assert!(
            cost <= sure[goal] * family.slack + radius * dearest,
            "{case}: its way costs {cost}, and the grid's {}",
            sure[goal]
        );
        let left = level.offset(at(&simulation, id) / scale, centre(goal)).length();
        assert!(left < 0.1, "{case}: it stops {left} short, at {}", at(&simulation, id) / scale);
        counts[0] += 1;
    }
    counts
}

/// Of the goals that were compared, more than `refusals` must have had no way.
fn compare_many(first_seed: u64, family: Family, refusals: usize) {
    let count: u64 = std::env::var("ETHOGRAM_LEVELS").map_or(20, |count| count.parse().unwrap());
    let outcomes = (first_seed..first_seed + count).map(|seed| std::panic::catch_unwind(|| compare(seed, family)));
    let counts: Vec<[usize; 2]> =
        Vec::from_iter(outcomes).into_iter().map(|it| it.expect("each level agrees")).collect();
    let [found, refused] = [0, 1].map(|nth| counts.iter().map(|it| it[nth]).sum::<usize>());
    assert!(found > 50 && refused >= refusals, "only {found} ways and {refused} refusals were compared");
}

#[test]
fn a_body_that_fits_arrives_by_the_shortest_way_and_one_that_does_not_says_so() {
    compare_many(0, Family { shapes: 12, ..WALLS }, 6);
}

#[test]
fn doors_named_obstacles_and_barred_zones_are_as_exact_as_walls() {
    compare_many(100_000, Family { shapes: 16, ..PIECES }, 6);
}

#[test]
fn a_way_over_dear_ground_costs_little_more_than_the_least() {
    compare_many(200_000, Family { shapes: 20, ..COSTS }, 6);
}

#[test]
fn an_open_world_is_as_exact_as_a_walled_one() {
    compare_many(300_000, Family { shapes: 50, edges: &["Open"], ..PIECES }, 0);
}

#[test]
fn tiles_are_as_exact_as_shapes() {
    compare_many(400_000, Family { shapes: 50, is_tiled: true, ..PIECES }, 6);
}

#[test]
fn dear_tiles_cost_little_more_than_the_least() {
    compare_many(500_000, Family { shapes: 80, is_tiled: true, ..COSTS }, 6);
}

#[test]
fn the_string_stays_round_sharp_tips_and_a_beam_survives_a_seam() {
    assert!([100_017, 100_031, 100_046].into_iter().all(|seed| compare(seed, PIECES)[0] > 0));
    assert!(compare(31, WALLS)[0] > 0);
}

#[test]
fn a_body_pays_for_the_dear_ground_that_a_wall_pushes_it_on_to() {
    assert!([200_041, 200_094].into_iter().all(|seed| compare(seed, COSTS)[0] > 0));
}
