//! Falloff: the `fade` option, with which a rule comes on gradually instead of switching at its radius.

use super::Options;
use super::prelude::*;
use crate::diagnostic::Result;

pub(super) const FADE: Key = Key::number(
    "fade",
    0.0,
    "units",
    "The force grows from nothing at the edge of the rule's range to full this far inside it. In a `priority`, the \
     behaviours after it have the rest of the say.",
);

#[derive(Clone, Copy)]
pub(super) struct Fade(Number);

impl Fade {
    /// `None` for the textbook rule.
    pub fn parse(options: &mut Options) -> Result<Option<Self>> {
        let width = options.number("fade")?;
        options.fades = !matches!(width, Number::Fixed(0.0));
        Ok(options.fades.then_some(Self(width)))
    }

    /// From 0 to 1, for something that is `depth` inside a range that is `range` deep.
    pub fn strength(self, me: &SteeringContext, depth: f32, range: f32) -> f32 {
        let width = me.number(self.0).min(range);
        if width > 0.0 { (depth / width).clamp(0.0, 1.0) } else { 1.0 }
    }
}

impl SteeringContext<'_> {
    /// Scales a force, and tells an enclosing `priority` how much of the say it has taken.
    pub(super) fn faded(&mut self, force: Option<Vec2>, strength: f32) -> Option<Vec2> {
        let force = force.filter(|_| strength > 0.0)?;
        self.strength = self.strength.max(strength);
        self.wanted = self.wanted.map(|wanted| self.velocity.lerp(wanted, strength));
        self.remark(|| format!("`fade` leaves {:.0}% of its force", 100.0 * strength));
        Some(force * strength)
    }
}
