//! Hide: takes cover by putting an obstacle between the agent and a threat.

use std::sync::Arc;

use super::DeferredCommand;
use super::cover::{CELLS, CoverQuery, Hider, IS_ASSIGNED, LAST_TICK, PITCH};
use super::prelude::*;
use super::route::Route;
use crate::hash::mix_text;
use crate::world::Stamp;

pub(super) const SPEC: Spec = Spec {
    name: "hide",
    rule: "Takes cover at the nearest spot behind an obstacle, as seen from the target, or flees if no obstacle is \
           near. The agent claims the spot. If that spot is taken, it picks one beside it, behind it or at other \
           cover; each agent already at a cover counts as 25 radii of extra distance. A hidden agent cannot see the \
           kind that it hides from, so give it `recall`.",
    example: r#"hide "wolf""#,
    activity: Activity::Purpose("hiding from {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent is in cover"),
    keys: &[
        Key::number("margin", 12.0, "units", "The gap between the body and the obstacle."),
        Key::number("within", 600.0, "units", "How far the agent will go for cover."),
    ],
    build: |options| {
        let (margin, within, key) =
            (options.number("margin")?, options.number("within")?, options.builder.next_key("hide"));
        let (builder, place) = (&mut *options.builder, Arc::new(options.fields.place.clone()));
        let cells = builder.layout.reserve(key.clone(), CELLS);
        builder.layout.stamps.insert((cells + LAST_TICK, Stamp::PastPlusOne));
        let hider = Arc::new(Hider {
            key: mix_text(&key),
            state: builder.state.clone(),
            place,
            path_options: builder.path_options.clone(),
            cells,
        });
        if builder.hiders.iter().all(|known| known.key != hider.key) {
            builder.hiders.push(hider.clone());
        }
        Ok(Box::new(Hide { target: options.target(0)?, margin, within, route: Route::new(options), hider }))
    },
};

struct Hide {
    target: Target,
    margin: Number,
    within: Number,
    route: Route,
    hider: Arc<Hider>,
}

impl Behaviour for Hide {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (threat, hider) = (me.find(&self.target)?.offset, &self.hider);
        let (obstacles, clock, radius) = (&me.view.terrain.obstacles, me.view.world.clock, me.body.radius);
        let (gap, within, pitch) =
            (me.number(self.margin) + radius, me.number(self.within), PITCH * radius.max(me.body.scale));
        let cover_query = CoverQuery { here: me.position, threat, radius, gap, pitch, within };
        let has_a_claim = me.view.world.choice(me.me, hider.key).is_some();
        let assigned = (has_a_claim && hider.is_assigned(me.row)).then(|| hider.cover_slot(me.row));
        let still_good = assigned.filter(|&cover_slot| {
            let offset = cover_query.offset_to(cover_slot);
            // In a wrapped world its cover may now be nearer the other way round.
            length(offset) <= 2.0 * within && cover_query.is_hidden_at(offset, obstacles)
        });
        me.mark(threat, Colour::RED);
        let Some(cover_slot) = still_good.or_else(|| cover_query.nearest(obstacles)) else {
            return me.head(-threat, node);
        };

        let has_lost_its_spot = assigned.is_some() && still_good.is_none();
        if has_lost_its_spot {
            me.row.set_bits(hider.cells + IS_ASSIGNED, 0);
        }
        let is_due = clock.tick.is_multiple_of(Hider::review_period(clock));
        if !me.is_resuming(hider.cells + LAST_TICK) || is_due || has_lost_its_spot {
            me.commands.push(DeferredCommand::Hide(Box::new((hider.clone(), cover_query, cover_slot))));
        }
        let offset = cover_query.offset_to(cover_slot);
        me.mark(offset, Colour::GREEN);
        self.route.go(me, cover_query.here + offset, me.speed(node))
    }
}
