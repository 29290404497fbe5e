//! The workloads, each written into a project of its own.

use std::path::{Path, PathBuf};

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

    pub fn flock(&self, count: usize) -> PathBuf {
        self.scene(
            &format!("flock_{count}"),
            side(count),
            &format!("agents: [(kind: \"boid\", count: {count}, speed: 120)]"),
        )
    }

    pub fn thinkers(&self) -> PathBuf {
        self.scene(
            "thinkers",
            side(10_000),
            "agents: [(kind: \"thinker\", count: 10000, speed: 120), (kind: \"hawk\", count: 20, speed: 140)]",
        )
    }

    /// One rock to every 180 units square, and 10,000 agents that start in the same patch whatever the number.
    pub fn rocks(&self, count: usize) -> PathBuf {
        let side = (180.0 * (count as f32).sqrt()).round();
        let agents =
            "agents: [(kind: \"dodger\", count: 10000, speed: 120, area: Rect(at: (1270, 1270), size: (2540, 2540)))]";
        self.scene(&format!("rocks_{count}"), side, &format!("obstacles: [{}], {agents}", rocks(count, side)))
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

    /// The gallery's own gazelles and cheetahs, at the density of its savanna.
    pub fn savanna(&self) -> PathBuf {
        let agents = r#"agents: [(kind: "gazelle", count: 4500, speed: 30),
            (kind: "gazelle", count: 2500, personality: "shy"),
            (kind: "gazelle", count: 2500, personality: "bold"), (kind: "cheetah", count: 500)]"#;
        let places = r#"zones: {"grass": Circle(at: (7800, 7800), radius: 2700)}"#;
        self.scene("savanna", 15_600.0, &format!("obstacles: [{}], {places}, {agents}", rocks(1300, 15_600.0)))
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
