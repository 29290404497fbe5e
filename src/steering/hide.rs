//! Puts an obstacle between itself and a threat.

use std::sync::Arc;

use super::prelude::*;
use super::route::Route;
use super::{Deed, Habits};
use crate::diagnostic::Place;
use crate::hash::mix_text;
use crate::space::{Figure, Obstacles};
use crate::world::{Clock, Row, Stamp};

pub(super) const SPEC: Spec = Spec {
    name: "hide",
    rule: "Goes to the nearest spot behind an obstacle, as seen from the target; with no obstacle near, it flees. It \
           claims the spot. If another has that one it takes one beside it, behind it or at other cover, where each \
           that is there already counts as 25 radii further to go. Once hidden it cannot see a kind that it hides \
           from, so give it `recall`.",
    example: r#"hide "wolf""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[
        Key::number("margin", 12.0, "units", "The gap between its body and the obstacle."),
        Key::number("within", 600.0, "units", "How far it will go for cover."),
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
            habits: builder.habits.clone(),
            cells,
        });
        if builder.hiders.iter().all(|known| known.key != hider.key) {
            builder.hiders.push(hider.clone());
        }
        Ok(Box::new(Hide { target: options.target(0)?, margin, within, route: Route::new(options), hider }))
    },
};

/// The cells. `IS_ASSIGNED` is set while the rest hold a spot that it was given because the nearest was taken.
const LAST_TICK: u32 = 0;
const IS_ASSIGNED: u32 = 1;
const CENTRE: u32 = 2;
const HALF: u32 = 4;
const STEPS: u32 = 6;
const CELLS: u32 = 8;

/// From one spot to the next, in radii.
const PITCH: f32 = 2.5;

/// An obstacle, as far as hiding goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cover {
    pub centre: Vec2,
    /// Of its box. For a circle the second is negative.
    half: Vec2,
}

impl Cover {
    pub fn of(figure: &Figure, shift: Vec2) -> Self {
        let (low, high) = figure.extent();
        let half =
            if let Figure::Circle { radius, .. } = figure { Vec2::new(*radius, -1.0) } else { (high - low) * 0.5 };
        Self { centre: figure.centre() + shift, half }
    }

    fn reach(&self, along: Vec2) -> f32 {
        if self.half.y < 0.0 { self.half.x } else { self.half.dot(along.abs()) }
    }
}

/// One of the spots behind some cover. It turns with the threat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Nook {
    pub cover: Cover,
    /// How many spots further back than the first, and how many to one side.
    pub steps: Vec2,
}

/// What an agent is hiding from, and how.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plight {
    pub here: Vec2,
    /// From here.
    pub threat: Vec2,
    pub radius: f32,
    gap: f32,
    pitch: f32,
    pub within: f32,
}

impl Plight {
    /// From here.
    pub fn offset_to(&self, Nook { cover, steps }: Nook) -> Vec2 {
        let centre = cover.centre - self.here;
        let away = unit(centre - self.threat);
        centre + away * (cover.reach(away) + self.gap) + away.rotate(steps * self.pitch)
    }

    /// How many spots there is room for on each side of the middle one.
    pub fn spots_aside(&self, cover: Cover) -> f32 {
        let across = unit(cover.centre - self.here - self.threat).perp();
        ((cover.reach(across) - self.radius) / self.pitch).floor().max(0.0)
    }

    fn is_hidden_at(&self, offset: Vec2, obstacles: &Obstacles) -> bool {
        obstacles.is_free(self.here + offset, self.radius) && obstacles.hide(self.here + offset, self.threat - offset)
    }

    fn nearest(&self, obstacles: &Obstacles) -> Option<Nook> {
        let mut best: Option<(f32, Nook)> = None;
        obstacles.cover_near(self.here, self.within, |figure, shift| {
            let nook = Nook { cover: Cover::of(figure, shift), steps: Vec2::ZERO };
            let offset = self.offset_to(nook);
            if length(offset) < best.map_or(self.within, |best| best.0) && self.is_hidden_at(offset, obstacles) {
                best = Some((length(offset), nook));
            }
        });
        best.map(|best| best.1)
    }
}

/// One `hide` of a kind, as whoever shares out the spots needs to know it.
#[derive(Debug)]
pub(crate) struct Hider {
    pub key: u64,
    pub state: Arc<str>,
    pub place: Arc<Place>,
    pub habits: Habits,
    cells: Cell,
}

impl Hider {
    /// Claims are checked this often, in ticks. All do it on one tick, so that none meets a claim that is stale.
    pub fn review_period(clock: Clock) -> u32 {
        clock.ticks(0.25).max(1)
    }

    /// Whether it was making for a spot in this tick.
    pub fn is_at_work(&self, row: &Row, tick: u32) -> bool {
        row.bits(self.cells + LAST_TICK) == tick + 1
    }

    /// The one that it last claimed.
    pub fn nook(&self, row: &Row) -> Nook {
        let [centre, half, steps] = [CENTRE, HALF, STEPS].map(|cell| row.vector(self.cells + cell));
        Nook { cover: Cover { centre, half }, steps }
    }

    pub fn is_assigned(&self, row: &Row) -> bool {
        row.bits(self.cells + IS_ASSIGNED) != 0
    }

    pub fn settle(&self, row: &Row, nook: Nook, is_assigned: bool) {
        row.set_bits(self.cells + IS_ASSIGNED, is_assigned.into());
        let vectors = [(CENTRE, nook.cover.centre), (HALF, nook.cover.half), (STEPS, nook.steps)];
        vectors.into_iter().for_each(|(cell, vector)| row.set_vector(self.cells + cell, vector));
    }
}

struct Hide {
    target: Target,
    margin: Number,
    within: Number,
    route: Route,
    hider: Arc<Hider>,
}

impl Behaviour for Hide {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let (threat, hider) = (me.find(&self.target)?.offset, &self.hider);
        let (obstacles, clock, radius) = (&me.view.terrain.obstacles, me.view.world.clock, me.body.radius);
        let (gap, within, pitch) =
            (me.number(self.margin) + radius, me.number(self.within), PITCH * radius.max(me.body.scale));
        let plight = Plight { here: me.position, threat, radius, gap, pitch, within };
        let has_a_claim = me.view.world.choice(me.me, hider.key).is_some();
        let assigned = (has_a_claim && hider.is_assigned(me.row)).then(|| hider.nook(me.row));
        let still_good = assigned.filter(|&nook| {
            let offset = plight.offset_to(nook);
            // In a wrapped world its cover may now be nearer the other way round.
            length(offset) <= 2.0 * within && plight.is_hidden_at(offset, obstacles)
        });
        me.mark(threat, Colour::RED);
        let Some(nook) = still_good.or_else(|| plight.nearest(obstacles)) else { return me.head(-threat, node) };

        let has_lost_its_spot = assigned.is_some() && still_good.is_none();
        if has_lost_its_spot {
            me.row.set_bits(hider.cells + IS_ASSIGNED, 0);
        }
        let is_due = clock.tick.is_multiple_of(Hider::review_period(clock));
        if !me.is_resuming(hider.cells + LAST_TICK) || is_due || has_lost_its_spot {
            me.deeds.push(Deed::Hide(Box::new((hider.clone(), plight, nook))));
        }
        let offset = plight.offset_to(nook);
        me.mark(offset, Colour::GREEN);
        self.route.go(me, plight.here + offset, me.speed(node))
    }
}
