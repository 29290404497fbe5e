//! String pulling: turns the path of a point into the path of a body, as a string pulled tight round discs.
//!
//! Every corner near the point path becomes a disc of the body's radius, on the same side of the path as the corner.

use std::f64::consts::TAU;

use glam::DVec2;

use super::geometry::{distance_from, fraction_along, norm, orientation, turn, unit};

/// A disc is added to the string at most this many times, so that rounding cannot keep the string moving.
const TRIES: u8 = 3;
/// The point path cuts into a circle by up to this fraction of its radius, since the navmesh has a polygon in its
/// place.
const SAGITTA: f64 = 0.02;
/// The polygon of a circular zone sticks out of the circle by up to this fraction of its radius.
const OVERHANG: f64 = 0.006;
/// A corner within this fraction of a radius of a line is on neither side of it.
const CLOSE: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub centre: DVec2,
    /// Positive if the disc is to the left of the path.
    pub radius: f64,
    /// Roughly how far the path turns round the disc, which tells a turn of 350 degrees from one of -10.
    pub turn: f64,
}

/// A point where the point path bends.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub at: DVec2,
    /// The vertex that the path bends round, if a body must avoid it, with 1 if it is on the left and -1 on the right.
    pub round: Option<(DVec2, f64)>,
    /// A point near the corner that the body passes through, whether or not the string would.
    pub waypoint: Option<DVec2>,
}

impl Corner {
    pub fn fixed(at: DVec2) -> Self {
        Self { at, round: None, waypoint: Some(at) }
    }

    /// Whether the body has neither an obstacle nor a waypoint to bend for here.
    pub fn is_unconstrained(&self) -> bool {
        self.round.is_none() && self.waypoint.is_none()
    }
}

/// A segment with a thickness.
pub(super) type Wall = ([DVec2; 2], f64);

impl Disc {
    fn point(centre: DVec2) -> Self {
        Self { centre, radius: 0.0, turn: 0.0 }
    }

    /// Where a tangent in this direction touches the disc.
    pub fn touched(&self, along: DVec2) -> DVec2 {
        self.centre - along.perp() * self.radius
    }

    /// The direction of the common tangent from this disc to the next.
    pub fn towards(&self, next: &Self) -> DVec2 {
        let (apart, sideways) = (next.centre - self.centre, next.radius - self.radius);
        unit(apart * (apart.length_squared() - sideways * sideways).max(0.0).sqrt() - apart.perp() * sideways)
    }

    /// How far the path turns round the disc. The angle is negative if the string would come away from it.
    fn turned(&self, before: &Self, after: &Self) -> f64 {
        let turned = turn(before.towards(self), self.towards(after)) * self.radius.signum();
        turned + TAU * ((self.turn - turned) / TAU).round()
    }

    /// The angle that a line sweeps about the disc's centre. A straight line sweeps a half turn, or less if it starts
    /// or ends close by.
    fn swept(&self, line: &[Corner]) -> f64 {
        line.windows(2).map(|leg| turn(leg[0].at - self.centre, leg[1].at - self.centre)).sum::<f64>()
            * self.radius.signum()
    }

    fn holds(&self, other: &Self) -> bool {
        let room = self.radius.abs() * (1.0 + 1e-4) - other.radius.abs();
        self.radius * other.radius > 0.0 && norm(other.centre - self.centre) <= room
    }
}

/// A point path, and the body that is to follow it.
pub(super) struct StringPuller<'a> {
    pub line: &'a [Corner],
    /// The portal ends that a body must avoid, with 1 for the left and -1 for the right.
    pub portal_ends: &'a [(DVec2, f64)],
    /// The body's start and end, which may be a little way from the point's.
    pub ends: [DVec2; 2],
    pub radius: f64,
}

impl StringPuller<'_> {
    /// Returns the discs that the body goes round, each with its exact turn, between the body's two ends. `walls`
    /// visits everything that may be within a distance of a segment.
    pub fn pull(&self, walls: impl Fn([DVec2; 2], f64, &mut dyn FnMut(Wall))) -> Vec<Disc> {
        let (discs, bends) = self.gather(walls);
        tighten(&discs, bends)
    }

    /// Returns 1 for the left of a leg and -1 for its right. For a corner that the leg almost touches, the portal ends
    /// decide.
    fn side_of(&self, [from, to]: [DVec2; 2], corner: DVec2) -> Option<f64> {
        let close = CLOSE * self.radius;
        if orientation(from, to, corner).abs() > close * norm(to - from) {
            return Some(orientation(from, to, corner).signum());
        }
        let gaps = self.portal_ends.iter().map(|(portal_end, side)| (portal_end.distance_squared(corner), *side));
        gaps.filter(|gap| gap.0 <= close * close).min_by(|a, b| a.0.total_cmp(&b.0)).map(|gap| gap.1)
    }

    /// Like `side_of`, but `None` if the corner belongs to another leg. The corner projects on to this `fraction` of
    /// the leg.
    fn side_by_leg(&self, nth: usize, fraction: f64, corner: DVec2) -> Option<f64> {
        let ([start, end], from, to) = (self.ends, self.line[nth].at, self.line[nth + 1].at);
        let mut bends = self.line[nth..=nth + 1].iter().filter_map(|it| it.round);
        // The line may have cut across a sharp tip that it bends round.
        if let Some((_, side)) = bends.find(|bend| norm(bend.0 - corner) < CLOSE * self.radius) {
            return (0.0..=1.0).contains(&fraction).then_some(side);
        }
        let is_unconstrained = self.line[nth + 1].is_unconstrained();
        let leg = match self.line.get(nth + 2) {
            // The line detours to a tip where a bottleneck ends just beyond the tip.
            Some(after) if is_unconstrained && norm(corner - to) < CLOSE * self.radius => Some([from, after.at]),
            _ if (0.0..=1.0).contains(&fraction) => Some([from, to]),
            // The body's ends may have been pushed past the corner.
            _ if fraction < 0.0 => (nth == 0 && start != from).then_some([start, to]),
            None => (end != to).then_some([from, end]),
            // A corner on the outside of a bend projects on to neither of the bend's legs.
            Some(Corner { at: after, .. }) => {
                let is_outside = (corner - to).dot(after - to) < 0.0 && (to - from).dot(after - to) > 0.0;
                (is_unconstrained && is_outside).then_some([from, to])
            }
        };
        self.side_of(leg?, corner)
    }

    /// Returns every disc that may matter, in order, and the indices of those that the point path bends at or ends on.
    fn gather(&self, walls: impl Fn([DVec2; 2], f64, &mut dyn FnMut(Wall))) -> (Vec<Disc>, Vec<usize>) {
        let Self { line, ends: [start, end], radius, .. } = *self;
        // An end may be slightly inside a disc, which then shrinks to fit.
        let disc = |centre: DVec2, thickness: f64, side: f64| {
            let radius = (thickness + radius).min(norm(start - centre)).min(norm(end - centre));
            Disc { centre, radius: radius.copysign(side), turn: 0.0 }
        };
        let (mut discs, mut near, mut beside) = (vec![Disc::point(start)], Vec::<Wall>::new(), Vec::new());
        // Each disc that the line bends round, with the first and last of its corners that do.
        let mut bends = Vec::<(usize, usize, usize)>::new();
        for (nth, leg) in line.windows(2).enumerate() {
            let [from, to] = [leg[0].at, leg[1].at];
            walls([from, to], 2.0 * radius, &mut |wall| near.push(wall));
            let reach = 2.0 * radius + SAGITTA * near.iter().map(|wall| wall.1).fold(0.0, f64::max);
            if reach > 2.1 * radius {
                near.clear();
                walls([from, to], reach, &mut |wall| near.push(wall));
            }
            let circle = leg[1].round.and_then(|(vertex, _)| circle_at(vertex, &near, CLOSE * radius));
            for ([a, b], thickness) in near.drain(..) {
                for centre in [a, b] {
                    let fraction = fraction_along(from, to, centre);
                    let is_near = distance_from(from, to, centre) < thickness + reach;
                    let side = (is_near && from != to).then(|| self.side_by_leg(nth, fraction, centre)).flatten();
                    beside.extend(side.map(|side| (fraction, disc(centre, thickness, side))));
                }
            }
            beside.sort_by(|a, b| a.0.total_cmp(&b.0));
            beside.dedup_by(|a, b| a.1.centre == b.1.centre && a.1.radius == b.1.radius);
            discs.extend(beside.drain(..).map(|(_, disc)| disc));
            if let Some((vertex, side)) = leg[1].round {
                let (centre, thickness) = circle.unwrap_or((vertex, 0.0));
                let bend = disc(centre, thickness, side);
                match bends.last_mut().filter(|last| discs[last.0].holds(&bend) && bend.holds(&discs[last.0])) {
                    Some(last) => last.2 = nth + 1,
                    None => {
                        bends.push((discs.len(), nth + 1, nth + 1));
                        discs.push(bend);
                    }
                }
            }
        }
        bends.push((discs.len(), line.len() - 1, 0));
        discs.push(Disc::point(end));
        let mut first = 0;
        for pair in bends.windows(2) {
            let disc = &mut discs[pair[0].0];
            // A wall stops a path from turning more than a half turn round its corner. A circle has no such limit.
            disc.turn =
                if disc.radius.abs() > radius { disc.swept(&line[first..=pair[1].1]) - TAU / 4.0 } else { TAU / 4.0 };
            first = pair[0].2;
        }
        (discs, bends.into_iter().map(|bend| bend.0).collect())
    }
}

/// The centre and radius of the circle that a vertex belongs to, if any. A corner of a barred zone's polygon is just
/// outside its circle, but so is an obstacle that barely sticks out of a circle, and that needs a disc of its own.
fn circle_at(vertex: DVec2, walls: &[Wall], tolerance: f64) -> Option<(DVec2, f64)> {
    let circles = walls.iter().filter(|wall| wall.1 > 0.0).map(|&([centre, _], radius)| (centre, radius));
    let outside = |&(centre, radius): &(DVec2, f64)| (norm(vertex - centre) - radius).max(0.0);
    let nearest =
        circles.filter(|it| outside(it) <= OVERHANG * it.1).rev().min_by(|a, b| outside(a).total_cmp(&outside(b)))?;
    let is_a_corner =
        || walls.iter().any(|wall| wall.1 == 0.0 && wall.0.iter().any(|&end| norm(vertex - end) < tolerance));
    (outside(&nearest) <= tolerance || !is_a_corner()).then_some(nearest)
}

/// The string starts out wrapped round the discs in `ahead`.
fn tighten(discs: &[Disc], mut ahead: Vec<usize>) -> Vec<Disc> {
    let (mut string, mut tries) = (vec![0], vec![0; discs.len()]);
    ahead.reverse();
    while let (Some(&last), Some(&next)) = (string.last(), ahead.last()) {
        let before = string.len().checked_sub(2).map(|at| &discs[string[at]]);
        if discs[last].holds(&discs[next]) {
            ahead.pop();
        } else if before.is_some() && discs[next].holds(&discs[last]) {
            string.pop();
        } else if let Some(deepest) = deepest_between(discs, last, next, &tries) {
            tries[deepest] += 1;
            ahead.push(deepest);
        } else if before.is_some_and(|before| discs[last].turned(before, &discs[next]) <= 1e-7) {
            string.pop();
        } else {
            string.extend(ahead.pop());
        }
    }
    let with_turn = |three: &[usize]| {
        let [before, disc, after] = [0, 1, 2].map(|nth| discs[three[nth]]);
        Disc { turn: disc.turned(&before, &after), ..disc }
    };
    [discs[0]].into_iter().chain(string.windows(3).map(with_turn)).chain(discs.last().copied()).collect()
}

fn deepest_between(discs: &[Disc], first: usize, last: usize, tries: &[u8]) -> Option<usize> {
    let along = discs[first].towards(&discs[last]);
    let (from, to) = (discs[first].touched(along), discs[last].touched(along));
    let mut deepest = (0.0, None);
    for (at, disc) in discs.iter().enumerate().take(last).skip(first + 1) {
        let depth = disc.radius.abs() * (1.0 - 1e-6) - along.perp_dot(disc.centre - from) * disc.radius.signum();
        let is_beside = (disc.centre - from).dot(along) > 0.0 && (disc.centre - to).dot(along) < 0.0;
        if is_beside && depth > deepest.0 && tries[at] < TRIES {
            deepest = (depth, Some(at));
        }
    }
    deepest.1
}
