//! Puts an obstacle between itself and a threat.

use super::prelude::*;
use super::route::Route;
use crate::space::Figure;

pub(super) const SPEC: Spec = Spec {
    name: "hide",
    rule: "Goes to the nearest spot behind an obstacle, as seen from the target; with no obstacle near, it flees. \
           Once hidden it cannot see a kind that it hides from, so give it `recall`.",
    example: r#"hide "wolf""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[
        Key::number("margin", 12.0, "units", "The gap between its body and the obstacle."),
        Key::number("within", 600.0, "units", "How far it will go for cover."),
    ],
    build: |options| {
        let (margin, within) = (options.number("margin")?, options.number("within")?);
        Ok(Box::new(Hide { target: options.target(0)?, margin, within, route: Route::new(options) }))
    },
};

struct Hide {
    target: Target,
    margin: Number,
    within: Number,
    route: Route,
}

impl Behaviour for Hide {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let threat = me.find(&self.target)?.offset;
        let (obstacles, here, radius) = (&me.view.terrain.obstacles, me.position, me.body.radius);
        let (gap, within) = (me.number(self.margin) + radius, me.number(self.within));
        let mut best: Option<Vec2> = None;
        obstacles.cover_near(here, within, |figure, shift| {
            let centre = figure.centre() + shift - here;
            let away = unit(centre - threat);
            let (low, high) = figure.extent();
            let depth =
                if let Figure::Circle { radius, .. } = figure { *radius } else { (high - low).dot(away.abs()) * 0.5 };
            let spot = centre + away * (depth + gap);
            let is_nearer = length(spot) < best.map_or(within, length);
            if is_nearer && obstacles.is_free(here + spot, radius) && obstacles.hide(here + spot, threat - spot) {
                best = Some(spot);
            }
        });
        me.mark(threat, Colour::RED);
        let Some(spot) = best else { return me.head(-threat, node) };
        me.mark(spot, Colour::GREEN);
        self.route.go(me, here + spot, me.speed(node))
    }
}
