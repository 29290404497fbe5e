//! The workloads, each written into a project of its own.

use std::path::{Path, PathBuf};

use super::levels::{Dice, Tiles};

/// The side of a wrapped world in which this many boids start with 12 in sight of each.
pub fn side(count: usize) -> f32 {
    (2558.0 * (count as f32 / 10_000.0).sqrt()).round()
}

pub struct Project(pub PathBuf);

impl Project {
    pub fn new() -> std::io::Result<Self> {
        let (source, folder) =
            (Path::new(env!("CARGO_MANIFEST_DIR")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("workload"));
        std::fs::create_dir_all(&folder)?;
        for script in std::fs::read_dir(source.join("benches/workload"))? {
            let script = script?;
            std::fs::copy(script.path(), folder.join(script.file_name()))?;
        }
        Ok(Self(folder))
    }

    pub fn scene(&self, name: &str, side: f32, rest: &str) -> PathBuf {
        let path = self.0.join(format!("{name}.ron"));
        std::fs::write(&path, format!("(world: (size: ({side}, {side})), seconds: 5, {rest})"))
            .expect("the target folder can be written");
        path
    }

    /// One kind, at the flock's density.
    pub fn crowd(&self, kind: &str, count: usize) -> PathBuf {
        let agents = format!("agents: [(kind: {kind:?}, count: {count}, speed: 120)]");
        self.scene(&format!("{kind}_{count}"), side(count), &agents)
    }

    pub fn flock(&self, count: usize) -> PathBuf {
        self.crowd("boid", count)
    }

    pub fn thinkers(&self, count: usize) -> PathBuf {
        let (thinkers, hawks) = (format!("count: {count}, speed: 120"), format!("count: {}, speed: 140", count / 500));
        let agents = format!("agents: [(kind: \"thinker\", {thinkers}), (kind: \"hawk\", {hawks})]");
        self.scene(&format!("thinkers_{count}"), side(count), &agents)
    }

    /// Agents 24 apart in a block twice as long as it is wide, each bound east or west by the toss of a coin.
    pub fn streams(&self, count: usize) -> (PathBuf, Vec<[f32; 3]>) {
        let (across, mut dice) = ((count as f32 / 2.0).sqrt().round() as usize, Dice(1));
        let agent = |nth: usize| {
            let [x, y] = [nth / across, nth % across].map(|step| (step * 2400 + dice.below(1000)) as f32 / 100.0);
            [x, y, if dice.below(2) == 0 { 1.0 } else { -1.0 }]
        };
        let agents: Vec<[f32; 3]> = (0..count).map(agent).collect();
        let entry =
            |[x, y, way]: &[f32; 3]| format!("(kind: {:?}, at: ({x}, {y})),", if *way > 0.0 { "east" } else { "west" });
        let path = self.0.join(format!("streams_{count}.ron"));
        let text = format!("(world: (edges: Open), agents: [{}])", String::from_iter(agents.iter().map(entry)));
        std::fs::write(&path, text).expect("the target folder can be written");
        (path, agents)
    }

    /// Walkers on errands, in a square of so many rooms a side.
    pub fn town(&self, rooms: usize, walkers: usize) -> PathBuf {
        let (tiles, path) = (Tiles::town(rooms, false), self.0.join(format!("town_{rooms}_{walkers}.ron")));
        let entry = |[x, y]: &[usize; 2]| format!("(kind: \"walker\", at: ({x}, {y})),");
        let agents = String::from_iter(tiles.starts(walkers).iter().map(entry));
        std::fs::write(self.0.join(format!("town_{rooms}.txt")), tiles.text())
            .and_then(|()| std::fs::write(&path, format!("(level: (file: \"town_{rooms}.txt\"), agents: [{agents}])")))
            .expect("the target folder can be written");
        path
    }

    /// One rock to every 180 units square, and 10,000 agents that start in the same patch whatever the number.
    pub fn rocks(&self, kind: &str, count: usize) -> PathBuf {
        let side = (180.0 * (count as f32).sqrt()).round();
        let agents =
            format!("(kind: {kind:?}, count: 10000, speed: 120, area: Rect(at: (1270, 1270), size: (2540, 2540)))");
        self.scene(
            &format!("{kind}_rocks_{count}"),
            side,
            &format!("obstacles: [{}], agents: [{agents}]", rocks(count, side)),
        )
    }

    /// Thirty trails of the longest length, each as long as the picture is wide.
    pub fn trails(&self) -> PathBuf {
        self.scene("trails", 720.0, "agents: [(kind: \"tracer\", count: 30)]")
    }

    /// 512 tiles a side, of which half are walls that run on for hardly more than one tile.
    pub fn level(&self) -> PathBuf {
        let tile = |x: u32, y: u32| {
            if (x * 7919 + y).wrapping_pow(3).wrapping_mul(0x9e37_79b9) >> 31 == 0 { '#' } else { '.' }
        };
        let rows: String = (0..512).flat_map(|y| (0..512).map(move |x| tile(x, y)).chain(['\n'])).collect();
        std::fs::write(self.0.join("level.txt"), rows).expect("the target folder can be written");
        self.scene("level", 8192.0, "level: (file: \"level.txt\")")
    }

    /// Gazelles and cheetahs, at the density of the gallery's savanna.
    pub fn savanna(&self, count: usize) -> PathBuf {
        let ([plain, either, cheetahs], scale) =
            ([45, 25, 5].map(|share| count * share / 100), (count as f32 / 1e4).sqrt());
        let agents = format!(
            r#"agents: [(kind: "gazelle", count: {plain}, speed: 30),
            (kind: "gazelle", count: {either}, personality: "shy"),
            (kind: "gazelle", count: {either}, personality: "bold"), (kind: "cheetah", count: {cheetahs})]"#
        );
        let (side, radius) = ((15_600.0 * scale).round(), 2700.0 * scale);
        let places = format!(r#"zones: {{"grass": Circle(at: ({0}, {0}), radius: {radius})}}"#, side / 2.0);
        let obstacles = rocks(count * 13 / 100, side);
        self.scene(&format!("savanna_{count}"), side, &format!("obstacles: [{obstacles}], {places}, {agents}"))
    }
}

/// Circles and squares by turns, scattered evenly.
fn rocks(count: usize, side: f32) -> String {
    let rock = |nth: usize| {
        let [x, y] = [0.754_877_666, 0.569_840_291].map(|step: f64| (nth as f64 * step).fract() as f32 * side);
        if nth.is_multiple_of(2) {
            format!("Circle(at: ({x}, {y}), radius: 14),")
        } else {
            format!("Rect(at: ({x}, {y}), size: (26, 26)),")
        }
    };
    (0..count).map(rock).collect()
}
