//! Escape: runs from every known threat, along the navmesh.

use smallvec::SmallVec;

use super::dodging::{Runner, Threat};
use super::escape_route;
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
    activity: Activity::Purpose("fleeing from {}"),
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
/// Where a threat would come from: back along its track, or else where the nearest last was.
const DANGER: u32 = 4;
const CELLS: u32 = 6;

struct Escape {
    target: Target,
    within: Number,
    cells: Cell,
    route: Route,
}

impl Escape {
    /// Nearest first. A runner looks over its shoulder, so its `fov` does not matter.
    fn threats(&self, me: &SteeringContext, is_running: bool) -> SmallVec<[Threat; MOST_THREATS]> {
        let (world, mut threats) = (me.view.world, SmallVec::<[Threat; MOST_THREATS]>::new());
        let of = |agent: usize, position: Vec2| Threat { position, speed: world.agents.body[agent].max_speed };
        if let Target::Known(Meaning::Kinds(kinds)) = &self.target {
            let mut seen = SmallVec::<[usize; MOST_THREATS]>::new();
            me.each_seen(kinds, f32::INFINITY, |other| seen.push(other.agent));
            if is_running && me.body.view_cosine > -1.0 {
                me.around(kinds, me.body.sight, |other| {
                    let is_behind = !me.faces(other.offset, other.squared) && !seen.contains(&other.agent);
                    let is_visible = is_behind && !me.is_hidden(other.agent, other.offset);
                    seen.extend(is_visible.then_some(other.agent));
                });
            }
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

    /// The velocity that takes it round a threat, if its path would pass too close. It never leaves a path that has to
    /// keep out of a zone.
    fn swerve(&self, me: &SteeringContext, threats: &[Threat], speed: f32) -> Option<Vec2> {
        let along = Some(unit(me.wanted?)).filter(|it| *it != Vec2::ZERO && !self.route.has_costs(me))?;
        let speed = Some(speed.min(me.body.max_speed)).filter(|it| *it > 0.0)?;
        let runner = Runner { obstacles: &me.view.terrain.obstacles, radius: me.body.radius, speed };
        Some(runner.swerve(me.position, along, threats)).filter(|it| *it != along).map(|it| it * speed)
    }

    /// One that cannot see behind it stops and turns round, before it counts as having got away. `None` once it has.
    fn look_back(&self, me: &mut SteeringContext) -> Option<Vec2> {
        let towards = unit(me.spot_at(me.row.vector(self.cells + DANGER)).offset);
        let is_facing = me.heading.dot(towards) > 0.95 || towards == Vec2::ZERO || me.body.turn_rate == 0.0;
        let is_done = is_facing && length(me.velocity) <= 0.02 * me.body.max_speed;
        (me.body.view_cosine > -0.5 && towards.is_finite() && !is_done).then_some(())?;
        me.face(towards);
        me.remark(|| "looking back".into());
        me.force_to_reach(Vec2::ZERO)
    }
}

impl Behaviour for Escape {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let known_before = if me.is_resuming(self.cells + LAST_TICK) { me.row.bits(self.cells + THREATS) } else { 0 };
        let (threats, clock, speed) = (self.threats(me, known_before > 0), me.view.world.clock, me.speed(node));
        let radius = me.number_or(self.within, f32::INFINITY) * if known_before > 0 { HYSTERESIS } else { 1.0 };
        me.sketch(|at| radius.is_finite().then_some(Shape::Ring { at, radius, colour: Colour::RED.faded(0.3) }));
        if !threats.first().is_some_and(|it| length(me.spot_at(it.position).offset) <= radius) {
            if let Some(force) = (known_before > 0).then(|| self.look_back(me)).flatten() {
                return Some(force);
            }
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
        let is_on_the_move = length(me.velocity) > 0.5 * speed.min(me.body.max_speed);
        let behind = if is_on_the_move { me.position - 3.0 * me.velocity } else { threats[0].position };
        me.row.set_vector(self.cells + DANGER, behind);
        threats.iter().for_each(|it| me.mark(me.spot_at(it.position).offset, Colour::RED));
        let offset = me.spot_at(place).offset;
        me.mark(offset, Colour::GREEN);
        // It has not got away by reaching the place, while it still knows of a threat.
        let signals = me.signals;
        let force = self.route.go(me, place, speed).or_else(|| me.head(-me.spot_at(threats[0].position).offset, node));
        me.signals = signals;
        let is_there = length(offset) <= me.body.radius;
        if is_there {
            me.face(unit(me.spot_at(threats[0].position).offset));
        }
        let force = self.swerve(me, &threats, speed).filter(|_| !is_there).and_then(|it| me.want(it)).or(force);
        me.remark(|| {
            let threats = if threats.len() == 1 { "1 threat".into() } else { format!("{} threats", threats.len()) };
            match is_there {
                true => format!("it knows of {threats}, and nowhere is safer than here"),
                false => format!(
                    "it knows of {threats}, and the safest place is {} away",
                    short(length(offset).round().into())
                ),
            }
        });
        force
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let place = (me.row.bits(self.cells + THREATS) > 0).then(|| me.row.vector(self.cells + PLACE))?;
        Some(self.route.next_corner(me).unwrap_or(me.spot_at(place).offset))
    }
}
