//! Containment: stays inside a zone.

use super::fade::{FADE, Fade};
use super::plan::alone;
use super::prelude::*;
use crate::space::Figure;
use crate::value::Value;

pub(super) const SPEC: Spec = Spec {
    name: "contain",
    rule: "Turns back before leaving a zone, or the world if no zone is named. An agent that is outside heads back in.",
    example: r#"priority { contain "pen", wander() }"#,
    activity: Activity::Correction("keeping within bounds"),
    takes: Takes::One("string?"),
    has_speed: true,
    ending: Ending::Never,
    keys: &[Key::number("margin", 20.0, "units", "How far inside the boundary the agent stays."), FADE],
    build: |options| {
        let terrain = options.builder.around.terrain;
        let zone = match options.argument(0) {
            Value::Nil => Some(Figure::covering(&terrain.bounds)),
            _ => options.named("zone", terrain.landmarks.zones.iter())?.cloned(),
        };
        Ok(Box::new(Contain { zone, margin: options.number("margin")?, fade: Fade::parse(options)? }))
    },
};

struct Contain {
    zone: Option<Figure>,
    margin: Number,
    fade: Option<Fade>,
}

impl Contain {
    /// The direction to take, and the strength that `fade` gives it.
    #[inline(always)]
    fn direction_back(&self, me: &mut SteeringContext) -> Option<(Vec2, f32)> {
        let zone = self.zone.as_ref()?;
        let (centre, course) = (zone.centre(), me.course());
        let here = centre + me.view.terrain.bounds.offset(centre, me.position);
        let here = if zone.contains(me.position) { me.position } else { here };
        let (is_inside, (low, high)) = (zone.contains(here), zone.extent());
        let margin = me.number(self.margin).min((high - low).min_element() * 0.4);
        let lag = length(me.velocity) / me.body.gain.min(1.0 / me.dt);
        let ahead = here + course * (me.braking_distance() * 1.3 + lag);
        let inward_at = |point: Vec2| {
            let (away, side) = (point - zone.nearest_on_outline(point), if zone.contains(point) { 1.0 } else { -1.0 });
            let inward = (length(away) * side < margin).then(|| unit(away) * side)?;
            Some((if inward == Vec2::ZERO { unit(centre - point) } else { inward }, margin - length(away) * side))
        };
        let (inward, depth) = inward_at(if is_inside { ahead } else { here })?;
        me.mark(ahead - here, Colour::RED);
        let strength = self.fade.map_or(1.0, |fade| fade.strength(me, depth, margin));
        // With a fade, a body that is nearly at rest has no course to keep.
        let onward = if self.fade.is_some() { limit(me.velocity / me.body.max_speed.max(1e-9), 1.0) } else { course };
        Some((inward + if is_inside { onward - inward * onward.dot(inward) } else { Vec2::ZERO }, strength))
    }
}

impl Behaviour for Contain {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        if self.fade.is_some() {
            let force = |me: &mut SteeringContext| {
                let (along, strength) = self.direction_back(me)?;
                let force = me.head(along, node);
                me.faded(force, strength)
            };
            return run.iter_mut().zip(forces).for_each(|(me, result)| *result = force(me));
        }
        run.iter_mut().zip(&mut *forces).for_each(|(me, along)| *along = self.direction_back(me).map(|it| it.0));
        SteeringContext::head_together(run, node, forces);
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}
