//! Seeded random levels, which know by formula how clear and how expensive each point is.

use ethogram::{Data, Simulation};

use crate::support::*;

pub const SIZE: Vec2 = vec2(160.0, 120.0);
pub const TILE: f32 = 10.0;

#[derive(Clone, Debug)]
pub enum Shape {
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
pub enum Part {
    Fixed,
    Named,
    ShutDoor,
    OpenDoor,
    Zone(f32),
}

/// A sort of level.
#[derive(Clone, Copy)]
pub struct Family {
    pub parts: &'static [Part],
    /// The fewest shapes. There are up to 15 more.
    pub shapes: usize,
    pub edges: &'static [&'static str],
    /// Its shapes are the tiles of a text level.
    pub is_tiled: bool,
    /// How much more expensive than the grid's a path may be.
    pub slack: f32,
}

pub const WALLS: Family =
    Family { parts: &[Part::Fixed], shapes: 6, edges: &["Walls", "Walls", "Wrap"], is_tiled: false, slack: 1.02 };
pub const PIECES: Family =
    Family { parts: &[Part::Fixed, Part::Named, Part::ShutDoor, Part::OpenDoor, Part::Zone(f32::INFINITY)], ..WALLS };
pub const COSTS: Family =
    Family { parts: &[Part::Fixed, Part::Fixed, Part::Zone(2.0), Part::Zone(5.0)], slack: 1.1, ..WALLS };

pub struct Level {
    pub is_tiled: bool,
    pub shapes: Vec<(Shape, Part)>,
    pub edges: &'static str,
}

impl Level {
    pub fn random(dice: &mut Dice, Family { parts, shapes, edges, is_tiled, .. }: Family) -> Self {
        let mut tiles = Vec::from_iter(0..16 * 12);
        let mut shape = |dice: &mut Dice| {
            if is_tiled { Shape::tile(tiles.swap_remove(dice.below(tiles.len()))) } else { Shape::random(dice) }
        };
        let shapes = (0..shapes + dice.below(16)).map(|_| (shape(dice), dice.pick(parts)));
        let shapes = shapes.filter(|it| !matches!(it, (Shape::Wall(..), Part::Zone(_)))).collect();
        let mut level = Self { is_tiled, shapes, edges: dice.pick(edges) };
        // The grid ends at the world's edges, so in an open world it must hold every path round.
        let rim = (0..=80).flat_map(|nth| [(nth, 0), (nth, 80), (0, nth), (80, nth)]);
        let rim = Vec::from_iter(rim.map(|(x, y)| vec2(x as f32, y as f32) * SIZE / 80.0));
        let is_well_inside = |shape: &Shape| rim.iter().all(|&at| shape.distance(at) > 9.5);
        level.shapes.retain(|(shape, _)| level.edges != "Open" || is_well_inside(shape));
        level
    }

    fn distance(&self, shape: &Shape, at: Vec2) -> f32 {
        let laps = if self.edges == "Wrap" { -1..=1 } else { 0..=0 };
        let copies = laps.clone().flat_map(|x| laps.clone().map(move |y| at + vec2(x as f32, y as f32) * SIZE));
        copies.map(|at| shape.distance(at)).fold(f32::INFINITY, f32::min)
    }

    pub fn clearance(&self, at: Vec2) -> f32 {
        let is_solid =
            |part: Part| matches!(part, Part::Fixed | Part::Named | Part::ShutDoor | Part::Zone(f32::INFINITY));
        let to_walls = if self.edges == "Walls" { at.min(SIZE - at).min_element() } else { f32::INFINITY };
        self.shapes.iter().filter(|it| is_solid(it.1)).map(|it| self.distance(&it.0, at)).fold(to_walls, f32::min)
    }

    pub fn cost(&self, at: Vec2) -> f32 {
        let cost = |(shape, part): &(Shape, Part)| match part {
            Part::Zone(cost) if cost.is_finite() && self.distance(shape, at) < 0.0 => Some(*cost),
            _ => None,
        };
        self.shapes.iter().filter_map(cost).fold(1.0, f32::max)
    }

    pub fn highest_cost(&self) -> f32 {
        let cost = |it: &(Shape, Part)| if let Part::Zone(cost) = it.1 { Some(cost) } else { None };
        self.shapes.iter().filter_map(cost).filter(|cost| cost.is_finite()).fold(1.0, f32::max)
    }

    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        if self.edges == "Wrap" { (to - from + SIZE * 1.5).rem_euclid(SIZE) - SIZE * 0.5 } else { to - from }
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

    /// Each agent is given as its start and its goal. It notes its path, and then does as `mind` says.
    pub fn simulation(&self, scale: f32, radius: f32, agents: &[[Vec2; 2]], mind: &str) -> Simulation {
        let (fields, costs) = if self.is_tiled { self.as_tiles(scale) } else { self.as_shapes(scale) };
        let pair = |at: Vec2| format!("({:?}, {:?})", at.x * scale, at.y * scale);
        let agent = |[from, goal]: &[Vec2; 2]| {
            format!("(kind: \"a\", at: {}, params: {{\"goal\": {}}}),", pair(*from), pair(*goal))
        };
        let scene = format!(
            "(world: (size: {}, edges: {}), {fields}, agents: [{}])",
            pair(SIZE),
            self.edges,
            agents.iter().map(agent).collect::<String>()
        );
        let script = format!(
            "body = {{ radius = {}, max_speed = {}, max_force = {} }}, params = {{ goal = vec(0, 0) }}, ways = {{ costs = {{ {costs} }} }},
             enter = function(me) local _, points = me:way(me.params.goal) me.memory.points = points end, {mind}",
            radius * scale,
            40.0 * scale,
            160.0 * scale
        );
        world(&scene, &[("a", &script)])
    }

    /// What a line costs, and how near it comes to anything.
    pub fn judge(&self, points: &[Vec2]) -> (f32, f32) {
        let (mut cost, mut nearest) = (0.0, f32::INFINITY);
        for leg in points.windows(2) {
            let offset = self.offset(leg[0], leg[1]);
            let parts = (offset.length() * 4.0).ceil();
            // A leg along a border pays for the cheaper side. The border itself is in neither of two zones that share it.
            let aside = offset.normalize_or_zero().perp() * 1e-3;
            for at in (0..parts as u32).map(|nth| (leg[0] + offset * (nth as f32 + 0.5) / parts).rem_euclid(SIZE)) {
                let rate = self.cost(at + aside).min(self.cost(at - aside));
                (cost, nearest) = (cost + rate * offset.length() / parts, nearest.min(self.clearance(at)));
            }
        }
        (cost, nearest)
    }
}

/// The path that an agent has noted, at the level's own scale.
pub fn noted_path(simulation: &Simulation, id: u32, scale: f32) -> Option<Vec<Vec2>> {
    let Data::List(points) = memory(simulation, id, "points") else { return None };
    let point = |it: &Data| if let Data::Point(at) = it { Vec2::from(*at) / scale } else { panic!("{it:?}") };
    Some(points.iter().map(point).collect())
}

/// `ETHOGRAM_LEVELS` asks for more than the usual number.
pub fn seeds(first: u64, usual: u64) -> std::ops::Range<u64> {
    first..first + std::env::var("ETHOGRAM_LEVELS").map_or(usual, |count| count.parse().unwrap())
}

/// Tries every seed before it fails, so that one run shows all the levels that go wrong.
pub fn on_each<T>(seeds: impl Iterator<Item = u64>, family: Family, compare: fn(u64, Family) -> T) -> Vec<T> {
    let outcomes = Vec::from_iter(seeds.map(|seed| std::panic::catch_unwind(|| compare(seed, family))));
    outcomes.into_iter().map(|it| it.expect("each level agrees")).collect()
}
