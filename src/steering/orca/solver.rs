//! The velocity nearest to a wish that keeps to one side of some lines, by the incremental linear programmes of
//! van den Berg, Guy, Lin and Manocha, "Reciprocal n-body collision avoidance" (2011).

use glam::Vec2;
use smallvec::SmallVec;

use crate::space::maths::{greater, length, lesser};

/// Lines whose directions have a smaller cross product count as parallel.
const PARALLEL: f32 = 1e-5;

/// The velocities that are allowed are those on the side that `along.perp()` points to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub point: Vec2,
    /// A unit vector.
    pub along: Vec2,
}

pub(super) type Lines = SmallVec<[Line; 32]>;

#[derive(Clone, Copy)]
enum Aim {
    NearestTo(Vec2),
    FurthestAlong(Vec2),
}

/// The first line that could not be kept to, and the best velocity for those before it.
struct Conflict {
    line: usize,
    velocity: Vec2,
}

/// By a reciprocal, as stored runs were worked out.
pub(super) fn normalised(vector: Vec2) -> Vec2 {
    vector * (1.0 / length(vector))
}

impl Line {
    /// How far a velocity is on the wrong side.
    fn breach(&self, velocity: Vec2) -> f32 {
        self.along.perp_dot(self.point - velocity)
    }

    /// How far along it another line crosses it, as a fraction, above and below.
    fn crossing(&self, other: &Self) -> (f32, f32) {
        (other.along.perp_dot(self.point - other.point), self.along.perp_dot(other.along))
    }

    /// The best point on it that the earlier lines and the top speed allow.
    fn best_point(&self, earlier: &[Self], speed: f32, aim: Aim) -> Option<Vec2> {
        let middle = self.point.dot(self.along);
        let squared = middle * middle + speed * speed - self.point.length_squared();
        let (mut first, mut last, mut is_barred) = (-middle - squared.sqrt(), -middle + squared.sqrt(), squared < 0.0);
        for other in earlier {
            let (above, below) = self.crossing(other);
            let at = above / below;
            is_barred |= (below.abs() <= PARALLEL) & (above < 0.0);
            last = lesser(std::hint::select_unpredictable(below > PARALLEL, at, f32::INFINITY), last);
            first = greater(std::hint::select_unpredictable(below < -PARALLEL, at, f32::NEG_INFINITY), first);
        }
        let at = match aim {
            Aim::NearestTo(wish) => lesser(last, greater(first, self.along.dot(wish - self.point))),
            Aim::FurthestAlong(way) if way.dot(self.along) > 0.0 => last,
            Aim::FurthestAlong(_) => first,
        };
        (!is_barred && first <= last).then(|| self.point + self.along * at)
    }

    /// Where the two are broken equally. Parallel lines that face one way have no such place.
    fn halfway_to(&self, other: &Self) -> Option<Self> {
        let (above, below) = self.crossing(other);
        let point = match below.abs() <= PARALLEL {
            true if self.along.dot(other.along) > 0.0 => return None,
            true => (self.point + other.point) * 0.5,
            false => self.point + self.along * (above / below),
        };
        Some(Self { point, along: normalised(other.along - self.along) })
    }
}

fn keep_to(lines: &[Line], speed: f32, aim: Aim) -> Result<Vec2, Conflict> {
    let mut velocity = match aim {
        Aim::FurthestAlong(way) => way * speed,
        Aim::NearestTo(wish) if wish.length_squared() > speed * speed => normalised(wish) * speed,
        Aim::NearestTo(wish) => wish,
    };
    for (nth, line) in lines.iter().enumerate() {
        let is_kept_to = line.breach(velocity) < 0.0;
        if !is_kept_to {
            velocity = line.best_point(&lines[..nth], speed, aim).ok_or(Conflict { line: nth, velocity })?;
        }
    }
    Ok(velocity)
}

/// The velocity whose worst breach is least, among those that keep to the first `walls` lines.
fn compromise(lines: &[Line], walls: usize, speed: f32, Conflict { line: first, mut velocity }: Conflict) -> Vec2 {
    let (mut worst, mut even) = (0.0, Lines::from_slice(&lines[..walls]));
    for (nth, line) in lines.iter().enumerate().skip(first) {
        if line.breach(velocity) > worst {
            even.truncate(walls);
            even.extend(lines[walls..nth].iter().filter_map(|other| line.halfway_to(other)));
            if let Ok(better) = keep_to(&even, speed, Aim::FurthestAlong(line.along.perp())) {
                (velocity, worst) = (better, line.breach(better));
            }
        }
    }
    velocity
}

/// The first `walls` lines are never broken. If those alone leave nothing, the error is as far as it got.
pub(super) fn solve(lines: &[Line], walls: usize, speed: f32, wish: Vec2) -> Result<Vec2, Vec2> {
    keep_to(lines, speed, Aim::NearestTo(wish)).or_else(|conflict| {
        if conflict.line < walls { Err(conflict.velocity) } else { Ok(compromise(lines, walls, speed, conflict)) }
    })
}
