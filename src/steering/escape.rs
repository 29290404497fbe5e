//! Escape: runs from every known threat, along the navmesh.

use smallvec::SmallVec;

use super::escape_route::{self, Threat};
use super::prelude::*;
use super::route::Route;
use crate::sense::Meaning;
use crate::value::short;
use crate::world::Stamp;

pub(super) const SPEC: Spec = Spec {
    name: "escape",
    rule: "Runs from all the threats that the agent [sees or knows of](perception.md#known-agents), by pathfinding. It \
           picks a place that is far from them on foot, has room to run on, and can be reached without passing close \
           to one, so it avoids corners and dead ends. With no threat it has no opinion, and the agent stops unless \
           another behaviour steers it.",
    example: r#"escape "wolf""#,
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent has got away"),
    keys: &[Key::optional(
        "within",
        "units",
        "The agent starts to run when a threat is this near, and stops when all are half as far again; no limit if not \
         given.",
    )],
    build: |options| {
        let (target, within, cells) = (options.target(0)?, options.number("within")?, options.cells(CELLS));
        options.builder.layout.stamps.insert((cells + LAST_TICK, Stamp::PastPlusOne));
        if let Target::Known(Meaning::Kinds(kinds)) = &target {
            options.builder.tracked.extend_from_slice(kinds);
        }
        let mut route = Route::named(options.builder.next_key("escape route"), options.builder);
        route.settles_for_nearest = true;
        Ok(Box::new(Escape { target, within, cells, route }))
    },
};

/// It chooses again this often, in seconds.
const REVIEW: f64 = 0.4;
/// Only the nearest so many threats count.
const MOST_THREATS: usize = 16;
/// What `within` is multiplied by once it is running.
const HYSTERESIS: f32 = 1.5;

/// The cells.
const LAST_TICK: u32 = 0;
/// How many threats it knew of on that tick, or zero if it was not running.
const THREATS: u32 = 1;
const PLACE: u32 = 2;
const CELLS: u32 = 4;

struct Escape {
    target: Target,
    within: Number,
    cells: Cell,
    route: Route,
}

impl Escape {
    /// Nearest first.
    fn threats(&self, me: &SteeringContext) -> SmallVec<[Threat; MOST_THREATS]> {
        let (world, mut threats) = (me.view.world, SmallVec::<[Threat; MOST_THREATS]>::new());
        let of = |agent: usize, position: Vec2| Threat { position, speed: world.agents.body[agent].max_speed };
        if let Target::Known(Meaning::Kinds(kinds)) = &self.target {
            let mut seen = SmallVec::<[usize; MOST_THREATS]>::new();
            me.each_seen(kinds, f32::INFINITY, |other| seen.push(other.agent));
            let remembered = me.perceptions().iter().filter_map(|it| {
                let agent = world.find_living(it.id).filter(|it| me.view.is_among(kinds, *it) && !seen.contains(it))?;
                Some(of(agent, it.latest?.position))
            });
            threats.extend(seen.iter().map(|&agent| of(agent, world.agents.position[agent])).chain(remembered));
        }
        if threats.is_empty() {
            let spot = me.find(&self.target).filter(|it| it.agent != Some(me.me));
            let unknown = |position| Threat { position, speed: me.body.max_speed };
            threats.extend(spot.map(|it| it.agent.map_or(unknown(it.position), |agent| of(agent, it.position))));
        }
        threats.sort_by_key(|it| me.spot_at(it.position).offset.length_squared().to_bits());
        threats.truncate(MOST_THREATS);
        threats
    }
}

impl Behaviour for Escape {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (threats, clock, speed) = (self.threats(me), me.view.world.clock, me.speed(node));
        let known_before = if me.is_resuming(self.cells + LAST_TICK) { me.row.bits(self.cells + THREATS) } else { 0 };
        let radius = me.number_or(self.within, f32::INFINITY) * if known_before > 0 { HYSTERESIS } else { 1.0 };
        me.sketch(|at| radius.is_finite().then_some(Shape::Ring { at, radius, colour: Colour::RED.faded(0.3) }));
        if !threats.first().is_some_and(|it| length(me.spot_at(it.position).offset) <= radius) {
            me.row.set_bits(self.cells + THREATS, 0);
            me.signals |= if known_before > 0 { signal::ARRIVED } else { 0 };
            me.lacks_a_target.set(true);
            me.is_at_a_loss = true;
            return None;
        } else if me.is_a_trial {
            return Some(Vec2::ZERO);
        }
        me.row.set_bits(self.cells + THREATS, threats.len() as u32);
        let current = Some(me.row.vector(self.cells + PLACE)).filter(|it| known_before > 0 && it.is_finite());
        let turn = clock.tick + me.view.world.agents.id[me.me] % 4096;
        let is_due = turn.is_multiple_of(clock.ticks(REVIEW).max(1)) || threats.len() as u32 > known_before;
        let place = current.filter(|_| !is_due).unwrap_or_else(|| {
            let nav_agent = self.route.path_options.nav_agent(me.body, speed, &me.view.world.agents.params[me.me]);
            escape_route::choose(me, &nav_agent, &threats, current)
        });
        me.row.set_vector(self.cells + PLACE, place);
        threats.iter().for_each(|it| me.mark(me.spot_at(it.position).offset, Colour::RED));
        let offset = me.spot_at(place).offset;
        me.mark(offset, Colour::GREEN);
        // It has not got away by reaching the place, while it still knows of a threat.
        let signals = me.signals;
        let force = self.route.go(me, place, speed).or_else(|| me.head(-me.spot_at(threats[0].position).offset, node));
        me.signals = signals;
        let is_there = length(offset) <= me.body.radius;
        me.remark(|| match is_there {
            true => format!("knows of {}, and nowhere is safer than here", threats.len()),
            false => {
                format!("knows of {}; the safest place is {} away", threats.len(), short(length(offset).round().into()))
            }
        });
        force
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let place = (me.row.bits(self.cells + THREATS) > 0).then(|| me.row.vector(self.cells + PLACE))?;
        Some(self.route.next_corner(me).unwrap_or(me.spot_at(place).offset))
    }
}
