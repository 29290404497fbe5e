//! Search: investigates the area around a target's last known position.

use super::prelude::*;
use super::route::Route;
use super::{Lead, slot};
use crate::navigation::{NavPath, PathQuery};
use crate::sense::{GazeCells, Meaning, Spot};
use crate::space::Figure;
use crate::space::maths::is_usable;
use crate::world::{Report, Sense, Stamp};

pub(super) const SPEC: Spec = Spec {
    name: "search",
    rule: "Goes to the target's [last known position](perception.md#known-agents), and then to `spots` places around \
           it, looking about at each. The agent prefers places that it cannot see, and those that the target was \
           heading for. New information restarts the search. After the last place the agent stands still, and has \
           arrived. If the target is not an agent, the search is centred on the target itself.",
    example: r#"search { "wolf", radius = 80, pause = 0.3 }"#,
    activity: Activity::Purpose("searching for {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent has looked in every spot"),
    keys: &[
        Key::number("radius", 120.0, "units", "The search radius around that position."),
        Key::number("spots", 4.0, "", "How many places to visit after the first."),
        Key::number("pause", 1.2, "s", "How long the agent looks about at each place."),
    ],
    build: |options| {
        let (mut route, cells) = (Route::new(options), options.cells(CELLS));
        route.settles_for_nearest = true;
        options.builder.progress.push(cells + VISITS);
        options.builder.keeps_track = true;
        let followed = options.builder.cells("search lead", 1);
        options.builder.layout.stamps.insert((followed, Stamp::PastPlusOne));
        Ok(Box::new(Search {
            followed,
            lead: options.argument(0).text().and_then(|name| options.builder.lead(name)),
            target: options.target(0)?,
            radius: options.number("radius")?,
            spots: options.number("spots")?,
            pause: options.number("pause")?,
            gaze: options.builder.gaze(),
            salt: options.salt(),
            route,
            cells,
        }))
    },
};

/// The cells. `VISITS` counts the places that it has set out for, and `LOOKED` the seconds that it has been at one.
const VISITS: u32 = 0;
const LAST_TICK: u32 = 1;
const CENTRE: u32 = 2;
const DRIFT: u32 = 4;
const GOAL: u32 = 6;
const LOOKED: u32 = 8;
const CELLS: u32 = 9;

/// Places that are scored for each choice, and how many of the best are tested for a short path.
const CANDIDATES: usize = 10;
const TRIED: usize = 4;
/// A place is worth a path of at most this many radii. A place just behind a long wall is not.
const LONGEST_PATH: f32 = 3.0;
/// It is at a place within this many of its own radii, since another searcher may be standing on it.
const REACH_RADII: f32 = 2.5;
/// In degrees, to each side.
const LOOK_ABOUT: f32 = 100.0;

struct Search {
    target: Target,
    radius: Number,
    spots: Number,
    pause: Number,
    gaze: GazeCells,
    salt: u64,
    route: Route,
    cells: Cell,
    lead: Option<Lead>,
    /// The tick of the last lead that it had, plus one.
    followed: Cell,
}

impl Search {
    /// Unlike other behaviours, it does not know where a named agent is without sensing it.
    fn lead(&self, me: &SteeringContext) -> Option<Report> {
        let tick = me.view.world.clock.tick;
        let found = || {
            me.find(&self.target).map(|Spot { position, velocity, .. }| Report {
                tick,
                position,
                velocity,
                sense: Sense::Sight,
            })
        };
        let kept = self.lead.and_then(|lead| lead.read(me.row));
        match self.target {
            Target::Known(Meaning::Named(_)) => kept,
            Target::Slot(cell) if let slot::Held::Agent(id) = slot::read(me.row, cell) => {
                found().or_else(|| me.perceptions().iter().find(|it| it.id == id)?.latest)
            }
            Target::Agent(id) => found().or_else(|| me.perceptions().iter().find(|it| it.id == id)?.latest),
            _ => kept.or_else(found),
        }
    }

    fn set_out(&self, me: &SteeringContext, goal: Vec2, visits: u32) {
        me.row.set_bits(self.cells + VISITS, visits);
        me.row.set_vector(self.cells + GOAL, goal);
        me.row.set(self.cells + LOOKED, 0.0);
    }

    fn follow_any_lead(&self, me: &SteeringContext) {
        if !me.is_resuming(self.cells + LAST_TICK) {
            me.row.set_bits(self.cells + VISITS, 0);
        }
        let Some(Report { tick, position: at, velocity, sense }) = self.lead(me) else { return };
        let moved = length(me.view.terrain.bounds.offset(me.row.vector(self.cells + CENTRE), at));
        let (visits, followed) = (me.row.bits(self.cells + VISITS), me.row.bits(self.followed));
        me.row.set_bits(self.followed, tick.wrapping_add(1));
        // A glimpse of someone who has not moved would keep a searcher that looks about from ever finishing.
        let is_over = visits as f32 > me.number(self.spots).floor() + 1.0;
        let is_news = followed != 0 && tick.wrapping_sub(followed) as i32 > 0 && (sense != Sense::Sight || is_over);
        if visits == 0 || moved > me.body.radius || is_news {
            me.row.set_vector(self.cells + CENTRE, at);
            me.row.set_vector(self.cells + DRIFT, unit(velocity));
            self.set_out(me, at, 1);
        }
    }

    fn next_place(&self, me: &SteeringContext, speed: f32) -> Option<Vec2> {
        let (terrain, radius, mut generator) = (me.view.terrain, me.number(self.radius), me.random(self.salt));
        let (centre, drift) = (me.row.vector(self.cells + CENTRE), me.row.vector(self.cells + DRIFT));
        let nav_agent = self.route.path_options.nav_agent(me.body, speed, &me.view.world.agents.params[me.me]);
        let (pathfinder, area) = (
            PathQuery::new(&me.view.index.navigator, terrain, &nav_agent, me.position),
            Figure::Circle { at: centre, radius },
        );
        let scored = |place: Vec2| {
            let offset = terrain.bounds.offset(me.position, place);
            let is_unseen = length(offset) > me.body.sight || terrain.obstacles.hide(me.position, offset);
            let ahead = unit(terrain.bounds.offset(centre, place)).dot(drift);
            (2.0 * f32::from(is_unseen) + ahead + (length(offset) / radius).min(1.0), place)
        };
        let places = (0..CANDIDATES).map_while(|_| pathfinder.random_point(&area, || random::uniform(&mut generator)));
        let mut places: Vec<(f32, Vec2)> = places.map(scored).collect();
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (from, width, bounds) = (me.position, me.body.radius, &terrain.bounds);
        let is_short =
            |path: NavPath| path.length(&path.lines(from, 0, bounds, width), 0, bounds, speed) <= LONGEST_PATH * radius;
        let is_handy = |&(place, nth): &(Vec2, usize)| {
            terrain.obstacles.is_clear(from, bounds.offset(from, place), width)
                || (nth < TRIED && pathfinder.find_path(place).is_some_and(is_short))
        };
        places.into_iter().map(|(_, place)| place).zip(0..).find(is_handy).map(|(place, _)| place)
    }

    /// `None` once it is there, or can get no nearer.
    fn walk(&self, me: &mut SteeringContext, goal: Vec2, speed: f32) -> Option<Vec2> {
        let others = std::mem::take(&mut me.signals);
        let force = self.route.go(me, goal, speed);
        let has_ended = std::mem::replace(&mut me.signals, others) & signal::ARRIVED != 0;
        let is_at_hand = length(me.spot_at(goal).offset) <= REACH_RADII * me.body.radius;
        force.filter(|_| !has_ended && !is_at_hand && me.view.world.agents.stuck[me.me] < 1.0)
    }
}

impl Behaviour for Search {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        self.follow_any_lead(me);
        let (visits, looked) = (me.row.bits(self.cells + VISITS), me.row.get(self.cells + LOOKED));
        let [centre, goal] = [CENTRE, GOAL].map(|cell| me.row.vector(self.cells + cell));
        if visits == 0 || !is_usable(centre) || !is_usable(goal) {
            me.lacks_a_target.set(true);
            me.remark(|| "it knows of nobody to search for".into());
            return None;
        }
        let (radius, pause, places) =
            (me.number(self.radius), me.number(self.pause), me.number(self.spots).floor() + 1.0);
        me.sketch(|_| [Shape::Ring { at: centre, radius, colour: Colour::YELLOW.faded(0.4) }]);
        if visits as f32 > places {
            me.signals |= signal::ARRIVED;
            me.remark(|| "it has looked everywhere".into());
            return me.want(Vec2::ZERO);
        }
        me.mark(me.spot_at(goal).offset, Colour::GREEN);
        let force = (looked == 0.0).then(|| self.walk(me, goal, me.speed(node))).flatten();
        me.remark(|| {
            format!("{} place {visits} of {places}", if force.is_some() { "going to" } else { "looking about at" })
        });
        if force.is_some() {
            return force;
        }
        me.row.set(self.cells + LOOKED, looked + me.dt);
        if looked < pause {
            self.gaze.look_towards(
                me.row,
                turned(me.heading, LOOK_ABOUT * direction(360.0 * looked / pause).y),
                super::gaze::TURN_RATE,
            );
        } else {
            let next = ((visits as f32) < places).then(|| self.next_place(me, me.speed(node))).flatten();
            self.set_out(me, next.unwrap_or(me.position), visits.saturating_add(1));
        }
        me.want(Vec2::ZERO)
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let goal = (me.row.bits(self.cells + VISITS) > 0).then(|| me.row.vector(self.cells + GOAL))?;
        Some(self.route.next_corner(me).unwrap_or(me.spot_at(goal).offset))
    }
}
