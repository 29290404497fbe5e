//! Replacements for the parts of `math` that differ between systems or runs, and response curves.

use rand_pcg::Pcg32;

use super::frame::{CallResult, ErrorMessage, Frame};
use super::member::{Member, member};
use crate::world::random;

macro_rules! from_libm {
    ($name:ident) => {
        member(stringify!($name), "(x: number): number", "", |f| f.give(libm::$name(f.real(1)?)))
    };
}

pub(super) static MATH: &[Member] = &[
    from_libm!(sin),
    from_libm!(cos),
    from_libm!(tan),
    from_libm!(asin),
    from_libm!(acos),
    from_libm!(sinh),
    from_libm!(cosh),
    from_libm!(tanh),
    from_libm!(exp),
    from_libm!(log10),
    member("atan", "(y: number, x: number?): number", "", atan),
    member("atan2", "(y: number, x: number): number", "", atan),
    member("pow", "(x: number, y: number): number", "", |f| f.give(libm::pow(f.real(1)?, f.real(2)?))),
    member("log", "(x: number, base: number?): number", "", log),
    // Luau's own is one fused instruction on some processors, which rounds once rather than twice.
    member("lerp", "(from: number, to: number, share: number): number", "", |f| {
        let (from, to, share) = (f.real(1)?, f.real(2)?, f.real(3)?);
        f.give(if share == 1.0 { to } else { from + (to - from) * share })
    }),
    member("random", "(low: integer?, high: integer?): number", "", draw),
    member("randomseed", "(seed: number)", "", reseed),
];

pub(crate) static CURVES: &[Member] = &[
    member(
        "linear",
        "(x: number, from: number, to: number): number",
        "0 at `from`, rising linearly to 1 at `to`, and clamped beyond them. `to` may be less than `from`.",
        |f| f.give(ramp(f)?),
    ),
    member(
        "power",
        "(x: number, from: number, to: number, exponent: number?): number",
        "The linear curve raised to `exponent`, 2 if not given.",
        |f| f.give(libm::pow(ramp(f)?, f.number_or(4, 2.0)?)),
    ),
    member(
        "logistic",
        "(x: number, middle: number, steepness: number?): number",
        "`1 / (1 + exp(-steepness * (x - middle)))`; the steepness is 10 if not given.",
        |f| f.give(1.0 / (1.0 + libm::exp(-f.number_or(3, 10.0)? * (f.number(1)? - f.number(2)?)))),
    ),
    member(
        "points",
        "(x: number, points: vec[]): number",
        "Linear interpolation between the points, in order of x, clamped beyond the ends.",
        through_points,
    ),
];

impl Frame<'_, '_> {
    /// Any number, as Lua's own `math` takes.
    fn real(&self, at: i32) -> Result<f64, ErrorMessage> {
        self.lua.number(at).or_else(|| self.lua.text(at)?.parse().ok()).ok_or_else(|| self.wrong(at, "a number"))
    }

    /// Uses the random stream of whoever is running.
    pub fn with_random<T>(&mut self, draw: impl FnOnce(&mut Pcg32) -> T) -> T {
        let host = self.host;
        match (self.context_to_change(), host.actor.get()) {
            (Ok(context), Some(agent)) => draw(&mut context.world.agents.random[agent]),
            (Ok(context), None) => draw(&mut context.world.director_random),
            (Err(_), _) => draw(&mut host.spare_random.borrow_mut()),
        }
    }
}

fn atan(frame: &mut Frame) -> CallResult {
    frame.give(libm::atan2(frame.real(1)?, if frame.has(2) { frame.real(2)? } else { 1.0 }))
}

fn log(frame: &mut Frame) -> CallResult {
    let x = frame.real(1)?;
    frame.give(match frame.has(2).then(|| frame.real(2)).transpose()? {
        None => libm::log(x),
        Some(2.0) => libm::log2(x),
        Some(10.0) => libm::log10(x),
        Some(base) => libm::log(x) / libm::log(base),
    })
}

fn draw(frame: &mut Frame) -> CallResult {
    let share = frame.with_random(random::uniform_f64);
    let (low, high) = match frame.lua.top() {
        0 => return frame.give(share),
        1 => (1.0, frame.number(1)?.trunc()),
        _ => (frame.number(1)?.trunc(), frame.number(2)?.trunc()),
    };
    if low > high || !(high - low).is_finite() {
        return Err(format!(
            "there is no whole number from {low} to {high}\nfor a fraction, write math.random() * size"
        ));
    }
    frame.give(low + (share * (high - low + 1.0)).floor())
}

fn reseed(frame: &mut Frame) -> CallResult {
    let seed = frame.number(1)?.to_bits();
    frame.with_random(|generator| *generator = random::generator(seed, random::SCRIPT));
    Ok(0)
}

fn ramp(frame: &Frame) -> Result<f64, ErrorMessage> {
    let (x, from, to) = (frame.number(1)?, frame.number(2)?, frame.number(3)?);
    Ok(if from == to { f64::from(x >= to) } else { ((x - from) / (to - from)).clamp(0.0, 1.0) })
}

fn through_points(frame: &mut Frame) -> CallResult {
    let (x, points) = (frame.number(1)? as f32, frame.vectors(2)?);
    let after = points.iter().position(|point| point.x > x).unwrap_or(points.len());
    frame.give(match (after.checked_sub(1).map(|before| points[before]), points.get(after)) {
        (Some(a), Some(b)) => a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x),
        (Some(end), None) | (None, Some(&end)) => end.y,
        (None, None) => return Err(frame.wrong(2, "at least one vec")),
    })
}
