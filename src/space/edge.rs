//! The one primitive that obstacles are made of: a segment with a thickness. A circle is one of no length.

use glam::Vec2;

use super::maths::{length, nearest_on_segment, unit};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub a: Vec2,
    pub b: Vec2,
    pub radius: f32,
}

/// Where a ray or a moving body meets something.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub distance: f32,
    pub normal: Vec2,
}

impl Edge {
    /// With the least and greatest corner of the box round it.
    pub fn boxed(self) -> (Vec2, Vec2, Self) {
        (self.a.min(self.b) - self.radius, self.a.max(self.b) + self.radius, self)
    }

    pub fn shifted(self, by: Vec2) -> Self {
        Self { a: self.a + by, b: self.b + by, ..self }
    }

    /// From the nearest point of the segment. Beside it this goes by the normal, which stays true on a very long wall.
    fn away(&self, point: Vec2) -> Vec2 {
        let (side, from_a, from_b) = (self.b - self.a, point - self.a, point - self.b);
        if from_a.dot(side) <= 0.0 {
            from_a
        } else if from_b.dot(side) >= 0.0 {
            from_b
        } else {
            unit(side).perp() * unit(side).perp_dot(from_a)
        }
    }

    /// The gap between `point` and the surface, and the direction away from it.
    pub fn clearance(&self, point: Vec2) -> (f32, Vec2) {
        let away = self.away(point);
        let distance = length(away);
        let sideways = || if self.a == self.b { Vec2::X } else { unit(self.b - self.a).perp() };
        (distance - self.radius, if distance > 0.0 { away / distance } else { sideways() })
    }

    /// Where a body that moves from `from` along the unit vector `along` first touches. One that touches already
    /// is only stopped from going deeper.
    pub fn raycast(&self, from: Vec2, along: Vec2, body: f32) -> Option<Hit> {
        let reach = self.radius + body;
        let away = self.away(from);
        if away.length_squared() <= reach * reach {
            let normal = unit(away);
            return (normal.dot(along) < -1e-4).then_some(Hit { distance: 0.0, normal });
        }
        if self.a != self.b {
            let side = self.b - self.a;
            let normal = unit(side).perp();
            let normal = if normal.dot(from - self.a) < 0.0 { -normal } else { normal };
            let (height, closing) = (normal.dot(from - self.a), -normal.dot(along));
            if closing > 0.0 {
                let distance = ((height - reach) / closing).max(0.0);
                if (0.0..=side.length_squared()).contains(&(from + along * distance - self.a).dot(side)) {
                    return Some(Hit { distance, normal });
                }
            }
        }
        let on_end = |centre: Vec2| {
            let (ahead, aside) = ((centre - from).dot(along), (centre - from).perp_dot(along));
            (ahead > 0.0 && aside.abs() <= reach).then(|| {
                let distance = (ahead - (reach * reach - aside * aside).sqrt()).max(0.0);
                Hit { distance, normal: if reach > 0.0 { unit(from + along * distance - centre) } else { -along } }
            })
        };
        match (on_end(self.a), on_end(self.b)) {
            (Some(first), Some(second)) => Some(if second.distance < first.distance { second } else { first }),
            (first, second) => first.or(second),
        }
    }

    /// Whether it stands between `from` and `from + offset`.
    #[inline]
    pub fn hides(&self, from: Vec2, offset: Vec2) -> bool {
        let (a, b) = (self.a - from, self.b - from);
        if self.radius > 0.0 {
            return nearest_on_segment(Vec2::ZERO, offset, a).distance_squared(a) < self.radius * self.radius;
        }
        let (side_a, side_b) = (offset.perp_dot(a), offset.perp_dot(b));
        let straddles = side_a.min(side_b) <= 0.0 && side_a.max(side_b) >= 0.0;
        let (near, far) = ((b - a).perp_dot(-a), (b - a).perp_dot(offset - a));
        straddles && near.min(far) < 0.0 && near.max(far) > 0.0
    }
}
