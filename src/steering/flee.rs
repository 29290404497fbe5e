//! Flee: heads straight away from a target.

use super::Options;
use super::fade::{FADE, Fade};
use super::prelude::*;
use crate::diagnostic::Result;

pub(super) const WITHIN: Key =
    Key::optional("within", "units", "No opinion beyond this distance; no limit if not given.");

pub(super) const SPEC: Spec = Spec {
    name: "flee",
    rule: "The desired velocity is `s * unit(p - t)`.",
    example: r#"flee { "wolf", within = 300 }"#,
    activity: Activity::Purpose("fleeing from {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[WITHIN, FADE],
    build: |options| Ok(Box::new(Flee { target: options.target(0)?, range: PanicRange::parse(options)? })),
};

struct Flee {
    target: Target,
    range: PanicRange,
}

impl Behaviour for Flee {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let threat = me.find(&self.target)?;
        self.range.run_from(me, node, threat.offset, |_| threat.offset)
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}

/// The distance within which a threat matters.
pub(super) struct PanicRange {
    within: Number,
    fade: Option<Fade>,
}

impl PanicRange {
    pub fn parse(options: &mut Options) -> Result<Self> {
        let range = Self { within: options.number("within")?, fade: Fade::parse(options)? };
        if range.fade.is_some() && options.fields.get("within").is_none() {
            let error = options.fields.at("fade").error("`fade` needs a `within` to fade from");
            return Err(error.with_hint("write within = 150, fade = 50"));
        }
        Ok(range)
    }

    /// The force away from `place`, if `threat` is in range. Both are offsets.
    #[inline]
    pub fn run_from(
        &self,
        me: &mut SteeringContext,
        node: &Node,
        threat: Vec2,
        place: impl FnOnce(&SteeringContext) -> Vec2,
    ) -> Option<Vec2> {
        let radius = me.number_or(self.within, f32::INFINITY);
        me.sketch(|at| radius.is_finite().then_some(Shape::Ring { at, radius, colour: Colour::RED.faded(0.3) }));
        (length(threat) <= radius).then_some(())?;
        let place = place(me);
        me.mark(place, Colour::RED);
        let force = me.head(-place, node);
        match self.fade {
            Some(fade) => me.faded(force, fade.strength(me, radius - length(threat), radius)),
            None => force,
        }
    }
}
