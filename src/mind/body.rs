//! Movement and perception settings: the `body` and `senses` tables.

use crate::diagnostic::Result;
use crate::space::maths::direction;
use crate::steering::{Builder, Number};
use crate::value::{Fields, Key, Value};
use crate::world::Body;

pub(crate) const BODY: &[Key] = &[
    Key::number("max_speed", 100.0, "units/s", "The top speed."),
    Key::number(
        "max_force",
        200.0,
        "mass units/s²",
        "The largest steering force. Higher values turn and stop more sharply.",
    ),
    Key::number("mass", 1.0, "", "Divides every force.").positive(),
    Key::number("radius", USUAL_RADIUS as f64, "units", "The collision radius, against obstacles and solid agents."),
    Key::number(
        "gain",
        10.0,
        "per s",
        "How sharply the agent corrects its velocity. Lower values respond more slowly.",
    )
    .positive(),
    Key::optional("turn_rate", "degrees/s", "The maximum turn rate of the heading; no limit if not given."),
    Key::number(
        "smooth",
        0.0,
        "s",
        "The time over which a change of force takes effect: two thirds of it by then. 0.2 cures most jitter.",
    )
    .between(0.0, 60.0),
    Key::number(
        "rest_speed",
        0.0,
        "units/s",
        "Below this speed the heading does not follow the velocity. It is at most half of `max_speed`.",
    ),
    Key::optional("lifespan", "s", "The agent is removed at this age; never if not given."),
    Key::flag("solid", false, "Solid agents never overlap each other."),
    Key::optional(
        "scale",
        "",
        "Multiplies every default that involves a length: 0.05 suits metres. If not given, and the radius is under 1 \
         or over 200, behaviours' defaults are scaled by `radius / 6`.",
    )
    .between(1e-4, 1e5),
];

pub(crate) const SENSES: &[Key] = &[
    Key::number(
        "sight",
        200.0,
        "units",
        "The sight range. Obstacles block sight. A longer range is more expensive in a crowd.",
    ),
    Key::number("fov", 360.0, "degrees", "The field of view, centred on the heading or the `gaze`.")
        .between(0.0, 360.0),
    Key::number("recall", 0.0, "s", "How long the agent remembers where it last saw each kind."),
    Key::number("hearing", 0.0, "units", "The hearing range for a sound of loudness 1."),
    Key::number("muffle", 0.0, "", "The fraction of a sound's range that each wall in between removes.")
        .between(0.0, 1.0),
    Key::number("notice", 0.0, "s", "The time needed to perceive an agent in plain sight at half the sight range."),
    Key::optional(
        "forget",
        "s",
        "The time for full awareness to decay, and how long `me:known` entries last. If not given it is 5, or equals \
         `recall` if there is `recall` and no `notice`.",
    ),
    Key::other(
        "watches",
        "string|string[]",
        "The kinds or tags that the agent tracks and takes time to `notice`; all if not given. A state cannot change \
         this.",
    ),
];

const NUMBERS: [&str; 12] = [
    "max_speed",
    "max_force",
    "mass",
    "radius",
    "gain",
    "turn_rate",
    "lifespan",
    "sight",
    "fov",
    "recall",
    "hearing",
    "scale",
];

const RARE: [&str; 5] = ["notice", "forget", "muffle", "smooth", "rest_speed"];
const USUAL_FORGET: f32 = 5.0;

/// The radii that suit the defaults as they are, and the default radius.
const PIXEL_RADII: std::ops::RangeInclusive<f32> = 1.0..=200.0;
const USUAL_RADIUS: f32 = 6.0;

/// A body whose numbers may be params.
#[derive(Clone, Debug)]
pub(crate) struct BodyPlan {
    numbers: [Number; NUMBERS.len()],
    solid: bool,
    /// Settings that few kinds use are left out of `Body`, which every agent carries.
    rare: [Number; RARE.len()],
}

/// In seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attention {
    pub notice: f64,
    pub forget: f64,
    /// How long a last known position is remembered.
    pub memory_span: f64,
}

impl BodyPlan {
    /// Keys missing from `fields` are inherited from `outer`.
    pub fn parse(fields: &Fields, outer: Option<&Self>, builder: &mut Builder) -> Result<Self> {
        let (body, senses) =
            (fields.fields("body", "a body setting", BODY)?, fields.fields("senses", "a sense", SENSES)?);
        if outer.is_some() && senses.get("watches").is_some() {
            let error = senses.at("watches").error("a state cannot change whom a kind `watches`");
            return Err(error.with_hint("move it to the kind's own `senses`"));
        }
        let blank = Self { numbers: [Number::Fixed(0.0); _], solid: false, rare: [Number::Fixed(0.0); _] };
        let mut plan = outer.cloned().unwrap_or(blank);
        for (number, name) in plan.numbers.iter_mut().zip(NUMBERS).chain(plan.rare.iter_mut().zip(RARE)) {
            let fields = if BODY.iter().any(|key| key.name == name) { &body } else { &senses };
            if matches!(fields.get(name), Some(Value::Function(..))) {
                let hint = "use a number or a param here, and a state with its own value to change it";
                return Err(fields.wrong(name, "a number").with_hint(hint));
            }
            if outer.is_none() || fields.get(name).is_some() {
                *number = builder.number(fields, name)?;
            }
        }
        if body.get("solid").is_some() {
            plan.solid = body.flag("solid")?;
        }
        Ok(plan)
    }

    pub fn is_solid(&self) -> bool {
        self.solid
    }

    pub fn is_mortal(&self) -> bool {
        !matches!(self.numbers[6], Number::Fixed(lifespan) if lifespan.is_nan())
    }

    pub fn may_recall(&self) -> bool {
        !matches!(self.numbers[9], Number::Fixed(0.0))
    }

    pub fn may_notice(&self) -> bool {
        !matches!(self.rare[0], Number::Fixed(0.0))
    }

    pub fn may_forget(&self) -> bool {
        !matches!(self.rare[1], Number::Fixed(forget) if forget.is_nan())
    }

    pub fn may_hear(&self) -> bool {
        !matches!(self.numbers[10], Number::Fixed(0.0))
    }

    pub fn muffle(&self, params: &[Value]) -> f32 {
        self.rare[2].of_params(params)
    }

    /// The settings that `max_speed` depends on: itself, and `scale`.
    pub fn speed_settings(&self) -> [Number; 2] {
        [self.numbers[0], self.numbers[11]]
    }

    pub fn smooth(&self) -> Option<Number> {
        Some(self.rare[3]).filter(|it| !matches!(it, Number::Fixed(0.0)))
    }

    pub fn rest_speed(&self) -> Option<Number> {
        Some(self.rare[4]).filter(|it| !matches!(it, Number::Fixed(0.0) | Number::Length(0.0)))
    }

    pub fn attention(&self, params: &[Value]) -> Attention {
        let ([notice, forget, ..], recall) =
            (self.rare.map(|it| it.of_params(params)), self.numbers[9].of_params(params));
        let usual = if recall > 0.0 && notice == 0.0 { recall } else { USUAL_FORGET };
        let forget = if forget.is_nan() { usual } else { forget };
        Attention { notice: notice.into(), forget: forget.into(), memory_span: forget.max(recall).into() }
    }

    pub fn resolve(&self, params: &[Value]) -> Body {
        let given = Some(self.numbers[11].of_params(params)).filter(|scale| !scale.is_nan());
        let scaled = |number: Number| {
            number.of_params(params) * if matches!(number, Number::Length(_)) { given.unwrap_or(1.0) } else { 1.0 }
        };
        let [max_speed, max_force, mass, radius, gain, turn_rate, lifespan, sight, fov, recall, hearing, _] =
            self.numbers.map(|number| Some(scaled(number)).filter(|n| !n.is_nan()).unwrap_or(f32::INFINITY));
        let is_in_pixels = radius == 0.0 || PIXEL_RADII.contains(&radius);
        // What is exactly on the edge of the view is seen, whichever way rounding goes.
        let view_cosine = (direction((fov * 0.5 + 0.0002).min(180.0)).x - 3e-7).max(-1.0);
        Body {
            max_speed,
            max_force,
            mass,
            radius,
            gain,
            turn_rate,
            lifespan,
            sight,
            view_cosine,
            recall,
            hearing,
            solid: self.solid,
            scale: given.unwrap_or(if is_in_pixels { 1.0 } else { radius / USUAL_RADIUS }),
        }
    }
}
