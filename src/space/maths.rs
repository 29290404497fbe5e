//! Vector helpers that give the same bits on every platform.

use glam::Vec2;

/// `unit(0) = 0`.
#[inline]
pub(crate) fn unit(vector: Vec2) -> Vec2 {
    let length = length(vector);
    vector / if length > 0.0 { length } else { f32::INFINITY }
}

/// glam's own `length` goes through libm's square root, which is a call where this is one exact instruction.
#[inline]
pub(crate) fn length(vector: Vec2) -> f32 {
    vector.length_squared().sqrt()
}

/// The second if the first is NaN. Unlike `f32::min`, it is one instruction.
#[inline(always)]
pub(crate) fn lesser(first: f32, second: f32) -> f32 {
    if first < second { first } else { second }
}

#[inline(always)]
pub(crate) fn greater(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

/// It has no branch, which in a crowd would go either way at random.
#[inline]
pub(crate) fn limit(vector: Vec2, most: f32) -> Vec2 {
    vector * lesser(most / length(vector), 1.0)
}

/// The unit vector at an angle in degrees. Quarter turns are exact.
#[inline]
pub(crate) fn direction(degrees: f32) -> Vec2 {
    let quarters = degrees / 90.0;
    // `fract` is a call on some processors.
    let is_whole = if quarters.abs() < 1e6 { quarters as i32 as f32 == quarters } else { quarters.fract() == 0.0 };
    if is_whole {
        return [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y][quarters.rem_euclid(4.0) as usize % 4];
    }
    let (sin, cos) = libm::sincosf(within_a_turn(degrees).to_radians());
    Vec2::new(cos, sin)
}

/// `degrees % 360.0`, which is slow and seldom needed.
#[inline]
pub(crate) fn within_a_turn(degrees: f32) -> f32 {
    if degrees.abs() < 360.0 { degrees } else { degrees % 360.0 }
}

pub(crate) fn turned(vector: Vec2, degrees: f32) -> Vec2 {
    direction(degrees).rotate(vector)
}

/// In degrees, from -180 to 180.
pub(crate) fn angle(vector: Vec2) -> f32 {
    libm::atan2(vector.y.into(), vector.x.into()).to_degrees() as f32
}

/// The point of the segment `a`-`b` that is nearest to `point`.
#[inline]
pub(crate) fn nearest_on_segment(a: Vec2, b: Vec2, point: Vec2) -> Vec2 {
    let along = b - a;
    let squared = along.length_squared();
    if squared > 0.0 { a + along * ((point - a).dot(along) / squared).clamp(0.0, 1.0) } else { a }
}

/// False for NaN, and for anything too far away to compute with.
pub(crate) fn is_usable(vector: Vec2) -> bool {
    vector.abs().cmple(Vec2::splat(1e15)).all()
}

/// The places of the ones in a number, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
