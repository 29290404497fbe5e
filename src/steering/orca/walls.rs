//! The line that a straight wall puts on an agent's velocity.

use glam::Vec2;

use super::solver::{Line, normalised};

/// A wall's two ends, as offsets from the agent.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    first: Vec2,
    last: Vec2,
}

/// The direction that just clears a point by `margin`, on the side that its sign gives.
fn tangent(point: Vec2, margin: f32) -> Vec2 {
    let squared = point.length_squared();
    (point * (squared - margin * margin).sqrt() + point.perp() * margin) / squared
}

impl Wall {
    pub fn new(a: Vec2, b: Vec2) -> Self {
        if a.perp_dot(b) < 0.0 { Self { first: a, last: b } } else { Self { first: b, last: a } }
    }

    /// It keeps an agent with this velocity `margin` away for `horizon` seconds.
    pub fn line(self, velocity: Vec2, margin: f32, horizon: f32) -> Option<Line> {
        let Self { first, last } = self;
        let (span, is_near) = (last - first, |offset: Vec2| offset.length_squared() <= margin * margin);
        if (-first).perp_dot(span) < 0.0 {
            return None;
        }
        let share = (-first).dot(span) / span.length_squared();
        let is_in_line = is_near(span * share + first);
        let nearest_end = if share < 0.0 { Some(first) } else { (share > 1.0).then_some(last) };
        let no_deeper = |along: Vec2| Line { point: Vec2::ZERO, along };
        Some(match nearest_end {
            Some(end) if is_near(end) => no_deeper(normalised(end.perp())),
            None if is_in_line => no_deeper(-normalised(span)),
            // Seen end on, the nearer end hides the rest.
            Some(end) if is_in_line => Self { first: end, last: end }.outline_near(velocity, margin, horizon),
            _ => self.outline_near(velocity, margin, horizon),
        })
    }

    /// The velocities that would hit it are a blunt cone: a front, two round corners and two sides.
    fn outline_near(self, velocity: Vec2, margin: f32, horizon: f32) -> Line {
        let (corners, width) = ([self.first / horizon, self.last / horizon], margin / horizon);
        let (sides, front) = ([tangent(self.first, margin), tangent(self.last, -margin)], corners[1] - corners[0]);
        let is_a_point = self.first == self.last;
        let on_front = if is_a_point { 0.5 } else { (velocity - corners[0]).dot(front) / front.length_squared() };
        let on_sides = [0, 1].map(|end| (velocity - corners[end]).dot(sides[end]));
        let round = |corner: Vec2| {
            let outwards = normalised(velocity - corner);
            Line { point: corner + outwards * width, along: -outwards.perp() }
        };
        if on_sides[0] < 0.0 && (on_front < 0.0 || is_a_point && on_sides[1] < 0.0) {
            return round(corners[0]);
        } else if on_sides[1] < 0.0 && on_front > 1.0 {
            return round(corners[1]);
        }
        let gap = |is_beside: bool, foot: Vec2| if is_beside { velocity.distance_squared(foot) } else { f32::INFINITY };
        let to_front = gap(!is_a_point && (0.0..=1.0).contains(&on_front), corners[0] + front * on_front);
        let to_sides = [0, 1].map(|end| gap(on_sides[end] >= 0.0, corners[end] + sides[end] * on_sides[end]));
        let (corner, along) = match () {
            () if to_front <= to_sides[0] && to_front <= to_sides[1] => (corners[0], -normalised(front)),
            () if to_sides[0] <= to_sides[1] => (corners[0], sides[0]),
            () => (corners[1], -sides[1]),
        };
        Line { point: corner + along.perp() * width, along }
    }
}
