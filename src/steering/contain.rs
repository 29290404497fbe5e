//! Stays inside a zone.

use super::prelude::*;
use crate::space::Figure;
use crate::value::Value;

pub(super) const SPEC: Spec = Spec {
    name: "contain",
    rule: "Turns back before leaving a zone, or the world if none is named. From outside, it heads back in.",
    example: r#"priority { contain "pen", wander() }"#,
    takes: Takes::One("string?"),
    has_speed: true,
    keys: &[Key::number("margin", 20.0, "units", "How far inside the boundary it keeps.")],
    build: |options| {
        let terrain = options.builder.around.terrain;
        let zone = match options.argument(0) {
            Value::Nil => Some(Figure::Rect { at: terrain.bounds.size * 0.5, size: terrain.bounds.size }),
            _ => options.named("zone", terrain.landmarks.zones.iter())?.cloned(),
        };
        Ok(Box::new(Contain { zone, margin: options.number("margin")? }))
    },
};

struct Contain {
    zone: Option<Figure>,
    margin: Number,
}

impl Behaviour for Contain {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let zone = self.zone.as_ref()?;
        let here = zone.centre() + me.view.terrain.bounds.offset(zone.centre(), me.position);
        let here = if zone.contains(me.position) { me.position } else { here };
        let (low, high) = zone.extent();
        let margin = me.number(self.margin).min((high - low).min_element() * 0.4);
        let lag = length(me.velocity) / me.body.gain.min(1.0 / me.dt);
        let ahead = here + me.course() * (me.braking_distance() * 1.3 + lag);
        let inward_at = |point: Vec2| {
            let depth = zone.depth(point);
            let inward = unit(point - zone.nearest_on_outline(point)) * depth.signum();
            (depth < margin).then(|| if inward == Vec2::ZERO { unit(zone.centre() - point) } else { inward })
        };
        let inward = if zone.contains(here) { inward_at(ahead)? } else { inward_at(here)? };
        me.mark(ahead - here, Colour::RED);
        let along = me.course() - inward * me.course().dot(inward);
        me.head(inward + if zone.contains(here) { along } else { Vec2::ZERO }, node)
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}
