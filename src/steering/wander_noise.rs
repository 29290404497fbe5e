//! Wander by Perlin noise.

use super::prelude::*;
use crate::hash::mix;
use crate::space::perlin::perlin;

pub(super) const SPEC: Spec = Spec {
    name: "wander_noise",
    rule: "Takes its direction from two independent Perlin noise streams, at constant speed. The track is smooth, with \
           loops of all sizes.",
    example: "wander_noise { frequency = 0.8 }",
    activity: Activity::Drift("wandering"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("frequency", 0.5, "per s", "How fast the noise changes."),
        Key::flag("vary_speed", false, "Takes the speed from a third stream."),
        Key::choice("mode", &["direction", "turn"], "`turn` uses one stream as a turning force."),
        Key::number("octaves", 1.0, "", "Layers of finer noise.").between(1.0, 8.0),
    ],
    build: |options| {
        Ok(Box::new(WanderNoise {
            frequency: options.number("frequency")?,
            octaves: options.number("octaves")?,
            varies_speed: options.fields.flag("vary_speed")?,
            turns: options.fields.choice("mode")? == "turn",
            cells: options.cells(2),
            salt: options.salt(),
        }))
    },
};

struct WanderNoise {
    frequency: Number,
    octaves: Number,
    varies_speed: bool,
    turns: bool,
    /// How far along the streams it is, as the two halves of an `f64`.
    cells: Cell,
    salt: u64,
}

impl Behaviour for WanderNoise {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let phase = f64::from_bits(u64::from(me.row.bits(self.cells)) << 32 | u64::from(me.row.bits(self.cells + 1)));
        let next = (phase + f64::from(me.number(self.frequency) * me.dt)).to_bits();
        me.row.set_bits(self.cells, (next >> 32) as u32);
        me.row.set_bits(self.cells + 1, next as u32);
        let (seed, octaves) = (me.view.world.agents.stream[me.me] ^ me.salt(self.salt), me.number(self.octaves) as u64);
        let stream = |which: u64| {
            let layer = |octave: u64| {
                let fineness = (1 << octave) as f64;
                perlin(mix(seed ^ which) ^ octave, [phase * fineness, 0.0, 0.0]) / fineness
            };
            (0..octaves).map(layer).sum::<f64>() as f32
        };
        let speed = me.speed(node) * if self.varies_speed { (0.5 + stream(3)).clamp(0.0, 1.0) } else { 1.0 };
        if self.turns {
            let turning = me.heading.perp() * stream(1);
            me.mark(me.heading * 30.0 + turning * 40.0, Colour::BLUE);
            let onward = me.want(me.heading * speed)?;
            me.wanted = None;
            return Some(limit(onward + turning * me.body.max_force, me.body.max_force));
        }
        let course = unit(Vec2::new(stream(1), stream(2)));
        me.mark(course * 30.0, Colour::BLUE);
        me.want(course * speed)
    }
}
