//! The record of how an agent has been turning, from which jitter and circling are detected.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::space::maths::angle;

/// A turn is sharp if it adds up to this many degrees, with each part fading over this many seconds.
const SHARP: f32 = 15.0;
const FADING: f32 = 0.07;
/// A sharp turn reverses the one before if it follows within this many seconds.
const REVERSAL_GAP: f32 = 0.2;
/// Reversals count no more often than this, so that a moment's shiver is not jitter.
const COUNTING_GAP: f32 = 0.08;
/// The count falls by this much in a second.
const FORGIVENESS: f32 = 1.5;
const JITTER: f32 = 10.0;
/// A quarter of a lap takes at most this many seconds, and has no turn the other way of this many degrees.
const SLOWEST_QUARTER: f32 = 5.0;
const UNWINDING: f32 = 30.0;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Turning {
    pub id: u32,
    direction: Vec2,
    recent: f32,
    /// The side of the last sharp turn, and the seconds since it and since the last reversal that counted.
    side: f32,
    since_sharp: f32,
    since_counted: f32,
    reversals: f32,
    /// The signed degrees of the present quarter of a lap, its seconds, and the signed count of those before.
    lap: f32,
    lap_seconds: f32,
    quarters: i16,
    /// Where its target was at the last quarter, how far off it was at the first, and for how many it has stayed.
    pub centre: Option<(Vec2, f32, u8)>,
    /// While jitter is being examined: the ticks so far, and the masks of `SteeringTrace::opinions`.
    pub examination: Option<(u16, [u64; 2])>,
}

impl Turning {
    pub fn new(id: u32, direction: Vec2) -> Self {
        Self { id, direction, ..Self::default() }
    }

    /// Takes in one tick. True if it has just made another quarter turn, after a whole lap in one direction.
    #[inline]
    pub fn follow(&mut self, direction: Vec2, dt: f32) -> bool {
        let (cos, sin) = (self.direction.dot(direction), self.direction.perp_dot(direction));
        let turn = match () {
            () if cos > 0.9 => sin.to_degrees(),
            // A flip has no side, and counts as undoing the turn before.
            () if cos < -0.7 => -180.0_f32.copysign(self.side),
            () => angle(Vec2::new(cos, sin)),
        };
        self.direction = direction;
        self.count_reversals(turn, dt);
        self.count_quarters(if cos < -0.7 { f32::NAN } else { turn }, dt)
    }

    fn count_reversals(&mut self, turn: f32, dt: f32) {
        let kept = if turn * self.recent < 0.0 && turn.abs() > SHARP { 0.0 } else { FADING / (FADING + dt) };
        self.recent = self.recent * kept + turn;
        (self.since_sharp, self.since_counted) = (self.since_sharp + dt, self.since_counted + dt);
        self.reversals -= self.reversals.clamp(-FORGIVENESS * dt, FORGIVENESS * dt);
        if self.recent.abs() > SHARP {
            let is_reversal = self.recent * self.side < 0.0 && self.since_sharp <= REVERSAL_GAP.max(1.5 * dt);
            if is_reversal && self.since_counted >= COUNTING_GAP {
                (self.reversals, self.since_counted) = ((self.reversals + 1.0).min(JITTER + 2.0), 0.0);
            }
            (self.side, self.since_sharp) = (self.recent.signum(), 0.0);
        }
    }

    fn count_quarters(&mut self, turn: f32, dt: f32) -> bool {
        (self.lap, self.lap_seconds) = (self.lap + turn, self.lap_seconds + dt);
        let has_unwound = self.lap * f32::from(self.quarters.signum()) < -UNWINDING;
        if self.lap.is_nan() || has_unwound || self.lap_seconds > SLOWEST_QUARTER {
            self.forget_laps();
        } else if self.lap.abs() >= 90.0 {
            self.quarters = self.quarters.saturating_add(self.lap.signum() as i16);
            (self.lap, self.lap_seconds) = (self.lap - 90.0_f32.copysign(self.lap), 0.0);
            return self.quarters.unsigned_abs() >= 4;
        }
        false
    }

    pub fn forget_laps(&mut self) {
        (self.lap, self.lap_seconds, self.quarters, self.centre) = (0.0, 0.0, 0, None);
    }

    pub fn is_jittering(&self) -> bool {
        self.reversals >= JITTER
    }

    /// Whether it is jittering now, or nearly so.
    pub fn is_shaking(&self) -> bool {
        self.reversals >= 0.5 * JITTER
    }

    pub fn start_counting_again(&mut self) {
        self.reversals = 0.7 * JITTER;
    }

    /// For jitter that was asked for. It is not looked at again for a while.
    pub fn excuse(&mut self) {
        (self.reversals, self.examination) = (-5.0 * JITTER, None);
    }

    pub(super) fn is_sound(&self) -> bool {
        self.direction.is_finite() && [self.recent, self.reversals, self.lap].iter().all(|it| it.is_finite())
    }
}
