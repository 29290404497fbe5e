//! Running a case, plain or with a twist, and scoring the walkers' tracks.

use std::fmt;

use ethogram::{AgentId, Loader};
use glam::{Vec2, vec2};

use super::dice::Dice;
use super::families::{Case, RADIUS, SPEED, Walker};

/// Tracks are sampled this many times a second.
pub const SAMPLES: f32 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Twist {
    /// `orca` round `go_to`, on solid bodies. The rest use `crowd = true`.
    Plain,
    MixedSizes,
    DiagonalWalls,
    /// A thousand times as large, and at ten ticks a second.
    Coarse,
    /// For the first half of the time, a player walks to and fro among them.
    Player,
}

pub const TWISTS: [Twist; 5] = [Twist::Plain, Twist::MixedSizes, Twist::DiagonalWalls, Twist::Coarse, Twist::Player];

#[derive(Clone, Copy)]
pub struct Score {
    pub missing: usize,
    /// When the last that did arrive was there for good.
    pub seconds: f32,
    /// The deepest overlap after the first second, in radii.
    pub overlap: f32,
    /// For each walker and minute: it went one way at a tenth of its speed, and a sample later the other.
    pub reversals: f32,
}

impl Score {
    /// `frames` holds all the walkers' positions at each sample.
    pub fn of(walkers: &[Walker], frames: &[Vec<Vec2>]) -> Self {
        let is_away = |frame: &[Vec2], nth: usize| frame[nth].distance(walkers[nth].goal) >= walkers[nth].radius;
        let (all, last) = (0..walkers.len(), &frames[frames.len() - 1]);
        let is_unfinished = |frame: &Vec<Vec2>| all.clone().any(|nth| is_away(frame, nth) && !is_away(last, nth));
        let pairs = || all.clone().flat_map(|a| (0..a).map(move |b| (a, b)));
        let depth = |frame: &[Vec2], (a, b): (usize, usize)| {
            (walkers[a].radius + walkers[b].radius - frame[a].distance(frame[b]))
                / walkers[a].radius.min(walkers[b].radius)
        };
        let reverses = |three: &[Vec<Vec2>], nth: usize| {
            let [a, b] = [0, 1].map(|at| (three[at + 1][nth] - three[at][nth]) * SAMPLES / walkers[nth].speed);
            a.length() > 0.1 && b.length() > 0.1 && a.dot(b) < 0.0
        };
        let reversals: usize =
            frames.windows(3).map(|three| all.clone().filter(|&nth| reverses(three, nth)).count()).sum();
        let away: usize = frames.iter().map(|frame| all.clone().filter(|&nth| is_away(frame, nth)).count()).sum();
        Self {
            missing: all.clone().filter(|&nth| is_away(last, nth)).count(),
            seconds: frames.iter().rposition(is_unfinished).map_or(0.0, |nth| (nth + 1) as f32 / SAMPLES),
            overlap: frames
                .iter()
                .skip(SAMPLES as usize)
                .flat_map(|frame| pairs().map(|it| depth(frame, it)))
                .fold(0.0, f32::max),
            reversals: reversals as f32 / (away.max(1) as f32 / SAMPLES / 60.0),
        }
    }

    pub fn passes(&self) -> bool {
        self.missing == 0 && self.overlap <= 0.2 && self.reversals <= 6.0
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { missing, seconds, overlap, reversals } = self;
        write!(f, "{missing} missing, {seconds:.0} s, overlap {overlap:.2}, {reversals:.1} reversals a minute")
    }
}

/// The scene, and the walkers as they are in it.
fn scene(case: &Case, twist: Twist, dice: &mut Dice) -> (String, Vec<Walker>) {
    let (scale, rate) = if twist == Twist::Coarse { (1000.0, 10) } else { (1.0, 60) };
    let (mut size, mut turn, mut shift) = (case.size * scale, Vec2::X, Vec2::ZERO);
    let mut boxes = Vec::from_iter(case.walls.iter().map(|&corner| [corner, corner + 1.0]));
    if twist == Twist::DiagonalWalls {
        let (low, high) = (Vec2::NEG_ONE, case.size + 1.0);
        let sides = [vec2(high.x, 0.0), vec2(0.0, high.y)].map(|to| [low, to]);
        boxes.extend(
            sides.into_iter().chain([vec2(case.size.x, low.y), vec2(low.x, case.size.y)].map(|from| [from, high])),
        );
        (turn, size) = (Vec2::from_angle(0.2 + dice.share()), Vec2::splat(case.size.length() + 4.0));
        shift = size * 0.5 - turn.rotate(case.size * 0.5);
    }
    let place = |at: Vec2| turn.rotate(at * scale) + shift;
    let polygon = |&[low, high]: &[Vec2; 2]| {
        let [a, b, c, d] = [low, vec2(high.x, low.y), high, vec2(low.x, high.y)].map(place);
        format!("Polygon(points: [{a}, {b}, {c}, {d}]),")
    };
    let walker = |it: &Walker| {
        let mixed = (dice.pick(&[0.5, 0.7, 1.0]) * RADIUS, dice.pick(&[1.0, 1.0, 1.5, 2.0]) * SPEED);
        let (radius, speed) = if twist == Twist::MixedSizes { mixed } else { (it.radius * scale, it.speed * scale) };
        Walker { start: place(it.start), goal: place(it.goal), radius, speed }
    };
    let walkers: Vec<Walker> = case.walkers.iter().map(walker).collect();
    let entry = |Walker { start, goal, radius, speed }: &Walker| {
        let params = format!("\"goal\": {goal}, \"radius\": {radius}, \"speed\": {speed}, \"force\": {}", 10.0 * speed);
        format!("(kind: \"walker\", at: {start}, params: {{{params}}}),")
    };
    let (obstacles, agents) =
        (String::from_iter(boxes.iter().map(polygon)), String::from_iter(walkers.iter().map(entry)));
    let player = if twist == Twist::Player { "(kind: \"player\")" } else { "" };
    let world = format!("tick_rate: {rate}, world: (size: {size}, edges: Walls)");
    (format!("({world}, obstacles: [{obstacles}], agents: [{agents} {player}])"), walkers)
}

pub fn run(case: &Case, twist: Twist, seed: u64) -> Score {
    let mut dice = Dice(seed);
    let (scene, walkers) = scene(case, twist, &mut dice);
    let walker = format!(
        "local function goal(me) return me.params.goal end
        return agent {{ params = {{ goal = vec(0, 0), radius = 1, speed = 1, force = 1 }}, {},
          body = {{ radius = param 'radius', max_speed = param 'speed', max_force = param 'force', {} }} }}",
        if twist == Twist::Plain { "steer = orca { go_to(goal) }" } else { "crowd = true, steer = go_to(goal)" },
        if twist == Twist::Coarse { "solid = true" } else { "scale = 0.05, solid = true" },
    );
    let player = "return agent { steer = controlled(),
        body = { scale = 0.05, radius = 0.35, max_speed = 1.4, max_force = 14, solid = true } }";
    let files = [("scene.ron", &*scene), ("walker.lua", &walker), ("player.lua", player)];
    let mut simulation =
        Loader::memory("scene.ron", files).seed(seed).threads(1).load().unwrap_or_else(|error| panic!("{error}"));
    let (mut frames, mut calm) = (Vec::new(), 0);
    let playing = if twist == Twist::Player { (0.5 * case.seconds * SAMPLES) as usize } else { 0 };
    // It stops early once all have been on their goals for two seconds.
    while frames.len() <= playing + (case.seconds * SAMPLES) as usize && (calm < 20 || frames.len() <= playing) {
        let frame: Vec<Vec2> = simulation.agents().take(walkers.len()).map(|it| it.position().into()).collect();
        calm = if frame.iter().zip(&walkers).all(|(at, it)| at.distance(it.goal) < it.radius) { calm + 1 } else { 0 };
        frames.push(frame);
        if frames.len() < playing && frames.len() % 30 == 1 {
            simulation
                .set_stick(Vec2::from_angle(dice.share() * std::f32::consts::TAU).into())
                .expect("it is a direction");
        } else if frames.len() == playing {
            simulation.remove(AgentId(walkers.len() as u32 + 1)).expect("the player is the last");
        }
        (0..(simulation.tick_rate() as f32 / SAMPLES) as usize).for_each(|_| simulation.step());
    }
    Score::of(&walkers, &frames)
}
